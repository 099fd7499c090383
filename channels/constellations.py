"""The Gray constellations, and the NumPy model of their demappers.

All are scaled so that neighbouring points lie 2 apart. BPSK is then +-1, and each axis of QAM has
the levels +-1, +-3, ... `pam.hpp` and `psk.hpp` are the kernel's side.
"""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from kernelkit.model import Floats, exp, f32, flush, fma, log
from kernelkit.source import Constant

Bits = NDArray[np.integer[Any]]


@dataclass(frozen=True)
class Qam:
    """Bits go to the axes in turn. On each axis the first is the sign, as in TS 38.211."""

    header: ClassVar[str] = "channels/pam.hpp"

    axes: int
    axis_bits: int

    @property
    def bits(self) -> int:
        return self.axes * self.axis_bits

    @property
    def energy(self) -> float:
        """Of a symbol, on average."""
        return self.axes * (4.0**self.axis_bits - 1) / 3

    def levels(self, bits: Bits) -> Floats:
        """(..., axis_bits) to one axis's level.

        >>> Qam(2, 2).levels(np.array([[0, 0], [0, 1], [1, 0], [1, 1]])).tolist()
        [1.0, 3.0, -1.0, -3.0]
        """
        signs = 1 - 2 * bits.astype(f32)
        level = signs[..., -1]
        for bit in reversed(range(self.axis_bits - 1)):
            level = signs[..., bit] * (2 ** (self.axis_bits - 1 - bit) - level)
        return np.asarray(level, f32)

    def points(self, bits: Bits) -> list[Floats]:
        """(..., bits) to the coordinate on each axis."""
        return [self.levels(bits[..., axis :: self.axes]) for axis in range(self.axes)]

    def max_log(self, samples: list[Floats], gain: Floats) -> list[Floats]:
        """A quarter of the difference between the two least squared distances, for each bit."""
        values, rest = [], list(samples)
        for bit in range(self.axis_bits):
            side = 2 ** (self.axis_bits - 1 - bit)  # levels on each side of this bit's threshold
            for axis, y in enumerate(rest):
                lines = [f32(i + 1) * fma(gain, -i, abs(y)) for i in range(side)]
                values.append(np.copysign(np.max(lines, 0), y) * gain)
                rest[axis] = fma(gain, side, -abs(y))
        return values

    def sums(self, samples: list[Floats], gain: Floats) -> list[list[Floats]]:
        """For each bit, the likelihoods of its being 0 and 1."""
        labels = _labels(self.axis_bits)
        by_axis = [
            _marginals([_likelihood([fma(gain, -level, y)]) for level in self.levels(labels)])
            for y in samples
        ]
        return [axis[bit] for bit in range(self.axis_bits) for axis in by_axis]

    def constants(self) -> dict[str, Constant]:
        levels = self.levels(_labels(self.axis_bits)).astype(np.int64)
        return {"kAxisBits": self.axis_bits, "kLevel": levels}


@dataclass(frozen=True)
class Psk8:
    """The labels of DVB-S2, turned by -22.5 degrees: the last two bits are the axes' signs."""

    header: ClassVar[str] = "channels/psk.hpp"
    axes: ClassVar[int] = 2
    bits: ClassVar[int] = 3
    # A point is (+-far, +-1) if its first bit is 0, and (+-1, +-far) otherwise.
    far: ClassVar[float] = 1 + math.sqrt(2)
    energy: ClassVar[float] = far**2 + 1

    def points(self, bits: Bits) -> list[Floats]:
        sizes = [np.where(bits[..., 0] == axis, f32(self.far), f32(1)) for axis in (0, 1)]
        return [np.where(bits[..., 1 + axis], -size, size) for axis, size in enumerate(sizes)]

    def max_log(self, samples: list[Floats], gain: Floats) -> list[Floats]:
        x, y = map(abs, samples)
        near_x, near_y = fma(x, self.far, y), fma(y, self.far, x)
        best, half = np.maximum(near_x, near_y), gain * f32(0.5)
        return [
            (near_x - near_y) * half,
            np.copysign(best - fma(y, self.far, -x), samples[0]) * half,
            np.copysign(best - fma(x, self.far, -y), samples[1]) * half,
        ]

    def sums(self, samples: list[Floats], gain: Floats) -> list[list[Floats]]:
        x, y = samples
        points = zip(*self.points(_labels(3)), strict=True)
        return _marginals([_likelihood([fma(gain, -a, x), fma(gain, -b, y)]) for a, b in points])

    def constants(self) -> dict[str, Constant]:
        return {"kFar": self.far}


Constellation = Qam | Psk8

CONSTELLATIONS: dict[str, Constellation] = {
    "bpsk": Qam(1, 1),
    "qpsk": Qam(2, 1),
    "8psk": Psk8(),
    "16qam": Qam(2, 2),
    "64qam": Qam(2, 3),
    "256qam": Qam(2, 4),
}


def demap(
    constellation: Constellation,
    samples: list[Floats],
    gain: Floats,
    scale: np.float32,
    exact: bool,
) -> Floats:
    """Soft values, (..., bits). `scale` is 2 / sigma^2 for LLRs, which `exact` needs."""
    llrs = flush(np.stack(constellation.max_log(samples, gain), -1) * scale)
    if not exact:
        return llrs
    unit = np.sqrt(scale * f32(0.25))
    sums = constellation.sums([y * unit for y in samples], gain * unit)
    with np.errstate(over="ignore"):
        logs = np.stack([log(zero / one) for zero, one in sums], -1)
    return np.where(abs(llrs) > 64, llrs, logs)


def _labels(bits: int) -> Bits:
    """Row i holds the bits of i, lowest first."""
    return np.asarray(np.arange(2**bits)[:, None] >> np.arange(bits) & 1)


def _likelihood(distances: list[Floats]) -> Floats:
    """exp(24 - the squared distance). The noise is bounded, so the sent point's is above 1."""
    exponent = np.full_like(distances[0], 24)
    for distance in distances:
        exponent = fma(-distance, distance, exponent)
    return exp(np.maximum(exponent, f32(-80)))


def _marginals(likelihoods: list[Floats]) -> list[list[Floats]]:
    """For each bit of the index, the sums over the indices where it is 0 and where it is 1."""
    sums = []
    while len(likelihoods) > 1:
        even, odd = likelihoods[::2], likelihoods[1::2]
        sums.append([sum(half[1:], half[0]) for half in (even, odd)])
        likelihoods = [a + b for a, b in zip(even, odd, strict=True)]
    return sums
