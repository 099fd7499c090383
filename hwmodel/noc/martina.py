"""`noc-turbo`: the decoders of Martina, Masera, Moussa and Baghdadi (2011)."""

from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from fec._settings import Name, SettingError, Whole
from fec._spec import CodeSpec
from fec._turbo.code import TurboCode
from hwmodel.architecture import Activity, Defaults, Positive
from hwmodel.cost import Cost
from hwmodel.noc.metrics import energy_nj
from hwmodel.noc.nodes import PAYLOAD_BITS
from hwmodel.noc.plan import Fabric
from hwmodel.noc.settings import NocArchitecture, Steps
from hwmodel.noc.turbo_work import Siso, TurboWork, sub_blocks

_POWER_RATES, _POWER_CLOCK_MHZ = (1 / 3, 1 / 2, 1), 200
Interleaver = Literal["code", "random", "s-random", "circular-shift"]


class NocTurbo(NocArchitecture):
    SECTION_KEYS: ClassVar = (
        *NocArchitecture.NETWORK_KEYS,
        *("siso_latency", "interleaver", "interleaver_size"),
    )
    DEFAULT_NODES: ClassVar = 16

    siso_latency: Steps | None = None
    interleaver: Annotated[Interleaver, Name] = "code"
    interleaver_size: Annotated[Whole, Field(ge=1, le=131_072)] | None = None
    turbo: Defaults
    # By "topology degree" and routing, at each of _POWER_RATES.
    node_power_mw: dict[str, dict[str, tuple[Positive, Positive, Positive]]]

    def defaults(self, code: CodeSpec) -> Defaults:
        if not isinstance(code, TurboCode):
            raise self.refusal(
                code, "it is no turbo code; noc-ldpc takes LDPC codes", "architecture"
            )
        own = {
            "sub_blocks": sub_blocks(code, self.network.nodes),
            "schedule": "serial" if self.network.direct else "shuffled",
        }
        return self.turbo.model_copy(update={"decoder": self.turbo.decoder | own})

    def plan(self, decoder: Any) -> "MartinaPlan":
        if self.interleaver_size and self.interleaver == "code":
            problem = "it needs an interleaver: random, s-random or circular-shift"
            raise SettingError("hardware.interleaver_size", self.interleaver_size, problem)
        return MartinaPlan(self, decoder)


class MartinaPlan(TurboWork):
    design: NocTurbo

    def __init__(self, design: NocTurbo, decoder: Any) -> None:
        rate = design.injection_rate or Fraction(1)
        fabric = Fabric(design.network, design.routing_name, design.collision, rate)
        size = design.interleaver_size or decoder.code.steps
        other = None if design.interleaver == "code" else (design.interleaver, size)
        super().__init__(design, decoder, fabric, Siso(design.siso_latency), other)
        if other:
            self.notes = (
                f"the hardware figures are for a {other[0]} interleaver of {size} steps,"
                " and error rates for the code's own",
            )

    def cost(self, activity: Activity | None = None) -> Cost:
        rate, direct = float(self.fabric.injection_rate), self.network.direct
        # Equation 1 for a direct network, and the rule of Table 2 for an indirect one.
        peak_slots = self.work_slots + (2 * self.latency_steps if direct else 0)
        area = self.nodes().area() if self.words else None
        area = area and replace(area, mm2=area.mm2 * self.networks)
        cost = Cost(
            k=self.k,
            clock_mhz=float(self.design.clock_mhz),
            iterations=self.iterations(activity),
            cycles_per_iteration=self.cycles,
            overhead_cycles=0,
            peak_cycles=peak_slots / rate,
            utilization=self.work_slots / rate / self.cycles,
            banks=self.banks(),
            area=area,
        )
        power = self._power_mw()
        extra = self.network_columns(self.phases) | {
            "network_area_mm2": area.mm2 if area else None,
            "area_scope": "network" if area else None,
            # They would flatter the design, whose SISO units have no published area.
            "architecture_efficiency": None,
            "delivered_efficiency": None,
            "power_mw": power,
            "energy_nj": power and energy_nj(power, cost.throughput_mbps, cost.iterations),
            "energy_kind": "estimated" if power else None,
        }
        return replace(cost, extra=extra)

    def _power_mw(self) -> float | None:
        """Of the network, from the paper's mean for a node, where it gives one."""
        design, rate = self.design, float(self.fabric.injection_rate)
        topology = "kautz" if design.topology == "de-bruijn" else design.topology
        table = design.node_power_mw.get(f"{topology} {design.links_per_node}", {})
        if not self.words or self.fabric.routing not in table or rate < _POWER_RATES[0]:
            return None
        node = np.interp(rate, _POWER_RATES, [float(mw) for mw in table[self.fabric.routing]])
        nodes = self.nodes()
        width = nodes.packet_bits / replace(nodes, payload_bits=PAYLOAD_BITS).packet_bits
        return float(node * width * self.network.nodes * design.clock_mhz / _POWER_CLOCK_MHZ)
