"""The table that AFF3CT prints, also inside its reference files."""

from pathlib import Path

from feclab._errors import FeclabError
from feclab._overlay.table import SNRS, Table, column


def tables(lines: list[str], path: Path) -> list[Table]:
    """One for each simulation. There are none if this is no output of AFF3CT."""
    found: list[Table] = []
    title, running = path.stem, False
    by_snr: dict[str, int] = {}
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line.lstrip("# ").replace("||", "|").split("|")]
        comment = line.lstrip().startswith("#")
        if line.startswith("title="):
            title = line.removeprefix("title=").strip() or title
        elif "The simulation is running" in line or "End of the simulation" in line:
            running = False
        # With --sim-stats, the header comes again before each point.
        elif comment and {"FRA", "BER", "FER"} <= set(cells) and not running:
            if not any(column(cell) in SNRS for cell in cells):
                raise FeclabError(f"{path}, line {number}: this table has no Eb/N0 or Es/N0")
            found.append(Table(f"{title} ({len(found) + 1})" if found else title, cells, {}))
            running, by_snr = True, {}
        # A log may end in mid-line.
        elif running and not comment and len(cells) > found[-1].headers.index("FER") + 1:
            # A point is printed again and again while it runs.
            found[-1].rows.pop(by_snr.get(cells[0], 0), None)
            found[-1].rows[number], by_snr[cells[0]] = cells, number
    return found
