"""The primitives of math.hpp and random.hpp in plain NumPy, bit for bit."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kernelkit.random import Origin, Purpose

Floats = NDArray[np.float32]
Words = NDArray[np.uint32]
f32 = np.float32


def flush(x: NDArray[Any]) -> NDArray[Any]:
    """Turn subnormal floats into zeros of the same sign. Integers pass."""
    if x.dtype.kind != "f":
        return x
    return np.where(np.abs(x) < np.finfo(f32).tiny, np.copysign(f32(0), x), x)


def fma(a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Floats:
    """a * b + c in float32, rounded once."""
    a, b, c = (np.asarray(x, f32).astype(np.float64) for x in (a, b, c))
    product = a * b
    total = np.asarray(product + c)
    part = total - product
    lost = (product - (total - part)) + (c - part)
    # Rounding the float64 sum to odd makes the second rounding harmless.
    even = (total.view(np.int64) & 1 == 0) & (lost != 0)
    total = np.where(even, np.nextafter(total, np.copysign(np.inf, lost)), total)
    return flush(total.astype(f32))


def _polynomial(x: Floats, *coefficients: float) -> Floats:
    value = np.full_like(x, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        value = fma(value, x, coefficient)
    return value


def log(x: Floats) -> Floats:
    root_half = np.int32(0x3F3504F3)
    moved = x.view(np.int32) - root_half
    f = ((moved & 0x7FFFFF) + root_half).view(f32) - f32(1)
    ratio = _polynomial(
        f, 1, -0.5000032, 0.33334714, -0.24971229, 0.19906883, -0.17243224, 0.161805, -0.100823775
    )
    return fma(moved >> 23, 0.6931472, f * ratio)


def log1p(x: Floats) -> Floats:
    return x * _polynomial(
        x, 0.99998116, -0.49947178, 0.3282422, -0.22589801, 0.13467453, -0.055145193, 0.010764511
    )


def exp(x: Floats) -> Floats:
    unit_spacing = f32(1.5 * 2**23)
    shifted = fma(x, 1.442695, unit_spacing)
    rest = fma(shifted - unit_spacing, -0.6931472, x)
    mantissa = _polynomial(rest, 1, 0.9999997, 0.49999115, 0.16667674, 0.041902505, 0.0082894685)
    return (mantissa.view(np.int32) + (shifted.view(np.int32) << 23)).view(f32)


def sincos(t: Floats) -> tuple[Floats, Floats]:
    """Of t * pi / 2."""
    square = t * t
    sine = t * _polynomial(square, 1.570791, -0.64589286, 0.07943434, -0.004333095)
    return sine, _polynomial(square, 1, -1.2336988, 0.2536532, -0.020813966, 0.0008596901)


def philox(counter: list[Any], key: int, rounds: int = 7) -> list[Words]:
    """The four words of Philox4x32 for four counter words, which broadcast."""
    low = 0xFFFFFFFF
    x0, x1, x2, x3 = np.broadcast_arrays(*(np.asarray(word, np.uint64) for word in counter))
    for turn in range(rounds):
        key0, key1 = (key + 0x9E3779B9 * turn) & low, ((key >> 32) + 0xBB67AE85 * turn) & low
        product0, product2 = x0 * 0xD2511F53, x2 * 0xCD9E8D57
        x0, x2 = (product2 >> 32) ^ x1 ^ key0, (product0 >> 32) ^ x3 ^ key1
        x1, x3 = product2 & low, product0 & low
    return [word.astype(np.uint32) for word in (x0, x1, x2, x3)]


def draw(origin: Origin, purpose: Purpose, frames: ArrayLike, count: int) -> Words:
    """Random words for at least `count` positions, as (frames, chunks, 4 words, 16 blocks)."""
    frame = np.asarray(frames, np.uint64)[:, None, None]
    block = np.arange(-(-count // 64) * 16).reshape(-1, 16)
    address = origin.address(purpose)
    counter = [block, frame & 0xFFFFFFFF, frame >> 32 | address & 0xFFFFFFFF, address >> 32]
    return np.stack(philox(counter, origin.seed), axis=2)


def gaussian_pair(
    radius_word: Words, angle_word: Words, variance: np.float32
) -> tuple[Floats, Floats, Floats]:
    """Radius, cosine and sine: their two products are independent and normal."""
    length = np.sqrt(log(fma(radius_word, 2.0**-32, 2.0**-33)) * (f32(-2) * variance))
    sine, cosine = sincos((angle_word & 0x7FFFFF | 0x40000000).view(f32) - f32(3))
    return np.where(angle_word >> 31, -length, length), cosine, sine
