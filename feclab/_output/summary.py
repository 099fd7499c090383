"""What a run prints before and after its work."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from rich.console import Console

from channels import ChannelSettings
from feclab._hardware import columns
from feclab._output.progress import snr_header
from feclab._output.terminal import decibels, table
from feclab._records import CurveRecord, RunRecord

if TYPE_CHECKING:
    from feclab._output.points import MeasuredCurve, Point


def print_plan(console: Console, run: RunRecord) -> None:
    threads = f"{run.threads} thread{'s' if run.threads > 1 else ''}"
    console.print(f"Back end: {run.backend} ({run.device}), {threads}. Seed {run.seed}.")
    heading = None
    for curve in run.curves:
        channel = curve.settings["channel"]
        true_rate = ChannelSettings(**channel).rate(curve.k, curve.n)
        rate = f"rate {true_rate}" + (f" = {float(true_rate):.4g}" if true_rate != 1 else "")
        link = f"{curve.code_name}, {rate}, {channel['modulation']} over {channel['model']}"
        if link != heading:
            console.print(heading := link, style="bold")
        console.print(f"  {curve.name}: {curve.summary}")
        if curve.hardware:
            console.print(f"    on {curve.hardware['title']}: {_modelled(columns(curve))}")


def _modelled(cost: Mapping[str, Any]) -> str:
    text = f"{cost['throughput_mbps']:.4g} Mb/s at {cost['clock_mhz']} MHz and the iteration limit"
    if cost["area_mm2"] is not None:
        text += f", {cost['area_mm2']:.3g} mm2 ({cost['area_kind']})"
    return text


def curve_warnings(run: RunRecord) -> list[str]:
    return grouped_warnings(run.curves)


def grouped_warnings(curves: Iterable[CurveRecord]) -> list[str]:
    """Each warning once, with the first of the curves that it concerns."""
    names: dict[str, list[str]] = {}
    for curve in curves:
        for warning in curve.warnings:
            names.setdefault(warning, []).append(curve.name)
    return [
        f"{first}{f' and {len(more)} more' if more else ''}: {warning}"
        for warning, (first, *more) in names.items()
    ]


def print_points(console: Console, run: RunRecord, curves: Iterable[MeasuredCurve]) -> None:
    headers = ("curve", snr_header(run), "frames", "errors", "FER", "95% interval", "BER")
    rows = []
    for curve in curves:
        for index, point in enumerate(curve.points):
            snr_db = point.esn0_db if curve.record.snrs[0].axis == "esn0" else point.ebn0_db
            rows.append(("" if index else curve.record.name, decibels(snr_db), *_numbers(point)))
    console.print()
    console.print(table(headers, rows, numbers_from=1))


def _numbers(point: Point) -> tuple[str, ...]:
    counts = f"{point.frames:,}", f"{point.frame_errors:,}"
    if point.frame_errors == 0:
        return *counts, "0", f"below {point.fer_high:.1e}", "0"
    interval = f"{point.fer_low:.1e}..{point.fer_high:.1e}"
    return *counts, f"{point.fer:.2e}", interval, f"{point.ber:.1e}"
