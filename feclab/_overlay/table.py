"""From the cells of a table to curves."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from feclab._errors import FeclabError
from feclab._sweep.expand import MAX_CURVES, MAX_LABEL
from feclab._sweep.tree import refusal

SNRS = ("ebn0_db", "esn0_db")
RATES = ("fer", "ber")

# Headers, as `column` reduces them.
_SPELLINGS = {
    "curve": "curve label name series legend",
    "ebn0_db": "ebn0 ebno ebn0db ebnodb",
    "esn0_db": "esn0 esno esn0db esnodb",
    "fer": "fer bler per wer frameerrorrate blockerrorrate",
    "ber": "ber biterrorrate",
    "frames": "frames fra",
    "frame_errors": "frameerrors fe",
    **{f"{rate}_{end}": rate + end for rate in RATES for end in ("low", "high")},
}
_COLUMNS = {name: column for column, names in _SPELLINGS.items() for name in names.split()}
_EMPTY = ("", "-", "na", "n/a", "#n/a", "nan", "-nan", "null", "none")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"\d{1,3}([,. '\u2019_]\d{3})+", re.ASCII)


@dataclass(frozen=True)
class Table:
    """`rows` are cells by line number. `title` names the rows that have no curve of their own."""

    title: str
    headers: list[str]
    rows: dict[int, list[str]]


@dataclass(frozen=True)
class Overlay:
    """`points` have those columns of `points.csv` that their file gives."""

    name: str
    path: Path
    points: list[dict[str, float]]


def column(header: str) -> str | None:
    """
    >>> column("Eb/N0 [dB]"), column(" BLER "), column("FER (%)"), column("SNR")
    ('ebn0_db', 'fer', 'fer', None)
    """
    return _COLUMNS.get(re.sub(r"[^a-z0-9]", "", header.lower()))


def overlays(table: Table, path: Path) -> list[Overlay]:
    curves: dict[str, dict[float, dict[str, float]]] = {}
    columns = [column(header) for header in table.headers]
    for line, cells in table.rows.items():
        where, name, point = f"{path}, line {line}", table.title, {}
        for key, header, cell in zip(columns, table.headers, cells, strict=False):
            if key == "curve":
                # points.csv puts an apostrophe before what a spreadsheet would run.
                name = re.sub(r"^'(?=[=+@-])", "", cell) or name
            elif key and cell.lower() not in _EMPTY:
                try:
                    point[key] = _value(key, cell, percent="%" in header)
                except ValueError as error:
                    raise refusal(where, header, cell, str(error)) from None
        point = _with_interval(point, where)
        if not point.keys() & RATES:
            continue
        if (axis := next((key for key in SNRS if key in point), None)) is None:
            raise FeclabError(f"{where}: has an error rate but no SNR")
        if curves.setdefault(_printable(name), {}).setdefault(point[axis], point) != point:
            raise FeclabError(
                f"{where}: {point[axis]:g} dB comes twice; for several curves, name each row's in"
                " a column `curve`"
            )
        if len(curves) > MAX_CURVES:
            raise FeclabError(f"{where}: more than {MAX_CURVES:,} curves")
    return [Overlay(name, path, [own[snr] for snr in sorted(own)]) for name, own in curves.items()]


def _value(key: str, cell: str, *, percent: bool) -> float:
    if key in ("frames", "frame_errors") and _GROUPED.fullmatch(cell):
        cell = re.sub(r"\D", "", cell)
    text = re.sub(r"\s*db$" if key in SNRS else r"\s*%$", "", cell, flags=re.IGNORECASE)
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise ValueError("should be a number")
    if key in SNRS:
        if abs(value) > 200:
            raise ValueError("should be between -200 and 200 dB")
    elif key.startswith(RATES):
        value /= 100 if percent or text != cell else 1
        if not 0 <= value <= 1:
            raise ValueError("should be a rate between 0 and 1")
    elif value < 0 or not value.is_integer():
        raise ValueError("should be a whole number")
    return value


def _with_interval(point: dict[str, float], where: str) -> dict[str, float]:
    from feclab._statistics import fer_interval

    if not point.get("frames") or "frame_errors" not in point:
        return point
    errors, frames = int(point["frame_errors"]), int(point["frames"])
    if errors > frames:
        raise FeclabError(f"{where}: has more frame errors than frames")
    low, high = fer_interval(errors, frames, ended_at_error=False)
    if errors == 0:
        # AFF3CT prints the rates that one error would have given.
        point = point | {rate: 0.0 for rate in RATES if rate in point}
    return {"fer": errors / frames, "fer_low": low, "fer_high": high} | point


def _printable(name: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name[:MAX_LABEL]).strip()
