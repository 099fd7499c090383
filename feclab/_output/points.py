"""A run's counts as rates with their intervals, and as `points.csv`."""

import csv
import io
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from itertools import repeat
from pathlib import Path

from feclab._clipping import clipped_fraction
from feclab._hardware import measured_columns
from feclab._output.files import write_whole
from feclab._records import CurveRecord, PointKey, RunRecord, SnrRecord
from feclab._tally import Tally
from feclab._until import Count, Until
from hwmodel.cost import Column

Row = dict[str, str | int | float]


@dataclass(frozen=True)
class Point:
    """The columns of `points.csv` between the curve's name and its varied settings."""

    ebn0_db: float
    esn0_db: float
    frames: int
    frame_errors: int
    bit_errors: int
    fer: float
    fer_low: float
    fer_high: float
    ber: float
    ber_low: float
    ber_high: float
    mean_iterations: float
    seconds: float
    sim_mbps: float
    ended_by: str
    clipped_fraction: float | None = None
    undetected_errors: int | None = None
    stopped_fraction: float | None = None


@dataclass(frozen=True)
class MeasuredCurve:
    """`points` are those of the curve's SNRs that have counts.

    `hardware` holds the modelled columns of each point, if the curve has hardware.
    """

    record: CurveRecord
    points: list[Point]
    hardware: list[dict[str, Column]] = field(default_factory=list)


_COLUMNS = ["curve", *(column.name for column in fields(Point))]


def measure(run: RunRecord, counts: Mapping[PointKey, Count]) -> list[MeasuredCurve]:
    curves = []
    for curve in run.curves:
        until = Until.model_validate(curve.until)
        known = [(snr, counts.get(curve.key(snr))) for snr in curve.snrs]
        counted = [(snr, count) for snr, count in known if count and count.tally.frames]
        points = [_point(snr, count, curve, until) for snr, count in counted]
        hardware = measured_columns(curve, [count.tally for _, count in counted])
        curves.append(MeasuredCurve(curve, points, hardware))
    return curves


def _point(snr: SnrRecord, count: Count, curve: CurveRecord, until: Until) -> Point:
    # `feclab hw` needs this module, but should not wait for SciPy.
    from feclab._statistics import ber_interval, fer_interval

    tally, k = count.tally, curve.k
    fer_low, fer_high = fer_interval(
        tally.frame_errors, tally.frames, ended_at_error=count.ended_at_error
    )
    ber_low, ber_high = ber_interval(tally, k)
    return Point(
        ebn0_db=snr.ebn0_db,
        esn0_db=snr.esn0_db,
        frames=tally.frames,
        frame_errors=tally.frame_errors,
        bit_errors=tally.bit_errors,
        fer=tally.frame_errors / tally.frames,
        fer_low=fer_low,
        fer_high=fer_high,
        ber=tally.bit_errors / (tally.frames * k),
        ber_low=ber_low,
        ber_high=ber_high,
        mean_iterations=tally.counters["half_iterations"] / (2 * tally.frames),
        seconds=count.seconds,
        sim_mbps=count.sim_mbps(k),
        ended_by="target" if curve.target else until.reached(count) or "unfinished",
        clipped_fraction=clipped_fraction(curve, snr, tally),
        undetected_errors=tally.counters.get("undetected_errors"),
        stopped_fraction=_stopped_fraction(tally),
    )


def _stopped_fraction(tally: Tally) -> float | None:
    """Of the messages that the iterations which ran would have sent without `message_stop`."""
    if not (due := tally.counters.get("messages_due")):
        return None
    return 1 - int(tally.histograms["messages_sent"].sum()) / due


def rows(curves: list[MeasuredCurve]) -> list[Row]:
    """A varied key or a hardware figure that does not apply to a curve is empty in its rows."""
    varied = dict.fromkeys(k for curve in curves for k in curve.record.varied if k not in _COLUMNS)
    modelled = dict.fromkeys(key for curve in curves for row in curve.hardware for key in row)
    return [
        {"curve": curve.record.name}
        | {key: "" if value is None else value for key, value in asdict(point).items()}
        | {key: "" if (value := hardware.get(key)) is None else value for key in modelled}
        | {key: curve.record.varied.get(key, "") for key in varied}
        for curve in curves
        for point, hardware in zip(curve.points, curve.hardware or repeat({}), strict=False)
    ]


def write_csv(path: Path, table: list[Row]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table[0] if table else _COLUMNS)
    writer.writerows(map(_cell, row.values()) for row in table)
    write_whole(path, text.getvalue().encode())


def _cell(value: str | int | float) -> str:
    """A spreadsheet would run text that starts like a formula, but not after an apostrophe."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        try:
            float(value)
        except ValueError:
            return f"'{value}"
    return str(value)
