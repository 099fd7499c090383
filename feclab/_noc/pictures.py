"""Throughput against nodes, and networks with the loads of their links."""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import NullLocator, PercentFormatter
from numpy.typing import NDArray

from feclab._output.plot import _add_legend, _style
from feclab._output.style import gridded
from hwmodel.noc.network import Network
from hwmodel.noc.plan import Workload

_MOST_LABELS = 42
_LOADS = ScalarMappable(Normalize(0, 1), matplotlib.colormaps["viridis_r"])


def against_nodes(series: Mapping[str, Sequence[Workload]]) -> Figure:
    figure = Figure(figsize=(9, 3.9), layout="constrained")
    speed, area = (gridded(axes) for axes in figure.subplots(1, 2))
    for index, plans in enumerate(series.values()):
        rows = [plan.cost().columns() for plan in sorted(plans, key=lambda p: p.network.nodes)]
        for axes, column in ((speed, "throughput_mbps"), (area, "network_area_mm2")):
            x, y = np.array([(row["nodes"], row[column]) for row in rows], float).T
            axes.plot(x, y, **_style(index))
    plans = [plan for plans in series.values() for plan in plans]
    sizes = sorted({plan.network.nodes for plan in plans})
    sizes = sizes[:: math.ceil(len(sizes) / 10)]
    processes = {cost.area.technology_nm for plan in plans if (cost := plan.cost()).area}
    process = " and ".join(f"{nm:g}" for nm in sorted(processes))
    for axes, title in (
        (speed, "Throughput (Mb/s)"),
        (area, f"Estimated network area (mm² at {process} nm)" if process else "No area in float"),
    ):
        axes.set(xscale="log", xlabel="Nodes", ylabel=title, ylim=(0, None))
        axes.set_xticks(sizes, [str(size) for size in sizes])
        axes.xaxis.set_minor_locator(NullLocator())
    legend = [(Line2D([], [], **_style(index)), name) for index, name in enumerate(series)]
    if (rest := len(legend) - _MOST_LABELS) > 0:
        legend[_MOST_LABELS:] = [(Line2D([], [], linestyle="none"), f"and {rest} more")]
    _add_legend(figure, legend)
    return figure


def networks(plans: Mapping[str, Workload]) -> Figure:
    columns = len(plans) if len(plans) < 4 else math.ceil(len(plans) / 2)
    rows = math.ceil(len(plans) / columns)
    figure = Figure(figsize=(4.6 * columns + 0.9, 4.9 * rows), layout="constrained")
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(len(plans))]
    for axes, (name, plan) in zip(panels, plans.items(), strict=True):
        _network(axes, plan.network, plan.link_loads())
        heading = f"{textwrap.fill(name, 56)}\n{plan.cost().throughput_mbps:.1f} Mb/s"
        axes.set_title(heading, fontsize=9, parse_math=False)
    label = "Cycles in which the link carries a message"
    bar = figure.colorbar(_LOADS, ax=panels, label=label, shrink=0.7 / rows, aspect=25)
    bar.ax.yaxis.set_major_formatter(PercentFormatter(1))
    return figure


def _places(network: Network) -> NDArray[np.float64]:
    """Of each router, within a square of side 1."""
    index = np.arange(network.routers)
    if network.shape is None:
        angle = 2 * np.pi * index / network.routers
        return np.stack([np.sin(angle) / 2 + 0.5, np.cos(angle) / 2 + 0.5], axis=1)
    rows, columns = network.shape
    row, column = np.divmod(index, columns)
    down, across = (row + 0.5) / rows, (column + 0.5) / columns
    return np.stack([across, 1 - down] if network.direct else [down, 1 - across], axis=1)


def _network(axes: Axes, network: Network, loads: NDArray[np.float64]) -> None:
    places = _places(network)
    spacing = 1 / max(network.shape) if network.shape else math.pi / network.routers
    size = min(16.0, 130 * spacing)  # of a router, in points
    head = "-|>,head_length=0.25,head_width=0.13"
    drawn: Counter[tuple[int, int]] = Counter()
    for link in np.argsort(loads[: len(network.links)], kind="stable"):
        start, end = network.links[link]
        if start == end:
            continue
        drawn[start, end] += 1
        for tail, tip, bend in _strokes(network, places, start, end):
            arrow = FancyArrowPatch(
                tuple(tail),
                tuple(tip),
                arrowstyle=head,
                connectionstyle=f"arc3,rad={bend * (2 * drawn[start, end] - 1)}",
                mutation_scale=size,
                shrinkA=size / 2 * np.array_equal(tail, places[start]),
                shrinkB=size / 2 * np.array_equal(tip, places[end]),
                color=_LOADS.cmap(loads[link]),
                linewidth=size / 16 * (0.7 + 1.6 * loads[link]),
            )
            axes.add_artist(arrow)
    axes.scatter(
        places[:, 0], places[:, 1], s=size**2, c="white", edgecolors="0.2", linewidths=0.6, zorder=3
    )
    if size > 6 and network.direct:
        for router, (x, y) in enumerate(places):
            axes.text(x, y, str(router), ha="center", va="center_baseline", fontsize=size * 0.48)
    axes.set(xlim=(-0.04, 1.04), ylim=(-0.04, 1.04), aspect="equal")
    axes.set_axis_off()


def _strokes(
    network: Network, places: NDArray[np.float64], start: int, end: int
) -> list[tuple[NDArray[np.float64], NDArray[np.float64], float]]:
    """A link that wraps around a grid leaves at one edge and comes back at the other."""
    tail, tip = places[start], places[end]
    if not network.direct:
        return [(tail, tip, 0.0)]
    if network.shape is None:
        return [(tail, tip, 0.3 if network.topology == "ring" else 0.1)]
    wrap = np.where(np.abs(tip - tail) > 0.51, np.sign(tail - tip), 0)
    if not wrap.any():
        return [(tail, tip, 0.18)]
    half = (tip + wrap - tail) / 2
    aside = 0.2 * np.array([half[1], -half[0]])
    return [(tail, tail + half + aside, 0.1), (tip - half + aside, tip, 0.1)]
