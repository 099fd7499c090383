import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fec
import feclab
from feclab import FeclabError, _choice, _link
from feclab._replay import replay
from feclab._vectors.memories import Memory
from tests.probes.exporting import FLOODING, RTL, SWEEP, arrays, export, manifest, read_hex
from tests.probes.formats import CODE, WORDS, task


@given(st.integers(2, 18), st.integers(1, 70), st.integers(1, 50), st.integers(0, 2**32))
def test_a_memory_reads_back_at_any_width(bits, lanes, length, seed):
    full = 2 ** (bits - 1) - 1
    values = np.random.default_rng(seed).integers(-full, full + 1, (2, 3, length))
    memory = Memory("x", values, bits, True, lanes)
    assert np.array_equal(read_hex(memory.text().decode(), **memory.description()), values)
    assert memory.text().count(b"\n") == 1 + memory.words


def test_hex_files_equal_the_arrays_and_the_arrays_the_model(tmp_path):
    export(tmp_path, *RTL, "--frames", "3,281474976710655", "--lanes", 7)
    about, saved, decoder = manifest(tmp_path), arrays(tmp_path), task("rtl").decoder
    assert list(about["arrays"]) == list(saved)
    for name, form in about["arrays"].items():
        assert np.array_equal(read_hex((tmp_path / form["file"]).read_text(), **form), saved[name])
    widths = [about["arrays"][name]["bits"] for name in ("llr", "q", "message", "posterior")]
    assert widths == [5, 6, 4, 6]
    soft = np.float32(saved["llr"] / 8)
    out, trace = decoder.model(soft), decoder.model_trace(soft)
    assert np.array_equal(saved["out_bits"], out.bits)
    assert np.array_equal(saved["out_posterior"], out.posterior)
    assert np.array_equal(saved["out_iterations"][:, 0], out.iterations)
    assert np.array_equal(saved["q"], trace["q"])
    assert np.array_equal(saved["message"], trace["message"])
    assert np.array_equal(saved["edge_posterior"], trace["posterior"])


def test_the_corner_cases_are_what_they_are_called(tmp_path):
    export(tmp_path, "--frames", 0)
    names, saved = [case.get("corner") for case in manifest(tmp_path)["cases"]], arrays(tmp_path)
    llr = dict(zip(names, saved["llr"], strict=True))
    h = fec.code(**CODE).parity_check
    assert not llr["zeros"].any()
    assert set(llr["codeword at full scale"]) == {-63, 63}
    assert not (h @ (llr["codeword at 1"] < 0) % 2).any()
    assert (h @ (llr["errors among ties"] < 0) % 2).any()
    assert len(set(np.abs(llr["errors among ties"]))) == 1
    assert (saved["q"].min(), saved["q"].max()) == (-76, 76)


def test_failed_frames_come_from_the_run_and_fail_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    searched = replay(SWEEP, failed=5)
    (point,) = feclab.run(SWEEP, threads=1, overrides={"until.frame_errors": 5}).points
    monkeypatch.setattr(_link, "simulate", None)
    export(None, "--failed", 5, "--no-corners")
    folder = tmp_path / "results" / "sweep" / "vectors"
    cases = manifest(folder)["cases"]
    assert [case["frame"] for case in cases] == searched.frames.tolist()
    assert cases[-1]["frame"] == point["frames"] - 1
    assert sum(case["bit_errors"] for case in cases) == point["bit_errors"]
    assert (searched.bits != searched.message).sum() == point["bit_errors"]
    assert np.array_equal(arrays(folder)["posterior"], searched.trace["posterior"])


def test_the_search_for_failures_goes_on_where_a_run_ended(tmp_path):
    feclab.run(SWEEP, out=tmp_path, threads=1, overrides={"until.frame_errors": 2})
    resumed = replay(SWEEP, failed=6, results=tmp_path)
    assert resumed.frames.tolist() == replay(SWEEP, failed=6).frames.tolist()


def test_a_search_without_failures_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(_choice, "SEARCHED_FRAMES", 40)
    with pytest.raises(FeclabError, match="none of the first 40 frames fails"):
        export(tmp_path, "--failed", 1, "--ebn0-db", 9)
    assert "only 1 of the first 40 frames fail" in export(tmp_path, "--failed", 3)


