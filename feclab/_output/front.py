"""A search's findings as text."""

from rich.console import Console

from feclab._output.losses import loss_cells
from feclab._output.terminal import table
from feclab._search.findings import COSTS, Findings, Outcome


def headers(found: Findings) -> tuple[str, ...]:
    return "format", COSTS[found.cost].title, "loss (dB)", "95% interval", ""


def rows(found: Findings) -> list[tuple[str, ...]]:
    return [
        (
            one.curve,
            COSTS[found.cost].form.format(one.cost),
            *loss_cells(one.loss_db, one.loss_low, one.loss_high),
            "winner" * (one.outcome == Outcome.WINNER),
        )
        for one in found.front
    ]


def verdict(found: Findings) -> str:
    best = found.winner
    if best is None:
        return f"No format is {found.goal}. Allow more loss, or search longer words."
    text = f"The cheapest format {found.goal} is {best.curve}."
    text += f" On fresh frames it loses {best.loss_db:.3f} dB"
    text += f" ({best.loss_low:.3f} to {best.loss_high:.3f})."
    if (best.loss_high or 0) > found.max_loss_db:
        text += " This interval includes the limit; for a safe margin take the next on the front."
    return text


def effort(found: Findings) -> str:
    tried = sum(one.outcome != Outcome.NOT_TRIED for one in found.formats)
    return f"Tried {tried:,} of {len(found.formats):,} formats on {found.frames:,} frames."


def print_front(console: Console, found: Findings) -> None:
    if found.front:
        console.print("\nThe Pareto front", style="bold")
        console.print(table(headers(found), rows(found), numbers_from=1))
    console.print(f"\n{effort(found)}\n{verdict(found)}")
