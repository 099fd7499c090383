"""The order of the layers, the keys that they drop, and the curves' names."""

import pytest

from feclab._sweep import load_sweep
from tests.feclab.helpers import BASE, FIXED, SMALL, curves, refusal, write


def sections(folder, text, *assignments):
    return {curve.name: curve.record().settings for curve in curves(folder, text, *assignments)}


def test_file_then_set_then_curves_then_vary(tmp_path):
    text = SMALL + "curves: [{label: a}, {label: b, decoder: {iterations: 7}}]\n"
    text += "vary: {decoder.scale: [0.5, 0.75]}"
    found = sections(tmp_path, text, "decoder.iterations=5", "decoder.scale=0.25", "seed=9")
    assert {
        name: (keys["decoder"]["iterations"], keys["decoder"]["scale"], keys["seed"])
        for name, keys in found.items()
    } == {
        "a, scale=0.5": (5, 0.5, 9),
        "a, scale=0.75": (5, 0.75, 9),
        "b, scale=0.5": (7, 0.5, 9),
        "b, scale=0.75": (7, 0.75, 9),
    }


def test_mappings_merge_and_scalars_replace(tmp_path):
    text = "curves: [{label: a, quantization.llr_bits: 8}, {label: b, quantization: float}]"
    found = sections(tmp_path, SMALL + text)
    assert (found["a"]["quantization"]["llr_bits"], found["a"]["quantization"]["llr_step"]) == (
        8,
        0.625,
    )
    assert found["b"]["quantization"] == "float"


def test_null_removes_an_inherited_key(tmp_path):
    (curve,) = curves(tmp_path, SMALL, "until.frame_errors=null")
    assert (curve.until.frame_errors, curve.until.max_frames) == (None, 5000)


def test_python_values_override_like_text(tmp_path):
    overrides = {"decoder.scale": 0.7, "ebn0_db": (0.1, 3), "until": {"max_frames": 1e3}}
    typed = ["decoder.scale=0.7", "ebn0_db=[0.1, 3]", "until={max_frames: 1e3}"]
    (curve,) = load_sweep(write(tmp_path, SMALL), overrides).curves
    assert curve.record() == curves(tmp_path, SMALL, *typed)[0].record()
    assert (curve.until.max_frames, curve.snrs[0].millidb) == (1000, 100)


def test_another_algorithm_drops_the_keys_of_the_old_one(tmp_path):
    text = "curves: [{label: a, decoder: {algorithm: offset-min-sum, offset: 0.625}}]"
    decoder = sections(tmp_path, SMALL + text, "decoder.iterations=4")["a"]["decoder"]
    assert "scale" not in decoder
    assert decoder["iterations"] == 4


def test_another_family_starts_decoder_and_quantization_afresh(tmp_path):
    text = "curves: [{label: a, code: {standard: uncoded, k: 100}}]"
    alone = "code: {standard: uncoded, k: 100}\nebn0_db: 1\nseed: 3\ncurves: [{label: a}]"
    assert sections(tmp_path, SMALL + text) == sections(tmp_path, alone)


def test_another_standard_of_the_family_keeps_the_decoder(tmp_path):
    text = "curves: [{label: a}, {label: b, code: {standard: wifi-ldpc, n: 648}}]"
    found = sections(tmp_path, SMALL + text, "decoder.iterations=4")
    assert found["b"]["decoder"] == found["a"]["decoder"]
    assert found["b"]["quantization"] == found["a"]["quantization"]


def test_a_key_drops_the_inherited_one_that_it_excludes(tmp_path):
    text = "curves: [{esn0_db: -1, quantization: {sample_step: 0.125}}]"
    (curve,) = curves(tmp_path, SMALL + text)
    assert "llr_step" not in curve.record().settings["quantization"]
    assert curve.record().snrs == [("esn0", -1000, pytest.approx(2.0103, abs=1e-4), -1.0)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "vary: {quantization.llr_bits: [6, 7], decoder.iterations: [5]}\n"
            "curves: [{label: float, quantization: float}, {label: fixed}]",
            [
                "float, iterations=5",
                "fixed, llr_bits=6, iterations=5",
                "fixed, llr_bits=7, iterations=5",
            ],
        ),
        (
            "vary: {decoder: {scale: [0.50, 3/4], algorithm: [min-sum, normalized-min-sum]}}",
            [
                "algorithm=min-sum",
                "scale=0.50, algorithm=normalized-min-sum",
                "scale=3/4, algorithm=normalized-min-sum",
            ],
        ),
        (
            "vary: {quantization: [float, {llr_bits: 6}]}",
            ["quantization=float", "quantization={llr_bits: 6}"],
        ),
        (
            "curves: [{decoder: {iterations: 5}}, {quantization: float}]",
            ["iterations=5", "quantization=float"],
        ),
    ],
)
def test_names(tmp_path, text, names):
    assert [curve.name for curve in curves(tmp_path, SMALL + text)] == names


