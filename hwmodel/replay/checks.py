"""The check-node arithmetic of the chips, a value at a time, and the frames that test it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._ldpc.decoder import LdpcDecoder
from fec._ldpc.parts import FixedMinSum
from hwmodel.architecture import BrokenSchedule

Values = NDArray[Any]

_FRAMES = 4
_ITERATIONS = 3


@dataclass(frozen=True)
class Minima:
    """The two least magnitudes of a row so far, which are equal on a tie, and its sign."""

    least: Values | int
    second: Values | int
    negative: Values | bool

    def joined(self, q: Values) -> "Minima":
        magnitude = np.abs(q)
        second = np.minimum(self.second, np.maximum(self.least, magnitude))
        return Minima(np.minimum(self.least, magnitude), second, self.negative ^ (q < 0))


class CheckUnit:
    """For the min-sum rules."""

    def __init__(self, decoder: LdpcDecoder) -> None:
        assert isinstance(decoder.rule, FixedMinSum)
        self.table, self.word = np.array(decoder.rule.table), decoder.arithmetic
        self.limit = len(self.table) - 1
        self.empty = Minima(self.limit, self.limit, False)

    def message(self, row: Minima, q: Values) -> Values:
        """The least edge knows itself by its value."""
        is_least = np.minimum(np.abs(q), self.limit) == row.least
        magnitude = self.table[np.where(is_least, row.second, row.least)]
        return np.asarray(np.where(row.negative ^ (q < 0), -magnitude, magnitude))

    def update(self, row: Minima, q: Values) -> tuple[Values, Values]:
        """The new posterior and the message to store."""
        message = self.message(row, q)
        app = self.word.saturate(q + message)
        return app, self.word.stored(message, q, app)


def compare(decoder: LdpcDecoder, run: Callable[[Values, int], Values]) -> str:
    """`run` takes the graph's quantized values and an iteration count, and gives posteriors."""
    if decoder.quantizer.is_float:
        return "a float decoder has no words to move; give it word lengths"
    iterations = min(decoder.half_iterations // 2, _ITERATIONS)
    plain = replace(decoder, half_iterations=2 * iterations, stop="none", threshold=None)
    # Noise alone, over the whole range of a word, brings ties, zeros and saturation.
    limit, step = decoder.quantizer.limit, 1 / decoder.quantizer.inverse_step
    levels = np.random.default_rng(0).normal(0, limit / 3, (_FRAMES, decoder.code.n))
    soft = (levels * step).astype(np.float32)
    expected = plain.outcome(soft).app
    if wrong := np.count_nonzero(run(decoder.channel(soft), iterations) != expected):
        raise BrokenSchedule(f"{wrong} posteriors differ from the decoder's")
    return f"valid; after {iterations} iterations its posteriors equal the decoder's bit for bit"
