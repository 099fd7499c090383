"""The CPU or the GPUs of one machine, as the threads of a run or of a Dask worker share them."""

import threading
import time
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager

from channels import Snr
from feclab import _link, _tally
from feclab._tally import Tally
from feclab._task import Task
from kernelkit import Backend
from kernelkit.backend import OutOfMemory

# The memory may have been another program's, so whole batches are tried again after this time.
SHORTAGE_SECONDS = 60.0


class Devices:
    """`threads` host threads keep them all busy."""

    def __init__(self, backends: Sequence[Backend]) -> None:
        self.name = backends[0].name
        self.description = "; ".join(backend.device for backend in backends)
        self.threads = sum(backend.default_threads for backend in backends)
        self._running = dict.fromkeys(backends, 0)
        self._lock = threading.Lock()
        # The frames that fit at once, and until when that is believed.
        self._shortages: dict[Hashable, tuple[int, float]] = {}

    def prepare(self, task: Task) -> int:
        """Compile for each device. Returns the multiple of frames that wastes no lanes."""
        return max(_link.prepare(task, backend) for backend in list(self._running))

    def simulate(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> list[Tally]:
        """Run a batch on the least busy device, in as many parts as its free memory calls for."""
        parts: list[list[Tally]] = []
        end = first + count
        with self._least_busy() as backend:
            work = (backend, *(task.key for task in tasks))
            while first < end:
                fitting, until = self._shortages.get(work, (count, 0.0))
                size = min(end - first, fitting if time.monotonic() < until else count)
                try:
                    parts.append(_link.simulate_many(tasks, snr, first, size, backend))
                    first += size
                except OutOfMemory:
                    if size == 1:
                        raise
                    self._shortages[work] = (size // 2, time.monotonic() + SHORTAGE_SECONDS)
        return joined(parts)

    @contextmanager
    def _least_busy(self) -> Iterator[Backend]:
        with self._lock:
            backend = min(self._running, key=self._running.__getitem__)
            self._running[backend] += 1
        try:
            yield backend
        finally:
            with self._lock:
                self._running[backend] -= 1


def joined(parts: Sequence[Sequence[Tally]]) -> list[Tally]:
    """A batch's tally for each task, from those of its consecutive parts."""
    return [_tally.joined(list(tallies)) for tallies in zip(*parts, strict=True)]
