"""A schedule as the kernel runs it: phases of independent items, each a list of runs.

A run takes one recursion over a few stages. The kernel need not keep the hardware's pace, only
its results. Priors are held in two versions, of this iteration and the last, and it is known here
which of them each read sees. So a recursion without output can wait until its metrics are needed,
and a long one keeps only checkpoints, from which pieces that fit the cache are computed again.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fec._turbo.interleavers import Indices
from fec._turbo.schedule import START, TAIL, UNIFORM, Recursion, Role, Schedule


class Run(NamedTuple):
    """A row of the kernel's table. Slot s is the pair of state metrics 2 * s and 2 * s + 1."""

    kind: int  # 2 * role + forward
    stage: int  # the first; the second component's follow the first one's
    count_: int
    source: int  # 2 * slot, plus 1 for the last iteration's
    end: int  # 2 * slot
    kept: int  # where the first stage's metrics are kept; KEEP goes down from there, OUTPUT up
    reads: int  # its place in `stale`


@dataclass(frozen=True)
class Program:
    runs: list[Run]
    first_run: list[int]  # of each item
    first_item: list[int]  # of each phase
    first_phase: list[int]  # of each half iteration
    stale: Indices  # for each read, the set of its priors that are the last iteration's
    slots: int  # the first are UNIFORM, START and the two TAILs
    kept: int


@dataclass(frozen=True)
class _Piece:
    """Stages [low, high) of a recursion, counted from its start."""

    component: int
    recursion: Recursion
    role: Role
    low: int
    high: int
    tick: int  # when the kernel does it
    source: int
    end: int
    kept: int = 0


