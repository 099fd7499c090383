"""A layered LDPC decoder's nodes, each a serial core with its share of the rows."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray

from fec._ldpc.decoder import LdpcDecoder
from fec._ldpc.graph import Graph
from fec._settings import Name, SettingError
from hwmodel.architecture import Activity
from hwmodel.memory import Bank
from hwmodel.noc import layered, mapping
from hwmodel.noc.interleavers import shuffled
from hwmodel.noc.network import Ints, Network
from hwmodel.noc.nodes import Nodes, index_bits
from hwmodel.noc.plan import Fabric, Phase, Workload
from hwmodel.noc.settings import NocArchitecture

MappingName = Annotated[Literal["metis", "random"], Name]
Dependencies = Annotated[Literal["wait", "ignore"], Name]

SENT_HISTOGRAM = "messages_sent"
_DRAWS = 4  # of the bits that have stopped


def sav_latency(checks: int, nodes: int) -> float:
    """Cycles to sort the syndromes, and again to sum them (Condo and Masera 2011, VI-A)."""
    return 2 * checks / nodes


def sav_banks(checks: int, nodes: int) -> list[Bank]:
    depth = -(-checks // nodes)
    banks = [
        Bank("SAV syndromes", 2 * nodes, depth, 1),
        Bank("SAV shuffle controls", 1, depth, nodes * index_bits(nodes)),
        Bank("SAV addresses", nodes, depth, 1 + index_bits(depth)),
    ]
    return [bank for bank in banks if bank.bits]


@lru_cache(maxsize=32)
def _rows(graph: Graph) -> layered.Rows:
    return layered.Rows.from_steps(graph.steps())


@lru_cache(maxsize=64)
def _mapped(graph: Graph, network: Network, name: str) -> Ints:
    return (mapping.with_metis if name == "metis" else mapping.at_random)(_rows(graph), network)


class LdpcWork(Workload):
    def __init__(
        self,
        design: NocArchitecture,
        decoder: LdpcDecoder,
        fabric: Fabric,
        usual_node_type: str,
        mapping_name: str,
        dependencies: str,
    ) -> None:
        self.stops_messages = decoder.threshold is not None
        adaptive = self.stops_messages or not fabric.network.direct
        node_type = design.node_type or ("fa" if adaptive else usual_node_type)
        super().__init__(design, decoder, fabric, node_type)
        self.code, self.graph, self.mapping_name = decoder.code, decoder.graph, mapping_name
        self.rows = _rows(self.graph)
        self.checks, self.waits = len(self.rows.degrees), dependencies == "wait"
        self.sav = decoder.stop == "sav"
        if decoder.schedule != "layered":
            problem = f"{design.title} passes each bit from row to row; give layered"
            raise SettingError("decoder.schedule", decoder.schedule, problem)
        if decoder.differential:
            problem = f"{design.title} passes each bit from row to row; give row-by-row"
            raise SettingError("decoder.double_diagonals", "differential", problem)
        if self.stops_messages and node_type != "fa":
            problem = "decoder.message_stop makes the order of arrival unforeseeable; give fa"
            raise SettingError("hardware.node_type", node_type, problem)
        if self.checks < self.network.nodes:
            problem = f"its {self.checks} rows leave some nodes empty; give at most {self.checks}"
            raise design.refusal(self.code, problem, "nodes")
        if not self.waits:
            self.notes = (
                "with `dependencies: ignore` rows read stale values, which the error rates omit",
            )

    @property
    def uses_traffic(self) -> bool:
        return self.stops_messages

    @property
    def work_slots(self) -> float:
        """Of one iteration, if the nodes never waited."""
        return len(self.rows.bits) / self.network.nodes

    @property
    def sav_slots(self) -> float:
        return sav_latency(self.checks, self.network.nodes) if self.sav else 0

    @cached_property
    def node_of(self) -> Ints:
        return _mapped(self.graph, self.network, self.mapping_name)

    @cached_property
    def phases(self) -> list[Phase]:
        traffic = layered.traffic(self.rows, self.node_of)
        if not self.waits:
            traffic = replace(traffic, wakes=np.full_like(traffic.wakes, -1))
        return [Phase(traffic, self.fabric.carry(traffic))]

    def measured(self, activity: Activity | None) -> tuple[list[Phase], float]:
        """Iterations in which each column's bits have stopped as often as they did on average."""
        if not activity or SENT_HISTOGRAM not in activity.histograms:
            return super().measured(activity)
        share = self._sent_share(activity)
        phases = []
        for draw in range(_DRAWS):
            alive = shuffled(len(share), draw) + 0.5 < share * len(share)
            traffic = self.phases[0].traffic.only(alive[self.rows.bits])
            phases.append(Phase(traffic, self.fabric.carry(traffic)))
        return phases, float(np.mean([phase.delivery.cycles for phase in phases]))

    def _sent_share(self, activity: Activity) -> NDArray[np.float64]:
        """For each bit. The histogram has a bin for each bit, or for each block of them."""
        graph, counted = self.graph, activity.histograms[SENT_HISTOGRAM]
        bins = graph.columns if len(counted) <= graph.columns else graph.columns * graph.z
        block = graph.columns * graph.z // bins
        sent = np.pad(np.asarray(counted, np.float64), (0, bins - len(counted)))
        edges = np.bincount(self.rows.bits // block, minlength=bins)
        return np.repeat(sent / np.maximum(edges * activity.iterations * activity.frames, 1), block)

    @cached_property
    def most_rows(self) -> int:
        return int(np.bincount(self.node_of).max())

    @property
    def places(self) -> int:
        """A node's memories give every row the room of the longest."""
        return self.most_rows * int(self.rows.degrees.max())

    def nodes(self) -> Nodes:
        assert self.words
        payload = self.words["app_bits"] + self.stops_messages  # the flag of a last message
        return Nodes(self.network, self.node_type, [self.phases[0].delivery], payload, self.places)

    def message_banks(self) -> list[Bank]:
        assert self.words
        return [Bank("messages", self.network.nodes, self.places, self.words["message_bits"], 2)]

    def core_banks(self) -> list[Bank]:
        assert self.words
        nodes, width = self.network.nodes, self.words["app_bits"] + self.stops_messages
        banks = [Bank("posteriors", nodes, self.places, width, 2), *self.message_banks()]
        return banks + (sav_banks(self.checks, nodes) if self.sav else [])
