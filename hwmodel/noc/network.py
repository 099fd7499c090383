"""Routers joined by one-way links, with the nodes that send and receive through them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
UNREACHABLE = 1 << 20
HOP_CYCLES = 2  # the output register, then the next router's FIFO


@dataclass(frozen=True)
class Network:
    """A channel ends in a FIFO, or at a node. They are numbered links first, in the order of
    `neighbours`, then each node's way in, then each node's way out.
    """

    topology: str
    neighbours: tuple[tuple[int, ...], ...]  # for each router, where its outputs lead
    entries: tuple[int, ...]  # for each node, the router that takes its messages
    exits: tuple[int, ...]  # and the one that delivers to it
    shape: tuple[int, int] | None = None  # router = row * columns + column

    @property
    def nodes(self) -> int:
        return len(self.entries)

    @property
    def routers(self) -> int:
        return len(self.neighbours)

    @property
    def direct(self) -> bool:
        return self.topology not in ("butterfly", "benes")

    @cached_property
    def links(self) -> list[tuple[int, int]]:
        """(from, to). A link from a router to itself is a port that carries nothing."""
        return [(start, end) for start, ends in enumerate(self.neighbours) for end in ends]

    @property
    def channels(self) -> int:
        return len(self.links) + 2 * self.nodes

    def way_in(self, node: int) -> int:
        return len(self.links) + node

    def way_out(self, node: int) -> int:
        return len(self.links) + self.nodes + node

    @cached_property
    def inputs(self) -> list[list[int]]:
        """The channels that each router reads, its nodes' last."""
        inputs: list[list[int]] = [[] for _ in self.neighbours]
        for link, (_, end) in enumerate(self.links):
            inputs[end].append(link)
        for node, router in enumerate(self.entries):
            inputs[router].append(self.way_in(node))
        return inputs

    @cached_property
    def outputs(self) -> list[list[int]]:
        """The links that lead from each router to another."""
        outputs: list[list[int]] = [[] for _ in self.neighbours]
        for link, (start, end) in enumerate(self.links):
            if start != end:
                outputs[start].append(link)
        return outputs

    @cached_property
    def distances(self) -> Ints:
        """Links on a shortest path from each router to each node: (routers, nodes)."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import shortest_path

        starts, ends = np.array(self.links, np.int32).reshape(-1, 2).T
        backwards = coo_array((np.ones(len(ends)), (ends, starts)), (self.routers, self.routers))
        hops = shortest_path(backwards.tocsr(), unweighted=True, indices=np.array(self.exits))
        return np.minimum(hops.T, UNREACHABLE).astype(np.int32)

    @property
    def node_distances(self) -> Ints:
        """(from node, to node)."""
        return self.distances[list(self.entries)]