def test_default_float_counts_as_float_beside_a_fixed_point_curve(tmp_path):
    text = f"curves: [{{label: a}}, {{label: b, quantization: {FIXED}}}]\n"
    text += "vary: {quantization.app_bits: [7, 8]}"
    assert list(sections(tmp_path, BASE + text)) == ["a", "b, app_bits=7", "b, app_bits=8"]


def test_vary_alone_may_give_the_word_lengths(tmp_path):
    text = "vary: {quantization: {llr_bits: [6, 7], message_bits: [5], llr_step: [0.5]}}"
    found = sections(tmp_path, BASE + text).values()
    assert [keys["quantization"]["llr_bits"] for keys in found] == [6, 7]


def test_a_varied_key_without_effect_draws_a_warning(tmp_path):
    path = write(tmp_path, SMALL + "vary: {quantization.llr_bits: [6, 7]}")
    sweep = load_sweep(path, ["quantization=float"])
    assert len(sweep.curves) == 1
    assert "line 7: the varied key quantization.llr_bits applies to no curve" in sweep.warnings[0]


def test_set_replaces_a_varied_list(tmp_path):
    text = SMALL + "vary: {decoder.iterations: [5, 6]}"
    assert list(sections(tmp_path, text, "vary.decoder.iterations=[8]")) == ["iterations=8"]


@pytest.mark.parametrize(
    ("until", "limits"),
    [
        ("{}", (100, 10**7)),
        ("{max_frames: 50}", (None, 50)),
        ("{frame_errors: 5}", (5, None)),
        ("{min_fer: 1e-3}", (100, 10**5)),
    ],
)
def test_limits_are_supplied_only_where_none_would_end_a_point(tmp_path, until, limits):
    (curve,) = curves(tmp_path, f"{BASE}until: {until}")
    assert (curve.until.frame_errors, curve.until.max_frames) == limits


MANY = str(list(range(1, 101)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("curves:\n- label: a\n- label: a", "line 9: label = a: two curves have this name"),
        ("curves:\n- label: a\n  seed: 2", "line 9: seed = 2: all curves share the seed"),
        ("curves:\n- lable: a", "line 8: lable = a: unknown key; did you mean label?"),
        ("curves:\n- label: [red]", "line 8: label = [red]: should be text; put it in quotes"),
        ('curves:\n- label: "a\\e[2J"', "should be one line"),
        ("curves: {label: a}", "line 7: curves = {label: a}: should be a list"),
        ("curves:\n- label: a\n  decoder: {scale: 7}", "line 9: decoder.scale = 7"),
        ("curves:\n- decoder: {algorithm: min-sum, scale: 0.5}", "line 8: decoder.scale = 0.5"),
        ("vary:\n  seed: [1, 2]", "line 8: seed = 1: all curves share the seed"),
        ("vary:\n  decoder.scal: [1]", "line 8: decoder.scal = 1: unknown key; did you mean"),
        ("vary:\n  decoder.scale:\n  - 0.5\n  - big", "line 10: decoder.scale = big: should be"),
        ("vary:\n  decoder.scale: []", "line 8: vary.decoder.scale = []: should be a list"),
        ("vary:\n  decoder.scale: [1, 1]", "line 8: vary.decoder.scale = [1, 1]: lists 1 twice"),
        ("vary: {quantization: {llr_step: [1], sample_step: [1]}}", "vary only one of the two"),
        (
            "vary: {decoder.scale: [1]}\ncurves:\n- decoder: {scale: 0.5}",
            "line 9: decoder.scale = 0.5: this key is also in vary",
        ),
        (f"vary: {{decoder: {{iterations: {MANY}, scale: {MANY}}}}}", "more than 5,000 curves"),
        (
            f"vary: {{decoder.iterations: {MANY}}}\n"
            "curves: [{ebn0_db: {from: 0, to: 1.5, step: 0.001}}]",
            "more than 100,000 points",
        ),
    ],
    ids=lambda value: value[-30:],
)
def test_refusals(tmp_path, text, expected):
    assert expected in refusal(tmp_path, SMALL + text)


