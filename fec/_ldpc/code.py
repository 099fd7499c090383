"""An LDPC code: a graph, and the roles of its bits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from fec._crc import Crc
from fec._ldpc import dual_diagonal, encoder
from fec._ldpc.graph import Graph
from fec._spec import CodeSpec
from kernelkit.kernel import Kernel
from kernelkit.targets import Target

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Indices = NDArray[np.int64]


def _empty() -> Indices:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class LdpcCode(CodeSpec):
    """A position is a bit of the graph: column * z + t. Maps that are left out are the identity.

    sent: (n,), the position of each sent bit. Positions may be missing or repeated.
    information: the positions of the k payload bits, and then of their CRC.
    zeros: positions that are known to be zero, and are not sent.
    bit_order: the position of each column of H, as the standard or the user's file has it.
    row_order: likewise, the graph's row for each row of H. -1 is an empty row.
    """

    family: ClassVar[str] = "ldpc"

    graph: Graph
    sent: Indices = field(default_factory=_empty)
    information: Indices = field(default_factory=_empty)
    zeros: Indices = field(default_factory=_empty)
    bit_order: Indices = field(default_factory=_empty)
    row_order: Indices = field(default_factory=_empty)
    crc: Crc | None = None

    def __post_init__(self) -> None:
        for name, count in (("sent", self.n), ("information", self.k), ("bit_order", self.length)):
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.arange(count))

    @property
    def length(self) -> int:
        """The bits of the graph, sent or not."""
        return self.graph.columns * self.graph.z

    @cached_property
    def is_plain(self) -> bool:
        """Whether the graph's word is sent as it stands, and starts with the message."""
        maps = ((self.sent, self.length), (self.bit_order, self.length), (self.information, self.k))
        return all(np.array_equal(positions, np.arange(count)) for positions, count in maps)

    def columns_of(self, positions: Indices) -> Indices:
        """The columns of H that these positions are."""
        return np.argsort(self.bit_order)[positions]

    def parity_check(self) -> "csr_array[np.uint8]":
        """H as the standard or the user's file has it."""
        matrix = self.graph.matrix()
        if len(self.row_order):
            matrix.resize((matrix.shape[0] + 1, self.length))  # type: ignore[arg-type]
            matrix = matrix[self.row_order]
        return matrix[:, self.bit_order].sorted_indices()

    def identity(self) -> Mapping[str, Any]:
        graph = self.graph
        identity: dict[str, Any] = {"ldpc": [graph.z, graph.layers], "n": self.n, "k": self.k}
        if graph.absent:
            identity["absent"] = graph.absent
        if not self.is_plain:
            maps = ("sent", "information", "zeros", "bit_order")
            identity |= {name: getattr(self, name).tolist() for name in maps}
            identity["crc"] = self.crc and self.crc.polynomial
        return identity

    def kernel(self, target: Target) -> Kernel:
        if self.is_plain and (program := dual_diagonal.program_of(self.graph, self.k)):
            return dual_diagonal.kernel(self, self.graph.z, program, target)
        return encoder.kernel(self, target)
