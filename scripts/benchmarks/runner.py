"""What the command and its runner cost: start-up, overhead, and the gain from a second thread."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

import feclab
from kernelkit.cpu.backend import CpuBackend
from scripts.benchmarks.timing import seconds
from scripts.benchmarks.workloads import WORKLOADS

_COMMAND = [sys.executable, "-m", "feclab"]


def _sweep(folder: Path, until: dict[str, float]) -> Path:
    workload, path = WORKLOADS["A"], folder / "sweep.yaml"
    sections = {
        key: getattr(workload, key) for key in ("code", "decoder", "quantization", "ebn0_db")
    }
    path.write_text(json.dumps(sections | {"until": until}))
    return path


def _start(
    folder: Path, until: dict[str, float], threads: int, **env: str
) -> subprocess.Popen[str]:
    arguments = ["run", str(_sweep(folder, until)), "--out", str(folder / "out")]
    arguments += ["--backend", "cpu", "--threads", str(threads)]
    return subprocess.Popen(
        [*_COMMAND, *arguments], env=os.environ | env, stdout=subprocess.PIPE, text=True
    )


def help_seconds() -> float:
    return min(
        seconds(lambda: subprocess.run([*_COMMAND, "--help"], capture_output=True, check=True))
        for _ in range(5)
    )


def first_counts_seconds(*, cold: bool) -> float:
    """From the command's start to the line that reports a short point."""
    with tempfile.TemporaryDirectory() as folder:
        cache = {"FECLAB_CACHE": folder} if cold else {}
        start = time.perf_counter()
        with _start(Path(folder), {"max_frames": 64}, os.cpu_count() or 1, **cache) as process:
            assert process.stdout is not None
            next(line for line in process.stdout if "FER" in line)
            taken = time.perf_counter() - start
            process.communicate()
        return taken


def sweep_mbps(duration: float, *, processes: int, threads: int) -> float:
    """The sum over runs of workload A that go on at once."""
    with tempfile.TemporaryDirectory() as top:
        folders = [Path(tempfile.mkdtemp(dir=top)) for _ in range(processes)]
        for run in [_start(folder, {"max_seconds": duration}, threads) for folder in folders]:
            run.communicate()
        tables = ((folder / "out/points.csv").read_text("utf-8-sig") for folder in folders)
        return sum(float(next(csv.DictReader(text.splitlines()))["sim_mbps"]) for text in tables)


def overhead(duration: float) -> float:
    """On one thread, the share of the time from the first batch to the last outside the kernels."""
    spans, run = [], CpuBackend.run

    def timed(*arguments: Any) -> None:
        start = time.perf_counter()
        run(*arguments)
        spans.append((start, time.perf_counter()))

    with tempfile.TemporaryDirectory() as folder, mock.patch.object(CpuBackend, "run", timed):
        sweep = _sweep(Path(folder), {"max_seconds": duration})
        feclab.run(sweep, out=Path(folder, "out"), backend="cpu", threads=1)
    return 1 - sum(end - start for start, end in spans) / (spans[-1][1] - spans[0][0])
