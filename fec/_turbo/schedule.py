"""When a turbo decoder does what. The kernel and the NumPy model take their order from here alone.

A stage is one trellis step, or two in radix 4. A recursion takes one stage in each tick. Both
component decoders are cut alike, and each sub-block has units of its own.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from fec._turbo.interleavers import Indices

# State metrics from which a recursion can start, besides those at another recursion's end.
UNIFORM, START, TAIL = -1, -2, -3


class Role(IntEnum):
    ACQUIRE = 0  # only its last metrics are used
    KEEP = 1  # keeps its metrics for the opposite recursion
    OUTPUT = 2  # meets those metrics, and gives extrinsics


@dataclass(frozen=True)
class Recursion:
    """It takes stage `first` at `tick`, and `count` stages in all.

    It starts from the metrics at the end of recursion number `source`: those of the last
    iteration if `stale`, which are uniform in the first.
    """

    role: Role
    forward: bool
    sub_block: int
    window: int
    first: int
    count: int
    tick: int
    source: int
    stale: bool = False

    def stages(self, total: int) -> Indices:
        return (self.first + np.arange(self.count) * (1 if self.forward else -1)) % total


@dataclass(frozen=True, eq=False)
class Schedule:
    """`window` and `acquisition` count stages. `window` is None for whole sub-blocks.

    `delays` is None for serial decoding. For shuffled decoding it is (2, bits), for each
    component's bits in its own order: an extrinsic made at tick t is read from t + delay + 1 on,
    or from the start of the next iteration.
    """

    stages: int
    circular: bool
    sub_blocks: int = 1
    window: int | None = None
    butterfly: bool = False
    boundary: str = "message-passing"
    acquisition: int = 0
    delays: Indices | None = None
    one_unit: bool = False  # a window's recursions end before the next window's begin

    @property
    def shuffled(self) -> bool:
        return self.delays is not None

    def identity(self) -> list[Any]:
        timing = None if self.delays is None else self.delays.tolist()
        edges = [first for _, first, _ in self.windows]
        order = "sequential" if self.one_unit else self.butterfly
        return [edges, self.sub_blocks, self.boundary, self.acquisition, order, timing]

    @cached_property
    def windows(self) -> list[tuple[int, int, int]]:
        """(sub-block, first stage, end). Sub-blocks are equal to within one stage."""
        edges = [-(-self.stages * index // self.sub_blocks) for index in range(self.sub_blocks + 1)]
        size = self.window or self.stages
        return [
            (index, first, min(first + size, edges[index + 1]))
            for index in range(self.sub_blocks)
            for first in range(edges[index], edges[index + 1], size)
        ]

    @cached_property
    def recursions(self) -> list[Recursion]:
        """Those of one component in one iteration."""
        return _Builder(self).build()

    @cached_property
    def ticks(self) -> int:
        """Of one component in one iteration."""
        return max(recursion.tick + recursion.count for recursion in self.recursions)

    @cached_property
    def output_ticks(self) -> Indices:
        """For each stage, the tick at which its extrinsics are made."""
        ticks = np.zeros(self.stages, np.int64)
        for recursion in self.recursions:
            if recursion.role == Role.OUTPUT:
                ticks[recursion.stages(self.stages)] = recursion.tick + np.arange(recursion.count)
        return ticks

    def half(self, index: int) -> tuple[tuple[int, ...], range]:
        """The components that run in a half iteration, and their ticks."""
        if not self.shuffled:
            return (index % 2,), range(self.ticks)
        middle = self.ticks // 2
        return (0, 1), range(middle, self.ticks) if index % 2 else range(middle)


class _Builder:
    """Lays out the recursions window by window."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.made: list[dict[str, Any]] = []
        self.ends: dict[tuple[bool, int], int] = {}  # (forward, edge): who last ends there
        self.waiting: list[tuple[dict[str, Any], int]] = []  # who starts from such an end

    def build(self) -> list[Recursion]:
        schedule = self.schedule
        longest = max(end - first for _, first, end in schedule.windows)
        tick, current, alpha = 0, -1, None
        for window, (sub_block, first, end) in enumerate(schedule.windows):
            if sub_block != current:
                tick, current, alpha = schedule.acquisition, sub_block, None
            self.place = {"sub_block": sub_block, "window": window}
            if schedule.butterfly:
                middle = (first + end) // 2
                alpha = self.add(Role.KEEP, True, first, middle, tick, alpha)
                beta = self.add(Role.KEEP, False, middle, end, tick, None)
                alpha = self.add(Role.OUTPUT, True, middle, end, tick + middle - first, alpha)
                beta = self.add(Role.OUTPUT, False, first, middle, tick + end - middle, beta)
            else:
                beta = self.add(Role.KEEP, False, first, end, tick, None)
                alpha = self.add(Role.OUTPUT, True, first, end, tick + longest, alpha)
            assert alpha is not None and beta is not None
            self.ends[True, end % schedule.stages], self.ends[False, first] = alpha, beta
            tick += longest * (2 if schedule.one_unit else 1)
        for recursion, edge in self.waiting:
            recursion |= {"source": self.ends[recursion["forward"], edge], "stale": True}
        return [Recursion(**fields) for fields in self.made]

    def add(
        self, role: Role, forward: bool, first: int, end: int, tick: int, source: int | None
    ) -> int | None:
        """A recursion over [first, end). Without a source it starts at a boundary."""
        if first == end:
            return source
        schedule, edge = self.schedule, first if forward else end
        known = START if forward else TAIL
        room = edge if forward else schedule.stages - edge
        if schedule.circular:
            room = max(schedule.stages, schedule.acquisition)
        fields = {"role": role, "forward": forward, "tick": tick, "source": source, **self.place}
        fields |= {"first": (first if forward else end - 1) % schedule.stages, "count": end - first}
        if source is None:
            fields["source"] = UNIFORM if room else known
            if room and schedule.boundary == "message-passing":
                self.waiting.append((fields, edge % schedule.stages))
            elif room and schedule.boundary == "acquisition":
                count = min(schedule.acquisition, room)
                start = known if count == room and not schedule.circular else UNIFORM
                low = edge - count if forward else edge
                fields["source"] = self.add(
                    Role.ACQUIRE, forward, low, low + count, tick - count, start
                )
        self.made.append(fields)
        return len(self.made) - 1
