"""What the probes saw: saturation by SNR, and histograms and iterations at one point."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from feclab import _probes
from feclab._errors import FeclabError
from feclab._output.progress import SNR_NAMES
from feclab._output.style import COLOURS, gridded
from feclab._output.sweep_file import sections
from feclab._output.terminal import decibels
from feclab._probes import Probes
from feclab._records import CurveRecord, PointKey, RunRecord
from feclab._report.blocks import Block, Heading, Table, picture
from feclab._study.compare import series_of
from feclab._sweep import sweep_of
from feclab._sweep.tree import Node
from feclab._tally import Tally
from feclab._until import Count

_MOST_CURVES = 12
_TELLING_ERRORS = 10
_SIZE = (4.8, 3.8)


def probes(run: RunRecord, counts: Mapping[PointKey, Count]) -> list[Block]:
    probed = [curve for curve in run.curves if curve.settings.get("probes")]
    blocks = [block for curve in probed[:_MOST_CURVES] for block in _curve(curve, counts)]
    if len(probed) > _MOST_CURVES:
        blocks.append(f"These are the first {_MOST_CURVES} of {len(probed)} curves with probes.")
    return blocks


def _curve(curve: CurveRecord, counts: Mapping[PointKey, Count]) -> list[Block]:
    try:
        settings = sections(curve) | {"code": curve.settings["code"]}
        task = sweep_of(Path(), Node.of(settings, "its settings")).curves[0].task
    except FeclabError as error:
        return [Heading(curve.name), f"This decoder cannot be built again: {error}"]
    series = series_of(curve, counts, "fer")
    read = {snr: _probes.read(task.decoder, series.points[snr]) for snr in series.snrs}
    if not (seen := {snr: found for snr, found in read.items() if found}):
        return []
    telling = [snr for snr in seen if series.points[snr].frame_errors >= _TELLING_ERRORS]
    snr = max(telling, default=min(seen))
    place = f"{SNR_NAMES[series.axis]} {decibels(snr / 1000)} dB"
    pictures = [
        picture(partial(_histograms, seen[snr], place), "Histograms of the signals"),
        picture(partial(_iterations, seen[snr], series.points[snr], place), "Iterations"),
    ]
    return [Heading(curve.name), *_saturation(seen, series.axis), pictures]


def _saturation(seen: Mapping[int, Probes], axis: str) -> list[Block]:
    first = next(iter(seen.values()))
    if first.clipped_share is None:
        return []
    limited = [index for index, s in enumerate(first.signals) if s.saturated is not None]
    names = [f"{first.signals[i].name} (±{first.signals[i].limit})" for i in limited]
    rows = [
        [
            decibels(snr / 1000),
            _percent(found.clipped_share),
            *(_percent(found.signals[index].saturated_share) for index in limited),
        ]
        for snr, found in seen.items()
    ]
    return [
        "The share of channel values that the quantizer clips, and of each signal's values that"
        " are at full scale:",
        Table([f"{SNR_NAMES[axis]} (dB)", "clipped", *names], rows, numbers_from=0),
    ]


def _percent(share: float | None) -> str:
    return "0" if not share else "<0.01%" if share < 1e-4 else f"{share:.2%}"


def _histograms(found: Probes, place: str) -> Figure:
    figure = Figure(figsize=_SIZE, layout="constrained")
    signals = [signal for signal in found.signals if signal.histogram.any()]
    for index, signal in enumerate(signals):
        axes = gridded(figure.add_subplot(-(-len(signals) // 2), 2, index + 1))
        lowest = signal.first - min(signal.width, 1) / 2
        edges = lowest + signal.width * np.arange(len(signal.histogram) + 1)
        filled = np.flatnonzero(signal.histogram)
        start, end = filled[0], filled[-1] + 1
        shares = signal.histogram[start:end] / signal.histogram.sum()
        axes.stairs(shares, edges[start : end + 1], fill=True, color=COLOURS[0])
        axes.set(yscale="log", ylim=(1e-5, 1), yticks=[1e-4, 1e-2, 1], title=signal.name)
        axes.minorticks_off()
        for limit in (-signal.limit, signal.limit) if signal.limit else ():
            axes.axvline(limit, color=COLOURS[1], linestyle=":", linewidth=1)
    fixed = found.clipped_share is not None
    figure.suptitle(f"Share of the values at {place}", fontsize=10)
    figure.supxlabel("Integer value (dotted: full scale)" if fixed else "Value", fontsize=9)
    return figure


def _iterations(found: Probes, tally: Tally, place: str) -> Figure:
    figure = Figure(figsize=_SIZE, layout="constrained")
    upper, lower = map(gridded, figure.subplots(2, sharex=True))
    upper.plot(found.iterations, np.where(found.fer > 0, found.fer, np.nan), "o-", color=COLOURS[0])
    upper.set(
        ylabel="FER with this limit", ylim=(min(found.fer[found.fer > 0], default=1) / 3, 1.5)
    )
    upper.set_yscale("log")
    halves = tally.histograms["half_iterations"]
    taken = np.flatnonzero(halves)
    width = 0.4 if (taken % 2).any() else 0.8
    lower.bar(taken / 2, halves[taken] / tally.frames, width, color=COLOURS[0])
    lower.set(xlabel="Iterations", ylabel="Share that ends here")
    lower.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.suptitle(f"Iterations at {place}", fontsize=10)
    return figure
