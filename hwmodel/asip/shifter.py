"""The block-serial schedule: one block of H in each cycle, through a barrel shifter.

A layer's rows are split into subgroups that fit the lanes. A subgroup reads its blocks one by one,
and `pipeline_depth` cycles after the last it writes them back in the same order, while the next
subgroup reads. A read waits until the last layer that changed its bits has written them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fec._ldpc.graph import Layer


class Access(NamedTuple):
    """One block for one subgroup. `block` counts through the layers; the rest are cycles."""

    block: int
    read: int
    write: int


class Visit(NamedTuple):
    """One subgroup of one layer, with its blocks in the order of their reads."""

    layer: int
    subgroup: int
    accesses: tuple[Access, ...]


@dataclass(frozen=True)
class Split:
    """A layer's `z` rows, as `count` subgroups of at most `rows`.

    With `strided`, row t belongs to subgroup t mod `count`. Any block then takes one word of a
    single wide memory. Otherwise a subgroup is a run of rows, and each lane has a bank of its own.
    """

    z: int
    count: int
    strided: bool

    @classmethod
    def of(cls, z: int, lanes: int, *, wide_words: bool) -> "Split":
        count = -(-z // lanes)
        return cls(z, count, wide_words and z % count == 0)

    @property
    def rows(self) -> int:
        return -(-self.z // self.count)

    @property
    def spare_banks(self) -> int:
        """If the split is uneven, a run that wraps round meets some banks twice.

        Such bits are kept in spare banks: one set for those that collide as they are written, and
        one for those that would collide at their next read.
        """
        return 2 * min(self.count * self.rows - self.z, self.rows // 2)

    def rows_of(self, subgroup: int) -> range:
        if self.strided:
            return range(subgroup, self.z, self.count)
        return range(subgroup * self.rows, min((subgroup + 1) * self.rows, self.z))

    def overlapped(self, subgroup: int, rotation: int) -> set[int]:
        """The subgroups that hold this one's rows once they are rotated."""
        if self.strided:
            return {(subgroup + rotation) % self.count}
        rows = self.rows_of(subgroup)
        first, last = (rows[0] + rotation) % self.z, (rows[-1] + rotation) % self.z
        return {row // self.rows for row in (first, last, self.z - 1 if last < first else last)}


@dataclass(frozen=True)
class ShifterSchedule:
    """Every iteration repeats `visits`, `period` cycles after the one before."""

    split: Split
    visits: tuple[Visit, ...]
    period: int

    @property
    def accesses(self) -> list[Access]:
        return [access for visit in self.visits for access in visit.accesses]

    @property
    def span(self) -> int:
        """The cycles from an iteration's first read to its last write."""
        return self.visits[-1].accesses[-1].write + 1

    @property
    def fifo_words(self) -> int:
        """The most blocks that are read and not yet written, in any iteration."""
        accesses = self.accesses
        repeats = range(0, self.span + self.period, self.period)
        writes = [start + access.write for start in repeats for access in accesses]
        reads = [start + access.read for start in repeats for access in accesses]
        most = written = 0
        for taken, read in enumerate(reads):
            while written < taken and writes[written] <= read:
                written += 1
            most = max(most, taken + 1 - written)
        return most


class _Scheduler:
    def __init__(
        self, layers: Sequence[Layer], split: Split, depth: int, fifo: int | None, reorder: bool
    ) -> None:
        self.split, self.depth, self.fifo, self.reorder = split, depth, fifo, reorder
        self.blocks = [(at, *block) for at, layer in enumerate(layers) for block in layer]
        self.layers: list[list[int]] = [[] for _ in layers]
        users: dict[int, list[int]] = {}
        for block, (layer, column, _) in enumerate(self.blocks):
            self.layers[layer].append(block)
            users.setdefault(column, []).append(block)
        # The blocks that last changed a block's column, and the layers until its next use.
        self.sources: list[list[int]] = []
        self.next_use: list[int] = []
        for layer, column, _ in self.blocks:
            ago = {b: (layer - self.blocks[b][0] - 1) % len(layers) for b in users[column]}
            latest = min(ago.values())
            self.sources.append([b for b in ago if ago[b] == latest])
            self.next_use.append(min((self.blocks[b][0] - layer - 1) % len(layers) for b in ago))
        self.written: dict[tuple[int, int], int] = {}
        self.writes: list[int] = []
        self.clock = 0

    def writers(self, block: int, subgroup: int) -> list[tuple[int, int]]:
        shift = self.blocks[block][2]
        return [
            (source, other)
            for source in self.sources[block]
            for other in self.split.overlapped(subgroup, shift - self.blocks[source][2])
        ]

    def iteration(self) -> list[Visit]:
        subgroups = range(self.split.count)
        return [
            self._visit(at, g) for at, layer in enumerate(self.layers) if layer for g in subgroups
        ]

    def _visit(self, layer: int, subgroup: int) -> Visit:
        pending = list(self.layers[layer])
        if self.reorder:
            # What is read first is written first, so the columns needed soonest go ahead.
            pending.sort(key=self.next_use.__getitem__)
        ready = {
            block: 1 + max(self.written.get(key, -1) for key in self.writers(block, subgroup))
            for block in pending
        }
        reads: dict[int, int] = {}
        while pending:
            if self.fifo and (freed := len(self.writes) + len(reads) - self.fifo) >= 0:
                self.clock = max(self.clock, self.writes[freed])
            options = pending if self.reorder else pending[:1]
            block = min(options, key=lambda option: max(ready[option], self.clock))
            reads[block] = max(ready[block], self.clock)
            self.clock = reads[block] + 1
            pending.remove(block)
        first = max(self.clock - 1 + self.depth, self.writes[-1] + 1 if self.writes else 0)
        accesses = tuple(Access(b, reads[b], first + turn) for turn, b in enumerate(reads))
        self.writes += [access.write for access in accesses]
        self.written |= {(access.block, subgroup): access.write for access in accesses}
        return Visit(layer, subgroup, accesses)

    def shortest_period(self, visits: list[Visit]) -> int:
        """The least shift at which these visits can follow themselves."""
        accesses = [access for visit in visits for access in visit.accesses]
        first, last = accesses[0], accesses[-1]
        bounds = [last.read + 1 - first.read, last.write + 1 - first.write]
        bounds += [
            self.written[source, other] + 1 - access.read
            for visit in visits
            for access in visit.accesses
            for source, other in self.writers(access.block, visit.subgroup)
            if self.blocks[source][0] >= visit.layer
        ]
        for index, access in enumerate(accesses[: self.fifo or 0]):
            passes, freed = divmod(index - (self.fifo or 0), len(accesses))
            bounds.append(-((accesses[freed].write - access.read) // passes))
        return max(bounds)


def schedule(
    layers: Sequence[Layer],
    split: Split,
    pipeline_depth: int,
    *,
    fifo_depth: int | None = None,
    reorder: bool = True,
    drain: bool = False,
) -> ShifterSchedule:
    """With `drain`, an iteration starts only when the one before has written everything."""
    scheduler = _Scheduler(layers, split, pipeline_depth, fifo_depth, reorder)
    visits = scheduler.iteration()
    if drain:
        return ShifterSchedule(split, tuple(visits), scheduler.writes[-1] + 1)
    # The second iteration is planned behind the first, as all later ones will run.
    visits = scheduler.iteration()
    start = visits[0].accesses[0].read
    moved = tuple(
        visit._replace(
            accesses=tuple(
                Access(b, read - start, write - start) for b, read, write in visit.accesses
            )
        )
        for visit in visits
    )
    return ShifterSchedule(split, moved, scheduler.shortest_period(visits))
