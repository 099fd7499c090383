"""Real messages through the banks, the barrel shifters and the FIFO of a block-serial decoder."""

from collections import Counter, defaultdict, deque
from functools import partial

import numpy as np

from fec._ldpc.parts import FixedMinSum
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
        graph, split = plan.decoder.graph, plan.split
        self.plan, self.graph, self.split, self.word = plan, graph, split, plan.decoder.arithmetic
        self.unit = CheckUnit(plan.decoder) if isinstance(plan.decoder.rule, FixedMinSum) else None
        self.repeats = {block: len(group) for group in graph.all_repeats for block in group}
        self.blocks, self.shifts = graph.blocks, {c: list[int]() for c in range(graph.columns)}
        self.turn = []
        again = {block for group in graph.all_repeats for block in group[1:]}
        for block, (column, shift) in enumerate(self.blocks):
            self.shifts[column] += [] if block in again else [shift]
            self.turn.append(len(self.shifts[column]) - 1)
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
        self.fifo: deque[tuple[int, Values, Values]] = deque()
        self.fifo_depth = plan.fifo_depth or banks["fifo"].depth
        self.rows: dict[tuple[int, int, int], Minima] = {}
        self.q: dict[tuple[int, int, int], dict[int, Values]] = defaultdict(dict)
        self.changes: dict[tuple[int, int], list[Values]] = defaultdict(list)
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
        q = self.word.difference(app, old)
        key = iteration, visit.layer, visit.subgroup
        self.q[key][access.block] = q
        if self.unit:
            seen = np.where(self._absent(visit, access.block), self.unit.limit, q)
            self.rows[key] = self.rows.get(key, self.unit.empty).joined(seen)
        self.last_read[key] = cycle
        self.reads[key] += 1
        self.fifo.append((access.block, app, old))
        # A word that leaves in this cycle makes room, unless it is the one that enters.
        if len(self.fifo) > self.fifo_depth + 1:
            raise BrokenSchedule(f"cycle {cycle}: the FIFO of {self.fifo_depth} words overflows")

    def _absent(self, visit: Visit, block: int) -> Values:
        """(lanes, 1): where the block lacks its one."""
        rows = self.split.rows_of(visit.subgroup)
        return np.array([[(block, row) in self.graph.absent] for row in rows])

    def _new_message(self, key: tuple[int, int, int], visit: Visit, block: int) -> Values:
        """Other rules than min-sum are the decoder's own, on the values that were really read."""
        read = self.q[key]
        if self.unit:
            return self.unit.message(self.rows[key], read[block])
        blocks, rule = sorted(read), self.plan.decoder.rule
        q = np.stack([read[b] for b in blocks], -1)
        new = rule(q)
        absent = np.hstack([self._absent(visit, b) for b in blocks])
        for lane in np.flatnonzero(absent.any(1)):
            new[lane][:, ~absent[lane]] = rule(q[lane][:, ~absent[lane]])
        return new[..., blocks.index(block)]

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
        if self.plan.storage == "two-min" and access == visit.accesses[0]:
            assert self.unit
            row, read = self.rows[key], self.q[key]
            sizes = [np.where(self._absent(visit, b), np.inf, np.abs(read[b])) for b in read]
            position = np.array(list(read))[np.argmin(sizes, 0)]
            kept = self.unit.table[row.least], self.unit.table[row.second], position
            self.minima.write(
                cycle, visit.layer * self.split.count + visit.subgroup, kept, iteration + 1
            )
        block, before, old = self.fifo.popleft()
        if block != access.block:
            raise BrokenSchedule(f"cycle {cycle}: blocks leave the FIFO out of their order")
        q, new = self.q[key][block], self._new_message(key, visit, block)
        app = np.where(self._absent(visit, block), before, self.word.saturate(q + new))
        message = self.word.stored(new, q, app)
        stored = message if self.plan.storage == "full" else message < 0
        self.messages.write(cycle, block * self.split.count + visit.subgroup, stored, iteration + 1)
        column, version, bits = self._lanes(iteration, visit, block)
        for lane, (bit, value) in enumerate(zip(bits, app, strict=True)):
            if block in self.repeats:
                # The differential update: a bit is written when the last of its changes comes.
                self.changes[column, bit].append(new[lane] - old[lane])
                if len(self.changes[column, bit]) < self.repeats[block]:
                    continue
                value = self.word.saturate(before[lane] + sum(self.changes.pop((column, bit))))
            ram, address, field = self._word(column, version + 1, bit)
            ram.write(cycle, address, value, version + 1, field)

    def posteriors(self, iterations: int) -> Values:
        words = (
            self._word(column, iterations * len(self.shifts[column]), bit)
            for column in range(self.graph.columns)
            for bit in range(self.graph.z)
        )
        return np.stack([ram.peek(address, field) for ram, address, field in words], 1)
