"""Stores that the first release wrote from these sweeps. They are never written again."""

import shutil
from pathlib import Path

import pytest

from feclab import _store
from feclab._output.points import measure, rows
from feclab._sweep import load_sweep
from tests.feclab.helpers import CODE, FIXED, command, write

DATA = Path(__file__).parents[1] / "feclab" / "data"

# feclab run
STUDY = f"""{CODE}ebn0_db: 1
target: {{fer: 0.1, precision_db: 0.1}}
curves:
  - {{label: float}}
  - {{label: probed, quantization: {FIXED}, probes: true}}
  - {{label: chip, quantization: {FIXED}, hardware: {{architecture: layered}}}}
  - {{label: network, hardware: {{architecture: noc-ldpc}}, decoder: {{message_stop: 10}}}}
  - label: matrix
    code: {{parity_check: [[1, 1, 0, 1, 0], [0, 1, 1, 0, 1]], puncture: [0]}}
    channel: {{model: rayleigh, modulation: 16qam}}
    target: null
    esn0_db: -1.5
    until: {{max_frames: 20}}
"""
# feclab search --fer 0.1 --max-loss-db 0.5
SEARCH = f"{CODE}quantization: {FIXED}\nvary: {{quantization.llr_step: [0.625, 2]}}\nebn0_db: 1\n"


@pytest.fixture
def stored(tmp_path):
    def copy(name):
        shutil.copy(DATA / f"store-format-1-{name}.sqlite", tmp_path / "store.sqlite")
        return tmp_path

    return copy


def test_a_study_opens_with_its_probes_hardware_and_target(stored):
    folder = stored("study")
    run, counts = _store.latest(folder)
    last = {row["curve"]: row for row in rows(measure(run, counts))}
    assert list(last) == ["float", "probed", "chip", "network", "matrix"]
    assert (last["chip"]["ended_by"], last["matrix"]["frames"]) == ("target", 20)
    assert last["chip"]["mean_throughput_mbps"] > last["chip"]["throughput_mbps"] > 0
    assert last["network"]["mean_throughput_mbps"] > last["network"]["throughput_mbps"] > 0
    probed = run.curves[1]
    assert "message" in " ".join(counts[probed.key(probed.snrs[0])].tally.histograms)
    assert "baseline" in command("compare", folder).out
    assert command("report", folder).code == 0
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert [title for title in ("Probes", "Hardware") if title not in page] == []


def test_the_same_sweep_still_finds_its_counts(stored):
    """Only a raised revision may end this; then leave the curves that it concerns out here."""
    folder = stored("study")
    curves = load_sweep(write(folder, STUDY)).curves
    assert [curve.task.key for curve in curves] == [c.task for c in _store.latest(folder)[0].curves]


def test_a_search_opens_with_its_findings(stored):
    folder = stored("search")
    assert command("report", folder).code == 0
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "within 0.5 dB of float" in page
    assert "winner" in page
    assert "frames that the search chose on" in command("compare", folder, "--fer", 0.1).out
