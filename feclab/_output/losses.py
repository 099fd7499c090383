"""The loss table as text."""

from collections.abc import Sequence

from rich.console import Console

from feclab._output.terminal import table
from feclab._study.compare import Comparison
from feclab._target import Target

_HEADERS = ("curve", "Eb/N0 (dB)", "95% interval", "loss (dB)", "95% interval")


def _cells(row: Comparison) -> tuple[str, ...]:
    if row.ebn0_db is None:
        return row.curve, row.status, "", "", ""
    own = row.curve, f"{row.ebn0_db:.3f}", f"{row.ebn0_low:.3f} to {row.ebn0_high:.3f}"
    if row.curve == row.baseline:
        return *own, "baseline", ""
    return *own, *loss_cells(row.loss_db, row.loss_low, row.loss_high)


def loss_cells(db: float | None, low: float | None, high: float | None) -> tuple[str, str]:
    return ("", "") if db is None else (f"{db:+.3f}", f"{low:+.3f} to {high:+.3f}")


def lines(rows: Sequence[Comparison]) -> tuple[tuple[str, ...], list[tuple[str, ...]], int]:
    """The headers, the cells, and the first column of numbers."""
    if _baselines_are_plain(rows):
        return _HEADERS, [_cells(row) for row in rows], 1
    named = [(row.curve, row.baseline, *_cells(row)[1:]) for row in rows]
    return (_HEADERS[0], "against", *_HEADERS[1:]), named, 2


def _baselines_are_plain(rows: Sequence[Comparison]) -> bool:
    """Whether there is only one, or each curve's is the nearest above it."""
    above = None
    for row in rows:
        above = row.curve if row.curve == row.baseline else above
        if row.baseline != above:
            return len({other.baseline for other in rows}) == 1
    return True


def print_losses(console: Console, target: Target, rows: Sequence[Comparison]) -> None:
    headers, cells, numbers_from = lines(rows)
    console.print(f"At {target}", style="bold")
    console.print(table(headers, cells, numbers_from=numbers_from))
    for row in rows:
        if row.note:
            console.print(f"{row.curve}: {row.note}")
