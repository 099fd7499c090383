"""The report: one HTML page that needs no network and runs no script."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from feclab import _store
from feclab._output import front, labels, losses, pareto, plot
from feclab._output.points import MeasuredCurve, measure
from feclab._output.sweep_file import sections, sweep_text
from feclab._output.terminal import decibels
from feclab._records import PointKey, RunRecord
from feclab._report.blocks import Block, Code, Picture, Table, picture
from feclab._report.floors import floors
from feclab._report.hardware import hardware
from feclab._report.probes import probes
from feclab._search.findings import Findings
from feclab._study.compare import compare, own_target
from feclab._target import Target
from feclab._until import Count

_CHOSEN = (
    "These are the frames that the search chose on. The winner's loss above is from fresh ones."
)


def page(folder: Path, target: Target | None, baseline: str | None) -> str:
    run, counts = _store.latest(folder)
    with _store.reading(folder) as store:
        search = store.last_search()
    curves = measure(run, counts)
    target = target or own_target(run) or _lowest_reached(run, counts)
    parts = {
        "Search": _search(Findings.from_json(search)) if search else [],
        "Error rates": _error_rates(curves),
        f"Loss at {target}": _losses(run, counts, target, baseline) + [_CHOSEN] * bool(search),
        "Error floors": floors(run, counts),
        "Hardware": hardware(curves),
        "Probes": probes(run, counts),
        "Points": [_points(curves)],
    }
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        run=run,
        subtitle=labels.title(run.curves),
        parts={title: blocks for title, blocks in parts.items() if blocks},
        settings=sweep_text(run.seed, {curve.name: sections(curve) for curve in run.curves}, []),
    )


def _lowest_reached(run: RunRecord, counts: Mapping[PointKey, Count]) -> Target:
    """The lowest decade at which half of the curves have a loss, or else at which most have."""
    longest = max(count.tally.frames for count in counts.values())
    decades = range(min(math.ceil(math.log10(longest + 1)), 12), 0, -1)
    targets = [Target.read({"fer": f"1e-{decade}"}) for decade in decades]

    def reached(target: Target) -> int:
        rows = compare(run, counts, target)
        return min(sum(row.loss_db is not None for row in rows), max(len(rows) + 1, 4) // 2)

    return max(targets, key=reached)


def _search(found: Findings) -> list[Block]:
    blocks: list[Block] = [front.verdict(found)]
    if found.front:
        blocks.append([picture(partial(pareto.draw, found, 5.2), "Loss against cost")])
        blocks.append(Table(front.headers(found), front.rows(found)))
    return [*blocks, f"{front.effort(found)} This repeats the search:", Code(found.sweep_file)]


def _error_rates(curves: Sequence[MeasuredCurve]) -> list[Block]:
    pictures: list[Picture] = [
        picture(partial(plot.draw, {"": curves}, [rate]), f"{rate.upper()} against SNR")
        for rate in ("fer", "ber")
    ]
    return [pictures, "Bars are 95% intervals."]


def _losses(
    run: RunRecord, counts: Mapping[PointKey, Count], target: Target, baseline: str | None
) -> list[Block]:
    rows = compare(run, counts, target, baseline)
    notes = [f"{row.curve}: {row.note}." for row in rows if row.note]
    return [Table(*losses.lines(rows)), *notes]


def _points(curves: Sequence[MeasuredCurve]) -> Table:
    headers = (
        "curve",
        "Eb/N0 (dB)",
        "frames",
        "errors",
        "FER",
        "95% interval",
        "BER",
        "iterations",
    )
    rows = [
        (
            "" if index else curve.record.name,
            decibels(point.ebn0_db),
            f"{point.frames:,}",
            f"{point.frame_errors:,}",
            f"{point.fer:.2e}",
            f"{point.fer_low:.1e} to {point.fer_high:.1e}",
            f"{point.ber:.2e}",
            f"{point.mean_iterations:.2f}",
        )
        for curve in curves
        for index, point in enumerate(curve.points)
    ]
    return Table(headers, rows, folded=f"All {len(rows):,} points")