def compile_schedule(
    schedule: Schedule, arrivals: Indices | None, *, longest_run: int, room: int, parallel: bool
) -> Program:
    """`arrivals` is (2, 2, stages, priors): when each prior is made, and when it is delivered.

    At most `room` stages' metrics are kept at a time. Items run at once if `parallel`.
    """
    plan = _Plan(schedule, room, parallel or schedule.shuffled)
    pieces = [piece for component in (0, 1) for piece in plan.pieces(component)]
    cuts = [0, schedule.ticks] if arrivals is None else _cuts(schedule, pieces, arrivals)
    phase_at = np.searchsorted(cuts, np.arange(schedule.ticks), "right") - 1

    items: dict[tuple[int, int, int], list[tuple[int, Run]]] = defaultdict(list)
    stale: list[int] = []
    for piece in pieces:
        recursion, component = piece.recursion, piece.component
        stages = recursion.stages(schedule.stages)[piece.low : piece.high]
        is_output, steps = piece.role == Role.OUTPUT, np.arange(len(stages))
        ticks = piece.tick + steps * is_output
        breaks = (np.diff(phase_at[ticks]) != 0) | (np.abs(np.diff(stages)) != 1)
        edges = [0, *np.flatnonzero(breaks) + 1, len(stages)]
        starts = [s for a, b in pairwise(edges) for s in range(a, b, longest_run)]
        between = piece.end if is_output else plan.slot(component, recursion, "between")
        for low, high in zip(starts, [*starts[1:], len(stages)], strict=True):
            run = Run(
                kind=2 * piece.role + recursion.forward,
                stage=component * schedule.stages + int(stages[low]),
                count_=high - low,
                source=between if low else piece.source,
                end=between if high < len(stages) else piece.end,
                kept=piece.kept + (low if is_output else -low),
                reads=len(stale) + low,
            )
            phase = int(phase_at[ticks[low]]) if schedule.shuffled else component
            items[phase, component, recursion.sub_block].append((int(ticks[low]), run))
        if arrivals is not None:
            late = ~_fresh(piece, stages, arrivals)
            stale += (late @ (1 << np.arange(late.shape[1]))).tolist()

    order = sorted(items)
    phases, first_item = np.unique([phase for phase, _, _ in order], return_index=True)
    second_half = cuts.index(schedule.ticks // 2) if schedule.shuffled else 1
    return Program(
        runs=[run for key in order for _, run in sorted(items[key], key=lambda pair: pair[0])],
        first_run=np.cumsum([0, *(len(items[key]) for key in order)]).tolist(),
        first_item=[*first_item.tolist(), len(order)],
        first_phase=[0, int(np.searchsorted(phases, second_half)), len(phases)],
        stale=np.array(stale, np.int64),
        slots=len(plan.slots),
        kept=len(plan.buffers) * plan.room,
    )


def _fresh(piece: _Piece, stages: Indices, arrivals: Indices) -> Indices:
    """(stages, priors): whether a read sees this iteration's value."""
    read = piece.recursion.tick + np.arange(piece.low, piece.high)
    return np.asarray(arrivals[1, piece.component, stages] < read[:, None])


def _cuts(schedule: Schedule, pieces: list[_Piece], arrivals: Indices) -> list[int]:
    """The ticks at which phases start: no phase reads an extrinsic that it makes."""
    needs = np.full(schedule.ticks, -1)
    for piece in pieces:
        stages = piece.recursion.stages(schedule.stages)[piece.low : piece.high]
        made = np.where(_fresh(piece, stages, arrivals), arrivals[0, piece.component, stages], -1)
        ticks = piece.tick + np.arange(len(stages)) * (piece.role == Role.OUTPUT)
        np.maximum.at(needs, ticks, made.max(1))
    cuts = [0]
    for tick in range(1, schedule.ticks):
        if needs[tick] >= cuts[-1] or tick == schedule.ticks // 2:
            cuts.append(tick)
    return [*cuts, schedule.ticks]


class _Plan:
    """Cuts recursions into pieces, and gives out slots and room for kept metrics."""

    def __init__(self, schedule: Schedule, room: int, concurrent: bool) -> None:
        self.recursions, self.concurrent = schedule.recursions, concurrent
        self.room = min(room, max(r.count for r in self.recursions if r.role == Role.KEEP))
        known: list[Hashable] = [UNIFORM, START, (TAIL, 0), (TAIL, 1)]
        self.slots = {key: 2 * index for index, key in enumerate(known)}
        self.buffers: dict[Hashable, int] = {}
        self.lasting = {recursion.source for recursion in self.recursions if recursion.stale}

    def owner(self, component: int, recursion: Recursion) -> Hashable:
        return (component, recursion.sub_block) if self.concurrent else None

    def slot(self, component: int, recursion: Recursion, use: Hashable) -> int:
        """One that its sub-block uses again in each window."""
        return self.slots.setdefault((self.owner(component, recursion), use), 2 * len(self.slots))

    def end(self, component: int, number: int) -> int:
        if number < 0:
            return self.slots[(TAIL, component) if number == TAIL else number]
        recursion = self.recursions[number]
        if number in self.lasting:
            return self.slots.setdefault(("lasting", component, number), 2 * len(self.slots))
        return self.slot(component, recursion, (recursion.role, recursion.forward))

    def pieces(self, component: int) -> Iterator[_Piece]:
        """In the order in which those of one tick must run."""
        windows = defaultdict(list)
        for number, recursion in enumerate(self.recursions):
            source = self.end(component, recursion.source) + recursion.stale
            whole = (0, recursion.count, recursion.tick, source, self.end(component, number))
            windows[recursion.window].append(_Piece(component, recursion, recursion.role, *whole))
        for window in windows.values():
            outputs = [piece for piece in window if piece.role == Role.OUTPUT]
            ready = min(piece.tick for piece in outputs)
            again = {}
            for piece in window:
                if piece.role == Role.ACQUIRE:
                    yield replace(piece, tick=ready)
                elif piece.role == Role.KEEP:
                    chunks = self.chunks(piece)
                    for chunk in reversed(chunks[1:]):
                        yield replace(chunk, role=Role.ACQUIRE, tick=ready)
                    yield replace(chunks[0], tick=ready)
                    again[not piece.recursion.forward] = chunks
            for piece in outputs:
                spare = self.slot(component, piece.recursion, "between")
                for index, chunk in enumerate(again[piece.recursion.forward]):
                    low, size = index * self.room, chunk.high - chunk.low
                    if index:
                        yield replace(chunk, tick=piece.tick + low, end=spare)
                    yield replace(
                        piece,
                        low=low,
                        high=low + size,
                        tick=piece.tick + low,
                        source=piece.end if index else piece.source,
                        kept=chunk.kept + 1 - size,
                    )

    def chunks(self, whole: _Piece) -> list[_Piece]:
        """A KEEP recursion in pieces that fit the room, its last first."""
        component, recursion = whole.component, whole.recursion
        key = (self.owner(component, recursion), recursion.forward)
        buffer = self.buffers.setdefault(key, len(self.buffers) * self.room)
        chunks, end = [], whole.end
        for index, high in enumerate(range(whole.high, 0, -self.room)):
            low = max(high - self.room, 0)
            use = ("checkpoint", recursion.forward, index)
            source = self.slot(component, recursion, use) if low else whole.source
            kept = buffer + high - low - 1
            chunks.append(replace(whole, low=low, high=high, source=source, end=end, kept=kept))
            end = source
        return chunks
