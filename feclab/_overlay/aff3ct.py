"""The table that AFF3CT prints, also inside its reference files and several times in one log."""

from pathlib import Path

from feclab._errors import FeclabError
from feclab._overlay.table import SNRS, Table, column


def tables(lines: list[str], path: Path) -> list[Table]:
    """Empty if this is no output of AFF3CT."""
    found: list[Table] = []
    title = path.stem
    by_snr: dict[str, int] = {}
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line.lstrip("# ").replace("||", "|").split("|")]
        if line.startswith("title="):
            title = line.removeprefix("title=").strip() or title
        elif line.lstrip().startswith("#") and {"FRA", "BER", "FER"} <= set(cells):
            if not any(column(cell) in SNRS for cell in cells):
                raise FeclabError(f"{path}, line {number}: this table has no Eb/N0 or Es/N0")
            found.append(Table(f"{title} ({len(found) + 1})" if found else title, cells, {}))
            by_snr = {}
        # A log may end in mid-line.
        elif found and "||" in line and len(cells) > found[-1].headers.index("FER") + 1:
            if line.lstrip().startswith("#"):
                continue
            # A point is printed again and again while it runs.
            found[-1].rows.pop(by_snr.get(cells[0], 0), None)
            found[-1].rows[number], by_snr[cells[0]] = cells, number
    return found
