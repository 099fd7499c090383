"""Error rates when some frames lose iterations to a switch: Condo et al. 2013, Figure 8."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from rich.console import Console

from fec import _families
from fec._settings import plain
from feclab._errors import FeclabError
from feclab._job import run_sweep
from feclab._machine import Machine
from feclab._noc.switching import Mode
from feclab._output.points import write_csv
from feclab._sweep import Curve, Sweep
from hwmodel.noc.reconfiguration import switch_probability

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RATES = {"ber": "Bit error rate", "fer": "Frame error rate"}
Row = dict[str, Any]


def _dropped(mode: Mode) -> int:
    return mode.plan.design.buffers.droppable(mode.iterations)


def _shortened(mode: Mode) -> Curve:
    curve, decoder = mode.curve, mode.plan.decoder
    keys = {**decoder.settings["decoder"], "iterations": plain(mode.iterations - _dropped(mode))}
    shorter = _families.lower(decoder.code, keys, decoder.settings["quantization"])
    name = f"{curve.name}, {_dropped(mode)} iterations dropped"
    return replace(curve, name=name, task=replace(curve.task, decoder=shorter), hardware=None)


def simulate(
    sweep: Sweep, modes: Sequence[Mode], folder: Path, machine: Machine, console: Console
) -> list[Path]:
    """Run each curve with and without the most iterations that a switch may drop, and mix them."""
    from feclab._output.style import write_figure

    if any(mode.curve.target for mode in modes):
        raise FeclabError(f"{sweep.path}: --error-rate needs a list of SNRs in place of a target")
    pairs = [(mode, _shortened(mode)) for mode in modes]
    curves = (*sweep.curves, *(shorter for _, shorter in pairs))
    points = run_sweep(replace(sweep, curves=curves), folder, machine, console).points
    by_curve = {(point["curve"], point["ebn0_db"]): point for point in points}
    rows = [
        _mixed(mode, whole, by_curve[shorter.name, whole["ebn0_db"]])
        for mode, shorter in pairs
        for whole in points
        if whole["curve"] == mode.curve.name and (shorter.name, whole["ebn0_db"]) in by_curve
    ]
    if not rows:
        return []
    written = [folder / "reconfiguration-errors.csv", folder / "reconfiguration-errors.png"]
    write_csv(written[0], rows)
    write_figure(written[1], lambda: draw(rows))
    return written


def _mixed(mode: Mode, whole: Row, cut: Row) -> Row:
    change_hz, cost = float(mode.plan.design.channel_change_hz), mode.plan.cost()
    share = switch_probability(change_hz, cost.k, cost.throughput_mbps)
    row = {key: whole[key] for key in ("curve", "ebn0_db", "esn0_db")}
    row |= {"dropped_iterations": _dropped(mode), "switch_probability": share}
    for rate in _RATES:
        row |= {rate: whole[rate], f"{rate}_dropped": cut[rate]}
        row[f"{rate}_switching"] = (1 - share) * whole[rate] + share * cut[rate]
    return row


def draw(rows: Sequence[Row]) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    from feclab._output.plot import _add_legend, _style
    from feclab._output.style import gridded

    figure = Figure(figsize=(9, 4), layout="constrained")
    names = list(dict.fromkeys(row["curve"] for row in rows))
    looks: dict[str, tuple[str, dict[str, Any]]] = {
        "_switching": ("with switches", {"linestyle": "-", "marker": "", "linewidth": 1.0}),
        "": ("without switches", {"linestyle": "none", "markerfacecolor": "none"}),
        "_dropped": ("a frame before a switch", {"linestyle": ":", "marker": ""}),
    }
    for axes, (rate, title) in zip(figure.subplots(1, 2), _RATES.items(), strict=True):
        gridded(axes).set(yscale="log", xlabel="$E_b/N_0$ (dB)", ylabel=title, ylim=(0.1, 1.3))
        for index, name in enumerate(names):
            own = [row for row in rows if row["curve"] == name]
            for suffix, (_, look) in looks.items():
                x, y = np.array([(row["ebn0_db"], row[rate + suffix]) for row in own]).T
                # Where the whole decoder made no error, the mix would show only its rare part.
                seen = y > 0 if suffix == "_dropped" else np.array([row[rate] > 0 for row in own])
                axes.plot(x, np.where(seen, y, np.nan), **_style(index) | look)
        least = min((row[rate] for row in rows if row[rate] > 0), default=0.1)
        axes.set_ylim(bottom=least / 3)
    solid: dict[str, Any] = {"linestyle": "-"}
    key = [(Line2D([], [], **_style(i) | solid), name) for i, name in enumerate(names)]
    grey: dict[str, Any] = {"color": "0.3", "marker": "o"}
    _add_legend(
        figure, key + [(Line2D([], [], **grey | look), words) for words, look in looks.values()]
    )
    return figure
