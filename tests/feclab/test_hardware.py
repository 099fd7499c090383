"""The `hardware` section, `feclab hw`, and the modelled columns of a run."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from feclab._sweep import load_sweep
from tests.feclab.helpers import BASE, command, curves, read_points, refusal, write

CONFIG = Path(__file__).parents[2] / "configs" / "asips.yaml"
V2 = BASE + "hardware: {architecture: decasip-v2}\n"
TURBO = "code: {standard: lte-turbo, k: 512}\nebn0_db: 1\nhardware: {architecture: decasip-v2}\n"


def settings(folder, text, *assignments):
    (curve,) = curves(folder, text, *assignments)
    return curve.record().settings


def hw(path, *arguments):
    done = command("hw", path, "--json", *arguments)
    assert done.code == 0, done.err
    return json.loads(done.out)


def own_file(folder, name, *replacements):
    text = command("hw", "--template", name).out
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    (folder / "mine.yaml").write_text(text, encoding="utf-8")
    return text


def test_hardware_supplies_the_decoders_defaults(tmp_path):
    ldpc, turbo = settings(tmp_path, V2), settings(tmp_path, TURBO)
    assert ldpc["decoder"]["early_stop"] == "pass-parity"
    assert [ldpc["quantization"][key] for key in ("app_bits", "message_bits")] == [7, 5]
    expected = {
        "schedule": "shuffled",
        "sub_blocks": 2,
        "window": 128,
        "radix": 4,
        "iterations": 6.5,
    }
    assert expected.items() <= turbo["decoder"].items()
    assert turbo["hardware"]["asips"] == 4


@pytest.mark.parametrize(
    ("assignment", "section", "present", "absent"),
    [
        ("decoder.algorithm=offset-min-sum", "decoder", "offset", "scale"),
        ("quantization.llr_step=0.5", "quantization", "llr_step", "sample_step"),
        ("quantization.table=[0, 1, 1, 2]", "decoder", "algorithm", "scale"),
    ],
)
def test_a_default_gives_way_to_the_users_keys(tmp_path, assignment, section, present, absent):
    keys = settings(tmp_path, V2, assignment)[section]
    assert present in keys
    assert absent not in keys


@pytest.mark.parametrize("text", [V2, TURBO])
def test_the_recorded_settings_give_the_same_task(tmp_path, text):
    (curve,) = curves(tmp_path, text)
    keys = {key: value for key, value in curve.record().settings.items() if key != "stream"}
    (again,) = curves(tmp_path, yaml.safe_dump(keys | {"ebn0_db": 1}))
    assert (again.task.key, again.plan.cost()) == (curve.task.key, curve.plan.cost())


def test_the_clock_changes_the_cost_and_not_the_task(tmp_path):
    slow, fast = curves(tmp_path, V2 + "vary: {hardware.clock_mhz: [100, 200]}")
    assert slow.task.key == fast.task.key
    assert fast.plan.cost().throughput_mbps == 2 * slow.plan.cost().throughput_mbps


def test_varied_keys_apply_only_where_they_have_a_meaning(tmp_path):
    text = BASE + "hardware: {architecture: decasip-v2, asips: 8}\n"
    text += "vary: {hardware.lanes: [8, 24], quantization.message_bits: [4]}\ncurves:\n"
    text += "- {label: ring}\n- {label: own, hardware: {architecture: layered}}\n"
    text += "- {label: plain, hardware: none}\n"
    names = [curve.name for curve in curves(tmp_path, text)]
    assert names == [
        "ring, message_bits=4",
        "own, lanes=8, message_bits=4",
        "own, lanes=24, message_bits=4",
        "plain",
    ]


def test_a_users_own_file_works(tmp_path):
    own_file(
        tmp_path,
        "ldecasip",
        ("lanes: 48 ", "lanes: 32 "),
        ("llr_bits: 7, message_bits: 5", "llr_bits: 8, message_bits: 6"),
    )
    text = "code: {standard: wimax-ldpc, n: 2304, rate: 1/2}\n"
    text += "hardware: {architecture: decasip-v2, asips: 8}\n"
    path = write(tmp_path, text + "curves: [{label: mine, hardware: {file: mine.yaml}}]")
    (row,) = hw(path)
    assert (row["work_cycles"], row["area_kind"]) == (3 * 76, "estimated")
    assert row["banks"][0] == {
        "name": "channel",
        "count": 32,
        "depth": 72,
        "width": 8,
        "ports": 2,
        "bits": 18432,
    }
    assert "mine: valid" in command("hw", path, "--verify").out
    (curve,) = load_sweep(path, needs_snrs=False).curves
    assert curve.task.decoder.settings["quantization"]["message_bits"] == 6


def test_a_users_own_ring_works(tmp_path):
    own_file(tmp_path, "decasip-v2", ("lanes: 2 ", "lanes: 3 "), ("llr_bits: 7", "llr_bits: 9"))
    path = write(tmp_path, BASE + "hardware: {file: mine.yaml, asips: 8}")
    (row,) = hw(path)
    assert (row["work_cycles"], row["banks"][0]["count"]) == (12 * 8, 3 * 3 * 4)
    assert ": valid" in command("hw", path, "--verify").out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lanes: 48 ", "lane: 48 ", "lane = 48: unknown key; did you mean lanes?"),
        ("max_z: 96", "maxz: 96", "ldpc.maxz = 96: unknown key; did you mean max_z?"),
        ("max_z: 96", "max_z: many", "ldpc.max_z = many: should be a number"),
        ("width: 17", "width: 17 bits", "memories.program.width = 17 bits: should be a number"),
        ("count: lanes / 6", "count: lane / 6", "count = lane / 6: lane is unknown"),
        ("scale: 0.875", "scael: 0.875", "ldpc.decoder.scael = 0.875: unknown key; did you mean"),
        ("{llr_bits: 7", "{llr_bits: 70", "ldpc.quantization.llr_bits = 70: should be less"),
        ("architecture: ldecasip", "architecture: mine", "architecture = mine: unknown name"),
    ],
)
def test_a_mistake_in_a_users_file_names_its_line(tmp_path, old, new, message):
    text = own_file(tmp_path, "ldecasip", (old, new))
    line = text[: text.index(new)].count("\n") + 1
    error = refusal(tmp_path, BASE + "hardware: {file: mine.yaml}")
    assert f"mine.yaml, line {line}: " in error
    assert message in error


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("{architecture: decasip}", "hardware.architecture = decasip: unknown name; did you mean"),
        ("{asips: 4}", "hardware.architecture: this key is required"),
        ("udec", "hardware = udec: should be none, or a mapping"),
        ("{architecture: udec, cores: 2}", "hardware.cores = 2: it is no key of udec"),
        ("{architecture: udec, asips: 0}", "hardware.asips = 0: should be greater"),
        ("{architecture: udec, asips: 4}", "hardware: UDec cannot hold WiMAX LDPC (576, 288)"),
        ("{file: absent.yaml}", "absent.yaml: cannot read this architecture file"),
    ],
)
def test_a_mistake_in_the_section_names_its_line(tmp_path, section, message):
    error = refusal(tmp_path, BASE + f"hardware: {section}")
    assert "sweep.yaml, line 3: " in error
    assert message in error


def test_hw_prints_tables_and_draws_the_chart(tmp_path):
    done = command("hw", CONFIG, "--banks", "--gantt", tmp_path / "chart.svg")
    line = next(line for line in done.out.splitlines() if line.startswith("turbo, asips=4"))
    assert {"78.5", "178,176", "1.378", "0.73"} <= set(line.split())
    assert "~2.757" in done.out
    assert "cross metric" in done.out
    assert "ASIP 7" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


def test_hw_gives_the_address_generators_of_the_thesis(tmp_path):
    (row,) = hw(write(tmp_path, TURBO), "--set", "code.k=1440")
    first, second = row["address_generators"]
    assert first["inverse"] == {"size": 1440, "steps": [840], "seeds": [929, 1111]}
    assert second["first_step"] == 720
    assert second["interleaver"]["seeds"][1] == (149 * 719 + 60 * 719**2) % 1440


def test_hw_does_not_wait_for_slow_imports():
    arguments = [sys.executable, "-X", "importtime", "-m", "feclab", "hw", CONFIG]
    imports = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    assert "hwmodel.catalogue" in imports
    assert "scipy" not in imports
    assert "matplotlib" not in imports


def test_hw_gives_nulls_for_what_a_curve_lacks(tmp_path):
    text = V2 + "curves: [{label: a, quantization: float}, {label: b, hardware: none}]"
    floating, plain = hw(write(tmp_path, text))
    assert floating["throughput_mbps"] > 0
    assert floating["memory_bits"] is floating["area_mm2"] is plain["throughput_mbps"] is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["SWEEP"], "no curve has hardware"),
        ([], "either a SWEEP file or --template"),
        (["--template", "ldec"], "did you mean"),
        (["SWEEP", "--gantt", "chart.txt"], "should end in one of"),
    ],
)
def test_hw_refuses_what_it_cannot_do(tmp_path, arguments, message):
    path = write(tmp_path, BASE)
    done = command("hw", *(path if word == "SWEEP" else word for word in arguments))
    assert (done.code, done.out) == (2, "")
    assert message in done.err


def test_the_sweep_of_2_4_and_8_asips_gives_error_rates_with_their_cost(tmp_path):
    assert (
        command(
            "run", CONFIG, "--out", tmp_path, "--threads", 1, "--set", "until.max_frames=64"
        ).code
        == 0
    )
    points, costs = read_points(tmp_path), {row["curve"]: row for row in hw(CONFIG)}
    assert len(costs) == 6
    for point in points:
        cost = costs[point["curve"]]
        for column in ("throughput_mbps", "area_mm2", "architecture_efficiency"):
            assert float(point[column]) == cost[column]
        saved = (cost["iterations"] - float(point["mean_iterations"])) * cost[
            "cycles_per_iteration"
        ]
        speed_up = cost["cycles_per_frame"] / (cost["cycles_per_frame"] - saved)
        assert float(point["mean_throughput_mbps"]) == pytest.approx(
            cost["throughput_mbps"] * speed_up
        )
    for name in costs:
        first, *_, last = (point for point in points if point["curve"] == name)
        assert float(first["fer"]) > 0.2 > 0.05 > float(last["fer"])
        if name.startswith("LDPC"):
            assert float(last["mean_throughput_mbps"]) > 1.5 * float(first["mean_throughput_mbps"])
    for family in ("LDPC", "turbo"):
        two, four, eight = (costs[f"{family}, asips={asips}"] for asips in (2, 4, 8))
        for column in ("throughput_mbps", "area_mm2"):
            assert two[column] < four[column] < eight[column]
    assert (tmp_path / "throughput.png").stat().st_size > 10_000
