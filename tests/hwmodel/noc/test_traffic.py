from fractions import Fraction

import numpy as np
import pytest

from fec._families import build_code
from hwmodel.noc import interleavers, layered, mapping, topologies
from hwmodel.noc.plan import Fabric


@pytest.mark.parametrize("name", ["random", "s-random", "circular-shift"])
@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 16, 40, 1000])
def test_an_interleaver_is_a_permutation(name, size):
    assert sorted(interleavers.build(name, size)) == list(range(size))


@pytest.mark.parametrize(("size", "spread"), [(16, 2), (40, 3), (1000, 15), (4096, 32)])
def test_s_random_keeps_its_spread(size, spread):
    values = interleavers.s_random(size)
    for gap in range(1, spread + 1):
        assert np.abs(values[gap:] - values[:-gap]).min() > spread


def test_random_choices_are_the_same_in_every_release():
    assert interleavers.shuffled(8).tolist() == [3, 2, 1, 6, 0, 7, 4, 5]


def wimax(n, rate):
    code = build_code({"standard": "wimax-ldpc", "n": n, "rate": rate})
    return code, layered.Rows.from_steps(code.graph.steps())


def test_each_bit_goes_round_the_rows_of_its_column():
    code, rows = wimax(576, "2/3A")
    matrix = code.graph.matrix().toarray()
    traffic = layered.traffic(rows, np.arange(len(matrix), dtype=np.int32))
    for bit, column in enumerate(matrix.T):
        own, checks = rows.bits == bit, np.flatnonzero(column).tolist()
        assert traffic.source[own].tolist() == checks
        assert traffic.destination[own].tolist() == [*checks[1:], checks[0]]
        assert traffic.wakes[own].tolist() == [*checks[1:], -1]


def test_metis_sends_far_fewer_messages_than_a_random_mapping():
    (_, rows), torus = wimax(2304, "1/2"), topologies.build("torus", 25)
    fabric = Fabric(torus, "o1turn", "delay", Fraction(1))
    metis, random = (
        layered.traffic(rows, method(rows, torus))
        for method in (mapping.with_metis, mapping.at_random)
    )
    assert random.remote == pytest.approx(7296 * 24 / 25, rel=0.01)
    assert metis.remote < 0.72 * random.remote
    # Two different nodes of this torus are 2.5 links apart on average.
    assert fabric.carry(metis).hops.sum() / metis.remote < 2.4
    assert 7296 / 25 < fabric.carry(metis).cycles < fabric.carry(random).cycles
    assert np.bincount(metis.source).max() < 1.05 * 7296 / 25


@pytest.mark.parametrize("network", [("kautz", 7, 2), ("torus", 9), ("butterfly", 8)])
def test_no_swap_improves_a_placement(network):
    distance = topologies.build(*network).node_distances.astype(np.int64)
    flow = np.random.default_rng(1).integers(0, 50, distance.shape)
    node_of = mapping._placement(flow, distance)
    assert sorted(node_of) == list(range(len(flow)))
    least = (flow * distance[np.ix_(node_of, node_of)]).sum()
    for one, other in zip(*np.triu_indices(len(flow), 1), strict=True):
        swapped = node_of.copy()
        swapped[[one, other]] = swapped[[other, one]]
        assert (flow * distance[np.ix_(swapped, swapped)]).sum() >= least


@pytest.mark.parametrize("nodes", [1, 32, 48, 96])
def test_few_rows_for_each_node_map_without_a_word_from_metis(nodes, capfd):
    _, rows = wimax(576, "5/6")
    node_of = mapping.with_metis(rows, topologies.build("kautz", nodes, 3))
    assert np.bincount(node_of).max() <= 96 // nodes + 1
    assert capfd.readouterr() == ("", "")
