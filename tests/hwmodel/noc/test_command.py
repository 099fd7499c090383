"""Networks through sweep files and the command line."""

import csv
import json
import statistics
from pathlib import Path

import pytest

from feclab._sweep import load_sweep
from tests.feclab.helpers import command, read_points, write
from tests.hwmodel.noc.designs import HSDPA, plan

ROOT = Path(__file__).parents[3]
PAPERS = ROOT / "configs" / "papers"
EXPLORE = """\
code: {standard: lte-turbo, k: 512}
hardware: {architecture: noc-turbo}
vary:
  hardware.topology: [ring, torus, kautz, benes]
  hardware.degree: [2, 3]
  hardware.nodes: [4, 8]
"""
SWITCHES = """\
hardware: {architecture: noc-multimode}
curves:
  - {label: tiny, code: {standard: lte-turbo, k: 40}}
  - {label: long, code: {standard: lte-turbo, k: 5120}}
  - {label: longest, code: {standard: lte-turbo, k: 6144}}
"""


def table(path, skip=0):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()[skip:]))


def test_an_exploration_gives_its_table_its_ports_and_its_pictures(tmp_path):
    sweep = write(tmp_path, EXPLORE)
    done = command("hw", sweep, "--json", "--out", tmp_path)
    rows = {row["curve"]: row for row in json.loads(done.out)}
    assert len(rows) == 2 * (1 + 1 + 2 + 1)  # only the Kautz network has a degree to vary
    ports = table(tmp_path / "ports.csv")
    for name, row in rows.items():
        own = [port for port in ports if port["curve"] == name]
        assert sum(int(port["messages"]) for port in own if "node" in port["to"]) == 2 * 512
        assert max(int(port["fifo_depth"]) for port in own) == row["max_fifo_depth"]
        links = [port for port in own if "node" not in port["from"] + port["to"]]
        assert max(float(port["load"]) for port in links) == row["max_link_load"]
    for picture in ("nodes.png", "network.png"):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")
    assert "deepest" in command("hw", sweep).out


def test_an_impossible_network_is_refused_with_its_line(tmp_path):
    done = command("hw", write(tmp_path, EXPLORE.replace("[4, 8]", "[4, 7]")))
    assert done.code == 2
    assert "line 6" in done.err and "nearest valid choice is 6 (2x3), then 8" in done.err


def test_reconfiguration_lists_each_ordered_pair(tmp_path):
    sweep = write(tmp_path, SWITCHES)
    done = command("hw", sweep, "--reconfigure", "--json", "--out", tmp_path)
    pairs = {(row["from"], row["to"]): row for row in json.loads(done.out)}
    assert len(pairs) == len(table(tmp_path / "reconfiguration.csv")) == 6
    assert pairs["longest", "long"]["from_words"] == 1676  # 2 x 3 cycles x 6144 steps / 22 nodes
    assert [pairs["longest", to]["dropped_iterations"] for to in ("tiny", "long")] == [0, 2]
    assert not pairs["tiny", "long"]["fits"] and pairs["tiny", "long"]["pause_cycles"] > 0
    assert (tmp_path / "reconfiguration.png").exists()
    smaller = ("--set", "hardware.buffer_words=1500")
    text = command("hw", sweep, "--reconfigure", "--out", tmp_path, *smaller).out
    assert "too large" in text and "1 of 6 switches fit" in text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (EXPLORE, "needs noc-multimode"),
        (SWITCHES + "vary: {hardware.buses: [4, 5]}\n", "buses is 4"),
        (SWITCHES.split("  - {label: long,")[0], "two curves"),
    ],
)
def test_reconfiguration_needs_one_decoder_and_two_codes(tmp_path, text, words):
    done = command("hw", write(tmp_path, text), "--reconfigure", "--out", tmp_path / "out")
    assert done.code == 2 and words in done.err
    assert not (tmp_path / "out").exists()


def test_the_error_rate_mixes_whole_frames_with_shortened_ones(tmp_path):
    text = """\
code: {standard: wimax-ldpc, n: 576, rate: 1/2}
hardware: {architecture: noc-multimode, channel_change_hz: 1e4}
ebn0_db: 2
until: {frame_errors: 1000, max_frames: 400}
"""
    sweep, plain = write(tmp_path, text), tmp_path / "plain"
    assert command("hw", sweep, "--reconfigure", "--error-rate", "--out", tmp_path).code == 0
    (mixed,) = table(tmp_path / "reconfiguration-errors.csv")
    command("run", sweep, "--out", plain, "--set", "vary={decoder.iterations: [10, 7]}")
    whole, short = read_points(plain)
    share = 1e4 * 288 / (float(whole["throughput_mbps"]) * 1e6)
    assert float(whole["fer"]) < float(short["fer"])
    expected = (1 - share) * float(whole["fer"]) + share * float(short["fer"])
    assert float(mixed["fer_switching"]) == pytest.approx(expected)
    assert float(whole["mean_throughput_mbps"]) > float(whole["throughput_mbps"])


def test_a_layouts_file_refuses_a_code_that_the_chip_cannot_hold(tmp_path):
    def hw(chip):
        file = json.dumps(str(PAPERS / "architectures" / f"condo2013-{chip}.yaml"))
        text = f"code: {{standard: lte-turbo, k: 6144}}\nhardware: {{file: {file}}}\n"
        return command("hw", write(tmp_path, text), "--json")

    assert "6144 trellis steps, and there is room for 2400" in hw("a").err
    b, c = (json.loads(hw(chip).out)[0] for chip in "bc")
    assert [(own["nodes"], own["area_mm2"]) for own in (b, c)] == [(35, 4.87), (22, 3.42)]
    assert (b["energy_kind"], b["noc_clock_mhz"]) == ("published", 780)


def test_the_committed_table_of_indirect_networks_is_current():
    curves = load_sweep(PAPERS / "martina2011-table8.yaml", needs_snrs=False).curves
    figures = {curve.name: curve.plan.cost().columns() for curve in curves}
    for row in table(ROOT / "results" / "martina2011-table8.csv"):
        assert figures[row["curve"]][row["figure"]] == pytest.approx(float(row["computed"]), 1e-3)


def test_martinas_table_3_on_16_and_64_nodes():
    errors = {"throughput_mbps": [], "area_mm2": []}
    for cell in table(ROOT / "scripts" / "published" / "martina2011.csv", skip=1):
        if cell.pop("table") == "3" and cell["nodes"] in ("16", "64"):
            published = {column: float(cell.pop(column)) for column in errors}
            figures = plan("noc-turbo", HSDPA, **cell).cost().columns()
            for column, value in published.items():
                errors[column].append(abs(figures[column] / value - 1))
    assert len(errors["area_mm2"]) == 108
    assert statistics.median(errors["throughput_mbps"]) < 0.02
    assert statistics.median(errors["area_mm2"]) < 0.06
