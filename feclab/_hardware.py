"""A curve's hardware as the store keeps it, and its cost at a measured point."""

from dataclasses import replace
from typing import Any

from fec import _families
from feclab._records import CurveRecord
from feclab._tally import Tally
from hwmodel import catalogue
from hwmodel.architecture import Activity, Architecture, Plan
from hwmodel.cost import Column, Cost

# The columns that follow the measured activity, with their names in `points.csv`.
_MEASURED = {"throughput_mbps": "mean_throughput_mbps", "latency_us": "mean_latency_us"}


def recorded(design: Architecture, plan: Plan) -> dict[str, Any]:
    """The whole design is kept only where a point's cost needs the plan again."""
    return {
        "architecture": design.architecture,
        "title": design.title,
        "cost": plan.cost().to_json(),
        "details": plan.details(),
        "design": design.resolved() if plan.uses_traffic else None,
    }


def columns(record: CurveRecord) -> dict[str, Column]:
    """The row of `feclab hw`, at the iteration limit. It is empty without hardware."""
    return Cost.from_json(record.hardware["cost"]).columns() if record.hardware else {}


def measured_columns(record: CurveRecord, tallies: list[Tally]) -> list[dict[str, Column]]:
    """For each tally, `columns` and then the figures at its mean iterations and traffic."""
    if record.hardware is None:
        return []
    cost, design = Cost.from_json(record.hardware["cost"]), record.hardware["design"]
    plan = _planned_again(record, design) if design and tallies else None
    rows = []
    for tally in tallies:
        iterations = tally.counters["half_iterations"] / (2 * tally.frames)
        activity = Activity(iterations, tally.frames, tally.counters, tally.histograms)
        mean = plan.cost(activity) if plan else replace(cost, iterations=iterations)
        measured = {name: getattr(mean, column) for column, name in _MEASURED.items()}
        rows.append({**cost.columns(), **measured, **mean.extra})
    return rows


def _planned_again(record: CurveRecord, design: dict[str, Any]) -> Plan:
    code = _families.build_code(record.settings["code"])
    return catalogue.plan(catalogue.architecture({}, design), code, record.settings)
