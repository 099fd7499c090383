"""Signals and kills, on real processes. The work that a signal interrupts would never end."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import feclab
from feclab import _store
from scripts.loopback import wait_for
from tests.feclab.helpers import SMALL, command, read_points, write

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
SIGNALS = [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)]

STUCK_BATCH = """
import pathlib, threading
from feclab import _link, _runner
from feclab._cli import main

def stuck(tasks, snr, first, count, backend, simulate=_link.simulate_many):
    if first > 1000:
        pathlib.Path("draft").write_text(str(first))
        pathlib.Path("draft").replace("stuck")
        threading.Event().wait()
    return simulate(tasks, snr, first, count, backend)

_link.simulate_many, _runner.SAVE_SECONDS = stuck, 1e9
main()
"""

# Forking saves the imports. With a save after each step, many of the kills fall into one.
KILLER = """
import os, random, signal, time
import feclab, feclab._job, filelock
from feclab import _link, _runner
from feclab._sweep import load_sweep
from kernelkit import select_backend
from pathlib import Path

_link.prepare(load_sweep(Path("sweep.yaml"), ()).curves[0].task, select_backend("cpu"))
feclab.__version__, _runner.SAVE_SECONDS, moments = feclab.__version__, 0, random.Random(1)
for kill in range(50):
    if (child := os.fork()) == 0:
        saves, save = iter(range(moments.randrange(8))), _runner.Runner.save
        def armed(runner):
            if next(saves, None) is None:
                os.close(os.open("armed", os.O_CREAT))
            save(runner)
        _runner.Runner.save = armed
        try:
            feclab.run("sweep.yaml", out="out", backend="cpu", threads=2)
        finally:
            os._exit(1)
    while not os.path.exists("armed"):
        assert os.waitpid(child, os.WNOHANG) == (0, 0)
        time.sleep(0.001)
    time.sleep(moments.uniform(0, 0.01))
    os.kill(child, signal.SIGKILL)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL
    os.remove("armed")
"""


@contextmanager
def started(folder, *words, **env):
    with subprocess.Popen(
        [sys.executable, *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(feclab.__file__).parents[1])} | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def stop(process, number):
    process.send_signal(number)
    output = process.communicate(timeout=120)[0]
    assert output.endswith("the same command resumes.\n"), output
    return process.returncode


@pytest.mark.parametrize(("number", "code"), SIGNALS)
def test_a_stop_does_not_wait_for_a_batch_and_saves_the_rest(tmp_path, number, code):
    sweep = write(tmp_path, SMALL.replace("[1, 2]", "4"))
    run = ["run", str(sweep), "--out", str(tmp_path), "--backend", "cpu", "--threads", "1"]
    with started(tmp_path, "-c", STUCK_BATCH, *run) as process:
        wait_for((tmp_path / "stuck").exists)
        second = command(*run)
        assert (second.code, "another run is using this folder" in second.err) == (2, True)
        assert stop(process, number) == code
    assert read_points(tmp_path)[0]["frames"] == (tmp_path / "stuck").read_text()


@pytest.mark.parametrize(("number", "code"), SIGNALS)
def test_a_stop_ends_the_compilers(tmp_path, number, code):
    psutil = pytest.importorskip("psutil")
    compiler = tmp_path / "clang"
    compiler.write_text(f"#!/bin/sh\nsleep 600 &\necho $! >> '{tmp_path}/compiling'\nwait\n")
    compiler.chmod(0o755)
    env = {"FECLAB_CXX": str(compiler), "FECLAB_CACHE": str(tmp_path)}
    run = ["run", str(write(tmp_path, SMALL)), "--backend", "cpu"]
    with started(tmp_path, "-m", "feclab", *run, **env) as process:
        wait_for((tmp_path / "compiling").exists)
        assert stop(process, number) == code

    def ended(pid):
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(lambda: all(map(ended, (tmp_path / "compiling").read_text().split())), 30)


def test_a_run_killed_50_times_ends_with_the_counts_of_an_undisturbed_one(tmp_path):
    until = "frame_errors: 10, max_frames: 1e12"
    text = SMALL.replace("frame_errors: 20, max_frames: 5000", until)
    snrs = [round(1 + step / 40, 3) for step in range(60)]
    sweep = write(tmp_path, text.replace("[1, 2]", str([*snrs, 20])))  # the last point never ends
    with started(tmp_path, "-c", KILLER) as process:
        output = process.communicate(timeout=600)[0]
    assert process.returncode == 0, output
    with _store.reading(tmp_path / "out") as store:
        run = store.last_run()
        saved = store.counts(run.point_keys())
    assert len(saved) > 10
    frames = max(100_000, *(count.tally.frames for count in saved.values()))
    for out in ("out", "whole"):
        feclab.run(sweep, out=tmp_path / out, overrides={"until.max_frames": frames})
    killed, whole = (
        {key: (n.tally, n.ended_at_error) for key, n in _store.latest(tmp_path / out)[1].items()}
        for out in ("out", "whole")
    )
    assert killed == whole
