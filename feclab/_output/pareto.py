"""The plot of loss against cost."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from feclab._output.style import COLOURS, gridded
from feclab._search.findings import COSTS, Finding, Findings
from feclab._target import Target

_ENDS = ("db", "low", "high")
_ORDER = ("llr", "app", "message", "extrinsic", "metric")
_RING: dict[str, Any] = {"markersize": 11, "markerfacecolor": "none", "markeredgewidth": 1.5}
_BESIDE: dict[str, Any] = {"xytext": (2, 3), "textcoords": "offset points", "rotation": 35}


def draw(found: Findings, width: float = 7.0) -> Figure:
    figure = Figure(figsize=(width, 4.0), layout="constrained")
    axes = gridded(figure.subplots())
    cost = COSTS[found.cost]
    axes.set_xlabel(cost.title[0].upper() + cost.title[1:])
    axes.set_ylabel(f"Loss at {Target.model_validate(found.target)} (dB)")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.6g}"))
    axes.locator_params(axis="x", nbins=int(width))
    axes.axhline(0, color="0.4", linewidth=0.8)
    limit = f"limit, {found.max_loss_db:g} dB"
    axes.axhline(found.max_loss_db, color=COLOURS[1], linestyle="--", label=limit)
    x = [one.cost for one in found.front]
    y, low, high = ([getattr(one, f"loss_{end}") for one in found.front] for end in _ENDS)
    axes.plot(x, y, marker="o", color=COLOURS[0], drawstyle="steps-post", label="Pareto front")
    axes.vlines(x, low, high, color=COLOURS[0], linewidth=0.9)
    if best := found.winner:
        axes.plot([best.cost], [best.loss_db or 0], "o", color=COLOURS[2], label="winner", **_RING)
    for one, height in zip(found.front, high, strict=True):
        axes.annotate(_words(one), (one.cost, height), parse_math=False, **_BESIDE)
    axes.margins(0.12)
    figure.legend(frameon=False, loc="outside lower center", ncols=3)
    return figure


def _words(one: Finding) -> str:
    keys = (f"quantization.{name}_bits" for name in _ORDER)
    return "/".join(str(one.settings[key]) for key in keys if key in one.settings)
