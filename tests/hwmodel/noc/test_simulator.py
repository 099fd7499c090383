import dataclasses
import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hwmodel.noc import benes, layered, model, routing, simulator, topologies
from hwmodel.noc.plan import Fabric
from hwmodel.noc.traffic import Traffic, interleaved

NETWORKS = {
    "ring": [(1,), (2,), (5,), (8,)],
    "torus": [(4,), (6,), (0, 4, (4, 3)), (16,)],
    "honeycomb": [(4,), (8,), (0, 3, (3, 4)), (0, 3, (4, 3))],
    "de-bruijn": [(2, 2), (7, 2), (8, 3), (12, 4)],
    "kautz": [(3, 2), (8, 2), (11, 3), (9, 4)],
    "butterfly": [(2,), (4,), (16,)],
    "benes": [(2,), (8,), (16,)],
}
KINDS = [
    (topology, name, collision)
    for topology in NETWORKS
    for name in ("ssp-rr", "ssp-fl", "asp-ft", "o1turn")
    for collision in ("delay", "deflect")
    if (name != "o1turn" or topology == "torus")
    and (collision == "delay" or topology not in topologies.INDIRECT)
    and (topology != "benes" or name == "ssp-fl")
]
rates = st.sampled_from([Fraction(1), Fraction(1, 2), Fraction(1, 3), Fraction(17, 30)])


@st.composite
def cases(draw, topology, name, collision):
    network = topologies.build(topology, *draw(st.sampled_from(NETWORKS[topology])))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    kind, size = draw(st.sampled_from(["turbo", "hot spot", "ldpc"])), draw(st.integers(1, 90))
    if kind == "ldpc":
        steps = [random.permutation(24)[: 4 * d].reshape(4, d) for d in random.integers(1, 6, 5)]
        node_of = random.integers(0, network.nodes, 20, np.int32)
        traffic = layered.traffic(layered.Rows.from_steps(steps), node_of)
    else:
        target = random.permutation(size) if kind == "turbo" else np.full(size, size - 1)
        traffic = interleaved(target, network.nodes, *draw(st.sampled_from([(1, 1), (3, 2)])))
    return Fabric(network, name, collision, draw(rates)), traffic


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind[0] != "benes"], ids="-".join)
@settings(max_examples=8)
@given(data=st.data())
def test_the_compiled_simulator_equals_the_model(kind, data):
    fabric, traffic = data.draw(cases(*kind))
    tables = routing.build(fabric.network, *kind[1:])
    plain = model.simulate(fabric.network, tables, traffic, fabric.injection_rate)
    np.testing.assert_equal(dataclasses.asdict(fabric.carry(traffic)), dataclasses.asdict(plain))


