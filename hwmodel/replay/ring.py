"""Real messages round DecASIP's ring, a time step at a time."""

import heapq
import itertools
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from hwmodel.architecture import BrokenSchedule
from hwmodel.asip.ring import Turn
from hwmodel.asip.ring_plan import RingPlan
from hwmodel.replay.checks import CheckUnit, Minima, Values, compare
from hwmodel.replay.ram import Ram

# A row, and its vector on the ring. The row is no part of the message: it only checks the schedule.
Vectors = dict[int, Minima]
Word = tuple[Ram, int, int]


def verify(plan: RingPlan) -> str:
    return compare(plan.decoder, partial(run, plan, list(plan.ring.turns())))


def run(plan: RingPlan, turns: Iterable[Turn], channel: Values, iterations: int) -> Values:
    """The posteriors (frames, n) that these turns of one iteration leave in the banks."""
    machine = _Machine(plan, channel)
    steps = [list(step) for _, step in itertools.groupby(turns, key=lambda turn: turn.cycle)]
    for iteration in range(iterations):
        for step in steps:
            machine.step(iteration * plan.ledger.cycles + step[0].cycle, iteration, step)
    return machine.posteriors()


class _Machine:
    """An ASIP sees its own banks, its own FIFO and what its predecessor sent a step ago."""

    def __init__(self, plan: RingPlan, channel: Values) -> None:
        ring, mode, graph = plan.ring, plan.mode, plan.decoder.graph
        self.plan, self.ring, self.graph, self.unit = plan, ring, graph, CheckUnit(plan.decoder)
        depth = plan.names["bank_depth"]
        groups = range(ring.asips * ring.banks)
        self.inputs = [
            [Ram(f"input bank {group}.{part}", depth) for part in range(mode.sub_banks)]
            for group in groups
        ]
        depth = max(depth, plan.message_words)
        self.extrinsics = [
            [Ram(f"extrinsic bank {g}.{h}", depth) for h in range(2)] for g in groups
        ]
        self.registers: dict[tuple[int, int], Ram] = {}
        # For each block: its shift, the earlier uses of its column, and its place in a bank.
        self.blocks: dict[tuple[int, int], tuple[int, int, int]] = {}
        self.degree, filled = [0] * graph.columns, [0] * len(groups)
        for layer, blocks in enumerate(graph.layers):
            for column, shift in blocks:
                self.blocks[layer, column] = (
                    shift,
                    self.degree[column],
                    filled[column // ring.phases],
                )
                self.degree[column] += 1
                filled[column // ring.phases] += 1
        for column, bit in itertools.product(range(graph.columns), range(graph.z)):
            ram, address, field = self._posterior(column, bit)
            ram.load(address, channel[:, column * graph.z + bit], field)
        self.fifos = [deque[dict[tuple[int, int], Values]]() for _ in range(ring.asips)]
        self.links: list[tuple[Vectors, Vectors]] = [({}, {})] * ring.asips
        self.pending: list[tuple[int, int, Callable[[], None]]] = []
        self.order = itertools.count()

    def _posterior(self, column: int, bit: int) -> Word:
        """The bits past a column's last whole round of the sub-banks stay in registers."""
        mode = self.plan.mode
        word, field = divmod(bit, mode.llrs_per_word)
        address, part = divmod(word, mode.sub_banks)
        if address >= self.graph.z // (mode.llrs_per_word * mode.sub_banks):
            return self.registers.setdefault((column, bit), Ram("a register", 1)), 0, 0
        group, phase = divmod(column, self.ring.phases)
        return self.inputs[group][part], phase * self.plan.column_words + address, field

    def _message(self, layer: int, column: int, row: int) -> Word:
        word, field = divmod(row, self.ring.lanes)
        word += self.blocks[layer, column][2] * -(-self.graph.z // self.ring.lanes)
        return self.extrinsics[column // self.ring.phases][word % 2], word // 2, field

    def _edges(self, turn: Turn, rows: range, iteration: int) -> list[tuple[int, int, int, int]]:
        """Row, column, bit and the version that it has before this layer."""
        columns = [self.ring.column(turn.asip, b, turn.phase) for b in range(self.ring.banks)]
        return [
            (row, column, (row + shift) % self.graph.z, iteration * self.degree[column] + earlier)
            for column in columns
            if (turn.layer, column) in self.blocks
            for shift, earlier, _ in [self.blocks[turn.layer, column]]
            for row in rows
        ]

    def _slots(self, start: int, words: list[Word]) -> list[int]:
        """The cycle of each access. A bank takes its words in turn, within the time step."""
        taken: dict[Ram, list[int]] = {}
        for ram, address, _ in words:
            if address not in taken.setdefault(ram, []):
                taken[ram].append(address)
        last = self.ring.step_cycles - 1
        return [start + min(taken[ram].index(address), last) for ram, address, _ in words]

    def _later(self, cycle: int, access: Callable[[], None]) -> None:
        heapq.heappush(self.pending, (cycle, next(self.order), access))

    def _advance(self, cycle: float) -> None:
        while self.pending and self.pending[0][0] < cycle:
            heapq.heappop(self.pending)[2]()

    def step(self, cycle: int, iteration: int, turns: list[Turn]) -> None:
        fetched = [self._fetch(cycle, iteration, turn) for turn in turns]
        self._advance(cycle + self.ring.step_cycles)
        within = turns[0].cycle - turns[0].layer * (self.ring.layer_cycles + self.ring.gap)
        starts_lap, sent = within % self.ring.lap_cycles == 0, list(self.links)
        for turn, values in zip(turns, fetched, strict=True):
            running, finished = self.links[turn.asip - 1]
            if starts_lap:
                running, finished = dict.fromkeys(turn.gather, self.unit.empty), running
            if [*running] != [*turn.gather] or [*finished] != [*turn.update]:
                raise BrokenSchedule(
                    f"cycle {cycle}: ASIP {turn.asip} receives other rows' vectors"
                )
            self._update(cycle, iteration, turn, finished)
            sent[turn.asip] = self._gather(turn, running, values), finished
        self.links = sent

    def _fetch(self, cycle: int, iteration: int, turn: Turn) -> dict[tuple[int, int], list[Values]]:
        edges = self._edges(turn, turn.gather, iteration)
        values: dict[tuple[int, int], list[Values]] = {edge[:2]: [] for edge in edges}
        wanted = [(edge[:2], self._posterior(*edge[1:3]), edge[3]) for edge in edges]
        if iteration:
            wanted += [((r, c), self._message(turn.layer, c, r), iteration) for r, c, *_ in edges]

        def read(when: int, edge: tuple[int, int], word: Word, version: int, first: bool) -> None:
            value = word[0].read(when, word[1], version, word[2])
            values[edge].insert(0 if first else 1, value)

        slots = self._slots(cycle, [word for _, word, _ in wanted])
        for index, (when, access) in enumerate(zip(slots, wanted, strict=True)):
            self._later(when, partial(read, when, *access, index < len(edges)))
        return values

    def _gather(
        self, turn: Turn, running: Vectors, values: dict[tuple[int, int], list[Values]]
    ) -> Vectors:
        differences = {
            edge: self.unit.word.difference(app, old[0] if old else 0 * app)
            for edge, (app, *old) in values.items()
        }
        running = dict(running)
        for (row, _), q in differences.items():
            running[row] = running[row].joined(q)
        if turn.gather:
            self.fifos[turn.asip].append(differences)
        return running

    def _update(self, cycle: int, iteration: int, turn: Turn, finished: Vectors) -> None:
        differences = self.fifos[turn.asip].popleft() if turn.update else {}
        results: list[tuple[Word, Values, int]] = []
        for row, column, bit, version in self._edges(turn, turn.update, iteration):
            app, message = self.unit.update(finished[row], differences[row, column])
            results.append((self._posterior(column, bit), app, version + 1))
            results.append((self._message(turn.layer, column, row), message, iteration + 1))
        slots = self._slots(cycle + self.plan.mode.pipeline_depth, [word for word, *_ in results])
        for when, ((ram, address, field), value, version) in zip(slots, results, strict=True):
            self._later(when, partial(ram.write, when, address, value, version, field))

    def posteriors(self) -> Values:
        self._advance(np.inf)
        bits = itertools.product(range(self.graph.columns), range(self.graph.z))
        words = (self._posterior(column, bit) for column, bit in bits)
        return np.stack([ram.peek(address, field) for ram, address, field in words], 1)
