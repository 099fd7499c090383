"""What cannot run is refused with its key, and what changes nothing keeps its identity."""

import pytest

from fec import _families
from fec._settings import SettingError
from tests.fec.ldpc.cases import SEVEN_FIVE, SMALL, lowered

DVB_S2 = {"standard": "dvb-s2", "n": 16200, "rate": "1/2"}
VERTICAL, DIFFERENTIAL = {"schedule": "vertical"}, {"double_diagonals": "differential"}
LAMBDA = {"algorithm": "lambda-min"}


@pytest.mark.parametrize(
    ("code", "keys", "word", "key", "hint"),
    [
        (SMALL, {"minima": 3}, {}, "decoder.minima", "lambda-min"),
        (SMALL, LAMBDA | {"minima": 9}, {}, "decoder.minima", "8"),
        (SMALL, LAMBDA, {"table": [0, 1]}, "quantization.table", "min-sum"),
        (SMALL, LAMBDA, {"correction": [1, 2]}, "quantization.correction", "never rise"),
        (SMALL, LAMBDA, {"sample_step": 0.1}, "quantization.sample_step", "llr_step"),
        (SMALL, {}, {"correction": [1]}, "quantization.correction", "sum-product"),
        (SMALL, VERTICAL, {"store": "applied"}, "quantization.store", "layered"),
        (SMALL, VERTICAL | {"message_stop": 9}, {}, "decoder.message_stop", "layered"),
        (SMALL, VERTICAL | {"early_stop": "pass-parity"}, {}, "decoder.early_stop", "syndrome"),
        (SMALL, VERTICAL | {"layer_order": "reverse"}, {}, "decoder.layer_order", "layered"),
        (SMALL, VERTICAL | DIFFERENTIAL, {}, "decoder.double_diagonals", "layered"),
        (SMALL, DIFFERENTIAL, {"store": "applied"}, "quantization.store", "row-by-row"),
        (SMALL, DIFFERENTIAL | {"message_stop": 9}, {}, "decoder.message_stop", "row-by-row"),
        (SMALL, {"message_stop": -1}, {}, "decoder.message_stop", "between"),
        (SMALL, {"layer_order": [*range(1, 13)]}, {}, "decoder.layer_order", "lacks 0"),
        (SMALL, {"layer_order": "reversed"}, {}, "decoder.layer_order", "mean reverse"),
        (SMALL, {"early_stop": "crc"}, {}, "decoder.early_stop", "no CRC"),
        (DVB_S2, {"early_stop": "sav"}, {}, "decoder.early_stop", "dual-diagonal"),
        (
            {"standard": "nr-ldpc", "k": 100, "n": 300},
            {"early_stop": "sav"},
            {},
            "decoder.early_stop",
            "syndrome",
        ),
    ],
)
def test_refusals(code, keys, word, key, hint):
    with pytest.raises(SettingError, match=hint) as refusal:
        lowered(code, {"llr_bits": 7, **word}, **keys)
    assert refusal.value.key == key


@pytest.mark.parametrize("rate", ["1/2", "2/3A", "2/3B", "3/4A", "3/4B", "5/6"])
def test_sav_takes_every_wimax_rate(rate):
    assert lowered(SMALL | {"rate": rate}, early_stop="sav").stop == "sav"


def test_an_option_changes_the_identity_only_if_it_changes_the_results():
    plain = lowered()
    assert lowered(layer_order=[*range(12)]) == lowered(layer_order="natural") == plain
    assert lowered(**DIFFERENTIAL) == plain and lowered(DVB_S2, **DIFFERENTIAL) != lowered(DVB_S2)
    assert lowered(layer_order="reverse") == lowered(layer_order=[*range(12)][::-1]) != plain
    assert (
        lowered(message_stop=0) != plain != lowered(message_stop=10) == lowered(message_stop=10.5)
    )


def test_layers_by_degree():
    for name, way in (("rising-degree", 1), ("falling-degree", -1)):
        degrees = [len(layer) for layer in lowered(layer_order=name).graph.layers]
        assert degrees == ([6] * 8 + [7] * 4)[::way]


def test_recorded_settings_give_the_same_decoder():
    decoder = lowered(layer_order=[*range(12)][::-1], message_stop=7.5, **LAMBDA)
    assert _families.lower(decoder.code, *decoder.settings.values()) == decoder


def test_settings_that_do_nothing_draw_a_warning():
    assert "no posterior can pass" in lowered(message_stop=40).warnings[0]
    assert "plain min-sum" in lowered(SMALL, SEVEN_FIVE | {"llr_step": 2}, **LAMBDA).warnings[0]
