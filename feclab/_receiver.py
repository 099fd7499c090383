"""The link after the channel: one task's decoder and counts, and the tally that they give."""

from typing import Any

import numpy as np

from feclab import _probes
from feclab._ends import ClippedCount, ErrorCount
from feclab._reports import Reports
from feclab._tally import Tally
from feclab._task import Task
from kernelkit import Backend
from kernelkit.backend import Tile
from kernelkit.kernel import Stage


class Receiver:
    """One task's stages after the channel, and the arrays that they fill."""

    def __init__(
        self,
        task: Task,
        message: Any,
        soft: Tile,
        decided: Tile,
        first: int,
        count: int,
        backend: Backend,
    ) -> None:
        self._first, self._backend, self._recorder = first, backend, None
        self._halves, self._errors = (backend.zeros((count, 1), np.int32) for _ in range(2))
        self._reports = Reports(task.decoder, count, len(soft.rows), backend)
        self.stages = [task.decoder.stage(soft, decided, self._halves, **self._reports.values)]
        if task.probes:
            self._recorder = _probes.Recorder(task.decoder, first, count, len(soft.rows), backend)
            self.stages = self._recorder.stages(self.stages[0], message)
        self._clipped = backend.zeros((count, 1), np.int32) if task.counts_clipping else None
        if self._clipped is not None:
            clipping = ClippedCount(task.code.n).stage(task.decoder.quantizer, soft, self._clipped)
            self.stages.insert(0, clipping)
        rows = {"message": message, "decided": decided, "errors": self._errors}
        self.stages.append(Stage(ErrorCount(task.code.k), rows))

    def tally(self) -> Tally:
        halves = np.bincount(self._backend.to_host(self._halves).ravel())
        errors = self._backend.to_host(self._errors).ravel()
        failed = np.flatnonzero(errors)
        bit_errors = errors[failed].astype(np.int64)
        half_iterations = int(halves @ np.arange(len(halves)))
        extra = self._reports.tally(failed, half_iterations)
        extra += self._recorder.tally() if self._recorder else Tally()
        counters = {
            **extra.counters,
            "frames": len(errors),
            "frame_errors": len(failed),
            "bit_errors": int(bit_errors.sum()),
            "bit_errors_squared": int(bit_errors @ bit_errors),
            "half_iterations": half_iterations,
        }
        if self._clipped is not None:
            counters["clipped"] = int(self._backend.to_host(self._clipped).sum(dtype=np.int64))
        histograms = {**extra.histograms, "half_iterations": halves}
        return Tally(counters, histograms, self._first + failed, bit_errors)
