"""The picture of every switch between a sweep's codes."""

import itertools
import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from feclab._noc.switching import Mode, verdict
from hwmodel.noc.reconfiguration import Switch

_MOST_NAMED = 40
_VERDICTS = {
    "free": ("#D9EEF9", "within the last frame"),
    "early": ("#56B4E9", "starts frames earlier"),
    "drops": ("#F0C04A", "drops iterations"),
    "pause": ("#D55E00", "pauses the decoder"),
    "too large": ("#333333", "a code exceeds the buffers"),
}


def draw(modes: Sequence[Mode], found: Mapping[tuple[int, int], Switch]) -> Figure:
    """Codes are grouped by standard, and ordered by size within it."""
    standards = list(dict.fromkeys(mode.standard for mode in modes))
    order = sorted(
        range(len(modes)), key=lambda i: (standards.index(modes[i].standard), modes[i].words)
    )
    place, count = np.argsort(order), len(modes)
    named = count <= _MOST_NAMED
    side = max(6.5, 3.2 + 0.22 * count) if named else 8
    figure = Figure(figsize=(side, side + 0.6), layout="constrained")
    axes = figure.subplots()
    cells, kinds = np.full((count, count), np.nan), list(_VERDICTS)
    for (old, new), switch in found.items():
        cells[place[old], place[new]] = kinds.index(verdict(switch))
        if named and (number := switch.dropped_iterations or switch.earlier_frames):
            axes.text(place[new], place[old], str(number), ha="center", va="center", fontsize=8)
    colours = ListedColormap([colour for colour, _ in _VERDICTS.values()])
    axes.imshow(cells, cmap=colours, vmin=-0.5, vmax=len(kinds) - 0.5, interpolation="nearest")
    axes.set_aspect("auto")
    sizes = [sum(mode.standard == name for mode in modes) for name in standards]
    edges = np.array([0, *itertools.accumulate(sizes)]) - 0.5
    for edge in edges[1:-1]:
        axes.axhline(edge, color="0.2", linewidth=0.7)
        axes.axvline(edge, color="0.2", linewidth=0.7)
    ticks = np.arange(count) if named else (edges[1:] + edges[:-1]) / 2
    names = [modes[i].curve.name for i in order] if named else standards
    names = [textwrap.shorten(name, 44, placeholder="...") for name in names]
    axes.set_xticks(ticks, names, rotation=90, parse_math=False)
    axes.set_yticks(ticks, names, parse_math=False)
    buffers = modes[0].plan.design.buffers
    title = f"{buffers.nodes} nodes, {buffers.buses} buses, buffers of {buffers.buffer_words} words"
    axes.set(xlabel="New code", ylabel="Old code", title=title)
    key = [Patch(color=colour, label=words) for colour, words in _VERDICTS.values()]
    figure.legend(handles=key, loc="outside lower center", ncols=3, frameon=False)
    return figure
