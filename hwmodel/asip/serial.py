"""Turbo decoding on cores that take the two components in turn, and share their memories.

Each core has a sub-block of the frame in two banks, for even and for odd bits. In the interleaved
half the cores reach into each other's banks, and all wait if two of them meet in one.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fec._turbo.interleavers import Indices
from fec._turbo.schedule import Role
from hwmodel.architecture import Span
from hwmodel.asip.plan import Ledger
from hwmodel.asip.turbo import TurboPlan


class SharedMemoryPlan(TurboPlan):
    def accesses(self, component: int, *, writes: bool) -> Indices:
        """Rows of (tick, bit of the frame). A pass that gives extrinsics reads nothing again."""
        code, schedule = self.decoder.code, self.decoder.schedule
        order = code.permutation if component else np.arange(code.block)
        bits = order.reshape(schedule.stages, -1)
        parts = [
            (np.repeat(run.tick + np.arange(run.count), bits.shape[1]), bits[stages].ravel())
            for run in schedule.recursions
            if (run.role == Role.OUTPUT) == writes
            for stages in [run.stages(schedule.stages)]
        ]
        return np.asarray(np.concatenate(parts, 1).T)

    def bank_of(self, bits: Indices) -> Indices:
        per_stage = self.decoder.code.block // self.decoder.schedule.stages
        return 2 * self.owners[bits // per_stage] + bits % 2

    @cached_property
    def stalls(self) -> Indices:
        """(2, ticks): the cycles by which the busiest port outlasts each tick."""
        stalls = np.zeros((2, len(self.lengths)), np.int64)
        for component, writes in np.ndindex(2, 2):
            ticks, bits = self.accesses(component, writes=bool(writes)).T
            uses = np.zeros((len(self.lengths), 2 * self.processors), np.int64)
            np.add.at(uses, (ticks, self.bank_of(bits)), 1)
            stalls[component] = np.maximum(stalls[component], uses.max(1) - self.lengths)
        return stalls

    @cached_property
    def ledger(self) -> Ledger:
        work = 2 * self.pass_work
        return Ledger(
            work=work,
            fill=2 * self.pass_cycles - work,
            stall=int(self.stalls.sum()),
            idle_lanes=self.idle_lanes(work, self.processors),
            overhead=self.overhead,
            peak=2 * self.pass_peak,
        )

    def spans(self) -> Iterator[Span]:
        units = [f"core {number}" for number in range(self.processors)]
        yield from self.pass_spans(units, 0, self.stalls[0])
        yield from self.pass_spans(
            units, self.pass_cycles + int(self.stalls[0].sum()), self.stalls[1]
        )
