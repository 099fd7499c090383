"""What a decoder costs and delivers on one architecture, as a plain value."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from hwmodel.area import Area, efficiency
from hwmodel.memory import Bank, total_bits

Column = str | int | float | None


def throughput_mbps(k: int, clock_mhz: float, cycles_per_frame: float) -> float:
    return k * clock_mhz / cycles_per_frame


@dataclass(frozen=True)
class Cost:
    """A frame takes `overhead_cycles`, and `cycles_per_iteration` for each of its `iterations`.

    `peak_cycles` is an iteration by the paper's equation. `utilization` is the share of an
    iteration's lane-cycles that do useful work. Float decoders have no `banks` and no `area`.
    `extra` are an architecture's own columns.
    """

    k: int
    clock_mhz: float
    iterations: float
    cycles_per_iteration: float
    overhead_cycles: float
    peak_cycles: float
    utilization: float
    banks: tuple[Bank, ...] | None
    area: Area | None
    extra: Mapping[str, Column] = field(default_factory=dict)

    @property
    def cycles_per_frame(self) -> float:
        return self.overhead_cycles + self.iterations * self.cycles_per_iteration

    @property
    def throughput_mbps(self) -> float:
        return throughput_mbps(self.k, self.clock_mhz, self.cycles_per_frame)

    @property
    def peak_mbps(self) -> float:
        return throughput_mbps(self.k, self.clock_mhz, self.iterations * self.peak_cycles)

    @property
    def latency_us(self) -> float:
        return self.cycles_per_frame / self.clock_mhz

    @property
    def memory_bits(self) -> int | None:
        return None if self.banks is None else total_bits(self.banks)

    def efficiency(self, mbps: float) -> float | None:
        if self.area is None:
            return None
        return efficiency(mbps, self.iterations, self.clock_mhz, self.area.normalized_mm2)

    def columns(self) -> dict[str, Column]:
        """The figures of `feclab hw --json` and `points.csv`. None stands for an empty cell."""
        area = self.area
        kind = "published" if area and area.published else "estimated"
        return {
            "clock_mhz": _tidy(self.clock_mhz),
            "cycles_per_iteration": _tidy(self.cycles_per_iteration),
            "cycles_per_frame": _tidy(self.cycles_per_frame),
            "throughput_mbps": self.throughput_mbps,
            "peak_mbps": self.peak_mbps,
            "latency_us": self.latency_us,
            "utilization": self.utilization,
            "memory_bits": self.memory_bits,
            "area_mm2": area.mm2 if area else None,
            "area_kind": kind if area else None,
            "technology_nm": _tidy(area.technology_nm) if area else None,
            "architecture_efficiency": self.efficiency(self.peak_mbps),
            "delivered_efficiency": self.efficiency(self.throughput_mbps),
            **self.extra,
        }

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, keys: Mapping[str, Any]) -> "Cost":
        known = {entry.name: keys[entry.name] for entry in fields(cls)}
        if keys["banks"] is not None:
            known["banks"] = tuple(Bank(**bank) for bank in keys["banks"])
        if keys["area"] is not None:
            known["area"] = Area(**keys["area"])
        return cls(**known)


def _tidy(number: float) -> int | float:
    return int(number) if number == int(number) else number
