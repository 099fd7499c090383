"""What all plots share."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from feclab._output.files import write_whole

# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "text.usetex": False,
}


def gridded(axes: Axes) -> Axes:
    axes.grid(which="major", color="0.8", linewidth=0.6)
    axes.grid(which="minor", axis="y", color="0.93", linewidth=0.4)
    axes.set_axisbelow(True)
    return axes


def rendered(draw: Callable[[], Figure], kind: str, *, outlined: bool = False) -> bytes:
    """The figure as `png`, `pdf` or `svg`. `outlined` text looks the same without its font."""
    content = io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        if outlined:
            matplotlib.rcParams["svg.fonttype"] = "path"
        draw().savefig(content, format=kind, dpi=180)
    return content.getvalue()


def write_figure(path: Path, draw: Callable[[], Figure]) -> None:
    """The suffix of `path` sets the format."""
    write_whole(path, rendered(draw, path.suffix[1:].lower()))
