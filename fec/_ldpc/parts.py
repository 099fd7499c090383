"""The independent parts of an LDPC decoder in NumPy: check rules and arithmetics.

Each has a C++ twin in the header that it names. `q` has the shape (frames, rows, degree).
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from fec._quantizer import FLOAT_LIMIT
from kernelkit import model
from kernelkit.model import f32, flush

Values = NDArray[Any]
Item = TypeVar("Item")


def others(items: list[Item], start: Item, combine: Callable[[Item, Item], Item]) -> list[Item]:
    """For each j: `start` and the items before j from the left, and the rest from the right."""
    before = [start]
    for item in items[:-1]:
        before.append(combine(before[-1], item))
    results, after = [before[-1]], items[-1]
    for j in range(len(items) - 2, -1, -1):
        results.insert(0, combine(before[j], after))
        after = combine(items[j], after)
    return results


def with_other_signs(magnitude: Values, q: Values) -> Values:
    negative = np.signbit(q)
    return np.where(
        np.logical_xor.reduce(negative, -1, keepdims=True) ^ negative, -magnitude, magnitude
    )


def least_of_others(q: Values, limit: int) -> Values:
    m = np.abs(q)
    least = [np.delete(m, j, -1).min(-1, initial=limit) for j in range(q.shape[-1])]
    return np.stack(least, -1)


@dataclass(frozen=True)
class FixedMinSum:
    """Magnitudes are clamped to the table's last index, and the least is mapped through it."""

    header: ClassVar[str] = "fec/_ldpc/min_sum.hpp"

    table: tuple[int, ...]
    slope: Fraction | None = None  # a hint for finding a formula

    def identity(self) -> Any:
        return {"min-sum": self.table}

    def __call__(self, q: Values) -> Values:
        return with_other_signs(np.array(self.table)[least_of_others(q, len(self.table) - 1)], q)


@dataclass(frozen=True)
class FloatMinSum:
    header: ClassVar[str] = "fec/_ldpc/min_sum.hpp"

    scale: float = 1.0
    offset: float = 0.0

    def identity(self) -> Any:
        return {"float-min-sum": [float(f32(x)).hex() for x in (self.scale, self.offset)]}

    def __call__(self, q: Values) -> Values:
        least, offset = least_of_others(q, FLOAT_LIMIT), f32(self.offset)
        return with_other_signs(flush((np.maximum(least, offset) - offset) * f32(self.scale)), q)


@dataclass(frozen=True)
class SumProduct:
    """Each edge is a pair of weights, for an even and an odd number of wrong signs.

    Joining two pairs takes only sums of positive terms, so nothing cancels as it does with tanh.
    """

    header: ClassVar[str] = "fec/_ldpc/sum_product.hpp"
    limit: ClassVar[int] = 60

    def identity(self) -> Any:
        return "sum-product"

    def __call__(self, q: Values) -> Values:
        def edge(magnitude: Values) -> tuple[Values, Values]:
            return np.ones_like(magnitude), model.exp(-np.minimum(magnitude, self.limit))

        def join(a: tuple[Values, Values], b: tuple[Values, Values]) -> tuple[Values, Values]:
            return model.fma(a[1], b[1], a[0] * b[0]), model.fma(a[0], b[1], a[1] * b[0])

        edges = [edge(np.abs(q[..., j])) for j in range(q.shape[-1])]
        sums = others(edges, edge(np.full_like(q[..., 0], self.limit)), join)
        ratio = np.stack([even / odd for even, odd in sums], -1)
        return with_other_signs(np.maximum(model.log(ratio), f32(0)), q)


Rule = FixedMinSum | FloatMinSum | SumProduct


@dataclass(frozen=True)
class FixedPoint:
    """The limits are full-scale values. `q_limit` is None where q is not saturated."""

    header: ClassVar[str] = "fec/_ldpc/fixed_point.hpp"

    app_limit: int
    message_limit: int
    q_limit: int | None
    stores_applied: bool

    def identity(self) -> Any:
        return [self.app_limit, self.message_limit, self.q_limit, self.stores_applied]

    def difference(self, app: Values, r: Values) -> Values:
        return app - r if self.q_limit is None else np.clip(app - r, -self.q_limit, self.q_limit)

    def saturate(self, total: Values) -> Values:
        return np.clip(total, -self.app_limit, self.app_limit)

    def stored(self, r: Values, q: Values, app: Values) -> Values:
        return (
            np.clip(app - q, -self.message_limit, self.message_limit) if self.stores_applied else r
        )


@dataclass(frozen=True)
class FloatingPoint:
    header: ClassVar[str] = "fec/_ldpc/floating_point.hpp"

    def identity(self) -> Any:
        return "float"

    def difference(self, app: Values, r: Values) -> Values:
        return flush(app - r)

    def saturate(self, total: Values) -> Values:
        return flush(total)

    def stored(self, r: Values, q: Values, app: Values) -> Values:
        return r


Arithmetic = FixedPoint | FloatingPoint