def cuts(network, random):
    """Sets of routers: the halves of each grid dimension, index ranges and random halves."""
    index = np.arange(network.routers)
    columns = network.shape[1] if network.shape else network.routers
    yield from (index < network.routers // 2, index % columns < columns // 2, index % 2 == 0)
    yield from (random.permutation(index) < network.routers // 2 for _ in range(5))


@pytest.mark.parametrize("kind", KINDS, ids="-".join)
@settings(max_examples=15)
@given(data=st.data())
def test_every_message_arrives_once_and_no_bound_is_beaten(kind, data):
    fabric, traffic = data.draw(cases(*kind))
    network, result = fabric.network, fabric.carry(traffic)
    source, destination = traffic.source, traffic.destination

    assert result.receiver.tolist() == destination.tolist()
    sent, received = result.load[network.way_in(0) :].reshape(2, -1)
    assert sent.tolist() == np.bincount(source, minlength=network.nodes).tolist()
    assert received.tolist() == np.bincount(destination, minlength=network.nodes).tolist()
    assert len({*zip(destination.tolist(), result.arrived.tolist(), strict=True)}) == len(source)
    flow = np.zeros(network.routers, int)
    for (start, end), load in zip(network.links, result.load, strict=False):
        assert start != end or load == 0
        flow[start] -= load
        flow[end] += load
    np.add.at(flow, list(network.entries), sent)
    np.add.at(flow, list(network.exits), -received)
    assert not flow.any()

    shortest = network.node_distances[source, destination]
    assert (result.hops >= shortest).all()
    assert kind[2] == "deflect" or (result.hops == shortest).all()
    assert (result.latency >= (1 if kind[0] == "benes" else 2) * (result.hops + 1)).all()
    waited = traffic.wakes >= 0
    assert (result.start[traffic.wakes[waited]] >= result.arrived[waited]).all()

    assert result.cycles > (sent.max() - 1) / fabric.injection_rate
    assert result.cycles >= received.max()
    for inside in cuts(network, np.random.default_rng(0)):
        leaving = inside[np.array(network.entries)[source]]
        leaving &= ~inside[np.array(network.exits)[destination]]
        links = sum(bool(inside[start] and not inside[end]) for start, end in network.links)
        assert result.cycles * links >= leaving.sum()


def burst(sources, destinations):
    """One message from each source, all in cycle 0."""
    count, as_ints = len(sources), lambda values: np.array(values, np.int32)
    ones = np.ones(count, np.int32)
    jobs = as_ints(range(count))
    return Traffic(as_ints(sources), ones, jobs, 0 * ones, as_ints(destinations), -ones)


def test_a_collision_by_hand():
    """Two messages meet at node 0 of a ring after one hop, and want its one way out."""
    ring, traffic = topologies.build("ring", 8), burst([1, 7], [0, 0])
    waits = Fabric(ring, "ssp-fl", "delay", Fraction(1)).carry(traffic)
    assert (waits.arrived.tolist(), waits.hops.tolist()) == ([4, 5], [1, 1])
    turns = Fabric(ring, "ssp-fl", "deflect", Fraction(1)).carry(traffic)
    assert (turns.arrived.tolist(), turns.hops.tolist()) == ([4, 8], [1, 3])


def test_a_fifo_is_as_deep_as_its_backlog():
    """Two streams of 20 share one way out, so together their FIFOs come to hold 20 more."""
    traffic = interleaved(np.zeros(60, int), 3)
    traffic = traffic.only(traffic.source > 0)
    ring = topologies.build("ring", 3)
    result = Fabric(ring, "ssp-fl", "delay", Fraction(1)).carry(traffic)
    assert result.cycles == 2 + 39 + 2
    assert sorted(result.depth[ring.inputs[0]]) == [0, 10, 11]


def test_o1turn_takes_each_of_its_two_paths_half_the_time():
    torus = topologies.build("torus", 25)
    traffic = interleaved(np.full(25 * 400, 12 * 400), 25)
    result = Fabric(torus, "o1turn", "delay", Fraction(1)).carry(traffic.only(traffic.source == 0))
    used = {link: load for link, load in zip(torus.links, result.load, strict=False) if load}
    paths = [(0, 1, 2, 7, 12), (0, 5, 10, 11, 12)]
    assert used.keys() == {link for path in paths for link in itertools.pairwise(path)}
    assert 170 < used[0, 1] < 230


@settings(max_examples=30)
@given(cases("benes", "ssp-fl", "delay"))
def test_benes_paths_join_their_ports_and_never_meet_in_a_slot(case):
    fabric, traffic = case
    network, slots = fabric.network, fabric.carry(traffic).arrived
    paths = benes.paths(network, traffic.source, traffic.destination, slots)
    for path, source, destination in zip(paths, traffic.source, traffic.destination, strict=True):
        router = network.entries[source]
        for link in path:
            start, router_after = network.links[link]
            assert start == router
            router = router_after
        assert router == network.exits[destination]
    used = [(slot, link) for slot, path in zip(slots, paths, strict=True) for link in path]
    assert len(set(used)) == len(used)


def test_unsound_traffic_is_refused():
    ring = topologies.build("ring", 4)
    tables = routing.build(ring, "ssp-fl")
    with pytest.raises(ValueError, match=r"destination should lie in 0\.\.3"):
        simulator.simulate(ring, tables, burst([0], [4]))
    circular = dataclasses.replace(burst([0, 1], [1, 0]), wakes=np.array([1, 0], np.int32))
    with pytest.raises(ValueError, match="wait for each other"):
        simulator.simulate(ring, tables, circular)
