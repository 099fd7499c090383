"""Area and power of the multi-mode decoder, from the published layouts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from fec._settings import Scale, Section, Whole, whole
from hwmodel.architecture import Positive
from hwmodel.area import Area, normalized_area
from hwmodel.cost import Column, Cost
from hwmodel.noc.metrics import area_efficiency, energy_nj
from hwmodel.noc.plan import Workload

Size = Annotated[Whole, Field(ge=1)]
_PUBLISHED_NETWORK = ("kautz", 3, "ssp-fl", "delay", "pp")
_COLUMNS = ("network_area_mm2", "area_scope", "area_efficiency", "power_mw", "energy_nj")


class Mode(Section):
    clock_mhz: Positive
    power_mw: Positive


class Layout(Section):
    nodes: Size
    most_edges: Size
    most_steps: Size
    area_mm2: Positive
    noc_clock_mhz: Positive
    ldpc: Mode
    turbo: Mode

    def capacity(self, family: str) -> int:
        return self.most_edges if family == "ldpc" else self.most_steps


class Synthesis(Section):
    source: str
    technology_nm: Positive
    memory_share: Scale
    network_share: Scale
    layouts: Annotated[dict[str, Layout], Field(min_length=1)]

    def applied(
        self, cost: Cost, plan: Workload, size: int, own_words: Mapping[str, Any], name: str | None
    ) -> Cost:
        """`cost` with its area and energy, for a code of `size` edges or trellis steps.

        Away from a layout, area grows with the nodes and the word lengths, the memories' share
        with a code that does not fit, and the network's with the ports. Power follows area and
        clock.
        """
        if plan.words is None:
            return replace(cost, extra={**cost.extra, **dict.fromkeys((*_COLUMNS, "energy_kind"))})
        family, nodes, fabric = plan.decoder.code.family, plan.network.nodes, plan.fabric

        def unlikeness(name: str) -> tuple[int, int]:
            layout = self.layouts[name]
            return max(size - layout.capacity(family), 0), abs(layout.nodes - nodes)

        name = name or min(self.layouts, key=unlikeness)
        layout, degree = self.layouts[name], plan.design.links_per_node
        own = {key: whole(bits) for key, bits in own_words.items() if key in plan.words}
        words = sum(plan.words[key] for key in own) / sum(own.values()) if own else 1
        alike = float(layout.area_mm2) * nodes / layout.nodes * words
        more_room = max(size / layout.capacity(family) - nodes / layout.nodes, 0)
        network = alike * float(self.network_share) * (degree + 1) / (_PUBLISHED_NETWORK[1] + 1)
        mm2 = alike * float(1 - self.network_share) + network
        mm2 += float(layout.area_mm2 * self.memory_share) * words * more_room
        built = (plan.network.topology, degree, fabric.routing, fabric.collision, plan.node_type)
        keys = plan.decoder.settings["decoder"]
        published = (
            (built, nodes, more_room) == (_PUBLISHED_NETWORK, layout.nodes, 0)
            and all(plan.words[key] == bits for key, bits in own.items())
            and keys["early_stop"] != "sav"
        )
        mm2 = float(layout.area_mm2) if published else mm2
        source = f"{self.source}, implementation {name}"
        area = Area(mm2, float(self.technology_nm), published, source, post_layout=True)

        mode = layout.ldpc if family == "ldpc" else layout.turbo
        power = float(mode.power_mw / mode.clock_mhz / layout.area_mm2) * cost.clock_mhz * mm2
        clocks = (cost.clock_mhz, cost.extra["noc_clock_mhz"])
        as_measured = published and clocks == (float(mode.clock_mhz), float(layout.noc_clock_mhz))
        at_65_nm = normalized_area(mm2, area.technology_nm)
        figures: tuple[Column, ...] = (
            network,
            "decoder",
            area_efficiency(cost.peak_mbps, cost.iterations, cost.clock_mhz, at_65_nm),
            power,
            energy_nj(power, cost.peak_mbps, cost.iterations),
        )
        extra = dict(zip(_COLUMNS, figures, strict=True))
        extra["energy_kind"] = "published" if as_measured else "estimated"
        return replace(cost, area=area, extra={**cost.extra, **extra})
