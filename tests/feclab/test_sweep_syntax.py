"""YAML's traps, and files as people save them."""

import contextlib
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feclab import FeclabError
from tests.feclab.helpers import BASE, CODE, SMALL, curves, refusal

TEXT = SMALL + "curves:\n  - label: µ  # a comment\n"


def test_numbers_mean_what_they_look_like(tmp_path):
    until = "until: {max_frames: 1e7, frame_errors: 1_000_000, min_fer: 1e-4}\n"
    (curve,) = curves(tmp_path, BASE + until + "seed: 0042")
    assert curve.task.seed == 42
    assert (curve.until.max_frames, curve.until.frame_errors) == (10_000_000, 1_000_000)
    assert curve.until.min_fer == Fraction(1, 10_000)


def test_a_rate_is_a_ratio_or_a_decimal(tmp_path):
    (ratio,), (decimal,) = curves(tmp_path, BASE), curves(tmp_path, BASE.replace("1/2", "0.5"))
    assert (decimal.task.code.k, decimal.task.key) == (288, ratio.task.key)


def test_labels_stay_as_typed(tmp_path):
    labels = ["7:5", "6.10", "off", "null", "010", "2024-01-02", "<b>=1+1", "👨\u200d🔬"]
    text = BASE + "curves:\n" + "".join(f"  - label: {label}\n" for label in labels)
    assert [curve.name for curve in curves(tmp_path, text)] == labels


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", " \t\n"),
        TEXT.replace(": ", ":\t"),
        TEXT.replace(" ", "\xa0"),
        f"---\n{TEXT}...\n",
        f"{TEXT}---\n",
    ],
    ids=range(11),
)
def test_the_way_of_saving_makes_no_difference(tmp_path, saved):
    assert curves(tmp_path, saved)[0].record() == curves(tmp_path, TEXT)[0].record()


def test_anchors_and_merge_keys(tmp_path):
    text = """curves:
  - {label: a, decoder: &short {iterations: 3, schedule: flooding}}
  - {label: b, decoder: {iterations: 4, <<: *short}}
"""
    decoder = curves(tmp_path, BASE + text)[1].record().settings["decoder"]
    assert (decoder["iterations"], decoder["schedule"]) == (4, "flooding")


