"""Whatever executes batches, and the threads of this machine that do."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol

from channels import Snr
from feclab._runner.devices import Devices
from feclab._tally import Tally
from feclab._task import Task

BATCH_SECONDS = 0.15


@dataclass(frozen=True)
class Outcome:
    """A batch took `elapsed` seconds, and has a tally for each of its tasks.

    `share` counts time with n batches running as 1/n each.
    """

    tallies: list[Tally]
    elapsed: float
    share: float


class Workers(Protocol):
    """`name`, `description` and `threads` are for the run's record."""

    name: str
    description: str
    threads: int

    @property
    def slots(self) -> int:
        """How many batches run at once."""

    @property
    def batch_seconds(self) -> float:
        """How long a batch should take."""

    def news(self) -> list[str]:
        """Warnings since the last call. Raises BackendError if the work cannot go on."""

    def prepare(self, task: Task) -> Future[int]:
        """Get ready for a task. The result is the multiple of frames that wastes no lanes."""

    def simulate(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> Future[Outcome]:
        """Queue the frames `first` to `first + count - 1`, for tasks with one `noise_key`."""

    def close(self) -> None:
        """Drop all work, without waiting for any."""


class LocalWorkers:
    """Threads of this process. Compiling has threads of its own, so it holds up no batch."""

    batch_seconds = BATCH_SECONDS

    def __init__(self, devices: Devices, threads: int) -> None:
        self.name, self.description = devices.name, devices.description
        self.slots = self.threads = threads
        self._devices = devices
        self._simulating = ThreadPoolExecutor(threads, "simulate")
        self._compiling = ThreadPoolExecutor(threads, "compile")
        self._prepared: dict[str, Future[int]] = {}
        self._clock = SharedClock()

    def prepare(self, task: Task) -> Future[int]:
        if task.key not in self._prepared:
            self._prepared[task.key] = self._compiling.submit(self._devices.prepare, task)
        return self._prepared[task.key]

    def simulate(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> Future[Outcome]:
        return self._simulating.submit(self._timed, tasks, snr, first, count)

    def news(self) -> list[str]:
        return []

    def close(self) -> None:
        self._compiling.shutdown(wait=False, cancel_futures=True)
        self._simulating.shutdown(wait=False, cancel_futures=True)

    def _timed(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> Outcome:
        start, shared_start = self._clock.read(joining=1)
        try:
            tallies = self._devices.simulate(tasks, snr, first, count)
        finally:
            end, shared_end = self._clock.read(joining=-1)
        return Outcome(tallies, end - start, shared_end - shared_start)


class SharedClock:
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
