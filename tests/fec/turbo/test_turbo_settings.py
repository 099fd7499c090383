import pytest

from fec import _families
from fec._settings import SettingError
from tests.fec.turbo.formats import lowered

LTE, UMTS = {"standard": "lte-turbo", "k": 40}, {"standard": "umts-turbo", "k": 41}
WIMAX = {"standard": "wimax-turbo", "k": 48}


@pytest.mark.parametrize(
    ("code", "keys", "word", "message"),
    [
        (LTE, {"iterations": 6.25}, {}, "iterations = 6.25: should be a multiple of 0.5"),
        (LTE, {"delay": 3}, {}, "delay = 3: it needs `schedule: shuffled`"),
        (LTE, {"window": 8, "acquisition": 4}, {}, "it needs `boundary: acquisition`"),
        (WIMAX, {"boundary": "acquisition", "acquisition": 257}, {}, "at most 256"),
        (LTE, {"boundary": "uniform"}, {}, "it needs window or sub_blocks"),
        (LTE, {"sub_blocks": 41}, {}, "at most 40"),
        (LTE, {"radix": 4, "sub_blocks": 21}, {}, "at most 20"),
        (LTE, {"radix": 4, "window": 7}, {}, "even in radix 4"),
        (LTE, {"early_stop": "crc"}, {}, "needs a code with a CRC"),
        (LTE | {"k": 6144}, {"window": 1, "boundary": "acquisition"}, {}, "at most 16"),
        (LTE, {"radix": 3}, {}, "2 or 4"),
        (UMTS, {"radix": 4}, {}, "has an odd number"),
        (LTE, {"extrinsic": "symbol"}, {}, "is single-binary"),
        (WIMAX, {"radix": 2}, {}, "is double-binary"),
        (LTE, {"algorithm": "min-sum"}, {}, "max-log-map, log-map"),
        (LTE, {}, {"correction": [1, 0]}, "it needs `algorithm: log-map`"),
        (LTE, {}, {"message_bits": 5}, "unknown key"),
        (LTE, {}, {"extrinsic_reference": "likeliest"}, "is single-binary"),
        (WIMAX, {"extrinsic": "bit"}, {"extrinsic_reference": "likeliest"}, "`extrinsic: symbol`"),
        (LTE, {"algorithm": "log-map"}, {"llr_step": 0.001}, "at least 1/256"),
    ],
)
def test_nonsense_is_refused(code, keys, word, message):
    with pytest.raises(SettingError, match=message):
        lowered(code, keys, {"llr_bits": 6} | word)


def test_a_halved_scale_draws_a_warning_for_single_binary_codes():
    assert "means 0.875" in lowered(LTE, {"scale": 0.4375}).warnings[0]
    assert lowered(WIMAX, {"scale": 0.4375}).warnings == ()


def test_the_table_of_log_map_follows_from_the_step():
    word = {"llr_bits": 6, "llr_step": 0.25}
    assert "[3, 2, 2, 2, 1, 1, 1, 1, 1, 0]" in lowered(LTE, {"algorithm": "log-map"}, word).summary
    assert "all 0" in lowered(LTE, {"algorithm": "log-map"}, word | {"llr_step": 2}).warnings[0]


def test_a_table_that_is_worked_out_from_a_sample_step_draws_a_warning():
    keys, word = {"algorithm": "log-map"}, {"llr_bits": 6, "sample_step": 0.125}
    assert "noise variance is 2" in lowered(LTE, keys, word).warnings[0]
    assert lowered(LTE, keys, word | {"correction": [3, 1, 0]}).warnings == ()


@pytest.mark.parametrize("code", [LTE, WIMAX])
def test_resolved_settings_give_the_same_decoder(code):
    decoder = lowered(code, {"schedule": "shuffled", "iterations": "13/2"}, {"llr_bits": 5})
    again = _families.lower(decoder.code, *decoder.settings.values())
    assert (again, again.settings) == (decoder, decoder.settings)
