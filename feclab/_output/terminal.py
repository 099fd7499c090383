"""Text for the terminal. No text is read as markup, as labels and paths come from users."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text


def console(*, stderr: bool = False) -> Console:
    """Lines are wrapped on a terminal only."""
    out = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not out.is_terminal:
        out.soft_wrap, out.width = True, 1000
    return out


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, numbers_from: int) -> Table:
    """Columns from `numbers_from` on are set flush right, and only those before it wrap."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for index, header in enumerate(headers):
        number = index >= numbers_from
        grid.add_column(
            Text(header), justify="right" if number else "left", no_wrap=number, overflow="fold"
        )
    for row in rows:
        grid.add_row(*map(Text, row))
    return grid


def decibels(db: float) -> str:
    """
    >>> decibels(1), decibels(-0.5), decibels(2.125)
    ('1.00', '-0.50', '2.125')
    """
    return f"{db:.3f}".removesuffix("0")


def duration(seconds: float) -> str:
    """
    >>> duration(4.2), duration(754), duration(93_000), duration(1e7)
    ('4 s', '13 min', '26 h', '116 d')
    """
    for unit, length, up_to in (("s", 1, 100), ("min", 60, 100), ("h", 3600, 48)):
        if seconds < length * up_to:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds / 86_400:.0f} d"
