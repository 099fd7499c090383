"""Crossings and losses: closed forms, honest refusals, and the coverage of the intervals."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feclab import _store
from feclab._records import RunRecord
from feclab._study.crossing import crossing
from feclab._study.floor import floor_start
from feclab._study.loss import loss
from feclab._study.series import Series, covariance
from feclab._until import Count
from scripts import loss_coverage
from tests.feclab.helpers import CODE, command, curves, tally_of
from tests.feclab.synthetic import counted, series, true_crossing, waterfall


def test_the_crossing_is_interpolated_in_the_logarithm():
    found = crossing(series({0: (100, 100), 1: (10**4, 100), 2: (10**6, 100), 3: (10**6, 0)}), 1e-3)
    assert found.snr_db == pytest.approx(1.5)
    sigma = 0.5 / math.log(100) * math.sqrt(0.99 / 100 + 0.9999 / 100)
    assert found.margin_db == pytest.approx(1.96 * sigma, rel=1e-3)


def test_ber_counts_bits_and_takes_the_frame_as_the_sample():
    points = {1: (10**4, 100), 2: (10**6, 100)}
    fer, ber = crossing(series(points), 1e-3), crossing(series(points, rate="ber"), 1e-4)
    assert (ber.snr_db, ber.margin_db) == pytest.approx((fer.snr_db, fer.margin_db))


@pytest.mark.parametrize(
    ("points", "status", "note"),
    [
        ({}, "too few errors", "no counts yet"),
        ({1: (200, 100), 2: (50_000, 100)}, "not reached", "FER 2.0e-03 at 2.00 dB; add higher"),
        ({1: (100, 100), 2: (100, 100), 3: (100, 100)}, "not reached", "add higher"),
        ({3: (10**6, 100), 4: (10**6, 2)}, "starts below", "add lower"),
        ({3: (10**6, 0)}, "starts below", "add lower"),
        ({3: (100, 0)}, "too few errors", "raise the limits"),
        ({1: (1000, 100), 2: (1000, 0)}, "too few errors", "no errors at 2.00 dB; raise"),
        ({1: (1000, 100), 2: (10**6, 0)}, "too few errors", "add an SNR below it"),
        ({1: (3000, 4), 1.1: (3000, 2)}, "too few errors", "lost in noise"),
        ({1: (200, 100), 2: (10**4, 100), 3: (12_000, 100)}, "floor", "floors above"),
        ({1: (200, 100), 2: (10**6, 100), 3: (10**4, 100)}, "floor", "rises above the target"),
    ],
)
def test_a_curve_that_does_not_cross_gets_no_figure(points, status, note):
    found = crossing(series(points), 1e-3)
    assert (found.status, found.snr_db, note in found.note) == (status, None, True)
    assert loss(found, crossing(series({1: (1000, 100), 2: (10**6, 100)}), 1e-3)) is None


def test_points_on_a_floor_do_not_join_the_fit():
    near = {2.4: (768, 40), 2.8: (768, 10)}
    floored = series({2: (768, 99), **near, 3.646: (384, 8), 5.146: (384, 5)})
    assert crossing(floored, 0.05).snr_db == pytest.approx(2.4 + 0.4 * math.log(40 / 38.4, 4))
    straight = series({2: (768, 150), **near, 3.2: (3072, 11)})
    assert len(crossing(straight, 0.05).gains) == 4


def test_a_note_says_where_its_snr_is_not_the_tables_eb_n0():
    short = replace(series({1: (200, 100), 2: (50_000, 100)}), axis="esn0")
    assert "FER 2.0e-03 at Es/N0 2.00 dB" in crossing(short, 1e-3).note


def test_a_curve_that_is_flat_throughout_has_a_floor_beside_a_steep_one():
    flat = series({2: (555, 100), 2.5: (833, 100), 3: (1176, 100)})
    steep = series({2: (50_000, 100), 2.5: (10**7, 60)})
    assert floor_start(flat) is None
    assert floor_start(flat, steep) == 2000


def test_a_floor_starts_where_the_waterfall_ends():
    floored = series({2: (50_000, 100), 2.25: (10**6, 100), 3: (4 * 10**6, 100)})
    assert floor_start(floored, series({2: (50_000, 100), 2.25: (2 * 10**6, 100)})) == 2250


def test_a_waterfall_that_only_comes_later_is_no_floor():
    def curve(loss_db):
        fers = {db: waterfall(db, loss_db) for db in (1, 1.5, 2, 2.5, 3)}
        return series({db: (round(1000 / fer), 1000) for db, fer in fers.items()})

    assert [floor_start(curve(loss_db), curve(0)) for loss_db in (0.5, 1, 1.25, 3)] == [None] * 4


@pytest.mark.parametrize("step_db", [0.02, 0.25])
def test_a_noisy_waterfall_has_no_floor_and_an_honest_interval(step_db):
    random, hits = np.random.default_rng(1), []
    for _ in range(150):
        fers = {db: waterfall(db) for db in np.arange(1.7, 2.5, step_db)}
        one = series({db: (50 + random.negative_binomial(50, p), 50) for db, p in fers.items()})
        assert floor_start(one, one) is None
        found = crossing(one, 0.01)
        hits.append(abs(found.snr_db - true_crossing(0.01)) <= found.margin_db)
    assert 0.9 <= np.mean(hits) < 1


@settings(max_examples=200)
@given(
    st.lists(st.tuples(st.integers(1, 300), st.integers(0, 300)), max_size=8), st.floats(1e-3, 0.9)
)
def test_no_counts_lead_beyond_the_points(counts, level):
    one = series({db: (frames, min(errors, frames)) for db, (frames, errors) in enumerate(counts)})
    found = crossing(one, level)
    assert found.snr_db is None or -1e-6 <= found.snr_db <= len(counts) - 1 + 1e-6
    assert math.isfinite(found.margin_db)


def paired(one, other, rate):
    return [Series(name, "ebn0", 9, rate, {0: t}) for name, t in (("a", one), ("b", other))]


@pytest.mark.parametrize("rate", ["fer", "ber"])
def test_the_covariance_is_that_of_the_frames_that_both_curves_ran(rate):
    random = np.random.default_rng(2)
    hard = random.random(40_000)
    wrong = [
        (hard + 0.05 * random.random(40_000) < 0.2) * (1 + (hard * 40).astype(int)) for _ in "ab"
    ]
    wrong[1] = wrong[1][:25_000]
    a, b = (w if rate == "ber" else w > 0 for w in wrong)
    expected = np.cov(a[:25_000], b)[0, 1] / 40_000 / (a.mean() * b.mean())
    whole = [tally_of(w) for w in wrong]
    assert covariance(*paired(*whole, rate), 0) == pytest.approx(expected, rel=1e-3)
    cut = replace(
        whole[0],
        failed_frames=whole[0].failed_frames[:2000],
        failed_bit_errors=whole[0].failed_bit_errors[:2000],
    )
    assert covariance(*paired(cut, whole[1], rate), 0) == pytest.approx(expected, rel=0.02)


def test_decoders_that_have_agreed_so_far_keep_some_doubt():
    points = {1: (10**4, 100), 2: (10**6, 100)}
    one, other = (crossing(series(points, name), 1e-3) for name in "ab")
    assert loss(one, one).margin_db == 0
    assert loss(one, other).margin_db == pytest.approx(one.margin_db / 10, rel=0.02)


@pytest.fixture(scope="module")
def seeds():
    return [loss_coverage.simulated(seed) for seed in range(300)]


@pytest.mark.parametrize("target", loss_coverage.TARGETS, ids=str)
@pytest.mark.parametrize("pair", loss_coverage.PAIRS, ids=" against ".join)
def test_the_interval_covers_the_long_run_loss_of_real_decoders(seeds, pair, target):
    found = loss_coverage.coverage(seeds, pair, target)
    assert 0.92 <= found.covered <= 0.99
    assert found.width < (0.5 if "float" not in pair else 0.85)


def saved(folder, text, losses_db):
    records = [curve.record() for curve in curves(folder, text)]
    run = RunRecord("sweep.yaml", "", "0", "cpu", "", 1, 1, records)
    with _store.writing(folder) as store:
        store.save_run(run)
        for curve, loss_db in zip(records, losses_db, strict=True):
            for snr in curve.snrs:
                errors = round(10**5 * 10 ** (loss_db - 1 - snr.ebn0_db))
                store.save({curve.key(snr): Count(counted(10**5, errors))})


def compared(*arguments):
    result = command("compare", *arguments, "--json")
    assert (result.code, result.err) == (0, "")
    return json.loads(result.out)


def test_each_curve_is_compared_with_the_first_on_its_link(tmp_path):
    entries = "[{label: a}, {label: b, esn0_db: [-3, -2, -1]}, {label: c, decoder.scale: 1}]"
    text = f"{CODE}ebn0_db: [0, 1, 2]\ncurves: {entries}\nvary: {{code.n: [576, 672]}}"
    saved(tmp_path, text, [0, 0.1, 0.3, 0.5, 0.9, 0.2])
    rows = compared(tmp_path, "--fer", "5e-3")
    assert [row["baseline"] for row in rows] == ["a, n=576", "a, n=672"] * 3
    assert rows[0]["ebn0_db"] == pytest.approx(math.log10(20))
    expected = [0, 0, 0.3, 0.4, None, 0.1]
    assert [row["loss_db"] for row in rows] == pytest.approx(expected, abs=0.003)
    assert rows[2]["loss_low"] < rows[2]["loss_db"] < rows[2]["loss_high"]
    assert (rows[4]["status"], rows[4]["ebn0_db"]) == ("not reached", None)

    by_label = compared(tmp_path, "--ber", 0.05 / 288, "--baseline", "c")
    assert [row["baseline"] for row in by_label] == ["c, n=576", "c, n=672"] * 3
    assert (by_label[0]["status"], by_label[0]["loss_db"]) == ("reached", None)
    assert "baseline" in by_label[0]["note"]
    assert by_label[1]["loss_db"] == pytest.approx(-0.1, abs=0.003)
    shown = command("compare", tmp_path, "--fer", "5e-3").out
    assert all(
        text in shown
        for text in ("At FER 5e-3", "against", f"{rows[5]['loss_db']:+.3f}", "c, n=576: at best")
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "give the error rate"),
        (["--fer", "0.1", "--ber", "0.1"], "not both"),
        (["--fer", "0"], "--fer 0: should be between"),
        (["--ber", "0,01"], "--ber 0,01: should be a number, with a decimal point"),
        (["--fer", "nan"], "should be a number"),
        (["--fer", "0.1", "--baseline", "flaot"], "did you mean float?"),
    ],
)
def test_bad_options_exit_with_2(tmp_path, options, message):
    saved(tmp_path, f"{CODE}ebn0_db: 1\ncurves: [label: float]", [0])
    result = command("compare", tmp_path, "--json", *options)
    assert (result.code, result.out, message in result.err) == (2, "", True), result.err
