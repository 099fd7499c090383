"""A quasi-cyclic parity-check matrix, and the order in which a decoder takes its rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, combinations, count
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# (column, shift): row t of the layer holds bit column * z + (t + shift) % z.
Block = tuple[int, int]
Layer = tuple[Block, ...]


@dataclass(frozen=True)
class Band:
    """Rows of one layer that have the same blocks, which are indices in `Graph.blocks`."""

    layer: int
    blocks: tuple[int, ...]
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Graph:
    """Layers of z rows each, in the order of the schedule. An unstructured matrix has z = 1.

    A layer may hold a column more than once. `absent` lists the ones that a block lacks, each as
    (index in `blocks`, row of the layer).
    """

    z: int
    columns: int
    layers: tuple[Layer, ...]
    absent: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        for index, layer in enumerate(self.layers):
            if len(set(layer)) != len(layer):
                raise ValueError(f"layer {index} holds a block twice, and the two cancel")
        for band in self.bands:
            if len(band.blocks) < 2:
                row = band.layer * self.z + band.rows[0]
                raise ValueError(f"row {row} checks fewer than two bits")
        if any(block in group for block, _ in self.absent for group in self.all_repeats):
            raise ValueError("a block that shares its layer and column with another lacks a one")

    @classmethod
    def from_base(cls, base: Sequence[Sequence[int]], z: int) -> "Graph":
        """From a base matrix, in which -1 is an empty block."""
        layers = (tuple((c, s % z) for c, s in enumerate(row) if s >= 0) for row in base)
        return cls(z, len(base[0]), tuple(layers))

    @cached_property
    def blocks(self) -> list[Block]:
        return [block for layer in self.layers for block in layer]

    @cached_property
    def first_blocks(self) -> list[int]:
        """Where each layer starts in `blocks`, and then where the last one ends."""
        return list(accumulate(map(len, self.layers), initial=0))

    @property
    def ones(self) -> int:
        return len(self.blocks) * self.z - len(self.absent)

    @property
    def largest_column_degree(self) -> int:
        return int(np.bincount([column for column, _ in self.blocks]).max())

    @cached_property
    def column_blocks(self) -> list[list[int]]:
        by_column: list[list[int]] = [[] for _ in range(self.columns)]
        for block, (column, _) in enumerate(self.blocks):
            by_column[column].append(block)
        return by_column

    @cached_property
    def edge_bits(self) -> NDArray[np.int64]:
        """The bit of each edge, absent or not."""
        every = Band(0, tuple(range(len(self.blocks))), tuple(range(self.z)))
        return self.bits(every).T.ravel()

    def repeats(self, layer: int) -> list[list[int]]:
        """For each column that the layer holds more than once, its blocks there."""
        by_column = defaultdict(list)
        for block, (column, _) in enumerate(self.layers[layer], self.first_blocks[layer]):
            by_column[column].append(block)
        return [blocks for blocks in by_column.values() if len(blocks) > 1]

    @cached_property
    def all_repeats(self) -> list[list[int]]:
        return [group for layer in range(len(self.layers)) for group in self.repeats(layer)]

    @cached_property
    def bands(self) -> list[Band]:
        """The layers, with the rows that lack a one set apart."""
        bands = []
        for layer in range(len(self.layers)):
            blocks = tuple(range(*self.first_blocks[layer : layer + 2]))
            rows = defaultdict(list, {blocks: list(range(self.z))})
            for row in sorted({row for block, row in self.absent if block in blocks}):
                rows[blocks].remove(row)
                rows[tuple(b for b in blocks if (b, row) not in self.absent)].append(row)
            bands += [Band(layer, held, tuple(own)) for held, own in rows.items() if own]
        return bands

    @cached_property
    def turns(self) -> list[Band]:
        """The bands, split so that the rows of each share no bit.

        Row t of a layer takes the first turn in which no earlier row shares a bit with it.
        """
        turns = []
        for band in self.bands:
            turn_of = self._turn_of_rows(band.layer)
            for turn in sorted({turn_of[row] for row in band.rows}):
                rows = tuple(row for row in band.rows if turn_of[row] == turn)
                turns.append((band.layer, turn, replace(band, rows=rows)))
        return [band for *_, band in sorted(turns, key=lambda turn: turn[:2])]

    def _turn_of_rows(self, layer: int) -> list[int]:
        pairs = (pair for group in self.repeats(layer) for pair in combinations(group, 2))
        apart = [self.blocks[a][1] - self.blocks[b][1] for a, b in pairs]
        turn_of = [-1 if apart else 0] * self.z
        for row in range(self.z) if apart else ():
            taken = {turn_of[(row + way * d) % self.z] for d in apart for way in (1, -1)}
            turn_of[row] = next(turn for turn in count() if turn not in taken)
        return turn_of

    def reordered(self, order: Sequence[int]) -> "Graph":
        """With the layers in this order."""
        old = [block for layer in order for block in range(*self.first_blocks[layer : layer + 2])]
        absent = tuple((old.index(block), row) for block, row in self.absent)
        return Graph(self.z, self.columns, tuple(self.layers[layer] for layer in order), absent)

    def held_shifts(self) -> tuple[list[int], list[int]]:
        """The shift at which its column is held before and after each block: that of the last use.

        Between passes it is 0.
        """
        held, before = dict.fromkeys(range(self.columns), 0), []
        last = {column: index for index, (column, _) in enumerate(self.blocks)}
        after = [
            shift * (last[column] != index) for index, (column, shift) in enumerate(self.blocks)
        ]
        for (column, _), shift in zip(self.blocks, after, strict=True):
            before.append(held[column])
            held[column] = shift
        return before, after

    def bits(self, band: Band) -> NDArray[np.int64]:
        """(rows, degree)"""
        columns, shifts = np.array([self.blocks[block] for block in band.blocks], np.int64).T
        return np.asarray(columns * self.z + (np.array(band.rows)[:, None] + shifts) % self.z)

    def edges(self, band: Band) -> NDArray[np.int64]:
        """(rows, degree). Edges are numbered block by block, and row by row within a block."""
        return np.asarray(np.add.outer(band.rows, np.multiply(band.blocks, self.z)), np.int64)

    def steps(self) -> list[NDArray[np.int64]]:
        """For each turn, the bits of its rows: (rows, degree)."""
        return [self.bits(band) for band in self.turns]

    def matrix(self) -> "csr_array[np.uint8]":
        from scipy.sparse import csr_array

        rows = np.concatenate(
            [np.repeat(np.add(b.rows, b.layer * self.z), len(b.blocks)) for b in self.bands]
        )
        bits = np.concatenate([self.bits(band).ravel() for band in self.bands])
        shape = (len(self.layers) * self.z, self.columns * self.z)
        return csr_array((np.ones(len(bits), np.uint8), (rows, bits)), shape).sorted_indices()