@pytest.mark.parametrize(
    ("written", "millidbs"),
    [
        ("{from: 0.1, to: 0.4, step: 0.1}", [100, 200, 300, 400]),
        ("{from: 1, to: 2, step: 0.4}", [1000, 1400, 1800]),
        ("{from: 0, to: -1, step: -0.5}", [-1000, -500, 0]),
        ("[2,1,3]", [1000, 2000, 3000]),
        ("[\u22121.001, 2]", [-1001, 2000]),
        ("2.5", [2500]),
    ],
)
def test_snrs_are_exact(tmp_path, written, millidbs):
    (curve,) = curves(tmp_path, f"{CODE}esn0_db: {written}")
    assert [(snr.axis, snr.millidb) for snr in curve.snrs] == [("esn0", db) for db in millidbs]


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]\n" for n in range(9)
)
CHAIN = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(2000))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            BASE + "until: {max_seconds: 48:00}",
            "line 3: until.max_seconds = 48:00: should be a num",
        ),
        (BASE + "ebn0_db: 3", "line 3: ebn0_db = 3: this key is repeated (see line 2)"),
        (BASE + "decoder:\n  scale: 1\n  scale: 2", "line 5: decoder.scale = 2: this key is rep"),
        (BASE + "decoder: {scale: 1}\ndecoder.scale: 2", "line 4: decoder.scale = 2: this key is"),
        (BASE + "decodr: x", "line 3: decodr = x: unknown key; did you mean decoder?"),
        (BASE + "decoder:\n  iteration: 5", "line 4: decoder.iteration = 5: unknown key; did you"),
        (BASE + "decoder:\niterations: 5", "line 4: iterations = 5: unknown key at this level"),
        (BASE + "decoder: {iterations:5}", "line 3: decoder.iterations:5: put a space after"),
        (BASE + "decoder:\n  scale:", "line 4: decoder.scale: has no value"),
        (BASE + "decoder:\n\tscale: 1", "line 4: a tab indents this line"),
        (BASE + "decoder: {scale: 1\nseed: 2", "not valid YAML"),
        (BASE + "decoder: {scale: 0,875}", "line 3: decoder.scale = 0,875: a comma splits"),
        (BASE + "until: {max_frames: 1,000,000}", "and 1000 without a comma"),
        ("# µµµ\n" + CODE + "ebn0_db: [1,5, 2,0]", "line 3: ebn0_db = [1,5, 2,0]: write 1.5 with"),
        (CODE + "ebn0_db: [1, 1,5, 2]", "decimal comma"),
        (CODE + "ebn0_db: [1,0,1,5]", "decimal comma"),
        (CODE + "ebn0_db: 1,5", "line 2: ebn0_db = 1,5: should be a number, with a decimal point"),
        (CODE + "ebn0_db: 1:0.5:3", "{from: 1, to: 2, step: 0.5}"),
        (CODE + "ebn0_db: [1, .nan]", "line 2: ebn0_db = .nan: should be a number"),
        (CODE + "ebn0_db: 1.0001", "at most three decimals"),
        (CODE + "ebn0_db: 101", "between -100 and 100 dB"),
        (CODE + "ebn0_db: []", "gives 0 SNRs"),
        (CODE + "ebn0_db: {from: 1, to: 2}", "line 2: ebn0_db.step: this key is required"),
        (CODE + "ebn0_db: {from: 1, to: 2, step: 0}", "ebn0_db.step = 0: should not be 0"),
        (CODE + "ebn0_db: {from: 2, to: 1, step: 1}", "ebn0_db.to = 1: steps of 1 from 2 never"),
        (CODE + "ebn0_db: {from: 0, to: 90, step: 0.001}", "gives 90,001 SNRs"),
        (BASE + "esn0_db: 1", "line 3: esn0_db = 1: give either"),
        (CODE, "line 1: ebn0_db: this key, or esn0_db, is required"),
        ("ebn0_db: 1", "line 1: code: this key is required"),
        ("ebn0_db: 1\ncode: wimax-ldpc", "line 2: code = wimax-ldpc: should be a mapping"),
        (BASE + "channel: {modulation: bspk}", "line 3: channel.modulation = bspk: unknown name"),
        (BASE + "until: {frame_errors: 0}", "line 3: until.frame_errors = 0: should be greater"),
        (BASE + "until: {max_frames: 1e15}", "line 3: until.max_frames = 1e15: should be less"),
        (BASE + "until: {min_fer: 1}", "line 3: until.min_fer = 1: should be above 0 and below 1"),
        (BASE + "seed: -1", "line 3: seed = -1: should be a whole number from 0"),
        (BASE + "seed: !!python/object/apply:os.getpid []", "line 3: the tag"),
        (BASE + "seed: &a [*a]", "line 3: no complete &a"),
        (BASE + "---\nseed: 2", "line 4: a second document"),
        (BASE + "seed: \x01", "line 3: holds a control character"),
        (BASE.encode() + b"# \xb5\n", "line 3: byte 0xb5 is not UTF-8 text"),
        ("# nothing\n", "line 1: a sweep file is a mapping"),
        (f"```yaml\n{BASE}```", "line 1: this Markdown fence"),
        ("- 1", "line 1: a sweep file is a mapping"),
        ("a: " + "[" * 100 + "]" * 100, "nested more than 12 deep"),
        (CHAIN, "nested more than 12 deep"),
        (BOMB, "more than 200,000 values"),
        (BASE + "#" * 10**6, "at most 1,000,000 bytes"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals_name_the_place_and_the_cause(tmp_path, text, expected):
    message = refusal(tmp_path, text)
    assert message.startswith(str(tmp_path / "sweep.yaml"))
    assert expected in message


KEYS = """seed code channel decoder quantization until ebn0_db esn0_db vary curves label standard n
rate algorithm scale iterations llr_bits llr_step table from max_frames min_fer model << code.n
code.standard decoder.algorithm decoder.scale quantization.llr_bits until.max_frames""".split()  # noqa: SIM905
SCALARS = [
    "",
    "null",
    "0",
    "1",
    "7",
    "-1",
    "1e99",
    "1/0",
    "float",
    "min-sum",
    "uncoded",
    "wifi-ldpc",
]


def mappings(values):
    entries = st.dictionaries(st.sampled_from(KEYS), values, max_size=2)
    return entries.map(lambda keys: "{" + ", ".join(f"{k}: {v}" for k, v in keys.items()) + "}")


values = st.recursive(
    st.sampled_from(SCALARS),
    lambda inner: mappings(inner) | st.lists(inner, max_size=2).map(lambda v: f"[{', '.join(v)}]"),
    max_leaves=4,
)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.sampled_from(["", "vary.", "curves"]), st.sampled_from(KEYS), values)
def test_no_shape_of_settings_gives_a_traceback(tmp_path_factory, place, key, value):
    assignment = f"curves=[{{{key}: {value}}}]" if place == "curves" else f"{place}{key}={value}"
    with contextlib.suppress(FeclabError):
        curves(tmp_path_factory.getbasetemp(), SMALL, assignment)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.integers(0, len(TEXT)), st.integers(0, 9), st.text("{}[]:,-&*!?|'\"#%\n\t .0", max_size=3)
)
def test_no_typing_slip_gives_a_traceback(tmp_path_factory, at, removed, typed):
    with contextlib.suppress(FeclabError):
        curves(tmp_path_factory.getbasetemp(), TEXT[:at] + typed + TEXT[at + removed :])
