"""The networks of a sweep, as a table and as files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from rich.console import Console

from feclab._errors import FeclabError
from feclab._output import terminal
from feclab._output.points import Row, write_csv
from feclab._sweep import Curve
from hwmodel.noc.plan import Workload

_SIZE_KEYS = ("hardware.nodes", "hardware.ports", "hardware.shape")
_MOST_PICTURES = 6
_SHOWN = {
    "nodes": ("nodes", ""),
    "messages_per_iteration": ("messages an\niteration", ","),
    "remote_messages": ("to other\nnodes", ","),
    "mean_hops": ("mean\nhops", ".2f"),
    "mean_latency_cycles": ("mean\nlatency", ".1f"),
    "max_latency_cycles": ("longest\nlatency", ","),
    "max_link_load": ("busiest\nlink", ".0%"),
    "max_fifo_depth": ("deepest\nFIFO", ","),
    "network_area_mm2": ("network\nmm2", ".2f"),
    "energy_nj": ("nJ/bit/\niteration", ".3f"),
}


def _plans(curves: Sequence[Curve]) -> dict[str, Workload]:
    return {curve.name: curve.plan for curve in curves if isinstance(curve.plan, Workload)}


def print_networks(console: Console, curves: Sequence[Curve]) -> None:
    """Prints nothing if no curve has a network."""
    rows = []
    for name, plan in _plans(curves).items():
        figures = plan.cost().columns()
        cells = {
            k: "" if figures[k] is None else format(figures[k], f) for k, (_, f) in _SHOWN.items()
        }
        published = (figures["area_kind"], figures["area_scope"]) == ("published", "network")
        if figures["network_area_mm2"] and not published:
            cells["network_area_mm2"] = "~" + cells["network_area_mm2"]
        if figures["energy_kind"] == "estimated":
            cells["energy_nj"] = "~" + cells["energy_nj"]
        rows.append([name, *cells.values()])
    if rows:
        headings = ["curve", *(heading for heading, _ in _SHOWN.values())]
        console.print()
        console.print(terminal.table(headings, rows, numbers_from=1))
        console.print()
        console.print("Latencies are in cycles of the network. ~ marks an estimate.")


def write_networks(folder: Path, curves: Sequence[Curve]) -> list[Path]:
    from feclab._noc import pictures
    from feclab._output.style import write_figure

    plans = _plans(curves)
    if not plans:
        raise FeclabError(f"--out {folder}: it takes pictures of networks, and no curve has one")
    written = [folder / "ports.csv", folder / "network.png"]
    write_csv(written[0], [row for name, plan in plans.items() for row in _ports(name, plan)])
    write_figure(written[1], lambda: pictures.networks(_worth_drawing(plans)))
    if len({plan.network.nodes for plan in plans.values()}) > 1:
        written.append(folder / "nodes.png")
        write_figure(written[2], lambda: pictures.against_nodes(_series(curves)))
    return written


def _ports(name: str, plan: Workload) -> list[Row]:
    network = plan.network
    ends = [(f"router {start}", f"router {end}") for start, end in network.links]
    ends += [(f"node {node}", f"router {router}") for node, router in enumerate(network.entries)]
    ends += [(f"router {router}", f"node {node}") for node, router in enumerate(network.exits)]
    messages = np.sum([phase.delivery.load for phase in plan.phases], axis=0)
    loads, depths = plan.link_loads(), plan.fifo_depths()
    depths[network.way_out(0) :] = 0  # a node takes each message as it comes
    columns = ("curve", "from", "to", "messages", "load", "fifo_depth")
    return [
        dict(zip(columns, (name, start, end, int(count), float(load), int(depth)), strict=True))
        for (start, end), count, load, depth in zip(ends, messages, loads, depths, strict=True)
    ]


def _worth_drawing(plans: dict[str, Workload]) -> dict[str, Workload]:
    """All of a few curves, or else the fastest of each topology."""
    if len(plans) <= _MOST_PICTURES:
        return plans
    by_speed = sorted(plans, key=lambda name: plans[name].cost().throughput_mbps)
    fastest = {plans[name].network.topology: name for name in by_speed}
    return {name: plan for name, plan in plans.items() if name in fastest.values()}


def _series(curves: Sequence[Curve]) -> dict[str, list[Workload]]:
    """Curves that differ only in size are one line."""
    series: dict[str, list[Workload]] = {}
    for curve in curves:
        if isinstance(plan := curve.plan, Workload):
            others = {key: value for key, value in curve.varied.items() if key not in _SIZE_KEYS}
            words = [f"{key.rpartition('.')[2]}={value}" for key, value in others.items()]
            name = ", ".join(filter(None, [curve.label, *words])) or plan.network.topology
            series.setdefault(name, []).append(plan)
    return series
