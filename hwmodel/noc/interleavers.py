"""Interleavers that belong to no standard, as traffic for a network."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Permutation = NDArray[np.int64]


def shuffled(size: int, seed: int = 0) -> Permutation:
    """A random permutation, from the raw stream that NumPy keeps the same in every release."""
    return np.argsort(np.random.PCG64(seed).random_raw(size), kind="stable")


def circular_shift(size: int) -> Permutation:
    """i -> a * i mod size, with the largest a up to sqrt(2 * size) that is coprime with size.

    >>> circular_shift(8).tolist()
    [0, 3, 6, 1, 4, 7, 2, 5]
    """
    step = max(a for a in range(1, math.isqrt(2 * size) + 1) if math.gcd(a, size) == 1)
    return np.arange(size) * step % size


def spread_of(size: int) -> int:
    """S: 70% of sqrt(size / 2), the limit up to which a search is known to end soon."""
    return math.isqrt(size // 4)


def s_random(size: int) -> Permutation:
    """Random, except that places up to S apart get values more than S apart."""
    spread = spread_of(size)
    seed = 0
    while (found := _spread_out(shuffled(size, seed), spread)) is None:
        seed += 1
    return found


def _spread_out(values: Permutation, spread: int) -> Permutation | None:
    """Swap each value that is too near an earlier one for a value that suits both places."""

    def suits(value: int, place: int, known: int) -> bool:
        around = np.r_[max(place - spread, 0) : place, place + 1 : min(place + spread + 1, known)]
        return bool(np.all(np.abs(values[around] - value) > spread))

    size = len(values)
    for place in range(size):
        recent = values[max(place - spread, 0) : place]
        for other in range(place, size):
            if np.abs(recent - values[other]).min(initial=size + spread) > spread:
                break
        else:
            for other in range(place - spread):
                if suits(values[other], place, place) and suits(values[place], other, place):
                    break
            else:
                return None
        values[[place, other]] = values[[other, place]]
    return values


@lru_cache(maxsize=8)
def build(name: str, size: int) -> Permutation:
    if name == "random":
        return shuffled(size)
    return s_random(size) if name == "s-random" else circular_shift(size)
