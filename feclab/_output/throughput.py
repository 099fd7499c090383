"""The modelled hardware's throughput against SNR."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from feclab._output import labels
from feclab._output.plot import _SNR_TITLES, _add_legend, _span_snrs, _style, _wrapped
from feclab._output.points import MeasuredCurve
from feclab._output.style import write_figure

_MOST_LABELS = 56


def write_throughput(path: Path, curves: Sequence[MeasuredCurve]) -> None:
    """Nothing is written unless some curve has hardware. The suffix of `path` sets the format."""
    if any(curve.hardware for curve in curves):
        write_figure(path, lambda: draw(curves))


def draw(curves: Sequence[MeasuredCurve]) -> Figure:
    """Each curve keeps the colour that it has among the error rates."""
    shown = {index: curve for index, curve in enumerate(curves) if curve.hardware}
    all_esn0 = all(curve.record.snrs[0].axis == "esn0" for curve in shown.values())
    snr = "esn0_db" if all_esn0 else "ebn0_db"
    figure = Figure(figsize=(7.0, 4.0), layout="constrained")
    axes, legend, stops_early = figure.subplots(), [], False
    for index, curve in shown.items():
        style, limit = _style(index), curve.hardware[0]["throughput_mbps"]
        means = [row["mean_throughput_mbps"] for row in curve.hardware]
        snrs = [getattr(point, snr) for point in curve.points]
        (line,) = axes.plot(snrs, np.array(means), **style)
        legend.append((line, curve.record.name))
        if isinstance(limit, float) and any(mean != limit for mean in means):
            axes.axhline(limit, color=style["color"], linestyle=":", linewidth=0.9)
            stops_early = True
    legend = legend[:_MOST_LABELS]
    if stops_early:
        legend.append((Line2D([], [], color="0.3", linestyle=":"), "at the iteration limit"))
    axes.set(xlabel=_SNR_TITLES[snr], ylabel="Modelled hardware throughput (Mb/s)")
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.grid(color="0.85", linewidth=0.6)
    _span_snrs(axes, [getattr(point, snr) for curve in shown.values() for point in curve.points])
    heading = labels.title([curve.record for curve in shown.values()])
    figure.suptitle(_wrapped(heading, figure), fontsize=10, parse_math=False)
    _add_legend(figure, legend)
    return figure
