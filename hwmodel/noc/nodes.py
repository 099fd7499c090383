"""The memories of a network's nodes, and its area from Martina et al. (2011)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hwmodel.area import Area
from hwmodel.memory import Bank
from hwmodel.noc.network import Ints, Network
from hwmodel.noc.traffic import Delivery

TECHNOLOGY_NM = 130

# Fitted to the 18 networks of the paper's Table 7, in µm².
_FIFO_BIT = 55.0
_REGISTER_BIT = 52.0
_CROSSPOINT_BIT = 7.0
_ARBITER_PER_PORT_PAIR = 220.0
_MEMORY_BIT = 2.1
_MEMORY_BANK = 8300.0
_SHALLOWEST_FIFO = 3

# Its Table 2, in mm²: a router, and the interfaces that send and receive for two ports.
_INDIRECT = {"butterfly": (0.0210, 0.0052, 0.0045), "benes": (0.0065, 0.0098, 0.0045)}
_INDIRECT_PORTS, PAYLOAD_BITS = 16, 8


def index_bits(count: int) -> int:
    """The width of an index into `count` things.

    >>> index_bits(64), index_bits(80), index_bits(1)
    (6, 7, 0)
    """
    return (count - 1).bit_length()


def memory_mm2(banks: Sequence[Bank]) -> float:
    return sum(_MEMORY_BIT * bank.bits + _MEMORY_BANK * bank.count for bank in banks) / 1e6


@dataclass(frozen=True, eq=False)
class Nodes:
    """What the nodes must hold to carry `deliveries`, the phases of one iteration.

    `fa` packets carry their node and address. `pp` ones carry only the node, and the receiver
    looks the address up. `ap` ones carry neither, and each router replays stored commands.
    """

    network: Network
    node_type: str
    deliveries: Sequence[Delivery]
    payload_bits: int
    addresses: int  # places for messages in one node

    @property
    def fifo_depths(self) -> Ints:
        """For each link, then for each node's way in."""
        depths = np.max([delivery.depth for delivery in self.deliveries], axis=0)
        return np.asarray(depths[: self.network.way_out(0)])

    @property
    def route_bits(self) -> int:
        """A Benes packet names its output in every stage."""
        bits = index_bits(self.network.nodes)
        return 2 * bits - 1 if self.network.topology == "benes" else bits

    @property
    def packet_bits(self) -> int:
        route = 0 if self.node_type == "ap" else self.route_bits
        address = index_bits(self.addresses) if self.node_type == "fa" else 0
        return self.payload_bits + route + address

    def fifos(self) -> Bank:
        return Bank("FIFOs of all ports", 1, int(self.fifo_depths.sum()), self.packet_bits, 2)

    def tables(self) -> list[Bank]:
        nodes, way_in = self.network.nodes, self.network.way_in(0)
        load = np.sum([delivery.load[way_in:] for delivery in self.deliveries], axis=0)
        sent, received = load.reshape(2, nodes).max(axis=1)
        addressed = sent if self.node_type == "fa" else received
        banks = [Bank("locations", nodes, int(addressed), index_bits(self.addresses))]
        if self.node_type == "ap":
            # A word for each cycle of work: the FIFOs to read, and a setting of the crossbar.
            ports = max(map(len, self.network.inputs))
            depth = math.ceil(sum(delivery.busy.mean() for delivery in self.deliveries))
            banks.append(Bank("routing", nodes, depth, ports + index_bits(math.factorial(ports))))
        else:
            banks.append(Bank("identifiers", nodes, int(sent), self.route_bits))
        return [bank for bank in banks if bank.bits]

    def area(self) -> Area:
        network = self.network
        if not network.direct:
            router, sender, receiver = _INDIRECT[network.topology]
            mm2 = network.routers * router + network.nodes // 2 * (sender + receiver)
            published = (network.nodes, self.payload_bits) == (_INDIRECT_PORTS, PAYLOAD_BITS)
            source = "Martina et al. 2011, Table 2 (the network alone)"
            return Area(mm2 * self.payload_bits / PAYLOAD_BITS, TECHNOLOGY_NM, published, source)
        ports = np.array([len(inputs) for inputs in network.inputs])
        words = np.maximum(self.fifo_depths, _SHALLOWEST_FIFO).sum()
        per_bit = _FIFO_BIT * words + _REGISTER_BIT * ports.sum() + _CROSSPOINT_BIT * ports @ ports
        arbiters = 0 if self.node_type == "ap" else _ARBITER_PER_PORT_PAIR * ports @ ports
        mm2 = float(per_bit * self.packet_bits + arbiters) / 1e6 + memory_mm2(self.tables())
        source = "Martina et al. 2011, Table 7 (the network alone)"
        return Area(mm2, TECHNOLOGY_NM, False, source)
