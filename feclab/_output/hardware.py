"""What `feclab hw` prints."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict

from rich.console import Console
from rich.table import Table

from feclab._errors import RunFailure
from feclab._hardware import columns
from feclab._output.summary import grouped_warnings
from feclab._output.terminal import table
from feclab._records import CurveRecord
from hwmodel.architecture import BrokenSchedule, Plan
from hwmodel.cost import Cost

# Each column's heading and format.
_DELIVERED = {
    "clock_mhz": ("MHz", "g"),
    "cycles_per_frame": ("cycles\na frame", ",.0f"),
    "latency_us": ("latency\nus", ",.2f"),
    "throughput_mbps": ("Mb/s", ",.1f"),
    "peak_mbps": ("peak\nMb/s", ",.1f"),
    "memory_bits": ("memory\nbits", ","),
    "area_mm2": ("area\nmm2", ".3f"),
    "architecture_efficiency": ("AE", ".2f"),
}
_ITERATION = {
    "cycles_per_iteration": ("cycles an\niteration", ",.0f"),
    "work_cycles": ("work", ","),
    "fill_cycles": ("fill", ","),
    "stall_cycles": ("stalls", ","),
    "idle_lanes": ("idle\nlanes", ".0%"),
    "utilization": ("utilization", ".0%"),
    "switch_cycles": ("cycles to\nswitch", ","),
}
_ALWAYS = (*_DELIVERED, "cycles_per_iteration", "utilization")


def _cost(record: CurveRecord) -> Cost | None:
    return Cost.from_json(record.hardware["cost"]) if record.hardware else None


def print_warnings(console: Console, more: Iterable[str], records: Sequence[CurveRecord]) -> None:
    for warning in [*more, *grouped_warnings(records)]:
        console.print(f"warning: {warning}", style="yellow")


def as_json(records: Sequence[CurveRecord]) -> str:
    """A curve without hardware has its row too, with null for every figure."""
    rows = []
    for record in records:
        cost = _cost(record)
        banks = cost.banks if cost else None
        rows.append(
            {
                "curve": record.name,
                "architecture": record.hardware["architecture"] if record.hardware else None,
                "iterations": record.settings["decoder"].get("iterations"),
                **(cost.columns() if cost else dict.fromkeys(_ALWAYS)),
                "area_source": cost.area.source if cost and cost.area else None,
                "banks": banks and [asdict(bank) | {"bits": bank.bits} for bank in banks],
                **(record.hardware["details"] if record.hardware else {}),
                **record.varied,
            }
        )
    return json.dumps(rows, indent=2)


def print_costs(console: Console, records: Sequence[CurveRecord], *, banks: bool) -> None:
    if not console.is_terminal:
        console.width = 400
    records = [record for record in records if record.hardware]
    console.print(_table(records, _DELIVERED))
    console.print()
    console.print(_table(records, _ITERATION))
    console.print()
    costs = {record.name: cost for record in records if (cost := _cost(record))}
    if banks:
        console.print(_banks(costs))
        console.print()
    console.print(
        "At the iteration limit. AE is in bit/cycle/iteration/mm2 at 65 nm, from the peak."
    )
    areas = [cost.area for cost in costs.values() if cost.area]
    for published, source in dict.fromkeys((area.published, area.source) for area in areas):
        console.print(f"Area {'as published in' if published else '~ estimated from'} {source}.")


def _table(records: Sequence[CurveRecord], shown: Mapping[str, tuple[str, str]]) -> Table:
    """Without the columns that are empty for every curve."""
    rows, known = [], [columns(record) for record in records]
    shown = {key: how for key, how in shown.items() if any(k.get(key) is not None for k in known)}
    for record, figures in zip(records, known, strict=True):
        cells = {
            key: "" if figures.get(key) is None else format(figures[key], form)
            for key, (_, form) in shown.items()
        }
        if "area_mm2" in cells and figures["area_kind"] == "estimated":
            cells["area_mm2"] = "~" + cells["area_mm2"]
        rows.append([record.name, *cells.values()])
    return table(["curve", *(heading for heading, _ in shown.values())], rows, numbers_from=1)


def _banks(costs: Mapping[str, Cost]) -> Table:
    rows = [
        ["" if index else name, bank.name]
        + [f"{size:,}" for size in (bank.count, bank.depth, bank.width, bank.ports, bank.bits)]
        for name, cost in costs.items()
        for index, bank in enumerate(cost.banks or ())
    ]
    headers = ("curve", "memory", "banks", "depth", "width", "ports", "bits")
    return table(headers, rows, numbers_from=2)


def print_checks(console: Console, plans: Mapping[str, Plan]) -> None:
    for name, plan in plans.items():
        try:
            console.print(f"{name}: {plan.verify() or 'this architecture has no such check'}")
        except BrokenSchedule as error:
            raise RunFailure(f"{name}: the schedule is not valid: {error}") from None
