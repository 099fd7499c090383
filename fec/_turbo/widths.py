"""Bounds on the state metrics that hold for any input, and the word lengths that follow.

The code is linear. For each path into one state there is thus a path into any other, which
differs from it by a fixed path of the same trellis, and whose metric differs by at most that
path's weight: the sum of the full scales of its ones. The lightest such path bounds the spread.
"""

from dataclasses import dataclass

import numpy as np

from fec._turbo.interleavers import Indices
from fec._turbo.parts import FixedPoint
from fec._turbo.trellis import Trellis


@dataclass(frozen=True)
class Bounds:
    """Each is the largest size that can occur while the state metrics are exact."""

    cost: int  # between two branches of a stage, with all that max* can add
    spread: int  # between two state metrics
    compared: int  # between two inputs of a recursion's max*
    posterior: int  # between two inputs of the output stage's max*

    def safe_metric_bits(self, modulo: bool) -> int:
        return (self.compared if modulo else self.spread).bit_length() + 1


def bounds(trellis: Trellis, tails: list[list[int]], word: FixedPoint, symbols: bool) -> Bounds:
    """`tails` holds each state's tail bits, and is empty for a circular code."""
    inputs = np.bitwise_count(np.arange(2**trellis.inputs)).astype(np.int64)
    priors = (inputs > 0) * (2 - word.from_likeliest) if symbols else inputs
    weight = (inputs + np.bitwise_count(trellis.parity)) * word.llr_limit
    weight += priors * word.extrinsic_limit + trellis.inputs * max(word.table)

    states, enters = np.arange(trellis.states), np.array(trellis.next_state)
    penalty = 2 * word.llr_limit + word.extrinsic_limit
    entering = weight[trellis.previous_state, np.arange(len(inputs))]
    start, end = np.zeros((2, trellis.states), np.int64)
    if tails:
        start, end = (states > 0) * penalty, np.sum(tails, 1) * word.llr_limit
    forward = _spread(start, trellis.previous_state, entering)
    backward = _spread(end, enters, weight)
    compared = max(
        (forward[trellis.previous_state] + entering)[0].max(), (backward[enters] + weight)[0].max()
    )
    paths = (forward[:, None] + weight + backward[enters]).max()
    posterior = paths + (trellis.memory + 1) * max(word.table)
    spread = max(forward.max(), backward.max())
    return Bounds(int(weight.max()), int(spread), int(max(compared, spread)), int(posterior))


def _spread(start: Indices, sources: Indices, weight: Indices) -> Indices:
    """For each difference of two states, a bound on that of their metrics at any stage."""
    bound = start
    while True:
        following = (bound[sources] + weight).min(1)
        following[0] = 0
        if (following <= bound).all():
            return bound
        bound = np.maximum(bound, following)
