"""The Viterbi decoder in plain NumPy. docs/convolutional.md says the same in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from fec._convolutional.code import MEMORY, STATES, Indices

Values = NDArray[Any]


@dataclass(frozen=True)
class Metrics:
    """Path metrics are costs: the least is the best. Without a normalization they only grow."""

    normalization: Literal["modulo", "subtract"] | None = None
    bits: int = 0

    def wrapped(self, x: Values) -> Values:
        if self.normalization != "modulo":
            return x
        half = 1 << self.bits - 1
        return np.asarray((x + half) % (2 * half) - half)

    def less(self, a: Values, b: Values) -> NDArray[np.bool_]:
        return self.wrapped(a - b) < 0 if self.normalization == "modulo" else a < b

    def normalized(self, metrics: Values) -> Values:
        if self.normalization != "subtract":
            return self.wrapped(metrics)
        return np.asarray(np.minimum(metrics - metrics.min(-1, keepdims=True), 2**self.bits - 1))

    def best(self, metrics: Values) -> Indices:
        """The state that wins a tree of comparisons, neighbours first. A tie goes to the lower."""
        states = np.broadcast_to(np.arange(STATES), metrics.shape)
        for _ in range(MEMORY):
            odd = self.less(metrics[..., 1::2], metrics[..., ::2])
            metrics, states = (np.where(odd, x[..., 1::2], x[..., ::2]) for x in (metrics, states))
        return states[..., 0]


@dataclass(frozen=True)
class Traceback:
    """After every `block` steps: go back `depth` steps, then decide the `block` before them."""

    depth: int
    block: int
    from_best: bool


def branch_costs(channel: Values) -> Values:
    """(..., outputs) to (..., words): the sizes of the values that contradict each word."""
    outputs = channel.shape[-1]
    if_one = np.maximum(channel, 0)
    if_zero = if_one - channel
    words = np.arange(2**outputs)
    costs = [np.where(words >> g & 1, if_one[..., [g]], if_zero[..., [g]]) for g in range(outputs)]
    return np.asarray(sum(costs[1:], costs[0]))


def forward(
    costs: Values, words: Indices, metrics: Values, kind: Metrics, from_zero: bool = False
) -> Iterator[tuple[Values, NDArray[np.bool_]]]:
    """For each step of the costs, (frames, steps, words): the new metrics and the decisions.

    A state's decision is the oldest bit of the state that its survivor comes from.
    """
    registers = np.arange(2 * STATES)
    for step in range(costs.shape[1]):
        paths = metrics[:, registers % STATES] + costs[:, step, words]
        even, odd = paths[:, ::2], paths[:, 1::2]
        decisions = kind.less(odd, even) & (step >= MEMORY or not from_zero)
        metrics = kind.normalized(np.where(decisions, odd, even))
        yield metrics, decisions


def trace_back(decisions: list[NDArray[np.bool_]], state: Indices) -> NDArray[np.uint8]:
    """The inputs, (frames, steps), of the survivor that ends in `state`."""
    inputs = []
    for decided in reversed(decisions):
        inputs.append(state >> MEMORY - 1)
        state = 2 * state % STATES + decided[np.arange(len(state)), state]
    return np.stack(inputs[::-1], 1).astype(np.uint8)


def one_pass(
    costs: Values, words: Indices, kind: Metrics, zero_tail: bool, traceback: Traceback | None
) -> tuple[NDArray[np.uint8], list[Values], list[NDArray[np.bool_]]]:
    """The inputs of all steps, and each step's metrics and decisions."""
    frames, steps, _ = costs.shape
    passed = list(forward(costs, words, np.zeros((frames, STATES), costs.dtype), kind, zero_tail))
    metrics, decisions = [m for m, _ in passed], [d for _, d in passed]
    zero = np.zeros(frames, np.int64)
    inputs = trace_back(decisions, zero if zero_tail else kind.best(metrics[-1]))
    if traceback:
        reach = traceback.depth + traceback.block
        for end in range(reach, steps, traceback.block):
            state = kind.best(metrics[end - 1]) if traceback.from_best else zero
            early = trace_back(decisions[end - reach : end], state)
            inputs[:, end - reach : end - traceback.depth] = early[:, : traceback.block]
    return inputs, metrics, decisions


def exact_tail_biting(costs: Values, words: Indices, penalty: float) -> NDArray[np.uint8]:
    """The best of the 64 passes that start and end in one state.

    Of equal ones it is that with the least metric after a pass from all states, then the lowest.
    """
    frames, kind = len(costs), Metrics()
    *_, (bounds, _) = forward(costs, words, np.zeros((frames, STATES), costs.dtype), kind)
    totals, inputs = [], []
    for state in range(STATES):
        start = np.full((frames, STATES), penalty, costs.dtype)
        start[:, state] = 0
        passed = list(forward(costs, words, start, kind))
        totals.append(passed[-1][0][:, state])
        inputs.append(trace_back([d for _, d in passed], np.full(frames, state)))
    chosen = np.lexsort((bounds, np.stack(totals, 1)))[:, 0]
    return np.asarray(np.stack(inputs)[chosen, np.arange(frames)])
