"""`feclab hw --reconfigure`: the switch from each curve's code to each other's."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

from rich.console import Console

from feclab._errors import FeclabError
from feclab._output import terminal
from feclab._output.points import write_csv
from feclab._sweep import Curve, Sweep
from hwmodel.noc.condo2013 import MultimodePlan
from hwmodel.noc.reconfiguration import Buffers, Switch

_MOST_LISTED = 60


@dataclass(frozen=True)
class Mode:
    """A curve as one configuration of the decoder."""

    curve: Curve
    plan: MultimodePlan

    @property
    def words(self) -> int:
        return math.ceil(self.plan.work_slots)

    @property
    def iterations(self) -> Fraction:
        return Fraction(self.plan.decoder.half_iterations, 2)

    @property
    def standard(self) -> str:
        code = self.plan.decoder.code
        return str(code.settings.get("standard", code.name))


def modes_of(sweep: Sweep) -> list[Mode]:
    """Curves without hardware are passed over. The others must share one decoder."""
    modes = [Mode(c, c.plan) for c in sweep.curves if isinstance(c.plan, MultimodePlan)]
    for curve in sweep.curves:
        if curve.hardware and not isinstance(curve.plan, MultimodePlan):
            raise FeclabError(
                f'{sweep.path}: --reconfigure needs noc-multimode, and curve "{curve.name}" has'
                f" {curve.hardware.design.architecture}"
            )
    for mode in modes:
        ours, first = (asdict(m.plan.design.buffers) for m in (mode, modes[0]))
        for key in (key for key in ours if ours[key] != first[key]):
            raise FeclabError(
                f"{sweep.path}: --reconfigure switches one decoder between codes, but {key} is"
                f' {first[key]} in curve "{modes[0].curve.name}" and {ours[key]} in'
                f' "{mode.curve.name}"; choose one with --set hardware.{key}={first[key]}'
            )
    return modes


def switches(modes: Sequence[Mode]) -> dict[tuple[int, int], Switch]:
    """By the places of the old and the new mode."""
    buffers: Buffers = modes[0].plan.design.buffers
    switch, sizes = cache(buffers.switch), [(mode.words, mode.iterations) for mode in modes]
    return {
        (old, new): switch(words, sizes[new][0], iterations)
        for old, (words, iterations) in enumerate(sizes)
        for new in range(len(modes))
        if old != new
    }


def report(modes: Sequence[Mode], folder: Path, console: Console, *, as_json: bool) -> list[Path]:
    from feclab._noc.matrix import draw
    from feclab._output.style import write_figure

    found, words = switches(modes), [mode.words for mode in modes]
    rows = [
        {"from": modes[old].curve.name, "to": modes[new].curve.name}
        | {"from_words": words[old], "to_words": words[new], **vars(switch)}
        for (old, new), switch in found.items()
    ]
    written = [folder / "reconfiguration.csv", folder / "reconfiguration.png"]
    write_csv(written[0], [{k: "" if v is None else v for k, v in row.items()} for row in rows])
    write_figure(written[1], lambda: draw(modes, found))
    if as_json:
        print(json.dumps(rows, indent=2))
    else:
        _print(console, modes, found)
    return written


def verdict(switch: Switch) -> str:
    if not switch.fits:
        return "too large" if switch.pause_cycles is None else "pause"
    return "drops" if switch.dropped_iterations else "early" if switch.earlier_frames else "free"


def _print(console: Console, modes: Sequence[Mode], found: dict[tuple[int, int], Switch]) -> None:
    if len(found) <= _MOST_LISTED:
        headings = ["from", "to", "words", "fits", "iterations\ndropped", "frames\nearlier"]
        headings.append("pause\ncycles")
        rows = [
            [
                *(modes[old].curve.name, modes[new].curve.name),
                f"{modes[old].words} to {modes[new].words}",
                "yes" if switch.fits else "no",
                *(str(switch.dropped_iterations), str(switch.earlier_frames)),
                "too large" if switch.pause_cycles is None else f"{switch.pause_cycles:,}",
            ]
            for (old, new), switch in found.items()
        ]
        console.print(terminal.table(headings, rows, numbers_from=2))
    else:
        fits: dict[str, dict[str, list[bool]]] = {}
        for (old, new), switch in found.items():
            fits.setdefault(modes[old].standard, {}).setdefault(modes[new].standard, []).append(
                switch.fits
            )
        rows = [
            [old, *(f"{sum(own[new])}/{len(own[new])}" if new in own else "" for new in fits)]
            for old, own in fits.items()
        ]
        console.print(terminal.table(["fit, from \\ to", *fits], rows, numbers_from=1))
    buffers = modes[0].plan.design.buffers
    fitting = [switch for switch in found.values() if switch.fits]
    console.print()
    console.print(
        f"{len(fitting):,} of {len(found):,} switches fit {buffers.buses} buses and buffers of"
        f" {buffers.buffer_words:,} words, and"
        f" {sum(switch.dropped_iterations > 0 for switch in fitting):,} of those drop iterations."
    )
