"""Whole runs on the kernels."""

import math
import signal
import subprocess
import sys
import time
import warnings

import pytest
from scipy import stats

import feclab
from feclab import _link, _store
from kernelkit import BackendError, select_backend
from tests.feclab.helpers import SMALL, command, counts_in, curves, read_points, write

LONG = ["ebn0_db=[1, 2.5]", "until={frame_errors: 1e9, max_frames: 1e12}"]


def arguments(folder, out, *assignments):
    settings = [word for assignment in assignments for word in ("--set", assignment)]
    return ["run", write(folder, SMALL), "--backend", "cpu", "--out", folder / out, *settings]


def run(folder, out, *assignments, threads=2):
    result = command(*arguments(folder, out, *assignments), "--threads", threads)
    assert result.code == 0, result.err
    return counts_in(folder / out)


def saved_frames(folder):
    try:
        with _store.reading(folder) as store:
            return [
                count.tally.frames for count in store.counts(store.last_run().point_keys()).values()
            ]
    except feclab.FeclabError:
        return []


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr("feclab._output.plot.write_plot", lambda *arguments: None)


def test_a_run_writes_its_files_and_says_what_it_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = command("run", write(tmp_path, SMALL), "--set", "vary.decoder.iterations=[10]")
    folder = tmp_path / "results" / "sweep"
    assert (result.code, result.err) == (0, "")
    assert "Back end: " in result.out
    assert "rate 1/2" in result.out
    assert "0.625" in result.out
    assert "iterations=10: Eb/N0 2.00 dB" in result.out
    assert "\x1b" not in result.out
    assert (folder / "curves.png").read_bytes().startswith(b"\x89PNG")
    row = read_points(folder)[1]
    assert (row["curve"], row["decoder.iterations"]) == ("iterations=10", "10")
    assert (row["frame_errors"], row["ended_by"]) == ("20", "frame_errors")
    frames = int(row["frames"])
    assert float(row["esn0_db"]) == pytest.approx(2 + 10 * math.log10(1 / 2))
    assert float(row["fer"]) == 20 / frames
    assert float(row["fer_high"]) == pytest.approx(stats.beta.isf(0.025, 20, frames - 20))
    assert float(row["ber"]) == int(row["bit_errors"]) / (288 * frames)
    assert float(row["sim_mbps"]) == pytest.approx(288e-6 * frames / float(row["seconds"]))
    assert 1 < float(row["mean_iterations"]) < 10
    with _store.reading(folder) as store:
        record = store.last_run()
    assert (record.seed, record.version) == (3, feclab.__version__)
    assert record.device == select_backend("auto").device
    assert record.curves[0].settings["quantization"]["app_bits"] == 7


@pytest.mark.usefixtures("no_plots")
class TestCounts:
    def test_are_those_of_one_batch_that_ends_at_the_last_error(self, tmp_path):
        row = run(tmp_path, "out")[1]
        (curve,) = curves(tmp_path, SMALL)
        tally = _link.simulate(curve.task, curve.snrs[1], 0, 5000, select_backend("cpu"))
        assert int(row["frames"]) == tally.failed_frames[19] + 1
        assert int(row["bit_errors"]) == tally.failed_bit_errors[:20].sum()

    def test_do_not_depend_on_threads_but_on_the_seed(self, tmp_path):
        one, two, five = (run(tmp_path, f"t{n}", "ebn0_db=[1, 2, 3]", threads=n) for n in (1, 2, 5))
        assert one == two == five
        assert one != run(tmp_path, "other", "ebn0_db=[1, 2, 3]", "seed=4")

    def test_of_an_extended_run_are_those_of_a_fresh_one(self, tmp_path):
        more = ["until.frame_errors=45", "ebn0_db=[1, 1.5, 2]", "vary.decoder.iterations=[5, 10]"]
        run(tmp_path, "grown")
        assert run(tmp_path, "grown", *more) == run(tmp_path, "fresh", *more)

    def test_of_other_settings_neither_mix_nor_replace(self, tmp_path, monkeypatch):
        first = run(tmp_path, "out")
        changed = run(tmp_path, "out", "decoder.iterations=5", "ebn0_db=2")
        assert changed == run(tmp_path, "fresh", "decoder.iterations=5", "ebn0_db=2")
        monkeypatch.delattr(_link, "simulate_many")
        assert run(tmp_path, "out", "until.frame_errors=3") == first

    def test_survive_a_failing_back_end(self, tmp_path, monkeypatch):
        def failing(task, snr, first, count, backend, simulate=_link.simulate_many):
            if first > 1000:
                raise BackendError("the device is gone")
            return simulate(task, snr, first, count, backend)

        monkeypatch.setattr(_link, "simulate_many", failing)
        result = command(*arguments(tmp_path, "out", *LONG), "--threads", 1)
        assert (result.code, result.err) == (1, "error: the device is gone\n")
        assert saved_frames(tmp_path / "out")

    @pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
    @pytest.mark.parametrize(("name", "code"), [("SIGKILL", -9), ("SIGTERM", -15), ("SIGINT", 130)])
    def test_after_a_signal_and_a_resume_are_undisturbed(self, tmp_path, name, code):
        words = [sys.executable, "-m", "feclab", *arguments(tmp_path, "out", *LONG), "--threads", 1]
        with subprocess.Popen(
            list(map(str, words)),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            # A shell's background jobs inherit a SIGINT that is ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            try:
                while not saved_frames(tmp_path / "out") and process.poll() is None:
                    time.sleep(0.05)
                process.send_signal(signal.Signals[name])
                output = process.communicate(timeout=120)[0]
            finally:
                process.kill()
        assert process.returncode == code, output
        frames = saved_frames(tmp_path / "out")
        if name != "SIGKILL":
            assert output.endswith("the same command resumes.\n")
            assert [int(row["frames"]) for row in read_points(tmp_path / "out")] == frames
        rest = [*LONG, f"until.max_frames={max(frames) + 1000}", "ebn0_db=1"]
        assert run(tmp_path, "out", *rest) == run(tmp_path, "fresh", *rest)


def test_python_gives_the_rows_and_prints_nothing(tmp_path, capsys, no_plots):
    path = write(tmp_path, SMALL)
    results = feclab.run(str(path), out=tmp_path / "out", overrides={"ebn0_db": [1, 20]})
    assert capsys.readouterr() == ("", "")
    assert results.directory == tmp_path / "out"
    as_text = [{key: str(value) for key, value in row.items()} for row in results.points]
    assert as_text == read_points(tmp_path / "out")
    clean = results.points[1]
    assert (clean["frames"], clean["fer"], clean["fer_low"]) == (5000, 0, 0)
    assert clean["fer_high"] == pytest.approx(1 - 0.025 ** (1 / 5000))


def test_warnings_reach_both_kinds_of_user(tmp_path, no_plots):
    useless = "vary.decoder.offset=[1]"
    assert "warning: " in command(*arguments(tmp_path, "out", useless)).err
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        feclab.run(tmp_path / "sweep.yaml", out=tmp_path, overrides={"vary.decoder.offset": [1]})
    assert [(w.filename, "applies to no curve" in str(w.message)) for w in caught] == [
        (__file__, True)
    ]
