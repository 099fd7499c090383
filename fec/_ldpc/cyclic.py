"""Finding the circulants of a matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import gcd

import numpy as np

from fec._ldpc.code import Indices
from fec._ldpc.graph import Graph
from fec._ldpc.matrix import Matrix, degrees, ones_of

# Forms that change the order of the rows, or put a bit twice in a layer, need this z to pay.
_LEAST_WIDE_Z = 16
_HEAVIEST_CIRCULANT = 4


@dataclass(frozen=True)
class Form:
    """A graph, and where in it each column and row of the matrix lies. An empty row lies at -1."""

    graph: Graph
    bit_order: Indices
    row_order: Indices


def interleaved(blocks: int, z: int) -> Indices:
    """The positions of items that go to the blocks in turn."""
    return np.arange(blocks * z).reshape(blocks, z).T.ravel()


def _orders(rows: int, columns: int, z: int) -> Iterator[tuple[Indices, Indices]]:
    """Of the rows and the columns: as they stand, as in DVB-S2, and as in CMMB."""
    yield np.arange(rows), np.arange(columns)
    if z > 1:
        turns, k = interleaved(rows // z, z), columns - rows
        yield turns, np.concatenate([np.arange(k), k + turns])
        yield turns, interleaved(columns // z, z)


def _graph(rows: Indices, columns: Indices, width: int, z: int) -> Graph | None:
    """If these ones fill their circulants, or all but one of them do."""
    keys = (rows // z * width + columns // z) * z + (columns - rows) % z
    blocks, counts = np.unique(keys, return_counts=True)
    absent: tuple[tuple[int, int], ...] = ()
    if lacking := len(blocks) * z - len(keys):
        if lacking > 1 or z < _LEAST_WIDE_Z:
            return None
        block = int(counts.argmin())
        if np.count_nonzero(blocks // z == blocks[block] // z) > 1:
            return None
        absent = ((block, z * (z - 1) // 2 - int((rows[keys == blocks[block]] % z).sum())),)
    place, shift = np.divmod(blocks, z)
    layer, column = np.divmod(place, width)
    pairs = list(zip(column.tolist(), shift.tolist(), strict=True))
    ends = np.append(0, np.cumsum(np.bincount(layer))).tolist()
    return Graph(z, width, tuple(tuple(pairs[a:b]) for a, b in pairwise(ends)), absent)


def _heaviest_circulant(graph: Graph) -> int:
    return max(int(np.bincount([c for c, _ in layer]).max()) for layer in graph.layers)


def _is_level(counts: Indices, order: Indices, z: int) -> bool:
    """A quick test: whether the degrees are equal within each block, but for one."""
    blocks = counts[np.argsort(order)].reshape(-1, z)
    return int((blocks.max(axis=1, keepdims=True) - blocks).sum()) <= 1


def form_of(matrix: Matrix, z: int | None = None) -> Form | None:
    """The form with this z, or else with the largest that suits a decoder, which may be 1."""
    of_rows, of_columns = degrees(matrix)
    kept = np.flatnonzero(of_rows)
    row_of_one, column_of_one = ones_of(matrix[kept])
    rows, columns = len(kept), matrix.shape[1]
    common = gcd(rows, columns)
    for size in (s for s in ([z] if z else range(common, 0, -1)) if common % s == 0):
        for index, (row_order, bit_order) in enumerate(_orders(rows, columns, size)):
            is_wide = bool(z) or size >= _LEAST_WIDE_Z
            if index and not is_wide:
                break
            if not (
                _is_level(of_rows[kept], row_order, size) and _is_level(of_columns, bit_order, size)
            ):
                continue
            graph = _graph(row_order[row_of_one], bit_order[column_of_one], columns // size, size)
            most = _HEAVIEST_CIRCULANT if is_wide else 1
            if graph and (z or size == 1 or _heaviest_circulant(graph) <= most):
                all_rows = np.full(len(of_rows), -1)
                all_rows[kept] = row_order
                return Form(graph, bit_order, all_rows)
    return None
