"""The loss table as text."""

from collections.abc import Sequence

from rich.console import Console

from feclab._output.terminal import table
from feclab._study.compare import Comparison
from feclab._target import Target

HEADERS = ("curve", "Eb/N0 (dB)", "95% interval", "loss (dB)", "95% interval")


def cells(row: Comparison) -> tuple[str, ...]:
    if row.ebn0_db is None:
        return row.curve, row.status, "", "", ""
    own = row.curve, f"{row.ebn0_db:.3f}", f"{row.ebn0_low:.3f} to {row.ebn0_high:.3f}"
    if row.curve == row.baseline:
        return *own, "baseline", ""
    return *own, *loss_cells(row.loss_db, row.loss_low, row.loss_high)


def loss_cells(db: float | None, low: float | None, high: float | None) -> tuple[str, str]:
    return ("", "") if db is None else (f"{db:+.3f}", f"{low:+.3f} to {high:+.3f}")


def baselines(rows: Sequence[Comparison]) -> list[str]:
    """Each curve's baseline, where the order of the rows does not make it plain."""
    above = None
    for row in rows:
        above = row.curve if row.curve == row.baseline else above
        if row.baseline != above and len({other.baseline for other in rows}) > 1:
            return [row.baseline for row in rows]
    return []


def print_losses(console: Console, target: Target, rows: Sequence[Comparison]) -> None:
    console.print(f"At {target}", style="bold")
    headers, lines = HEADERS, [cells(row) for row in rows]
    if against := baselines(rows):
        lines = [(own[0], base, *own[1:]) for own, base in zip(lines, against, strict=True)]
        console.print(table((headers[0], "against", *headers[1:]), lines, numbers_from=2))
    else:
        console.print(table(headers, lines, numbers_from=1))
    for row in rows:
        if row.note:
            console.print(f"{row.curve}: {row.note}")
