"""Whatever executes batches, and the threads of this machine that do."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol

from channels import Snr
from feclab import _link
from feclab._link import Task
from feclab._tally import Tally
from kernelkit import Backend


@dataclass(frozen=True)
class Outcome:
    """A batch took `elapsed` seconds, and has a tally for each of its tasks.

    `share` counts time with n batches running as 1/n each.
    """

    tallies: list[Tally]
    elapsed: float
    share: float


class Workers(Protocol):
    @property
    def slots(self) -> int:
        """How many batches run at once."""

    def prepare(self, task: Task) -> Future[int]:
        """Get ready for a task. The result is the multiple of frames that wastes no lanes."""

    def simulate(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> Future[Outcome]:
        """Queue the frames `first` to `first + count - 1`, for tasks with one `noise_key`."""


class LocalWorkers:
    """Threads on one back end. Compiling has threads of its own, so it holds up no batch."""

    def __init__(self, backend: Backend, threads: int) -> None:
        self.slots = threads
        self._backend = backend
        self._simulating = ThreadPoolExecutor(threads, "simulate")
        self._compiling = ThreadPoolExecutor(threads, "compile")
        self._prepared: dict[str, Future[int]] = {}
        self._clock = _SharedClock()

    def prepare(self, task: Task) -> Future[int]:
        if task.key not in self._prepared:
            self._prepared[task.key] = self._compiling.submit(_link.prepare, task, self._backend)
        return self._prepared[task.key]

    def simulate(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> Future[Outcome]:
        return self._simulating.submit(self._timed, tasks, snr, first, count)

    def close(self) -> None:
        self._compiling.shutdown(wait=False, cancel_futures=True)
        self._simulating.shutdown(cancel_futures=True)

    def _timed(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> Outcome:
        start, shared_start = self._clock.read(joining=1)
        try:
            tallies = _link.simulate_many(tasks, snr, first, count, self._backend)
        finally:
            end, shared_end = self._clock.read(joining=-1)
        return Outcome(tallies, end - start, shared_end - shared_start)


class _SharedClock:
    """Runs at 1/n speed while n batches run, so that their times add up to the wall clock's."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running = 0
        self._wall = self._shared = 0.0

    def read(self, joining: int) -> tuple[float, float]:
        with self._lock:
            now = time.perf_counter()
            if self._running:
                self._shared += (now - self._wall) / self._running
            self._wall = now
            self._running += joining
            return now, self._shared
