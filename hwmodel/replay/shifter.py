"""Real messages through the banks, the barrel shifters and the FIFO of a block-serial decoder."""

from collections import Counter, deque
from functools import partial

import numpy as np

from hwmodel.architecture import BrokenSchedule
from hwmodel.asip.layered import ShifterPlan
from hwmodel.asip.shifter import Access, ShifterSchedule, Split, Visit
from hwmodel.replay.checks import CheckUnit, Minima, Values, compare
from hwmodel.replay.ram import Ram

Place = tuple[int, int]


def verify(plan: ShifterPlan) -> str:
    return compare(plan.decoder, partial(run, plan, plan.schedule))


def run(plan: ShifterPlan, schedule: ShifterSchedule, channel: Values, iterations: int) -> Values:
    """The posteriors (frames, n) that this schedule leaves in the banks."""
    machine = _Machine(plan, channel)
    events = [
        (iteration * schedule.period + cycle, is_write, iteration, visit, access)
        for iteration in range(iterations)
        for visit in schedule.visits
        for access in visit.accesses
        for is_write, cycle in enumerate((access.read, access.write))
    ]
    events.sort(key=lambda event: event[:2])
    for cycle, is_write, iteration, visit, access in events:
        (machine.write if is_write else machine.read)(cycle, iteration, visit, access)
    return machine.posteriors(iterations)


def _collisions(split: Split, shift: int) -> list[int]:
    """The bits of a column that meet an earlier bit's bank when a subgroup takes this block."""
    bits = []
    for subgroup in range(split.count * (split.spare_banks > 0)):
        banks: set[int] = set()
        for row in split.rows_of(subgroup):
            bit = (row + shift) % split.z
            bits += [bit] * (bit % split.rows in banks)
            banks.add(bit % split.rows)
    return bits


