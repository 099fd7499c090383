"""The arithmetic of a turbo decoder in NumPy. `arithmetic.hpp` is the kernel's side.

Metrics are logarithms of probabilities. The last axis of an array holds what is combined.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._quantizer import FLOAT_LIMIT, full_scale
from kernelkit import model
from kernelkit.model import f32

Values = NDArray[Any]


def wrap(x: Values, bits: int | None) -> Values:
    """What a two's complement word keeps of x."""
    return x if bits is None else (x + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


@dataclass(frozen=True)
class FloatingPoint:
    log_map: bool
    scale: Fraction

    penalty = 2**26  # of the states in which a terminated code does not start
    largest_gap = 30  # beyond it, max* adds nothing that a float could hold
    metric_wrap = posterior_bits = None

    def identity(self) -> Any:
        return ["float", self.log_map, float(f32(float(self.scale))).hex()]

    def max_star(self, a: Values, b: Values, bits: None) -> Values:
        if not self.log_map:
            return np.asarray(np.maximum(a, b))
        gap = np.minimum(np.abs(a - b), f32(self.largest_gap))
        return np.asarray(np.maximum(a, b) + model.log1p(model.exp(-gap)))

    def normalized(self, metrics: Values) -> Values:
        return np.asarray(metrics - metrics[..., :1])

    def read(self, metrics: Values) -> Values:
        return metrics

    def sent(self, extrinsics: Values) -> Values:
        return np.clip(extrinsics * f32(float(self.scale)), -FLOAT_LIMIT, FLOAT_LIMIT)


@dataclass(frozen=True)
class FixedPoint:
    """`table[d]` is what max* adds where its inputs differ by d; its last entry holds beyond."""

    scale: Fraction
    rounds: bool  # to nearest; otherwise towards zero
    llr_limit: int
    extrinsic_limit: int
    from_likeliest: bool  # symbol extrinsics are scaled and saturated relative to the likeliest
    metric_bits: int
    modulo: bool
    posterior_bits: int | None
    table: tuple[int, ...]

    @property
    def penalty(self) -> int:
        return min(2 * self.llr_limit + self.extrinsic_limit, 1 << self.metric_bits - 2)

    @property
    def metric_wrap(self) -> int | None:
        return self.metric_bits if self.modulo else None

    def identity(self) -> Any:
        words = [self.extrinsic_limit, self.metric_bits, self.modulo, self.posterior_bits]
        return [str(self.scale), self.rounds, self.from_likeliest, *words, self.table]

    def max_star(self, a: Values, b: Values, bits: int | None) -> Values:
        gap = wrap(a - b, bits)
        correction = np.array(self.table)[np.minimum(np.abs(gap), len(self.table) - 1)]
        return wrap(np.where(gap > 0, a, b) + correction, bits)

    def normalized(self, metrics: Values) -> Values:
        if self.modulo:
            return wrap(metrics, self.metric_bits)
        lowered = metrics - metrics.max(-1, keepdims=True)
        return np.asarray(np.maximum(lowered, -full_scale(self.metric_bits)))

    def read(self, metrics: Values) -> Values:
        """State metrics as the output stage takes them."""
        return wrap(metrics - metrics[..., :1], self.metric_wrap)

    def scaled(self, magnitude: Values) -> Values:
        top, bottom = self.scale.as_integer_ratio()
        exact = magnitude if bottom < 2**32 else magnitude.astype(object)
        product = (2 * top * exact + bottom * self.rounds) // (2 * bottom)
        return np.asarray(np.minimum(product, self.extrinsic_limit), np.int64)

    def sent(self, extrinsics: Values) -> Values:
        if not self.from_likeliest:
            return np.asarray(np.sign(extrinsics) * self.scaled(np.abs(extrinsics)))
        least = np.minimum(extrinsics.min(-1, keepdims=True), 0)
        return np.asarray(self.scaled(extrinsics - least) - self.scaled(-least))


Arithmetic = FloatingPoint | FixedPoint


def tree(word: Any, values: Values, bits: int | None) -> Values:
    """max* over the last axis: neighbours first, then neighbouring results, and so on."""
    while values.shape[-1] > 1:
        values = word.max_star(values[..., 0::2], values[..., 1::2], bits)
    return values[..., 0]