def test_a_replay_is_what_decode_gives_for_its_llrs():
    frame = replay(SWEEP, 2**40, esn0_db=-1.5)
    out = fec.decoder(fec.code(**CODE), quantization=WORDS).decode(frame.llr, trace=True)
    assert frame.frames.tolist() == [2**40]
    assert all(np.array_equal(frame.trace[name], out.trace[name]) for name in out.trace)


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({}, "give the indices"),
        ({"frames": [1.5]}, "frame 1.5: should be a whole number"),
        ({"frames": -1}, "frame -1"),
        ({"frames": 0, "overrides": {"ebn0_db": [1, 2]}}, "name one with ebn0_db="),
        ({"frames": 0, "overrides": {"vary": {"decoder.iterations": [1, 2]}}}, "with curve="),
        ({"frames": 0, "ebn0_db": [1, 2]}, "give one SNR"),
    ],
)
def test_a_replay_that_is_not_clear_is_refused(keys, problem):
    with pytest.raises(FeclabError, match=problem):
        replay(SWEEP, **keys)


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        (["--frames", "5-2"], "rising ranges"),
        (["--frames", "1;2"], "rising ranges"),
        (["--frames", "0-999999999999"], "more than 100,000 frames"),
        (["--frames", 2**48], "2\\^48 - 1"),
        (["--frames", "0-9999"], "take fewer frames"),
        (["--lanes", 0], "--lanes 0"),
        (["--failed", -1], "--failed -1"),
        (["--per", "layers"], "did you mean layer"),
        (["--per", "layer", "--set", "decoder.schedule=flooding"], "layered schedule"),
        (["--set", "quantization=float"], "every curve is float"),
        (["--curve", "nope"], "no curve named nope"),
        (["--ebn0-db", "1,5"], "decimal point"),
        (["--ebn0-db", 1, "--esn0-db", 1], "not both"),
        (["--results", "nowhere"], "holds no store"),
    ],
)
def test_bad_options_are_refused_before_any_file_is_written(tmp_path, options, problem):
    with pytest.raises(FeclabError, match=problem):
        export(tmp_path, *options)
    assert not list(tmp_path.iterdir())


def test_the_first_quantized_curve_is_the_default(tmp_path):
    curves = ("--set", "curves=[{label: f, quantization: float}, {label: a}, {label: b}]")
    assert "--curve chooses another" in export(tmp_path, *curves, "--no-corners")
    assert manifest(tmp_path)["curve"] == "a"
    export(tmp_path, *curves, "--curve", "b", "--no-corners")
    assert manifest(tmp_path)["curve"] == "b"


def test_the_file_needs_no_snr_where_the_command_gives_one(tmp_path):
    sweep = tmp_path / "bare.yaml"
    sweep.write_text(SWEEP.read_text().replace("ebn0_db: 2", ""))
    export(tmp_path, "--ebn0-db", 2, "--no-corners", sweep=sweep)
    assert np.array_equal(arrays(tmp_path)["channel"], replay(SWEEP, range(4)).trace["channel"])
    assert np.array_equal(replay(sweep, 3, ebn0_db=2).llr, replay(SWEEP, 3).llr)


def test_a_second_export_leaves_nothing_of_the_first(tmp_path):
    (tmp_path / "bench.v").write_text("mine")
    export(tmp_path, "--no-corners")
    export(tmp_path, "--set", "decoder.schedule=flooding", "--set", f"quantization={FLOODING}")
    files = {form["file"] for form in manifest(tmp_path)["arrays"].values()}
    assert {path.name for path in tmp_path.glob("*.hex")} == files
    assert "edge_posterior.hex" not in files
    assert (tmp_path / "bench.v").read_text() == "mine"


@pytest.mark.parametrize("name", ["manifest.json", "llr.hex"])
def test_files_of_another_program_are_not_written_over(tmp_path, name):
    (tmp_path / name).write_text("[1]")
    with pytest.raises(FeclabError, match="no feclab vectors"):
        export(tmp_path)
    assert (tmp_path / name).read_text() == "[1]"
