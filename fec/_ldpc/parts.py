"""The independent parts of an LDPC decoder in NumPy: check rules and arithmetics.

Each has a C++ twin in the header that it names. `q` has the shape (frames, rows, degree).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from fec._quantizer import FLOAT_LIMIT
from kernelkit import model
from kernelkit.model import f32, flush

Values = NDArray[Any]
Weights = tuple[Values, Values]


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

    headers: ClassVar[tuple[str, ...]] = ("min_sum", "all_edges")

    table: tuple[int, ...]
    slope: Fraction | None = None  # a hint for finding a formula

    def identity(self) -> Any:
        return {"min-sum": self.table}

    def __call__(self, q: Values) -> Values:
        return with_other_signs(np.array(self.table)[least_of_others(q, len(self.table) - 1)], q)


@dataclass(frozen=True)
class FloatMinSum:
    headers: ClassVar[tuple[str, ...]] = ("min_sum", "all_edges")

    scale: float = 1.0
    offset: float = 0.0

    def identity(self) -> Any:
        return {"float-min-sum": [float(f32(x)).hex() for x in (self.scale, self.offset)]}

    def __call__(self, q: Values) -> Values:
        least, offset = least_of_others(q, FLOAT_LIMIT), f32(self.offset)
        return with_other_signs(flush((np.maximum(least, offset) - offset) * f32(self.scale)), q)


class Joining(ABC):
    """The sum-product rule, as a way to join the magnitudes of edges."""

    @abstractmethod
    def item(self, magnitude: Values) -> Any: ...

    @abstractmethod
    def join(self, a: Any, b: Any) -> Any: ...

    @abstractmethod
    def magnitude(self, joined: Any) -> Values: ...

    def seed(self, like: Values) -> list[Any]:
        """What is joined before all edges, if anything."""
        return []

    def __call__(self, q: Values) -> Values:
        """Edges before j are joined from the left, those after j from the right, and then both."""
        items = [self.item(np.abs(q[..., j])) for j in range(q.shape[-1])]
        seed = self.seed(q[..., 0])
        before = [*([] if seed else [None]), *accumulate([*seed, *items[:-1]], self.join)]
        after = [None, *accumulate(items[:0:-1], lambda rest, item: self.join(item, rest))][::-1]
        joined = [
            reduce(self.join, [side for side in sides if side is not None])
            for sides in zip(before, after, strict=True)
        ]
        return with_other_signs(np.stack([self.magnitude(each) for each in joined], -1), q)


@dataclass(frozen=True)
class SumProduct(Joining):
    """Each edge is a pair of weights, for an even and an odd number of wrong signs.

    Joining two pairs takes only sums of positive terms, so nothing cancels as it does with tanh.
    """

    headers: ClassVar[tuple[str, ...]] = ("sum_product", "all_edges")
    limit: ClassVar[int] = 60

    def identity(self) -> Any:
        return "sum-product"

    def seed(self, like: Values) -> list[Weights]:
        return [self.item(np.full_like(like, self.limit))]

    def item(self, magnitude: Values) -> Weights:
        return np.ones_like(magnitude), model.exp(-np.minimum(magnitude, self.limit))

    def join(self, a: Weights, b: Weights) -> Weights:
        return model.fma(a[1], b[1], a[0] * b[0]), model.fma(a[0], b[1], a[1] * b[0])

    def magnitude(self, joined: Weights) -> Values:
        return np.asarray(np.maximum(model.log(np.divide(*joined)), f32(0)))


@dataclass(frozen=True)
class BoxPlus(Joining):
    """Magnitudes are clamped to `limit` before they are joined, and to `largest` after.

    The last entry of `correction` holds for every larger index.
    """

    headers: ClassVar[tuple[str, ...]] = ("box_plus", "all_edges")

    correction: tuple[int, ...]
    limit: int
    largest: int

    def identity(self) -> Any:
        return {"box-plus": [self.correction, self.limit, self.largest]}

    def item(self, magnitude: Values) -> Values:
        return np.asarray(np.minimum(magnitude, self.limit))

    def join(self, a: Values, b: Values) -> Values:
        gain, loss = np.take(self.correction, [a + b, np.abs(a - b)], mode="clip")
        return np.asarray(np.maximum(np.minimum(a, b) + gain - loss, 0))

    def magnitude(self, joined: Values) -> Values:
        return np.asarray(np.minimum(joined, self.largest))


@dataclass(frozen=True)
class LambdaMin:
    """Only the least magnitudes are joined, in ascending order.

    An edge leaves out the first of them that equals its own, if there is one.
    """

    minima: int
    joining: SumProduct | BoxPlus

    @property
    def headers(self) -> tuple[str, ...]:
        return self.joining.headers[0], "lambda_min"

    def identity(self) -> Any:
        return {"lambda-min": [self.minima, self.joining.identity()]}

    def __call__(self, q: Values) -> Values:
        rule: Joining = self.joining
        m = np.minimum(np.abs(q), self.joining.limit)
        least = np.sort(m, -1)[..., : self.minima]
        items = [rule.item(least[..., [i]]) for i in range(least.shape[-1])]

        def without(i: int) -> Values:
            rest = [*rule.seed(least[..., :1]), *items[:i], *items[i + 1 :]]
            return rule.magnitude(reduce(rule.join, rest))

        own = [m == least[..., [i]] for i in range(len(items))]
        return with_other_signs(
            np.select(own, [*map(without, range(len(own)))], without(len(own))), q
        )


Rule = FixedMinSum | FloatMinSum | SumProduct | BoxPlus | LambdaMin


@dataclass(frozen=True)
class FixedPoint:
    """The limits are full-scale values. `q_limit` is None where q is not saturated."""

    header: ClassVar[str] = "fixed_point"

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
    header: ClassVar[str] = "floating_point"

    def identity(self) -> Any:
        return "float"

    def difference(self, app: Values, r: Values) -> Values:
        return flush(app - r)

    def saturate(self, total: Values) -> Values:
        return flush(total)

    def stored(self, r: Values, q: Values, app: Values) -> Values:
        return r


Arithmetic = FixedPoint | FloatingPoint
