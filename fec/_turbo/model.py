"""Turbo decoding in plain NumPy, tick by tick: the specification, and the oracle of the tests.

A cost is minus a branch metric: the sum of the LLRs of the bits that are 1.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fec._turbo.interleavers import Indices
from fec._turbo.parts import Arithmetic, Values, tree, wrap
from fec._turbo.schedule import START, TAIL, UNIFORM, Recursion, Role, Schedule
from fec._turbo.trellis import Trellis, bits_of, word_of


def costs(llrs: Values) -> Values:
    """(frames, bits) to (frames, 2**bits): the cost of each word, summed from the first bit on."""
    total = np.zeros_like(llrs, shape=(len(llrs), 1))
    for llr in llrs.T:
        total = np.stack([total, total + llr[:, None]], -1).reshape(len(llrs), -1)
    return total


def tail_metrics(trellis: Trellis, llrs: Values) -> Values:
    """The backward metrics at the block's end: each state has one path through the tail."""
    words = [word_of(trellis.tail(state)) for state in range(trellis.states)]
    return np.asarray(0 - costs(llrs)[:, words])


@dataclass
class Component:
    """One soft-in soft-out decoder. Its arrays are (frames, stages, ...) in its own order."""

    trellis: Trellis
    word: Arithmetic
    symbols: bool  # extrinsics are the costs of the symbols 01, 10 and 11, and not LLRs of bits
    data: Values
    parity: Values
    tail: Values  # (frames, states)
    probe: Callable[[str, int, Values], None] | None = None  # takes a signal at a stage

    def __post_init__(self) -> None:
        frames, stages, inputs = self.data.shape
        self.prior = np.zeros((frames, stages, 3 if self.symbols else inputs), self.data.dtype)
        self.extrinsic, self.posterior = self.prior.copy(), self.data.copy()
        start = np.full_like(self.tail, -self.word.penalty)
        start[:, 0] = 0
        known = {UNIFORM: np.zeros_like(start), START: start, TAIL: self.tail}
        self.ends = {source: self.word.normalized(metrics) for source, metrics in known.items()}
        self.last_ends: dict[int, Values] = {}
        self.running: dict[int, Values] = {}
        self.kept: dict[int, Values] = {}

    def advance(self, number: int, recursion: Recursion, done: int, stage: int) -> None:
        """One tick of a recursion, which has taken `done` stages so far."""
        word, trellis = self.word, self.trellis
        if done:
            metrics = self.running[number]
        elif recursion.stale:
            metrics = self.last_ends.get(recursion.source, self.ends[UNIFORM])
        else:
            metrics = self.ends[recursion.source]

        if self.symbols:
            own = costs(self.data[:, stage])[:, 1:] + self.prior[:, stage]
            symbol = np.pad(own, ((0, 0), (1, 0)))
        else:
            own = self.data[:, stage] + self.prior[:, stage]
            symbol = costs(own)
        # These are [frame, state, input], by the state that a branch leaves.
        cost = symbol[:, None, :] + costs(self.parity[:, stage])[:, trellis.parity]
        leaves, enters = np.arange(trellis.states)[:, None], np.array(trellis.next_state)
        near, far = (leaves, enters) if recursion.forward else (enters, leaves)

        if recursion.role == Role.KEEP:
            self.kept[stage] = metrics
        elif recursion.role == Role.OUTPUT:
            paths = word.read(metrics)[:, near] - cost + word.read(self.kept[stage])[:, far]
            self.output(stage, own, wrap(paths, word.posterior_bits))
            if self.probe:
                both = np.stack([metrics, self.kept[stage]][:: 1 if recursion.forward else -1], 1)
                relative = wrap(both - both[..., :1], word.metric_wrap)
                self.probe("metric", stage, relative.reshape(len(both), -1))
                self.probe("extrinsic", stage, self.extrinsic[:, stage])
                self.probe("posterior", stage, self.posterior[:, stage])
        branches = metrics[:, near] - cost
        if recursion.forward:
            branches = branches[:, trellis.previous_state, np.arange(len(symbol.T))]
        self.running[number] = word.normalized(tree(word, branches, word.metric_wrap))
        if done + 1 == recursion.count:
            self.ends[number] = self.running[number]

    def output(self, stage: int, own: Values, paths: Values) -> None:
        word, bits, inputs = self.word, self.word.posterior_bits, self.trellis.inputs
        best = tree(word, paths.transpose(0, 2, 1), bits)
        for bit, ones in enumerate(np.array([bits_of(u, inputs) for u in range(2**inputs)]).T):
            zero, one = (tree(word, best[:, ones == value], bits) for value in (0, 1))
            self.posterior[:, stage, bit] = wrap(zero - one, bits)
        total = wrap(best[:, :1] - best[:, 1:], bits) if self.symbols else self.posterior[:, stage]
        self.extrinsic[:, stage] = word.sent(total - own)


def decode(
    components: list[Component],
    permutation: Indices,
    routes: Indices,
    schedule: Schedule,
    half_iterations: int,
    unsettled: Callable[[int, Values, Values], Values],
    before_half: Callable[[Values, int], None] = lambda running, half: None,
) -> tuple[Values, Values]:
    """The posteriors of the block's bits, and the half iterations run.

    routes[c, stage, i] is the place, among the other component's priors, of an extrinsic.
    """
    frames, stages, inputs = components[0].data.shape
    work = defaultdict(list)
    for number, recursion in enumerate(schedule.recursions):
        for done, stage in enumerate(recursion.stages(stages)):
            work[recursion.tick + done].append((number, recursion, done, stage))

    def posteriors() -> list[Values]:
        first, second = (each.posterior.reshape(frames, -1) for each in components)
        return [first, second[:, np.argsort(permutation)]]

    result, halves = posteriors()[0].copy(), np.zeros(frames, np.int32)
    running = np.ones(frames, bool)
    travelling: dict[int, list[tuple[int, int, int]]] = defaultdict(list)

    def send(tick: int, c: int, stage: int) -> None:
        for i in range(routes.shape[2]):
            delay = (
                0 if schedule.delays is None else schedule.delays[c, stage * inputs + i % inputs]
            )
            travelling[tick + delay].append((c, stage, i))

    def deliver(tick: int) -> None:
        for c, stage, i in travelling.pop(tick, ()):
            priors = components[1 - c].prior.reshape(frames, -1)
            priors[:, routes[c, stage, i]] = components[c].extrinsic[:, stage, i]

    for half in range(half_iterations):
        before_half(running, half)
        active, ticks = schedule.half(half)
        for tick in ticks:
            for c in active:
                for number, recursion, done, stage in work[tick]:
                    components[c].advance(number, recursion, done, stage)
                    if recursion.role == Role.OUTPUT:
                        send(tick, c, stage)
            deliver(tick)
        if ticks.stop == schedule.ticks:
            for tick in list(travelling):
                deliver(tick)
            for c in active:
                components[c].last_ends = dict(components[c].ends)
        both = posteriors()
        result[running] = both[active[0]][running]
        halves += running
        if ticks.stop == schedule.ticks:
            running &= unsettled(half, both[active[0]], both[1 - active[0]])
        if not running.any():
            break
    return result, halves
