"""Routing tables, and the order in which a router serves its inputs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hwmodel.noc.network import UNREACHABLE, Ints, Network

MOST_DEFLECTIONS = 16  # after which a message waits, so that none circles for ever


@dataclass(frozen=True, eq=False)
class Routing:
    # (tables, routers, nodes, choices): the channels towards a node, padded with -1.
    table: Ints
    longest_first: bool  # otherwise round robin
    deflections: int = 0

    def tables_for(self, messages: int) -> Ints:
        """The table that each message follows: O1Turn's coin, the same in every run."""
        mixed = np.arange(messages, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(31)) * np.uint64(0xBF58476D1CE4E5B9)
        return np.asarray((mixed >> np.uint64(40)) % np.uint64(len(self.table)), np.int32)


@lru_cache(maxsize=64)
def build(network: Network, name: str, collision: str = "delay") -> Routing:
    if name == "o1turn":
        table = np.stack([_dimension_order(network, first) for first in (0, 1)])[..., None]
    elif name == "asp-ft" or not network.direct:
        table = _all_shortest(network)[None]
    else:
        table = _single_shortest(network)[None, ..., None]
    for node, router in enumerate(network.exits):
        table[:, router, node] = -1
        table[:, router, node, 0] = network.way_out(node)
    deflections = MOST_DEFLECTIONS if collision == "deflect" else 0
    return Routing(np.ascontiguousarray(table, np.int32), name != "ssp-rr", deflections)


def _single_shortest(network: Network) -> Ints:
    """Floyd-Warshall, in which a path gives way only to a strictly shorter one."""
    length = np.full((network.routers, network.routers), UNREACHABLE, np.int32)
    first_link = np.full_like(length, -1)
    for link, (start, end) in reversed(list(enumerate(network.links))):
        length[start, end], first_link[start, end] = 1, link
    np.fill_diagonal(length, 0)
    for via in range(network.routers):
        through = length[:, via, None] + length[via]
        first_link = np.where(through < length, first_link[:, via, None], first_link)
        length = np.minimum(length, through)
    return first_link


def _all_shortest(network: Network) -> Ints:
    distances = network.distances
    choices = max(1, *map(len, network.outputs))
    table = np.full((network.routers, network.nodes, choices), -1, np.int32)
    for router, links in enumerate(network.outputs):
        found = np.zeros(network.nodes, np.int32)
        for link in links:
            closer = np.flatnonzero(distances[network.links[link][1]] == distances[router] - 1)
            table[router, closer, found[closer]] = link
            found[closer] += 1
    return table


def _dimension_order(network: Network, first: int) -> Ints:
    """Along one dimension of a torus the short way round, then along the other."""
    assert network.shape
    here, there = np.indices((network.nodes, network.nodes))
    table = np.full_like(here, -1)
    for axis in (1 - first, first):
        size = network.shape[axis]
        start, end = (np.divmod(node, network.shape[1])[axis] for node in (here, there))
        ahead = (end - start) % size
        # Halfway round, odd and even places go opposite ways, which spreads the load.
        forwards = (2 * ahead < size) | ((2 * ahead == size) & (start % 2 == 0))
        table = np.where(ahead > 0, 4 * here + 2 * axis + forwards, table)
    return table.astype(np.int32)
