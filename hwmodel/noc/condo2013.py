"""`noc-multimode`: the turbo and LDPC decoder of Condo, Martina and Masera (2013)."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from fec._ldpc.code import LdpcCode
from fec._settings import SettingError, Whole, choices
from fec._spec import CodeSpec
from fec._turbo.code import TurboCode
from hwmodel.architecture import Activity, Defaults, Positive
from hwmodel.cost import Cost
from hwmodel.memory import Bank
from hwmodel.noc.layouts import Synthesis
from hwmodel.noc.ldpc_work import Dependencies, LdpcWork, MappingName
from hwmodel.noc.plan import Fabric
from hwmodel.noc.reconfiguration import Buffers
from hwmodel.noc.settings import SLOWEST_RATE, NocArchitecture, Steps
from hwmodel.noc.turbo_work import Siso, TurboWork, sub_blocks

Count = Annotated[Whole, Field(ge=1, le=10**9)]
Limit = Annotated[Whole, Field(ge=0, le=10_000)]


class NocMultimode(NocArchitecture):
    """`clock_mhz` is that of the cores. `layout` makes it one chip, which refuses larger codes."""

    SECTION_KEYS: ClassVar = (
        *NocArchitecture.NETWORK_KEYS,
        *("noc_clock_mhz", "siso_latency", "mapping", "dependencies", "buses", "buffer_words"),
        *("max_dropped_iterations", "max_earlier_frames", "channel_change_hz"),
    )
    DEFAULT_NODES: ClassVar = 22
    DEFAULT_DEGREE: ClassVar = 3

    turbo_clock_mhz: Positive | None = None
    noc_clock_mhz: Positive | None = None
    siso_latency: Steps | None = None
    mapping: MappingName
    dependencies: Dependencies
    cycles_per_step: Annotated[Whole, Field(ge=1, le=100)]
    buses: Count
    buffer_words: Count
    max_dropped_iterations: Limit
    max_earlier_frames: Limit
    channel_change_hz: Positive
    ldpc: Defaults
    turbo: Defaults
    synthesis: Synthesis
    layout: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _two_clocks(cls, keys: dict[str, Any]) -> dict[str, Any]:
        if not isinstance(clocks := keys.get("clock_mhz"), Mapping):
            return keys
        if clocks.keys() != {"ldpc", "turbo"}:
            problem = "should be a number, or both clocks, such as {ldpc: 200, turbo: 170}"
            raise SettingError("hardware.clock_mhz", dict(clocks), problem)
        return keys | {"clock_mhz": clocks["ldpc"], "turbo_clock_mhz": clocks["turbo"]}

    @model_validator(mode="after")
    def _one_chip(self) -> Self:
        if not self.network.direct:
            raise self._refuse("topology", "its cores sit in a direct network, such as kautz")
        if self.layout not in (None, *self.synthesis.layouts):
            known = choices(self.layout, self.synthesis.layouts, "layouts")
            raise self._refuse("layout", f"unknown name; {known}")
        if self.injection_rate and self.noc_clock_mhz:
            problem = "it is clock_mhz over noc_clock_mhz here; give only one of the two"
            raise self._refuse("injection_rate", problem)
        return self

    def resolved(self) -> dict[str, Any]:
        keys = super().resolved()
        if "turbo_clock_mhz" in keys:
            keys["clock_mhz"] = {"ldpc": keys["clock_mhz"], "turbo": keys.pop("turbo_clock_mhz")}
        return keys

    @property
    def buffers(self) -> Buffers:
        limits = (self.max_dropped_iterations, self.max_earlier_frames)
        return Buffers(self.network.nodes, self.buses, self.buffer_words, *limits)

    def core_clock_mhz(self, code: CodeSpec) -> Fraction:
        return (code.family == "turbo" and self.turbo_clock_mhz) or self.clock_mhz

    def fabric(self, code: CodeSpec) -> Fabric:
        """Without its own clock, the network is as fast as the paper says that it needs to be."""
        double_binary = isinstance(code, TurboCode) and code.trellis.inputs > 1
        rate = self.injection_rate or (Fraction(3, 5) if double_binary else Fraction(2, 3))
        if self.noc_clock_mhz:
            core = self.core_clock_mhz(code)
            rate = (core / self.noc_clock_mhz).limit_denominator(10**6)
            if not SLOWEST_RATE <= rate <= 1:
                problem = f"should be 1 to 100 times the cores' clock, which is {float(core):g} MHz"
                raise self._refuse("noc_clock_mhz", problem)
        return Fabric(self.network, self.routing_name, self.collision, rate)

    def defaults(self, code: CodeSpec) -> Defaults:
        if isinstance(code, LdpcCode):
            return self.ldpc
        if not isinstance(code, TurboCode):
            raise self.refusal(code, "it is neither a turbo nor an LDPC code", "architecture")
        own = {"sub_blocks": sub_blocks(code, self.network.nodes)}
        return self.turbo.model_copy(update={"decoder": self.turbo.decoder | own})

    def plan(self, decoder: Any) -> "MultimodePlan":
        code, fabric = decoder.code, self.fabric(decoder.code)
        plan: MultimodePlan
        if code.family == "ldpc":
            plan = _LdpcMode(self, decoder, fabric, "pp", self.mapping, self.dependencies)
        else:
            siso = Siso(self.siso_latency, self.cycles_per_step, packs_symbol=False)
            plan = _TurboMode(self, decoder, fabric, siso)
        if self.layout:
            most = self.synthesis.layouts[self.layout].capacity(code.family)
            if plan.size > most:
                unit = "edges" if code.family == "ldpc" else "trellis steps"
                raise self.refusal(code, f"it has {plan.size} {unit}, and there is room for {most}")
        return plan


class _LdpcMode(LdpcWork):
    design: NocMultimode

    @property
    def size(self) -> int:
        return len(self.rows.bits)

    def message_banks(self) -> list[Bank]:
        """Two magnitudes for a row, and for an edge its sign and which of the two it takes."""
        assert self.words
        nodes = self.network.nodes
        return [
            Bank("minima", nodes, 2 * self.most_rows, self.words["message_bits"], 2),
            Bank("signs and choices", nodes, self.places, 2, 2),
        ]

    def cost(self, activity: Activity | None = None) -> Cost:
        return replace(_cost(self, activity), overhead_cycles=self.sav_slots)


class _TurboMode(TurboWork):
    design: NocMultimode

    @property
    def size(self) -> int:
        return self.steps

    def cost(self, activity: Activity | None = None) -> Cost:
        return _cost(self, activity)


MultimodePlan = _LdpcMode | _TurboMode


def _cost(plan: MultimodePlan, activity: Activity | None) -> Cost:
    """In cycles of the cores' clock."""
    design, code, rate = plan.design, plan.decoder.code, plan.fabric.injection_rate
    phases, cycles = plan.measured(activity)
    clock = design.core_clock_mhz(code)
    cost = Cost(
        k=code.k,
        clock_mhz=float(clock),
        iterations=plan.iterations(activity),
        cycles_per_iteration=cycles * float(rate),
        overhead_cycles=0,
        peak_cycles=plan.work_slots,
        utilization=plan.work_slots / (cycles * float(rate)),
        banks=plan.banks(),
        area=None,
        extra=plan.network_columns(phases) | {"noc_clock_mhz": float(clock / rate)},
    )
    own = (design.ldpc if code.family == "ldpc" else design.turbo).quantization
    return design.synthesis.applied(cost, plan, plan.size, own, design.layout)
