"""A turbo decoder's nodes, each a SISO unit with one stretch of the trellis."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fec._settings import SettingError
from fec._turbo.code import TurboCode
from hwmodel.memory import Bank
from hwmodel.noc import interleavers, traffic
from hwmodel.noc.nodes import Nodes
from hwmodel.noc.plan import Fabric, Phase, Workload
from hwmodel.noc.settings import NocArchitecture

PIPELINE_CYCLES = 4  # of each half iteration, besides the window and the network


@dataclass(frozen=True)
class Siso:
    latency_steps: int | None  # None for the window, and any acquisition before it
    slots_per_step: int = 1
    packs_symbol: bool = True  # otherwise each value of a symbol is a message


def sub_blocks(code: TurboCode, nodes: int) -> int:
    """The nodes that get any trellis steps."""
    return min(nodes, code.steps)


class TurboWork(Workload):
    def __init__(
        self,
        design: NocArchitecture,
        decoder: Any,
        fabric: Fabric,
        siso: Siso,
        interleaver: tuple[str, int] | None = None,
    ) -> None:
        usual = "ap" if fabric.routing == "asp-ft" else "pp"
        node_type = design.node_type or (usual if fabric.network.direct else "fa")
        super().__init__(design, decoder, fabric, node_type)
        self.code: TurboCode = decoder.code
        self.siso, self.interleaver = siso, interleaver
        self.keys = decoder.settings["decoder"]
        self.steps = interleaver[1] if interleaver else self.code.steps
        self.share = -(-self.steps // self.network.nodes)
        self.shuffled = self.keys["schedule"] == "shuffled"
        inputs = self.code.trellis.inputs
        self.values = inputs if self.keys.get("extrinsic") == "bit" else 2**inputs - 1
        self.messages_per_step = 1 if siso.packs_symbol else self.values
        self.window: int = min(self.keys.get("window") or self.share, self.share)
        usual_latency: int = self.window + self.keys.get("acquisition", 0)
        self.latency_steps = usual_latency if siso.latency_steps is None else siso.latency_steps
        self._refuse_other_schedules()
        if self.shuffled and not interleaver:
            latency = np.array([phase.delivery.latency for phase in self.phases], np.int64)
            top, bottom = fabric.injection_rate.as_integer_ratio()
            ticks = self.keys["delay"] - (-latency * top // bottom)
            self.decoder = decoder.with_delays(np.repeat(ticks, inputs, axis=1))

    def _refuse_other_schedules(self) -> None:
        needed = {
            "sub_blocks": (sub_blocks(self.code, self.network.nodes), "a node has one sub-block"),
            "radix": (2**self.code.trellis.inputs, "a node takes one trellis step at a time"),
            "window_order": ("backward-forward", "a node sends its values in order"),
        }
        if self.network.direct:
            needed["schedule"] = ("serial", "a node takes the two half iterations in turn")
        for key, (value, reason) in needed.items():
            if self.keys[key] != value:
                problem = f"{reason} in {self.design.title}; leave it out, or give {value}"
                raise SettingError(f"decoder.{key}", self.keys[key], problem)

    @property
    def networks(self) -> int:
        return 2 if self.shuffled else 1

    @property
    def k(self) -> int:
        return self.steps * self.code.trellis.inputs if self.interleaver else self.code.k

    @property
    def work_slots(self) -> float:
        """Of one iteration, if the nodes never waited."""
        return 2 * self.steps * self.siso.slots_per_step / self.network.nodes / self.networks

    @cached_property
    def phases(self) -> list[Phase]:
        inputs, siso = self.code.trellis.inputs, self.siso
        if self.interleaver:
            natural = interleavers.build(*self.interleaver)
        else:
            natural = self.code.permutation[::inputs] // inputs
        latency = self.latency_steps * siso.slots_per_step / self.fabric.injection_rate
        fill = math.ceil(latency) + PIPELINE_CYCLES
        phases, start = [], 0
        for target in (np.argsort(natural), natural):
            half = traffic.interleaved(
                target, self.network.nodes, siso.slots_per_step, self.messages_per_step
            )
            start += fill
            phases.append(Phase(half, self.fabric.carry(half), start, fill))
            start = 0 if self.shuffled else start + phases[-1].delivery.cycles
        return phases

    def nodes(self) -> Nodes:
        assert self.words
        payload = self.words["extrinsic_bits"] * self.values // self.messages_per_step
        deliveries = [phase.delivery for phase in self.phases]
        addresses = self.share * self.messages_per_step
        return Nodes(self.network, self.node_type, deliveries, payload, addresses)

    def core_banks(self) -> list[Bank]:
        assert self.words
        words, trellis, nodes = self.words, self.code.trellis, self.network.nodes
        metrics = len(trellis.next_state) * words["metric_bits"]
        channel = (trellis.inputs + 2 * trellis.parities) * words["llr_bits"]
        sisos = nodes * self.networks
        banks = [
            Bank("channel", nodes, self.share, channel),
            # A half iteration reads one while the network fills the other.
            Bank("extrinsics", 2 * nodes, self.share, self.values * words["extrinsic_bits"], 2),
            Bank("window metrics", sisos, self.window, metrics, 2),
        ]
        if self.keys["boundary"] == "message-passing":
            banks.append(
                Bank("boundaries", nodes, 2 * (-(-self.share // self.window) + 1), metrics)
            )
        return banks
