"""The recursive address generators of the QPP (LTE) and ARP (WiMAX) interleavers.

Both the interleaver and its inverse have circular differences that repeat after a few addresses:
the first differences for ARP, and the second for QPP. A generator holds one period of them and
adds, modulo the size, so it needs no multiplier and no table.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from fec._turbo.code import TurboCode
from fec._turbo.interleavers import Indices


@dataclass(frozen=True)
class AddressGenerator:
    """`seeds` are the accumulators before the first address, the address itself last."""

    size: int
    steps: tuple[int, ...]
    seeds: tuple[int, ...]

    @classmethod
    def of(cls, addresses: Indices, order: int, first: int = 0) -> "AddressGenerator":
        """The configuration that gives `addresses` from number `first` on, as for a sub-block.

        >>> AddressGenerator.of(np.array([0, 5, 6, 3, 4, 1, 2, 7]), 2)
        AddressGenerator(size=8, steps=(4,), seeds=(5, 7))
        """
        size, sequence, seeds = len(addresses), np.roll(addresses, -first), list[int]()
        for _ in range(order):
            seeds.insert(0, int(sequence[-1]))
            sequence = (sequence - np.roll(sequence, 1)) % size
        divisors = (period for period in range(1, size + 1) if size % period == 0)
        period = next(p for p in divisors if (sequence == np.roll(sequence, p)).all())
        return cls(size, tuple(sequence[:period].tolist()), tuple(seeds))

    def __iter__(self) -> Iterator[int]:
        accumulators = list(self.seeds)
        for addend in islice(cycle(self.steps), self.size):
            for stage, held in enumerate(accumulators):
                total = held + addend
                accumulators[stage] = addend = total - self.size if total >= self.size else total
            yield addend


def generators(code: TurboCode, first: int = 0) -> tuple[AddressGenerator, AddressGenerator]:
    """Those of the standard's permutation of trellis steps, and of its inverse."""
    inputs = code.trellis.inputs
    permutation, order = code.permutation[::inputs] // inputs, 2 if inputs == 1 else 1
    forward, inverse = permutation, np.argsort(permutation)
    return AddressGenerator.of(forward, order, first), AddressGenerator.of(inverse, order, first)
