"""The messages of one layered LDPC iteration."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hwmodel.noc.network import Ints
from hwmodel.noc.traffic import Traffic

PIPELINE_SLOTS = 2  # from a row's last read to its first result (Condo 2013, VI-B)


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of H in the order of decoding. An edge is one bit of one row."""

    degrees: Ints
    bits: Ints  # for each edge

    @classmethod
    def from_steps(cls, steps: Sequence[NDArray[np.int64]]) -> "Rows":
        degrees = np.concatenate([np.full(len(step), step.shape[1]) for step in steps])
        bits = np.concatenate([step.ravel() for step in steps])
        return cls(degrees.astype(np.int32), bits.astype(np.int32))

    @cached_property
    def row(self) -> Ints:
        """For each edge."""
        return np.repeat(np.arange(len(self.degrees), dtype=np.int32), self.degrees)

    @cached_property
    def next_row(self) -> Ints:
        """For each edge, the row that reads its bit next, in this iteration or the one after."""
        by_bit = np.argsort(self.bits, kind="stable")
        sorted_bits = self.bits[by_bit]
        following = np.arange(1, len(by_bit) + 1)
        last = np.append(sorted_bits[1:] != sorted_bits[:-1], True)
        following[last] = np.searchsorted(sorted_bits, sorted_bits[last])
        rows = np.empty_like(self.row)
        rows[by_bit] = self.row[by_bit[following]]
        return rows


def traffic(rows: Rows, node_of: Ints) -> Traffic:
    """A row is a job. It waits for all its bits, reads one a slot, and then sends each on."""
    place = np.arange(len(rows.bits)) - (np.cumsum(rows.degrees) - rows.degrees)[rows.row]
    return Traffic(
        job_node=node_of,
        job_slots=rows.degrees,
        job=rows.row,
        offset=(rows.degrees[rows.row] + PIPELINE_SLOTS + place).astype(np.int32),
        destination=node_of[rows.next_row],
        wakes=np.where(rows.next_row > rows.row, rows.next_row, -1).astype(np.int32),
    )
