"""Which node decodes which row of an LDPC code."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hwmodel.noc import layered, routing, simulator
from hwmodel.noc.interleavers import shuffled
from hwmodel.noc.layered import Rows
from hwmodel.noc.network import Ints, Network

_MOST_SEEDS = 8
_EFFORT = 1_500_000  # seeds x edges x nodes: a large problem gets fewer seeds
_IMBALANCE_PER_MILLE = 10


def at_random(rows: Rows, network: Network) -> Ints:
    """As many rows on each node, drawn at random."""
    return (shuffled(len(rows.degrees)) % network.nodes).astype(np.int32)


def with_metis(rows: Rows, network: Network) -> Ints:
    """The fastest of several METIS partitions, each placed so that messages go a short way.

    METIS balances the work and cuts few messages, but knows nothing of rows that wait for each
    other. One routing judges every candidate, so curves that differ in routing share a mapping.
    """
    judge = routing.build(network, "asp-ft")
    distance = network.node_distances.astype(np.int64)

    def placed(part_of: Ints) -> Ints:
        flow = np.zeros_like(distance)
        np.add.at(flow, (part_of[rows.row], part_of[rows.next_row]), 1)
        return _placement(flow, distance)[part_of]

    return min(
        map(placed, _partitions(rows, network.nodes)),
        key=lambda nodes: simulator.simulate(network, judge, layered.traffic(rows, nodes)).cycles,
    )


def _partitions(rows: Rows, parts: int) -> Iterator[Ints]:
    import pymetis
    from scipy.sparse import coo_array

    count = len(rows.degrees)
    apart = rows.row != rows.next_row
    if count < 3 * parts or not apart.any():  # METIS would leave parts empty, and print about it
        yield np.arange(count, dtype=np.int32) % np.int32(parts)
        return
    ends = (rows.row[apart], rows.next_row[apart])
    graph = coo_array((np.ones(len(ends[0]), np.int64), ends), (count, count)).tocsr()
    graph = (graph + graph.T).tocsr()
    adjacency = pymetis.CSRAdjacency(graph.indptr.tolist(), graph.indices.tolist())
    work, messages = np.maximum(rows.degrees, 1).tolist(), graph.data.tolist()
    for seed in range(min(max(_EFFORT // (len(rows.bits) * parts), 1), _MOST_SEEDS)):
        for recursive in (True, False):
            options = pymetis.Options(seed=seed)
            if not recursive:
                options.ufactor = _IMBALANCE_PER_MILLE
            found = pymetis.part_graph(
                parts,
                adjacency,
                vweights=work,
                eweights=messages,
                recursive=recursive,
                options=options,
            )
            yield np.array(found.vertex_part, np.int32)


def _placement(flow: NDArray[np.int64], distance: NDArray[np.int64]) -> Ints:
    """Each part's node. Two parts swap for as long as that shortens the messages' way."""
    node_of = np.arange(len(flow), dtype=np.int32)
    # Floats hold these sums exactly, and multiply faster.
    out = (flow - np.diag(np.diag(flow))).astype(np.float64)
    way = (distance - distance[0, 0]).astype(np.float64)  # all 0 in an indirect network
    own = None
    improved = True
    while improved:
        improved = False
        for part in range(len(flow)):
            if own is None:
                own = np.einsum("ij,ij->i", out, way) + np.einsum("ij,ij->j", out, way)
            moved = way @ out[part] + out[:, part] @ way + out @ way[part] + way[:, part] @ out
            between = (out[part] + out[:, part]) * (way[part] + way[:, part])
            change = moved + between - own - own[part]
            if change[other := int(change.argmin())] < 0:
                for swapped in (node_of, way, way.T):
                    swapped[[part, other]] = swapped[[other, part]]
                own, improved = None, True
    return node_of
