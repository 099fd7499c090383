"""Sweeps that name a target in place of a grid."""

import json
from dataclasses import replace

import numpy as np
import pytest

from feclab import _link
from feclab._runner.plan import together
from feclab._study.locate import Locator
from tests.feclab.helpers import CODE, FIXED, command, counts_in, curves, refusal, write
from tests.feclab.synthetic import WRONG_BITS, follow, true_crossing, waterfall


def locator(folder, text, seed=1):
    (curve,) = curves(folder, CODE + text)
    curve = replace(curve, task=replace(curve.task, seed=seed))
    return Locator(curve, curve.target, curve.snrs[0].millidb)


@pytest.mark.parametrize(
    "text", ["fer: 0.01}", "fer: 0.01}\nebn0_db: 7", f"ber: {0.01 * WRONG_BITS / 288}}}"]
)
def test_the_interval_has_the_precision_and_covers_the_truth(tmp_path, text):
    hits, frames = [], []
    for seed in range(100):
        finder = locator(tmp_path, f"target: {{precision_db: 0.02, {text}", seed)
        found = follow(finder.locate(), lambda curve, db: waterfall(db))
        assert found.margin_db <= 0.02
        hits.append(abs(found.snr_db - true_crossing(0.01)) <= found.margin_db)
        frames.append(sum(tally.frames for tally in found.series.points.values()))
    assert np.mean(hits) >= 0.9
    # One point that happened to lie on the target would need 21,600 frames.
    assert np.mean(frames) < 3 * 21_600


def test_a_steep_curve_gets_close_points(tmp_path):
    finder = locator(tmp_path, "target: {fer: 0.01, precision_db: 0.005}")
    found = follow(finder.locate(), lambda curve, db: waterfall(10 * db))
    assert found.snr_db == pytest.approx(true_crossing(0.01) / 10, abs=0.005)


@pytest.mark.parametrize(
    ("fer_of", "status", "most_points"),
    [
        (lambda curve, db: waterfall(db, floor=0.05), "floor", 12),
        (lambda curve, db: 1, "not reached", 64),
        (lambda curve, db: 0, "starts below", 39),
    ],
)
def test_a_curve_that_never_crosses_ends(tmp_path, fer_of, status, most_points):
    found = follow(locator(tmp_path, "target: {fer: 0.01}").locate(), fer_of)
    assert (found.status, len(found.series.points) <= most_points) == (status, True)


def test_only_the_files_own_limits_cap_a_point(tmp_path):
    assert locator(tmp_path, "target: {fer: 1e-9}").curve.until.frame_limit == 2**48
    finder = locator(tmp_path, "target: {fer: 0.01}\nuntil: {max_frames: 3000, frame_errors: 1}")
    found = follow(finder.locate(), lambda curve, db: waterfall(db))
    assert found.margin_db > 0.02
    assert max(tally.frames for tally in found.series.points.values()) == 3000


def test_plans_run_in_step_and_get_their_own_answers():
    def plan(*rounds):
        answers = []
        for orders in rounds:
            answers += yield orders
        return answers

    both = together([plan([1], [2, 3]), plan(), plan([4, 5])])
    assert next(both) == [1, 4, 5]
    assert both.send(list("ade")) == [2, 3]
    with pytest.raises(StopIteration) as end:
        both.send(list("bc"))
    assert end.value.value == [list("abc"), [], list("de")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("target: 1e-3", "line 2: target = 1e-3: should be a mapping"),
        ("target: {precision_db: 0.1}", "should give either fer or ber"),
        ("target: {fer: 0.1, ber: 0.1}", "should give either fer or ber"),
        ("target: {fer: 3}", "target.fer = 3: should be between"),
        ("target: {fer: 0.1, precision_db: 0}", "target.precision_db = 0"),
        ("ebn0_db: 1\nprobes: some", "line 3: probes = some: should be true or false"),
    ],
)
def test_bad_sections_are_refused(tmp_path, text, message):
    assert message in refusal(tmp_path, CODE + text)


def test_probes_are_a_curves_own_setting(tmp_path):
    text = CODE + "ebn0_db: 1\nprobes: On\ncurves: [label: a, {label: b, probes: false}]"
    assert [curve.task.probes for curve in curves(tmp_path, text)] == [True, False]


def test_a_run_repeats_on_any_threads_and_after_a_finer_one(tmp_path, monkeypatch):
    monkeypatch.setattr("feclab._output.plot.write_plot", lambda *arguments: None)
    entries = (
        f"[label: float, {{label: fixed, quantization: {FIXED}}}, {{label: grid, target: null}}]"
    )
    text = f"{CODE}target: {{fer: 0.02, precision_db: 0.05}}\nebn0_db: 1\ncurves: {entries}"

    def run(out, *options):
        result = command("run", write(tmp_path, text), "--out", tmp_path / out, *options)
        assert (result.code, "At FER 2e-2" in result.out) == (0, True), result.err
        return counts_in(tmp_path / out)

    rows = run("one", "--threads", 1)
    assert rows == run("three", "--threads", 3)
    assert {(row["curve"], row["ended_by"]) for row in rows} == {
        ("float", "target"),
        ("fixed", "target"),
        ("grid", "frame_errors"),
    }
    float_row, fixed, _ = json.loads(command("compare", tmp_path / "one", "--json").out)
    assert 0 < float_row["ebn0_high"] - float_row["ebn0_db"] <= 0.05
    assert 0 < fixed["loss_db"] < 0.15

    run("one", "--set", "target.precision_db=0.02")
    monkeypatch.delattr(_link, "simulate_many")
    assert [row["ebn0_db"] for row in run("one")] == [row["ebn0_db"] for row in rows]
