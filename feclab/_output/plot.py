"""BER and FER curves."""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from channels import ChannelSettings, uncoded_ber
from feclab._errors import FeclabError
from feclab._output import labels
from feclab._output.points import MeasuredCurve
from feclab._output.style import COLOURS, gridded, write_figure
from feclab._overlay import Overlay

# Markers tell the curves apart in grey print.
_MARKERS = "os^DPX*h"
_DASHES = ("-", "--", "-.")
_UNCODED_DASHES = (":", (0, (5, 2, 1, 2)), (0, (6, 4)))
_BOUND: dict[str, Any] = {"marker": "v", "markerfacecolor": "none", "linestyle": "none"}
_FROM_ELSEWHERE = {"markerfacecolor": "white", "linestyle": (0, (3, 2))}
_MOST_LABELS = 56
_CHARACTERS_PER_INCH = 13
_SNR_TITLES = {"ebn0_db": "$E_b/N_0$ (dB)", "esn0_db": "$E_s/N_0$ (dB)"}
_RATE_TITLES = {"ber": "Bit error rate", "fer": "Frame error rate"}

Runs = Mapping[str, Sequence[MeasuredCurve]]
Legend = list[tuple[Line2D, str]]
Points = Sequence[Mapping[str, Any]]


def write_plot(
    path: Path, runs: Runs, rates: Sequence[str] = ("ber", "fer"), overlays: Sequence[Overlay] = ()
) -> None:
    """`runs` are given by their folders' names. The suffix of `path` sets the format."""
    write_figure(path, lambda: draw(runs, rates, overlays))


def draw(runs: Runs, rates: Sequence[str], overlays: Sequence[Overlay] = ()) -> Figure:
    curves = [curve for run in runs.values() for curve in run]
    names = labels.labels({name: [c.record for c in run] for name, run in runs.items()})
    uses = Counter([*names, *(overlay.name for overlay in overlays)])
    names += [o.name if uses[o.name] == 1 else f"{o.name} ({o.path})" for o in overlays]
    snr = _snr_column(curves, overlays)
    lines: list[Points] = [[vars(point) for point in curve.points] for curve in curves]
    lines += [overlay.points for overlay in overlays]
    styles = [_style(index) for index in range(len(lines))]
    styles[len(curves) :] = [style | _FROM_ELSEWHERE for style in styles[len(curves) :]]
    figure = Figure(figsize=(0.6 + 4.2 * len(rates), 4.0), layout="constrained")
    legend = [(Line2D([], [], **style), name) for style, name in zip(styles, names, strict=True)]
    if len(legend) > _MOST_LABELS:
        rest = f"and {len(legend) - _MOST_LABELS} more"
        legend[_MOST_LABELS:] = [(Line2D([], [], linestyle="none"), rest)]
    for axes, rate in zip(figure.subplots(1, len(rates), squeeze=False)[0], rates, strict=True):
        legend += _panel(axes, lines, styles, snr, rate)
        legend += _uncoded(axes, curves, snr) if rate == "ber" else []
    heading = labels.title([curve.record for curve in curves])
    figure.suptitle(_wrapped(heading, figure), fontsize=10, parse_math=False)
    _add_legend(figure, legend)
    return figure


def _snr_column(curves: Sequence[MeasuredCurve], overlays: Sequence[Overlay]) -> str:
    """A run has both SNRs. Without the code's rate, a file's one cannot give the other."""
    all_esn0 = bool(curves) and all(curve.record.snrs[0].axis == "esn0" for curve in curves)
    lacking = {}
    for column in ("esn0_db", "ebn0_db") if all_esn0 else ("ebn0_db", "esn0_db"):
        without = [o.path for o in overlays if any(column not in point for point in o.points)]
        if not without:
            return column
        lacking[column] = without[0]
    raise FeclabError(
        f"{lacking['ebn0_db']} has no ebn0_db, and {lacking['esn0_db']} no esn0_db; add one of the"
        " two columns, so that they share an axis"
    )


