"""A quasi-cyclic parity-check matrix, and the order in which a decoder takes its rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# (column, shift): row t of the layer holds bit column * z + (t + shift) % z.
Block = tuple[int, int]
Layer = tuple[Block, ...]


@dataclass(frozen=True)
class Graph:
    """Layers of z rows each. As a schedule, each layer is one step, taken in this order."""

    z: int
    columns: int
    layers: tuple[Layer, ...]

    def __post_init__(self) -> None:
        for index, layer in enumerate(self.layers):
            if len(layer) < 2:
                raise ValueError(f"the rows of layer {index} check fewer than two bits")
            if len({column for column, _ in layer}) != len(layer):
                raise ValueError(f"two rows of layer {index} share a bit, so they are no one step")

    @classmethod
    def from_base(cls, base: Sequence[Sequence[int]], z: int) -> "Graph":
        """From a base matrix, in which -1 is an empty block."""
        layers = (tuple((c, s % z) for c, s in enumerate(row) if s >= 0) for row in base)
        return cls(z, len(base[0]), tuple(layers))

    @property
    def blocks(self) -> list[Block]:
        return [block for layer in self.layers for block in layer]

    @property
    def largest_column_degree(self) -> int:
        return int(np.bincount([column for column, _ in self.blocks]).max())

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

    def steps(self) -> list[NDArray[np.int64]]:
        """For each layer, the bits of its rows: (z, degree)."""
        rows = np.arange(self.z)[:, None]
        layers = (np.array(layer, np.int64).reshape(-1, 2) for layer in self.layers)
        return [layer[:, 0] * self.z + (rows + layer[:, 1]) % self.z for layer in layers]

    def matrix(self) -> "csr_array[np.uint8]":
        from scipy.sparse import csr_array

        bits = np.concatenate([np.sort(step).ravel() for step in self.steps()])
        ends = np.cumsum(np.repeat([len(layer) for layer in self.layers], self.z))
        shape = (len(self.layers) * self.z, self.columns * self.z)
        return csr_array((np.ones(len(bits), np.uint8), bits, np.append(0, ends)), shape)
