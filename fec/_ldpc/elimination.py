"""Solving a sparse matrix over GF(2), after Richardson and Urbanke.

Most unknown bits follow one by one from a row with a single unknown. Where none has, a bit is set
aside into the gap. The rows that are left over fix the gap, through a small dense system whose
vectors are Python integers.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import xor
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csc_array, csr_array

LARGEST_GAP = 6144


class TooDense(ValueError):
    def __str__(self) -> str:
        return (
            f"encoding it needs a dense system of more than {LARGEST_GAP} equations; the matrix is"
            " too dense for its size"
        )


def lists(matrix: "csr_array[np.uint8] | csc_array[np.uint8]") -> list[list[int]]:
    """The indices in each row of a CSR matrix, or in each column of a CSC one."""
    indices, ends = matrix.indices.tolist(), matrix.indptr.tolist()
    return [indices[ends[i] : ends[i + 1]] for i in range(len(ends) - 1)]


def _sum(vectors: Sequence[int], chosen: Iterable[int]) -> int:
    return reduce(xor, map(vectors.__getitem__, chosen), 0)


class Basis:
    """Independent vectors, by their highest bit. Bits under `carried` only go along."""

    def __init__(self, carried: int = 0) -> None:
        self.carried = carried
        self.vectors: dict[int, int] = {}

    def add(self, vector: int) -> int | None:
        """None if the vector is independent. Otherwise, what is left of the carried bits."""
        vectors, carried = self.vectors, self.carried
        while (top := vector.bit_length() - 1) >= carried:
            if top not in vectors:
                vectors[top] = vector
                return None
            vector ^= vectors[top]
        return vector

    def reduced(self) -> dict[int, int]:
        """The vectors, with each one's highest bit cleared from all others."""
        done: dict[int, int] = {}
        tops = 0
        for top, vector in sorted(self.vectors.items()):
            while others := vector & tops:
                vector ^= done[others.bit_length() - 1]
            done[top] = vector
            tops |= 1 << top
        return done


@dataclass(frozen=True)
class Triangle:
    """Each of `pivots` is a row, and the column that it gives from the gap and earlier pivots.

    A column's `level` is one more than the highest among those that it is the sum of.
    """

    rows: list[list[int]]
    columns: list[list[int]]
    pivots: list[tuple[int, int]]
    gap: list[int]
    left_over: list[int]
    levels: list[int]

    def effects(self, of_left_over: Iterable[int]) -> list[int]:
        """For each row, what a change of its sum does to the rows that are left over."""
        effects = [0] * len(self.rows)
        for row, effect in zip(self.left_over, of_left_over, strict=True):
            effects[row] = effect
        for row, column in reversed(self.pivots):
            effects[row] = _sum(effects, self.columns[column])
        return effects

    def dense_system(self) -> tuple[Basis, list[int]]:
        """The gap's effects, which carry their sets of gap bits, and the sets that have none."""
        effects, size = self.effects(1 << i for i in range(len(self.left_over))), len(self.gap)
        basis = Basis(size)
        rests = [
            basis.add(_sum(effects, self.columns[column]) << size | 1 << index)
            for index, column in enumerate(self.gap)
        ]
        return basis, [rest for rest in rests if rest is not None]


def triangle(matrix: "csr_array[np.uint8]", deepest: int | None = None) -> Triangle:
    """All columns are unknown. One whose level would pass `deepest` goes into the gap."""
    rows, columns = lists(matrix), lists(matrix.tocsc())
    unknowns = [len(row) for row in rows]
    waiting: list[deque[int]] = [deque() for _ in range(max(unknowns, default=0) + 1)]
    for row, count in enumerate(unknowns):
        waiting[count].append(row)
    levels, pivots = [-1] * len(columns), []
    gap = [column for column, its_rows in enumerate(columns) if not its_rows]
    # As many rows will be left over as the gap has bits, less this excess.
    excess = len(columns) - sum(map(bool, rows))

    def settle(column: int, level: int) -> None:
        levels[column] = level
        for row in columns[column]:
            unknowns[row] -= 1
            waiting[unknowns[row]].append(row)

    def use_of_knowing(column: int) -> float:
        return sum(unknowns[row] ** -3.0 for row in columns[column])

    while count := next((c for c in range(1, len(waiting)) if waiting[c]), 0):
        row = waiting[count].popleft() if count == 1 else waiting[count].pop()
        if unknowns[row] != count:
            continue
        unknown = [column for column in rows[row] if levels[column] < 0]
        column = max(unknown, key=use_of_knowing) if count > 1 else unknown[0]
        level = max(1, 1 + max(map(levels.__getitem__, rows[row])))
        if count == 1 and (deepest is None or level <= deepest):
            pivots.append((row, column))
            settle(column, level)
        else:
            gap.append(column)
            settle(column, 0)
        if len(gap) - max(excess, 0) > LARGEST_GAP:
            raise TooDense
    used = {row for row, _ in pivots}
    left_over = [row for row in range(len(rows)) if row not in used and rows[row]]
    return Triangle(rows, columns, pivots, gap, left_over, levels)


def parity_columns(matrix: "csr_array[np.uint8]") -> NDArray[np.int64]:
    """Each column that is no sum of columns to its right. Their number is the rank.

    So the message comes first wherever the matrix allows it, however the solving goes.
    """
    first = max(matrix.shape[1] - matrix.shape[0], 0)
    solved = triangle(matrix[:, first:])
    basis, null_sets = solved.dense_system()
    chosen = set(range(len(solved.columns))) - set(_free_columns(solved, null_sets))

    # The columns further left count for the rows that are still open, beyond the gap's reach.
    size, tops = basis.carried, basis.reduced()
    remainders = (tops.get(size + i, 0) >> size ^ 1 << i for i in range(len(solved.left_over)))
    effects, width = solved.effects(remainders), len(solved.left_over)
    untouched = [row for row, columns in enumerate(solved.rows) if not columns]
    for index, row in enumerate(untouched):
        effects[row] = 1 << width + index
    missing, further = width + len(untouched) - len(tops), Basis()
    columns = lists(matrix[:, :first].tocsc()) if missing else []
    for column in reversed(range(len(columns))):
        if len(further.vectors) < missing and further.add(_sum(effects, columns[column])) is None:
            chosen.add(column - first)
    return first + np.array(sorted(chosen), np.int64)


def _free_columns(solved: Triangle, null_sets: list[int]) -> list[int]:
    """The leftmost columns whose bits tell all solutions apart."""
    if not null_sets:
        return []
    values = [0] * len(solved.columns)
    by_gap_bit = np.packbits(bit_rows(null_sets, len(solved.gap)).T, axis=1)
    for column, row in zip(solved.gap, by_gap_bit, strict=True):
        values[column] = int.from_bytes(row.tobytes(), "big")
    for row_index, column in solved.pivots:
        values[column] = _sum(values, solved.rows[row_index])
    basis, free = Basis(), list[int]()
    for column, value in enumerate(values):
        if len(free) < len(null_sets) and basis.add(value) is None:
            free.append(column)
    return free


def bit_rows(vectors: Sequence[int], width: int) -> NDArray[np.uint8]:
    """The low bits of each integer: (vectors, width)."""
    size, mask = -(-width // 8), (1 << width) - 1
    data = b"".join((vector & mask).to_bytes(size, "little") for vector in vectors)
    packed = np.frombuffer(data, np.uint8).reshape(len(vectors), size)
    return np.unpackbits(packed, axis=1, count=width, bitorder="little")
