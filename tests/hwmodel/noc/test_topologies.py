import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fec._settings import SettingError
from hwmodel.noc.network import UNREACHABLE
from hwmodel.noc.topologies import build

NAMES = ("ring", "torus", "honeycomb", "de-bruijn", "kautz", "butterfly", "benes")


@pytest.mark.parametrize(
    ("network", "diameter"),
    [
        (("ring", 9), 4),
        (("torus", 25), 4),
        (("torus", 0, 4, (6, 3)), 4),
        (("de-bruijn", 64, 2), 6),
        (("de-bruijn", 27, 3), 3),
        (("kautz", 12, 3), 2),  # the Kautz graph proper, of D^2 + D nodes
        (("kautz", 80, 4), 3),
        (("butterfly", 16), 3),
        (("benes", 16), 6),
    ],
)
def test_diameters(network, diameter):
    assert build(*network).node_distances.max() == diameter


def test_self_loops():
    def loops(*network):
        return sum(start == end for start, end in build(*network).links)

    for nodes in (8, 16, 32, 64):
        assert [loops("kautz", nodes, degree) for degree in (2, 3, 4)] == [2, 0, 4]
        assert [loops("de-bruijn", nodes, degree) for degree in (2, 3, 4)] == [2, 4, 4]
    assert (loops("kautz", 22, 3), loops("kautz", 35, 3)) == (2, 3)


@pytest.mark.parametrize("topology", ["torus", "honeycomb"])
@pytest.mark.parametrize("shape", [(2, 2), (2, 4), (6, 3), (3, 6), (2, 5), (4, 8)])
def test_the_links_of_a_grid_go_both_ways(topology, shape):
    links = build(topology, 0, 0, shape).links
    assert Counter(links) == Counter((end, start) for start, end in links)
    assert len(links) == shape[0] * shape[1] * (4 if topology == "torus" else 3)


@pytest.mark.parametrize(
    ("network", "key", "words"),
    [
        (("torus", 23), "nodes", "nearest valid choice is 22 (2x11), then 24 (4x6)"),
        (("honeycomb", 9), "nodes", "nearest valid choice is 8 (2x4), then 10 (2x5)"),
        (("butterfly", 14), "ports", "nearest valid choice is 16, then 8"),
        (("benes", 1), "ports", "nearest valid choice is 2"),
        (("ring", 0), "nodes", "nearest valid choice is 1"),
        (("ring", 1000), "nodes", "nearest valid choice is 256"),
        (("de-bruijn", 8, 1), "degree", "disconnected; the nearest valid choice is 2"),
        (("kautz", 8, 1), "degree", "disconnected; the nearest valid choice is 2"),
        (("kautz", 4, 4), "degree", "nearest valid choice is 3, or 5 nodes"),
        (("honeycomb", 0, 3, (1, 8)), "shape", "disconnected"),
        (("honeycomb", 0, 3, (1, 8)), "shape", "nearest valid choice is 2x4"),
        (("honeycomb", 0, 3, (5, 5)), "shape", "nearest valid choice is 4x6"),
        (("ring", 0, 2, (6, 3)), "shape", "give nodes: 18"),
    ],
)
def test_an_impossible_network_is_refused_with_the_nearest_choice(network, key, words):
    with pytest.raises(SettingError) as refusal:
        build(*network)
    assert refusal.value.key == f"hardware.{key}"
    assert words in refusal.value.problem


@settings(max_examples=150)
@given(
    st.sampled_from(NAMES),
    st.integers(-1, 40) | st.just(300),
    st.integers(0, 10),
    st.none() | st.tuples(st.integers(0, 7), st.integers(0, 7)),
)
def test_following_the_advice_leads_to_a_connected_network(topology, nodes, degree, shape):
    keys = {"nodes": nodes, "degree": degree}
    keys["shape"] = shape if topology in ("torus", "honeycomb") else None
    for _ in range(3):
        try:
            network = build(topology, **keys)
            break
        except SettingError as refusal:
            advice = re.search(r"nearest valid choice is (\d+)(?:x(\d+))?", refusal.problem)
            key = refusal.key.removeprefix("hardware.").replace("ports", "nodes")
            keys[key] = (int(advice[1]), int(advice[2])) if advice[2] else int(advice[1])
    assert network.node_distances.max() < UNREACHABLE
