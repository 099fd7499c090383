"""Timing the link by the wall clock."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from feclab import _link
from kernelkit import Backend
from kernelkit.backend import kernel_of
from scripts.benchmarks.workloads import Workload

BATCH_SECONDS = 0.15  # as in a sweep
_REPEATS = 15


@dataclass(frozen=True)
class Measured:
    mbps: float
    frames: int
    frame_errors: int
    half_iterations: int = 0


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def batch_frames(workload: Workload, backend: Backend, wanted_seconds: float) -> int:
    """Whole groups that take about that long. It compiles the kernels."""
    task = workload.task
    frames = group = _link.prepare(task, backend)
    simulate = partial(_link.simulate, task, workload.snr, 0, backend=backend)
    simulate(frames)
    while (taken := seconds(partial(simulate, frames))) < wanted_seconds / 4:
        frames *= 4
    return max(round(frames * wanted_seconds / taken / group), 1) * group


def whole_link(workload: Workload, backend: Backend, duration: float, first: int = 0) -> Measured:
    """Fresh frames from `first` on, on one thread."""
    task, batch = workload.task, batch_frames(workload, backend, BATCH_SECONDS)
    frames = errors = halves = 0
    start = time.perf_counter()
    while (taken := time.perf_counter() - start) < duration:
        tally = _link.simulate(task, workload.snr, first + frames, batch, backend)
        frames, errors = frames + batch, errors + tally.frame_errors
        halves += tally.counters["half_iterations"]
    return Measured(frames * task.code.k / taken / 1e6, frames, errors, halves)


def stage_nanoseconds(workload: Workload, backend: Backend) -> dict[str, float]:
    """For a frame, what each kernel adds to the time of those before it. The best run counts."""
    frames = batch_frames(workload, backend, BATCH_SECONDS / 4)
    stages, tile = _link.stages(workload.task, workload.snr, 0, frames, backend)
    best = [0.0] + [float("inf")] * len(stages)
    for _ in range(_REPEATS):
        for count in range(1, len(best)):
            best[count] = min(
                best[count], seconds(partial(backend.run, stages[:count], frames, tile))
            )
    return {
        kernel_of(stage.recipe, backend.target).name: max(after - before, 0) / frames * 1e9
        for stage, before, after in zip(stages, best, best[1:], strict=False)
    }
