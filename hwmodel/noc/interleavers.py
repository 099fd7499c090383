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
    near = np.zeros(size, np.int16)  # for each value, how many of the recent ones it is too near

    def count(value: int, change: int) -> None:
        near[max(value - spread, 0) : value + spread + 1] += change

    def first_free(start: int) -> int | None:
        for ahead in (values[start : start + 256], values[start:]):
            if len(free := np.flatnonzero(near[ahead] == 0)):
                return start + int(free[0])
        return None

    for place in range(size):
        if (other := first_free(place)) is None:
            fitting = np.flatnonzero(near[values[: max(place - spread, 0)]] == 0)
            other = next((i for i in fitting.tolist() if suits(values[place], i, place)), None)
        if other is None:
            return None
        values[[place, other]] = values[[other, place]]
        count(values[place], 1)
        if place >= spread:
            count(values[place - spread], -1)
    return values


@lru_cache(maxsize=8)
def build(name: str, size: int) -> Permutation:
    if name == "random":
        return shuffled(size)
    return s_random(size) if name == "s-random" else circular_shift(size)
