"""One iteration of each curve's schedule, as a Gantt chart."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from feclab._errors import FeclabError
from feclab._output.style import write_figure
from hwmodel.architecture import Plan, Span

_MOST_CHARTS = 12
_COLOURS = ("#0072B2", "#56B4E9", "#009E73", "#E69F00", "#CC79A7", "#F0E442")
_LOST = {"stall": "#D55E00", "fill": "0.7"}


def write_gantt(path: Path, plans: Mapping[str, Plan]) -> None:
    """`plans` are by the names of their curves. The suffix of `path` sets the format."""
    if len(plans) > _MOST_CHARTS:
        problem = f"it holds at most {_MOST_CHARTS} charts, and {len(plans)} curves have hardware"
        raise FeclabError(f"--gantt {path}: {problem}; narrow the sweep with --set")
    charts = {name: spans for name, plan in plans.items() if (spans := plan.timeline())}
    if not charts:
        raise FeclabError(f"--gantt {path}: these architectures have no chart")
    write_figure(path, lambda: _draw(charts, plans))


def _draw(charts: Mapping[str, list[Span]], plans: Mapping[str, Plan]) -> Figure:
    heights = [0.9 + 0.2 * len({span.unit for span in spans}) for spans in charts.values()]
    figure = Figure(figsize=(10, 0.2 + sum(heights)), layout="constrained")
    grid = figure.subplots(len(charts), squeeze=False, height_ratios=heights)
    for axes, (name, spans) in zip(grid[:, 0], charts.items(), strict=True):
        _chart(axes, spans)
        cost = plans[name].cost()
        title = (
            f"{name}: {cost.cycles_per_iteration:,.0f} cycles, utilization {cost.utilization:.0%}"
        )
        axes.set_title(title, loc="left", fontsize=10, parse_math=False, wrap=True)
    grid[-1, 0].set_xlabel("Cycle of one iteration")
    return figure


def _chart(axes: Axes, spans: list[Span]) -> None:
    units = list(dict.fromkeys(span.unit for span in spans))
    kinds = {span.kind for span in spans}
    useful = sorted(kinds - {*_LOST})
    colours = {kind: _COLOURS[index % len(_COLOURS)] for index, kind in enumerate(useful)}
    colours |= {kind: colour for kind, colour in _LOST.items() if kind in kinds}
    for row, unit in enumerate(units):
        own = [span for span in spans if span.unit == unit]
        axes.broken_barh(
            [(span.start, span.end - span.start) for span in own],
            (row - 0.4, 0.8),
            facecolors=[colours[span.kind] for span in own],
            linewidth=0,
        )
    axes.set_yticks(range(len(units)), units)
    axes.set(xlim=(0, max(span.end for span in spans)), ylim=(len(units) - 0.5, -0.5))
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    keys = [Patch(color=colour, label=kind) for kind, colour in colours.items()]
    axes.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=8)