def test_a_misspelt_key_is_refused_even_where_an_override_would_drop_it(tmp_path):
    text = SMALL.replace("llr_step", "lr_step") + "curves: [{quantization: float}]"
    assert "line 4: quantization.lr_step = 0.625: unknown key" in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("assignment", "expected"),
    [
        ("decoder.scale=big", "--set decoder.scale=big: decoder.scale = big: should be a number"),
        ("decoder.scale", "--set decoder.scale: should be KEY=VALUE"),
        ("ebn0_db=[1,", "--set ebn0_db=[1,: this is not valid YAML"),
        ("scale=1", "did you mean decoder.scale?"),
    ],
)
def test_refusals_of_set(tmp_path, assignment, expected):
    assert expected in refusal(tmp_path, SMALL, assignment)


@pytest.mark.parametrize(
    ("keys", "channel", "order"),
    [
        ("n: 204", "modulation: 64qam", 6),
        ("rate: 1/2", "modulation: 64qam", 6),
        ("n: 204", "modulation: qpsk", 2),
        ("n: 204, modulation_order: 1", "modulation: 64qam", 1),
        ("n: 200", "modulation: 64qam", 1),
        ("n: 204", "modulation: 8psk", 1),
        ("n: 204", "modulation: 64qam, interleaver: random", 1),
    ],
)
def test_nrs_bit_interleaver_follows_the_modulation(tmp_path, keys, channel, order):
    text = f"code: {{standard: nr-ldpc, k: 100, {keys}}}\nchannel: {{{channel}}}\nebn0_db: 1"
    (curve,), (given,) = (
        curves(tmp_path, text),
        curves(tmp_path, text, f"code.modulation_order={order}"),
    )
    assert curve.task.key == given.task.key


LTE = "code: {standard: lte-turbo, k: 1024, rate: 1/2}\nebn0_db: 1\n"


def test_the_order_of_varied_keys_drops_no_curve(tmp_path):
    keys = ["decoder.delay: [0, 4]", "decoder.schedule: [serial, shuffled]"]
    for order in (keys, keys[::-1]):
        found = curves(tmp_path, LTE + f"vary: {{{', '.join(order)}}}")
        assert [curve.varied.get("decoder.delay") for curve in found].count("4") == 1
        assert len(found) == 3


@pytest.mark.parametrize(
    ("base", "code", "n"),
    [
        (BASE.replace("1/2", "2/3A"), "{standard: lte-turbo, k: 40}", 132),
        (BASE, "{standard: lte-turbo, k: 40}", 80),
        (BASE, "{standard: lte-turbo, k: 40, n: 100}", 100),
        (BASE, "{n: 672}", 672),
        (BASE, "{parity_check: [[1, 1, 0], [0, 1, 1]]}", 3),
        (LTE, "{n: 1500}", 1500),
        (LTE.replace("rate: 1/2", "n: 1500"), "{rate: 1/4}", 4096),
    ],
)
def test_a_length_is_inherited_only_where_it_keeps_its_meaning(tmp_path, base, code, n):
    (curve,) = curves(tmp_path, base + f"curves: [{{label: a, code: {code}}}]")
    assert curve.task.code.n == n


def test_n_and_rate_are_not_both_varied_beside_k(tmp_path):
    text = LTE + "vary: {code.n: [2048], code.rate: [1/4]}"
    assert "vary only one of the two" in refusal(tmp_path, text)


def test_setting_a_varied_key_draws_a_warning_whose_advice_works(tmp_path):
    path = write(tmp_path, BASE + "vary: {decoder.iterations: [5, 6]}")
    (warning,) = load_sweep(path, ["decoder.iterations=3"]).warnings
    assert "use --set vary.decoder.iterations=VALUE" in warning
    assert [c.name for c in load_sweep(path, ["vary.decoder.iterations=3"]).curves] == [
        "iterations=3"
    ]


def test_a_code_to_which_radix_cannot_apply_runs_once(tmp_path):
    entries = "curves: [{label: lte}, {label: wimax, code: {standard: wimax-turbo, k: 96}}]\n"
    found = curves(tmp_path, LTE + entries + "vary: {decoder.radix: [2, 4]}")
    assert [curve.name for curve in found] == ["lte, radix=2", "lte, radix=4", "wimax"]
