"""`noc-ldpc`: the decoder of Condo and Masera (2011)."""

from fractions import Fraction
from typing import Any, ClassVar

from fec._ldpc.code import LdpcCode
from fec._ldpc.decoder import LdpcDecoder
from fec._settings import Section, Whole
from fec._spec import CodeSpec
from hwmodel.architecture import Activity, Defaults, Positive
from hwmodel.area import Area
from hwmodel.cost import Column, Cost
from hwmodel.noc.ldpc_work import Dependencies, LdpcWork, MappingName
from hwmodel.noc.nodes import TECHNOLOGY_NM, memory_mm2
from hwmodel.noc.plan import Fabric
from hwmodel.noc.settings import NocArchitecture, Shape


class Chip(Section):
    """A synthesized torus. `frame_energy_uj` is by code length, for WiMAX at rate 1/2."""

    shape: Shape
    message_stop: bool
    sav: bool
    area_mm2: Positive
    frame_energy_uj: dict[Whole, Positive]


class Synthesis(Section):
    source: str
    word_bits: Whole
    most_edges: Whole
    mean_iterations: dict[Whole, Positive]
    chips: tuple[Chip, ...]
    core_logic_mm2: Positive


class NocLdpc(NocArchitecture):
    SECTION_KEYS: ClassVar = (*NocArchitecture.NETWORK_KEYS, "mapping", "dependencies")
    DEFAULT_NODES: ClassVar = 25

    mapping: MappingName = "metis"
    dependencies: Dependencies = "wait"
    ldpc: Defaults
    synthesis: Synthesis

    @property
    def routing_name(self) -> str:
        return "o1turn" if self.topology == "torus" and not self.routing else super().routing_name

    def defaults(self, code: CodeSpec) -> Defaults:
        if not isinstance(code, LdpcCode):
            raise self.refusal(
                code, "it is no LDPC code; noc-turbo takes turbo codes", "architecture"
            )
        return self.ldpc

    def plan(self, decoder: Any) -> "Condo2011Plan":
        return Condo2011Plan(self, decoder)


class Condo2011Plan(LdpcWork):
    design: NocLdpc

    def __init__(self, design: NocLdpc, decoder: LdpcDecoder) -> None:
        rate = design.injection_rate or Fraction(1)
        fabric = Fabric(design.network, design.routing_name, design.collision, rate)
        super().__init__(design, decoder, fabric, "ap", design.mapping, design.dependencies)

    def cost(self, activity: Activity | None = None) -> Cost:
        rate = float(self.fabric.injection_rate)
        phases, cycles = self.measured(activity)
        area = self._area()
        return Cost(
            k=self.code.k,
            clock_mhz=float(self.design.clock_mhz),
            iterations=self.iterations(activity),
            cycles_per_iteration=cycles,
            overhead_cycles=self.sav_slots,
            peak_cycles=self.work_slots / rate,
            utilization=self.work_slots / rate / cycles,
            banks=self.banks(),
            area=area,
            extra=self.network_columns(phases)
            | {
                "network_area_mm2": self.nodes().area().mm2 if area else None,
                "area_scope": "decoder" if area else None,
                **self._energy(),
            },
        )

    def _chip(self) -> Chip | None:
        """The published design that this is, if any."""
        synthesis, words = self.design.synthesis, self.words or {}
        if (
            self.network.topology != "torus"
            or self.node_type != ("fa" if self.stops_messages else "ap")
            or {words.get("app_bits"), words.get("message_bits")} != {synthesis.word_bits}
            or len(self.rows.bits) > synthesis.most_edges
        ):
            return None
        own = (sorted(self.network.shape or ()), self.stops_messages, self.sav)
        return next(
            (c for c in synthesis.chips if (sorted(c.shape), c.message_stop, c.sav) == own), None
        )

    def _area(self) -> Area | None:
        synthesis = self.design.synthesis
        if chip := self._chip():
            return Area(float(chip.area_mm2), TECHNOLOGY_NM, True, synthesis.source)
        if self.words is None:
            return None
        source = f"{synthesis.source}, with this code's memories and network"
        return Area(self.estimated_mm2(), TECHNOLOGY_NM, False, source)

    def estimated_mm2(self) -> float:
        assert self.words
        synthesis, nodes = self.design.synthesis, self.network.nodes
        logic = synthesis.core_logic_mm2 * nodes * self.words["app_bits"] / synthesis.word_bits
        return float(logic) + memory_mm2(self.core_banks()) + self.nodes().area().mm2

    def _energy(self) -> dict[str, Column]:
        chip, code, synthesis = self._chip(), self.code, self.design.synthesis
        measured = code.settings.get("standard") == "wimax-ldpc" and 2 * code.k == code.n
        if not (
            chip and measured and code.n in chip.frame_energy_uj.keys() & synthesis.mean_iterations
        ):
            return {"energy_nj": None, "energy_kind": None}
        frame_nj = 1000 * chip.frame_energy_uj[code.n]
        energy = frame_nj / (code.k * synthesis.mean_iterations[code.n])
        return {"energy_nj": float(energy), "energy_kind": "published"}
