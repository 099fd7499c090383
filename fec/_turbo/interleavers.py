"""The standards' interleavers. Each gathers: step j of the second encoder reads position pi[j]."""

import json
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]


@cache
def table(name: str, part: str = "sizes") -> dict[int, list[int]]:
    """One part of a file in `tables`, by size."""
    text = (files(__package__) / "tables" / f"{name}.json").read_text(encoding="utf-8")
    return {int(size): values for size, values in json.loads(text)[part].items()}


def lte(bits: int) -> Indices:
    """A quadratic permutation polynomial (QPP)."""
    f1, f2 = table("lte")[bits]
    j = np.arange(bits)
    return (f1 * j + f2 * j * j) % bits


def umts(bits: int) -> Indices:
    """A matrix is filled by rows, permuted within and among its rows, and read by columns."""
    order = next(order for most, order in table("umts", "row_orders").items() if bits <= most)
    rows, roots = len(order), table("umts", "roots")
    if 481 <= bits <= 530:
        prime = columns = 53
    else:
        prime = next(p for p in roots if bits <= rows * (p + 1))
        columns = next(c for c in (prime - 1, prime, prime + 1) if bits <= rows * c)
    strides = [1, *(q for q in roots if (prime - 1) % q)][:rows]
    powers = np.array([pow(roots[prime][0], c, prime) for c in range(prime - 1)])
    within = np.zeros((rows, prime + 1), np.int64)
    within[:, :-2] = powers[np.outer(strides, range(prime - 1)) % (prime - 1)] - (columns < prime)
    within[:, -1] = prime
    if columns > prime and bits == rows * columns:
        within[0, [0, -1]] = within[0, [-1, 0]]
    read = (np.array(order)[:, None] * columns + within[:, :columns]).T.ravel()
    return np.asarray(read[read < bits])


def almost_regular(couples: int, p: list[int]) -> Indices:
    """The almost regular permutation (ARP) of WiMAX and DVB-RCS, from P0 to P3."""
    j = np.arange(couples)
    offsets = np.array([0, couples // 2 + p[1], p[2], couples // 2 + p[3]])
    return np.asarray((p[0] * j + offsets[j % 4] + 1) % couples)


def homeplug(couples: int) -> Indices:
    seeds = np.array(table("homeplug")[couples])
    turn, seed = np.divmod(np.arange(couples), len(seeds))
    return np.asarray((seeds[seed] - len(seeds) * turn) % couples)


def couples_to_bits(pi: Indices) -> Indices:
    """The gather of single bits, with A and B exchanged at each even step.

    >>> couples_to_bits(np.array([1, 0])).tolist()
    [3, 2, 0, 1]
    """
    exchanged = np.arange(len(pi))[:, None] % 2 == 0
    return np.asarray(2 * pi[:, None] + (exchanged ^ np.arange(2))).ravel()
