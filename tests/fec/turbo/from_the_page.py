"""A scalar turbo decoder from docs/turbo-arithmetic.md, which shares no code with the product.

It takes only the interleaver and the order of sending from the code. Keep it that way: it shows
that the page is enough to reproduce every bit.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

import numpy as np


def full(bits):
    return 2 ** (bits - 1) - 1


def wrap(x, bits):
    return x if bits is None else (x + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def branch(standard, state, data):
    """The next state and the parities of one trellis step."""
    s1, s2, s3 = state >> 2, state >> 1 & 1, state & 1
    if standard in ("lte-turbo", "umts-turbo"):
        f = data[0] ^ s2 ^ s3
        cells, parities = (f, s1, s2), [f ^ s1 ^ s3]
    elif standard == "homeplug-av":
        a, b = data
        cells, parities = (s3, s1 ^ a ^ b, s2 ^ s3 ^ a), [s3 ^ a ^ b]
    else:
        a, b = data
        f = a ^ b ^ s1 ^ s3
        cells, parities = (f, s1 ^ b, s2 ^ b), [f ^ s2 ^ s3, f ^ s3]
    return 4 * cells[0] + 2 * cells[1] + cells[2], parities


def weigh(bits, values):
    return sum(value for bit, value in zip(bits, values, strict=True) if bit)


class PageDecoder:
    """`keys` holds those of `decoder` and `quantization`, with every word length and the step."""

    def __init__(self, standard, code, keys):
        self.standard, self.code = standard, code
        self.keys = keys = defaultdict(lambda: None, keys)
        self.couples = standard not in ("lte-turbo", "umts-turbo")
        self.unit = 2 if keys["radix"] == 4 and not self.couples else 1  # steps in a stage
        self.width = 2 if self.couples else self.unit  # data bits in a stage
        self.order = [list(range(len(code.permutation))), code.permutation.tolist()]
        self.stages = len(code.permutation) // self.width
        self.by_symbol = self.couples and keys["extrinsic"] != "bit"
        self.symbols = [(0,), (1,)] if self.width == 1 else [(0, 0), (0, 1), (1, 0), (1, 1)]
        self.branches = [[self.stage_branch(s, bits) for bits in self.symbols] for s in range(8)]
        self.modulo = None if keys["normalization"] == "subtract" else keys["metric_bits"]
        self.step = keys["llr_step"] or keys["sample_step"]
        self.table = list(keys["correction"] or ([] if keys["algorithm"] == "log-map" else [0]))
        while not keys["correction"] and 0 not in self.table:
            gain = math.log1p(math.exp(-len(self.table) * self.step))
            self.table.append(math.floor(gain / self.step + 0.5))
        self.lay_out()

    def stage_branch(self, state, bits):
        if self.unit == 1:
            return branch(self.standard, state, bits)
        middle, early = branch(self.standard, state, bits[:1])
        state, late = branch(self.standard, middle, bits[1:])
        return state, early + late

    def lay_out(self):
        """Each recursion as (direction, its boundary, [(tick, stage, makes the extrinsic)])."""
        keys, count = self.keys, self.keys["sub_blocks"] or 1
        starts = [-(-p * self.stages // count) for p in range(count + 1)]
        longest = min(starts[1], (keys["window"] or 2 * self.stages) // self.unit)
        acquiring = keys["boundary"] == "acquisition"
        self.lead = (keys["acquisition"] or 32) // self.unit if acquiring else 0
        self.recursions = []
        for start, end in pairwise(starts):
            forward = []
            for j, first in enumerate(range(start, end, longest)):
                w, backward = min(longest, end - first), []
                beta, alpha = {
                    "sequential": (2 * j, 2 * j + 1),
                    "butterfly": (j, j),
                }.get(keys["window_order"], (j, j + 1))
                for i in range(w):
                    with_alpha = keys["window_order"] != "butterfly" or i >= w // 2
                    forward.append((self.lead + alpha * longest + i, first + i, with_alpha))
                    tick = self.lead + beta * longest + w - 1 - i
                    backward.insert(0, (tick, first + i, not with_alpha))
                self.recursions.append((-1, first + w, backward))
            self.recursions.append((1, start, forward))
        self.ticks = 1 + max(moves[-1][0] for _, _, moves in self.recursions)

    def star(self, values, bits):
        if len(values) == 1:
            return wrap(values[0], bits)
        a, b = (
            self.star(x, bits) for x in (values[: len(values) // 2], values[len(values) // 2 :])
        )
        d = wrap(a - b, bits)
        return wrap((a if d > 0 else b) + self.table[min(abs(d), len(self.table) - 1)], bits)

    def normalized(self, metrics):
        if self.modulo:
            return [wrap(x, self.modulo) for x in metrics]
        return [max(x - max(metrics), -full(self.keys["metric_bits"])) for x in metrics]

    def load(self, llr):
        """Sets each component's data, parities and known metrics from the sent values."""
        code, limit = self.code, full(self.keys["llr_bits"])
        inputs = 2 if self.couples else 1
        parities = len(branch(self.standard, 0, (0,) * inputs)[1])
        stride, steps = inputs + 2 * parities, len(code.permutation) // inputs
        sums = np.zeros(stride * steps + 12, np.float32)
        for index, value in enumerate(llr):
            sums[code.turn[index % len(code.turn)]] += np.float32(value)
        scaled = sums * np.float32(1 / self.step)
        word = [round(max(-limit, min(limit, float(x)))) for x in scaled]
        for step in range(code.filler):
            word[stride * step] = word[stride * step + 1] = limit
        rows = [word[stride * step : stride * (step + 1)] for step in range(steps)]
        self.data = [x for row in rows for x in row[:inputs]]
        self.parity = [
            [x for row in rows for x in row[inputs + c * parities :][:parities]] for c in (0, 1)
        ]
        self.known = {}
        for c in () if self.couples else (0, 1):
            low = min(
                2 * limit + full(self.keys["extrinsic_bits"]), 2 ** (self.keys["metric_bits"] - 2)
            )
            self.known[c, 1, 0] = self.normalized([0] + [-low] * 7)
            tail = word[stride * steps + 6 * c :][:6]
            costs = [weigh(self.tail_bits(s), tail) for s in range(8)]
            self.known[c, -1, self.stages] = self.normalized([-cost for cost in costs])

    def tail_bits(self, state):
        bits = []
        for _ in range(3):
            u = (state >> 1 ^ state) & 1
            state, parities = branch(self.standard, state, (u,))
            bits += [u, *parities]
        return bits

    def places(self, c, stage):
        """Where a stage's data bits are in the block."""
        return self.order[c][self.width * stage : self.width * (stage + 1)]

    def names(self, c, stage):
        """A name for each of a stage's priors, which is the same in both components."""
        places = self.places(c, stage)
        if not self.by_symbol:
            return places
        return [frozenset(places[1:]), frozenset(places[:1]), frozenset(places)]

    def costs(self, c, stage):
        data = [self.data[place] for place in self.places(c, stage)]
        prior = [self.prior[c][name] for name in self.names(c, stage)]
        if self.by_symbol:
            own = [weigh(bits, data) + x for bits, x in zip(self.symbols[1:], prior, strict=True)]
            symbol = [0, *own]
        else:
            own = [x + y for x, y in zip(data, prior, strict=True)]
            symbol = [weigh(bits, own) for bits in self.symbols]
        count = len(self.parity[c]) // self.stages
        parity = self.parity[c][count * stage : count * (stage + 1)]
        return own, [
            [symbol[u] + weigh(bits, parity) for u, (_, bits) in enumerate(row)]
            for row in self.branches
        ]

    def advance(self, direction, metrics, cost):
        terms = [[0] * len(self.symbols) for _ in range(8)]
        for s, row in enumerate(self.branches):
            for u, (t, _) in enumerate(row):
                target, source = (t, s) if direction > 0 else (s, t)
                terms[target][u] = metrics[source] - cost[s][u]
        return self.normalized([self.star(row, self.modulo) for row in terms])

    def scaled(self, size):
        half = Fraction(self.keys["scale_rounding"] == "nearest", 2)
        product = Fraction(str(self.keys["scale"])) * size
        return min(math.floor(product + half), full(self.keys["extrinsic_bits"]))

    def output(self, alpha, beta, own, cost):
        """A stage's posteriors, and what it sends."""
        bits, symbols = self.keys["posterior_bits"], range(len(self.symbols))
        alpha, beta = ([wrap(x - row[0], self.modulo) for x in row] for row in (alpha, beta))
        best = [
            self.star(
                [alpha[s] - cost[s][u] + beta[self.branches[s][u][0]] for s in range(8)], bits
            )
            for u in symbols
        ]
        posterior = []
        for i in range(self.width):
            zero, one = ([best[u] for u in symbols if self.symbols[u][i] == x] for x in (0, 1))
            posterior.append(wrap(self.star(zero, bits) - self.star(one, bits), bits))
        totals = [wrap(best[0] - x, bits) for x in best[1:]] if self.by_symbol else posterior
        extrinsic = [total - x for total, x in zip(totals, own, strict=True)]
        if self.keys["extrinsic_reference"] == "likeliest":
            least = min(0, *extrinsic)
            return posterior, [self.scaled(x - least) - self.scaled(-least) for x in extrinsic]
        return posterior, [self.scaled(x) if x >= 0 else -self.scaled(-x) for x in extrinsic]

    def start(self, c, direction, edge, moves):
        """The metrics that a recursion starts from, and the acquisition run before it."""
        run = []
        while len(run) < self.lead and (c, direction, edge) not in self.known:
            stage = (edge - 1 if direction > 0 else edge) % self.stages
            run.insert(0, (moves[0][0] - 1 - len(run), stage, None))
            edge -= direction
        if (c, direction, edge) in self.known:
            return self.known[c, direction, edge], run
        if self.keys["boundary"] in (None, "message-passing"):
            return self.ended.get((c, direction, edge % self.stages), [0] * 8), run
        return [0] * 8, run

    def run(self, components, ticks):
        """The first ticks of one pass of these components."""
        agenda, arrivals, before, ended = defaultdict(list), defaultdict(list), {}, {}
        for c in components:
            for direction, edge, moves in self.recursions:
                metrics, run = self.start(c, direction, edge, moves)
                unit = {"c": c, "direction": direction, "metrics": metrics, "last": moves[-1][1]}
                for tick, stage, makes in run + moves:
                    agenda[tick].append((unit, stage, makes))
        for tick in range(ticks):
            self.arrive(arrivals.pop(tick, []))
            for unit, stage, makes in agenda[tick]:
                if makes is not None:
                    before[unit["c"], unit["direction"], stage] = unit["metrics"]
            for unit, stage, makes in agenda[tick]:
                c, direction = unit["c"], unit["direction"]
                own, cost = self.costs(c, stage)
                unit["metrics"] = self.advance(direction, unit["metrics"], cost)
                if makes is not None and stage == unit["last"]:
                    ended[c, direction, (stage + (direction > 0)) % self.stages] = unit["metrics"]
                if makes:
                    values, sent = self.output(before[c, 1, stage], before[c, -1, stage], own, cost)
                    for place, value in zip(self.places(c, stage), values, strict=True):
                        self.posterior[c][place] = value
                    for i, name in enumerate(self.names(c, stage)):
                        due = tick + self.delay(c, self.width * stage + i % self.width) + 1
                        arrivals[due].append((1 - c, name, sent[i]))
        for packets in arrivals.values():
            self.arrive(packets)
        self.ended |= ended

    def arrive(self, packets):
        for c, name, value in packets:
            self.prior[c][name] = value

    def delay(self, c, bit):
        """`delays` are those of a manifest's `structure`."""
        return self.keys["delays"][c][bit] if self.keys["delays"] else self.keys["delay"] or 0

    def decode(self, llr):
        """One frame's posteriors of the message bits, and its iterations."""
        self.load(llr)
        self.prior, self.ended = [defaultdict(int), defaultdict(int)], {}
        self.posterior = [list(self.data), list(self.data)]
        halves, limit, last = 0, round(2 * self.keys["iterations"]), 0
        while halves < limit:
            if self.keys["schedule"] == "shuffled":
                whole = limit - halves >= 2
                self.run((0, 1), self.ticks if whole else self.ticks // 2)
                halves += 2 if whole else 1
            else:
                last = halves % 2
                self.run((last,), self.ticks)
                halves += 1
            first, second = ([x < 0 for x in row] for row in self.posterior)
            if self.keys["early_stop"] == "agreement" and halves >= 2 and first == second:
                break
        return self.posterior[last][self.code.filler :][: self.code.k], halves / 2
