"""The Benes network: time slots keep messages apart at the outputs, and paths inside."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

import numpy as np

from hwmodel.noc import routing, simulator
from hwmodel.noc.network import Ints, Network
from hwmodel.noc.traffic import Delivery, Traffic


def simulate(network: Network, traffic: Traffic, injection_rate: Fraction) -> Delivery:
    """Messages queue only at the ports, and then pass one register in each stage.

    Any set of messages for different outputs gets through at once, so the slots are those
    that a single crossbar would give, serving the longest queue first.
    """
    assert network.shape
    stages, ports = network.shape[0], network.nodes
    crossbar = Network("benes", ((),), (0,) * ports, (0,) * ports)
    slots = simulator.simulate(
        crossbar, routing.build(crossbar, "ssp-fl"), traffic, injection_rate, stages
    )
    links = paths(network, traffic.source, traffic.destination, slots.arrived)
    load = np.bincount(links.ravel(), minlength=len(network.links)).astype(np.int32)
    return replace(
        slots,
        hops=np.full(traffic.messages, stages - 1, np.int32),
        load=np.append(load, slots.load),
        depth=np.append(np.zeros_like(load), slots.depth),
        busy=np.repeat(slots.busy, network.routers),
    )


def paths(network: Network, source: Ints, destination: Ints, slot: Ints) -> Ints:
    """The links of each message, (messages, stages - 1), by the looping algorithm."""
    assert network.shape
    stages, width = network.shape
    half = stages // 2
    links = np.zeros((len(slot), 2 * half), np.int32)
    # Each message's router in its stage, from both ends towards the middle.
    near, far = source // 2, destination // 2
    for stage in range(half):
        bit = half - 1 - stage
        routers = [(slot.astype(np.int64) * width + end).tolist() for end in (near, far)]
        side = _sides(routers[0], routers[1], stage)
        links[:, stage] = 2 * (stage * width + near) + side
        output = far >> bit & 1
        near, far = (end & ~(1 << bit) | side << bit for end in (near, far))
        links[:, -1 - stage] = 2 * ((stages - 2 - stage) * width + far) + output
    return links


def _sides(near: list[int], far: list[int], stage: int) -> Ints:
    """0 or 1 for each message, different for two that meet in a router at either end."""
    rivals: list[list[int]] = [[] for _ in near]
    for routers in (near, far):
        met: dict[int, list[int]] = defaultdict(list)
        for message, router in enumerate(routers):
            for other in met[router]:
                rivals[message].append(other)
                rivals[other].append(message)
            met[router].append(message)
    side = [-1] * len(near)
    for first in range(len(near)):
        loop = [(first, first >> stage & 1)]  # a free choice, which spreads the load
        while loop:
            message, choice = loop.pop()
            if side[message] < 0:
                side[message] = choice
                loop += [(other, 1 - choice) for other in rivals[message]]
    return np.array(side, np.int32)