def _style(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index // len(COLOURS) % len(_DASHES)],
    }


def _panel(
    axes: Axes, lines: Sequence[Points], styles: Sequence[dict[str, Any]], snr: str, rate: str
) -> Legend:
    """Draw one rate, and return what this adds to the legend."""
    gridded(axes).set(yscale="log", xlabel=_SNR_TITLES[snr], ylabel=_RATE_TITLES[rate])
    shown, any_bound = [0.1], False
    for index, (points, style) in enumerate(zip(lines, styles, strict=True)):
        x, y, low, high = (
            np.array([point.get(column, point[rate]) for point in points if rate in point])
            for column in (snr, rate, f"{rate}_low", f"{rate}_high")
        )
        seen, bounded = y > 0, (y == 0) & (high > 0)
        # A point without errors breaks the line.
        axes.plot(x, np.where(seen, y, np.nan), **style)
        axes.vlines(x[seen], low[seen], high[seen], color=style["color"], linewidth=0.9)
        shown += [*np.maximum(low[seen], y[seen] / 3)]
        # Without an error, BER has no bound but FER's, which would stand far above the curve.
        if rate == "fer" and bounded.any():
            size = 5.5 + 3 * (index % 4)  # Curves often share a bound, and should all show.
            axes.plot(x[bounded], high[bounded], color=style["color"], markersize=size, **_BOUND)
            shown += [*high[bounded]]
            any_bound = True
    axes.set_ylim(10 ** math.floor(math.log10(min(shown))), 1.3)
    _span_snrs(axes, [point[snr] for points in lines for point in points])
    return [(Line2D([], [], color="0.3", **_BOUND), "no error seen: upper bound")] * any_bound


def _span_snrs(axes: Axes, snrs: list[float]) -> None:
    low, high = min(snrs, default=0.0), max(snrs, default=0.0)
    margin = 0.04 * (high - low) or 0.5
    axes.set_xlim(low - margin, high + margin)


def _uncoded(axes: Axes, curves: Sequence[MeasuredCurve], snr: str) -> Legend:
    x = np.linspace(*axes.get_xlim(), 200)
    sections = (curve.record.settings["channel"] for curve in curves)
    channels = dict.fromkeys(
        ChannelSettings(model=keys["model"], modulation=keys["modulation"]) for keys in sections
    )
    legend: Legend = []
    for index, channel in enumerate(channels):
        ebn0_db = x - 10 * math.log10(channel.bits_per_symbol) if snr == "esn0_db" else x
        dashes = _UNCODED_DASHES[index % len(_UNCODED_DASHES)]
        (line,) = axes.plot(x, uncoded_ber(channel, ebn0_db), color="0.4", linestyle=dashes)
        which = f" {channel.modulation}, {channel.model}".upper() if len(channels) > 1 else ""
        legend.append((line, f"uncoded{which}"))
    return legend


def _add_legend(figure: Figure, legend: Legend) -> None:
    width, height = figure.get_size_inches()
    names = [_wrapped(name, figure, margin=8) for _, name in legend]
    longest = max(len(line) for name in names for line in name.split("\n"))
    columns = max(1, min(len(names), int(width * _CHARACTERS_PER_INCH / (longest + 5))))
    rows = math.ceil(sum(name.count("\n") + 1 for name in names) / columns)
    figure.set_size_inches(width, height + 0.19 * rows)
    # The names go in afterwards, as Matplotlib leaves out those that start with an underscore.
    box = figure.legend(
        [line for line, _ in legend],
        ["-"] * len(names),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
    )
    for text, name in zip(box.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)


def _wrapped(text: str, figure: Figure, margin: int = 0) -> str:
    width = int(figure.get_figwidth() * _CHARACTERS_PER_INCH) - margin
    return textwrap.fill(text, width, break_on_hyphens=False, max_lines=4, placeholder=" ...")
