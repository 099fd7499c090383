"""Plots, the CSV and the terminal, from counts that are made up."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.special import erfc

from feclab import _store
from feclab._output import labels
from feclab._output.plot import draw
from feclab._output.points import measure
from feclab._records import RunRecord
from feclab._until import Count
from tests.feclab.helpers import SMALL, command, curves, read_points, tally_of, write

AWKWARD = ["<b>=1+1", "[red]x[/blue]", "$x_$", "_first", ":smile:", 'a,"b"', "=1+1", "@a", "-3"]


def record(folder, *assignments):
    found = [curve.record() for curve in curves(folder, SMALL, *assignments)]
    return RunRecord("sweep.yaml", "", "0", "cpu", "", 1, 3, found)


def made_up(run):
    """One frame in ten fails with 4 wrong bits at each curve's first SNR, and none later."""
    first = {curve.key(curve.snrs[0]) for curve in run.curves}
    frames = np.tile([4] + [0] * 9, 100)
    return {key: Count(tally_of(frames * (key in first)), 1.0) for key in run.point_keys()}


def saved(folder, name, *assignments):
    run = record(folder, *assignments)
    with _store.writing(folder / name) as store:
        store.save_run(run)
        store.save(made_up(run))
    return folder / name


def texts(svg):
    return {element.text for element in ElementTree.parse(svg).iterfind(".//{*}text")}


def test_labels_stay_plain_text_everywhere(tmp_path, monkeypatch):
    sweep = write(tmp_path, SMALL + f"curves: {json.dumps([{'label': text} for text in AWKWARD])}")
    with monkeypatch.context() as terminal:
        for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "COLUMNS": "120"}.items():
            terminal.setenv(name, value)
        screen = command("run", sweep, "--out", tmp_path).out
    before, _, table = screen.rpartition("95% interval")
    assert "points done" in before
    assert all(text in before and text in table for text in AWKWARD)

    in_csv = [row["curve"] for row in read_points(tmp_path)][::2]
    assert in_csv == [*AWKWARD[:6], "'=1+1", "'@a", "-3"]
    assert command("plot", tmp_path, "--out", tmp_path / "a.svg").code == 0
    assert set(AWKWARD) <= texts(tmp_path / "a.svg")
    piped = command("run", sweep, "--out", tmp_path).out
    assert all(f"\n{text}: Eb/N0 2.00 dB" in piped for text in AWKWARD)


def test_the_plot_shows_rates_intervals_bounds_and_the_uncoded_curve(tmp_path):
    run = record(tmp_path)
    (curve,) = measure(run, made_up(run))
    ber, fer = draw({"a": [curve]}, ["ber", "fer"]).axes
    line, bound = fer.lines
    np.testing.assert_equal(line.get_xydata(), [[1, 0.1], [2, np.nan]])
    np.testing.assert_allclose(bound.get_xydata(), [[2, 1 - 0.025 ** (1 / 1000)]])
    bars = fer.collections[0].get_segments()
    np.testing.assert_allclose(bars, [[[1, 0.0821], [1, 0.1203]]], atol=1e-4)
    assert fer.get_ylim()[0] < bound.get_ydata()[0]
    line, uncoded = ber.lines
    assert line.get_ydata()[0] == pytest.approx(0.4 / 288)
    ebn0_db, rates = uncoded.get_data()
    np.testing.assert_allclose(rates, erfc(np.sqrt(10 ** (ebn0_db / 10))) / 2)


def test_on_the_esn0_axis_the_uncoded_curve_counts_symbols(tmp_path):
    run = record(tmp_path, "esn0_db=[1, 2]", "channel.modulation=qpsk")
    (axes,) = draw({"a": measure(run, made_up(run))}, ["ber"]).axes
    esn0_db, rates = axes.lines[-1].get_data()
    assert "E_s" in axes.get_xlabel()
    np.testing.assert_allclose(rates, erfc(np.sqrt(10 ** (esn0_db / 10) / 2)) / 2)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("decoder.iterations=5", ["x, iterations=10", "x, iterations=5"]),
        ("quantization=float", ["x, quantization=fixed", "x, quantization=float"]),
        ("seed=8", ["x (a)", "x (b)"]),
    ],
)
def test_an_overlay_says_what_differs(tmp_path, change, expected):
    label = "curves=[label: x]"
    runs = {"a": record(tmp_path, label).curves, "b": record(tmp_path, label, change).curves}
    assert labels.labels(runs) == expected


def test_plot_overlays_folders_in_each_format(tmp_path):
    folders = saved(tmp_path, "a"), saved(tmp_path, "b", "decoder.iterations=5")
    assert command("plot", *folders).code == 0
    assert (tmp_path / "a" / "overlay.png").read_bytes().startswith(b"\x89PNG")
    assert command("plot", *folders, "--out", tmp_path / "both.PDF").code == 0
    assert (tmp_path / "both.PDF").read_bytes().startswith(b"%PDF")
    assert command("plot", *folders, "--only", "fer", "--out", tmp_path / "both.svg").code == 0
    words = texts(tmp_path / "both.svg")
    assert {"iterations=10", "iterations=5", "Frame error rate"} <= words
    assert "Bit error rate" not in words