class _Machine:
    """A column's version counts the layers that have changed it."""

    def __init__(self, plan: ShifterPlan, channel: Values) -> None:
        graph, split = plan.decoder.code.graph, plan.split
        self.plan, self.graph, self.split, self.unit = plan, graph, split, CheckUnit(plan.decoder)
        self.blocks, self.shifts = graph.blocks, {c: list[int]() for c in range(graph.columns)}
        self.turn = []
        for column, shift in self.blocks:
            self.turn.append(len(self.shifts[column]))
            self.shifts[column].append(shift)
        self.places: dict[tuple[int, int], list[Place]] = {}

        banks = {bank.name: bank for bank in plan.banks()}
        held = banks.get("posteriors") or banks["channel"]
        spare = [banks["spare"]] if "spare" in banks else []
        self.posterior = [
            Ram(f"{bank.name} bank {index}", bank.depth, bank.ports)
            for bank in [held, *spare]
            for index in range(bank.count)
        ]
        self.messages = Ram("the message memory", len(self.blocks) * split.count)
        self.minima = Ram("the minima memory", len(graph.layers) * split.count)
        self.fifo: deque[tuple[int, Values]] = deque()
        self.fifo_depth = plan.fifo_depth or banks["fifo"].depth
        self.rows: dict[tuple[int, int, int], Minima] = {}
        self.last_read: dict[tuple[int, int, int], int] = {}
        self.reads: Counter[tuple[int, int, int]] = Counter()
        self.busy = {"read": -1, "write": -1}
        for column in range(graph.columns):
            for bit in range(graph.z):
                ram, address, field = self._word(column, 0, bit)
                ram.load(address, channel[:, column * graph.z + bit], field)

    def _word(self, column: int, version: int, bit: int) -> tuple[Ram, int, int]:
        split = self.split
        if split.strided:
            return self.posterior[0], column * split.count + bit % split.count, bit // split.count
        if (column, version) not in self.places:
            places = [
                (b % split.rows, column * split.count + b // split.rows) for b in range(split.z)
            ]
            shifts = self.shifts[column]
            for use in range(2 if shifts else 0):
                shift = shifts[(version - 1 + use) % len(shifts)]
                for index, moved in enumerate(_collisions(split, shift)):
                    bank = split.rows + use * split.spare_banks // 2 + index
                    places[moved] = bank, 2 * column + version % 2
            self.places[column, version] = places
        bank, address = self.places[column, version][bit]
        return self.posterior[bank], address, 0

    def _lanes(self, iteration: int, visit: Visit, block: int) -> tuple[int, int, list[int]]:
        """The column, the version that the block reads, and the bit that each lane gets."""
        column, shift = self.blocks[block]
        bits = [(row + shift) % self.split.z for row in self.split.rows_of(visit.subgroup)]
        return column, iteration * len(self.shifts[column]) + self.turn[block], bits

    def _occupy(self, shifter: str, cycle: int) -> None:
        if self.busy[shifter] == cycle:
            raise BrokenSchedule(
                f"cycle {cycle}: two blocks use the ports of the {shifter} shifter"
            )
        self.busy[shifter] = cycle

    def read(self, cycle: int, iteration: int, visit: Visit, access: Access) -> None:
        self._occupy("read", cycle)
        column, version, bits = self._lanes(iteration, visit, access.block)
        words = [self._word(column, version, bit) for bit in bits]
        app = np.stack([ram.read(cycle, address, version, field) for ram, address, field in words])
        old = self._old_message(cycle, iteration, visit, access) if iteration else 0 * app
        q = self.unit.word.difference(app, old)
        key = iteration, visit.layer, visit.subgroup
        self.rows[key] = self.rows.get(key, self.unit.empty).joined(q)
        self.last_read[key] = cycle
        self.reads[key] += 1
        self.fifo.append((access.block, q))
        # A word that leaves in this cycle makes room, unless it is the one that enters.
        if len(self.fifo) > self.fifo_depth + 1:
            raise BrokenSchedule(f"cycle {cycle}: the FIFO of {self.fifo_depth} words overflows")

    def _old_message(self, cycle: int, iteration: int, visit: Visit, access: Access) -> Values:
        address = access.block * self.split.count + visit.subgroup
        stored: Values = self.messages.read(cycle, address, iteration)
        if self.plan.storage == "full":
            return stored
        if access == visit.accesses[0]:
            row = visit.layer * self.split.count + visit.subgroup
            self.old_row = self.minima.read(cycle, row, iteration)
        least, second, position = self.old_row
        magnitude = np.where(position == access.block, second, least)
        return np.asarray(np.where(stored, -magnitude, magnitude))

    def write(self, cycle: int, iteration: int, visit: Visit, access: Access) -> None:
        self._occupy("write", cycle)
        key = iteration, visit.layer, visit.subgroup
        complete = self.reads[key] == len(self.graph.layers[visit.layer])
        if not complete or cycle < self.last_read[key] + self.plan.chip.pipeline_depth:
            raise BrokenSchedule(f"cycle {cycle}: a row is written before its minima are known")
        row = self.rows[key]
        if self.plan.storage == "two-min" and access == visit.accesses[0]:
            waiting = list(self.fifo)[: len(visit.accesses)]
            position = np.array([b for b, _ in waiting])[np.abs([q for _, q in waiting]).argmin(0)]
            kept = self.unit.table[row.least], self.unit.table[row.second], position
            self.minima.write(
                cycle, visit.layer * self.split.count + visit.subgroup, kept, iteration + 1
            )
        block, q = self.fifo.popleft()
        if block != access.block:
            raise BrokenSchedule(f"cycle {cycle}: blocks leave the FIFO out of their order")
        app, message = self.unit.update(row, q)
        stored = message if self.plan.storage == "full" else message < 0
        self.messages.write(cycle, block * self.split.count + visit.subgroup, stored, iteration + 1)
        column, version, bits = self._lanes(iteration, visit, block)
        for bit, value in zip(bits, app, strict=True):
            ram, address, field = self._word(column, version + 1, bit)
            ram.write(cycle, address, value, version + 1, field)

    def posteriors(self, iterations: int) -> Values:
        words = (
            self._word(column, iterations * len(self.shifts[column]), bit)
            for column in range(self.graph.columns)
            for bit in range(self.graph.z)
        )
        return np.stack([ram.peek(address, field) for ram, address, field in words], 1)
