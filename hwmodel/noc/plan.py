"""What the three architectures share: traffic that goes through a network, and its columns."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fec._spec import DecoderSpec
from hwmodel.architecture import Activity, BrokenSchedule, Plan, Span
from hwmodel.cost import Column
from hwmodel.memory import Bank, total_bits, word_lengths
from hwmodel.noc import benes, routing, simulator
from hwmodel.noc.network import Network
from hwmodel.noc.nodes import Nodes
from hwmodel.noc.settings import NocArchitecture
from hwmodel.noc.traffic import Delivery, Traffic


class Phase(NamedTuple):
    """An LDPC iteration, or half a turbo iteration. The next starts when it has ended."""

    traffic: Traffic
    delivery: Delivery
    start: int = 0
    fill: int = 0  # the cycles before `start` in which the nodes already work


@dataclass(frozen=True, eq=False)
class Fabric:
    """A network with its routing, as the nodes see it."""

    network: Network
    routing: str
    collision: str
    injection_rate: Fraction

    def carry(self, traffic: Traffic) -> Delivery:
        if self.network.topology == "benes":
            return benes.simulate(self.network, traffic, self.injection_rate)
        tables = routing.build(self.network, self.routing, self.collision)
        return simulator.simulate(self.network, tables, traffic, self.injection_rate)


class Workload(Plan):
    """A decoder on a network. Nothing is simulated until a figure is asked for."""

    def __init__(
        self, design: NocArchitecture, decoder: DecoderSpec, fabric: Fabric, node_type: str
    ) -> None:
        self.design, self.decoder, self.fabric, self.node_type = design, decoder, fabric, node_type
        self.network = fabric.network
        self.words = word_lengths(decoder)

    @property
    @abstractmethod
    def phases(self) -> list[Phase]:
        """Of one iteration at full traffic."""

    @abstractmethod
    def nodes(self) -> Nodes:
        """Only for a decoder with word lengths."""

    @abstractmethod
    def core_banks(self) -> list[Bank]:
        """Only for a decoder with word lengths."""

    @cached_property
    def cycles(self) -> int:
        """Of the network's clock, for one iteration at full traffic."""
        return max(phase.start + phase.delivery.cycles for phase in self.phases)

    @property
    def networks(self) -> int:
        return 1

    def measured(self, activity: Activity | None) -> tuple[list[Phase], float]:
        """Phases that are typical of this activity, and the cycles of an iteration."""
        return self.phases, self.cycles

    def banks(self) -> tuple[Bank, ...] | None:
        return None if self.words is None else (*self.core_banks(), *self.network_banks())

    def network_banks(self) -> list[Bank]:
        nodes = self.nodes()
        return [replace(nodes.fifos(), count=self.networks), *nodes.tables()]

    def link_loads(self) -> NDArray[np.float64]:
        """For each channel, the share of the cycles in which it carries a message."""
        return _loads(self.phases)

    def fifo_depths(self) -> NDArray[np.int32]:
        return np.asarray(np.max([phase.delivery.depth for phase in self.phases], axis=0))

    def network_columns(self, phases: list[Phase]) -> dict[str, Column]:
        network, fabric = self.network, self.fabric
        latency = np.concatenate([phase.delivery.latency for phase in phases])
        hops = np.concatenate([phase.delivery.hops for phase in phases])
        scale = len(self.phases) / len(phases)
        return {
            "topology": network.topology,
            "degree": self.design.links_per_node,
            "nodes": network.nodes,
            "routing": None if network.topology == "benes" else fabric.routing,
            "injection_rate": float(fabric.injection_rate),
            "node_type": self.node_type if network.direct else None,
            "messages_per_iteration": round(len(latency) * scale),
            "remote_messages": round(sum(phase.traffic.remote for phase in phases) * scale),
            "mean_hops": float(hops.mean()) if len(hops) else 0.0,
            "mean_latency_cycles": float(latency.mean()) if len(hops) else 0.0,
            "max_latency_cycles": int(latency.max(initial=0)),
            "max_link_load": float(_loads(phases)[: len(network.links)].max(initial=0)),
            "max_fifo_depth": int(self.fifo_depths().max()),
            "network_memory_bits": total_bits(self.network_banks()) if self.words else None,
        }

    def timeline(self) -> list[Span]:
        spans = []
        slot = float(1 / self.fabric.injection_rate)
        for index, (traffic, delivery, start, fill) in enumerate(self.phases):
            for node in range(self.network.nodes):
                unit = f"node {node + index % self.networks * self.network.nodes}"
                jobs = np.flatnonzero((traffic.job_node == node) & (traffic.job_slots > 0))
                spans += [Span(unit, "fill", start - fill, start)] * (fill > 0)
                now = start
                for job in jobs[np.argsort(delivery.start[jobs])]:
                    first = start + int(delivery.start[job])
                    spans += [Span(unit, "stall", now, first)] * (first > now)
                    now = first + int(traffic.job_slots[job] * slot)
                    spans.append(Span(unit, self.decoder.code.family, first, now))
                end = start + delivery.cycles
                spans += [Span(unit, "stall", now, end)] * (end > now)
        return spans

    def verify(self) -> str:
        for traffic, delivery, *_ in self.phases:
            waited = traffic.wakes >= 0
            delivered = delivery.load[self.network.way_out(0) :].sum()
            if delivered != traffic.messages or any(delivery.receiver != traffic.destination):
                raise BrokenSchedule("a message did not reach its node exactly once")
            if any(delivery.start[traffic.wakes[waited]] < delivery.arrived[waited]):
                raise BrokenSchedule("a row started before one of its bits had arrived")
        count = sum(phase.traffic.messages for phase in self.phases)
        return f"each of an iteration's {count} messages reached its node exactly once"


def _loads(phases: list[Phase]) -> NDArray[np.float64]:
    carried = np.sum([phase.delivery.load for phase in phases], axis=0)
    return np.asarray(carried / sum(phase.delivery.cycles for phase in phases))
