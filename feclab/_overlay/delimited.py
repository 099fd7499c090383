"""A table of points as a spreadsheet, a script or a person saves it."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from feclab._errors import FeclabError
from feclab._overlay.table import RATES, SNRS, Table, column

_DELIMITERS = (",", ";", "\t", "|", " ")
_HEADER_WITHIN = 200
_MAY_NAME_SNR = re.compile(r"e[\W_]*[bs][\W_]*n[\W_]*[0o]", re.IGNORECASE | re.ASCII)
_SUMMARIES = ("total", "sum", "mean", "average")


def table(lines: list[str], path: Path) -> Table:
    """The header is the first line that names an SNR and a rate. What is above it is a title."""
    start, delimiter, headers = _header(lines, path)
    columns = [column(header) for header in headers]
    for name, times in Counter(filter(None, columns)).items():
        if times > 1:
            raise FeclabError(
                f"{path}, line {start + 1}: {times} columns stand for {name}; keep one, and for"
                " several curves name each row's in a column `curve`"
            )
    rows = {}
    for number, cells in _rows(lines, start + 1, delimiter, path, columns[0] != "curve"):
        if sum(map(bool, cells)) < 2 or cells == headers or cells[0].lower() in _SUMMARIES:
            continue
        if any(cells[len(headers) :]):
            hint = "; with decimal commas, separate by semicolons" if delimiter == "," else ""
            problem = f"has {len(cells)} cells, and the header {len(headers)}{hint}"
            raise FeclabError(f"{path}, line {number}: {problem}")
        rows[number] = cells
    return Table(path.stem, headers, rows)


def _header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    for index, line in enumerate(lines[:_HEADER_WITHIN]):
        for delimiter in _DELIMITERS if _MAY_NAME_SNR.search(line) else ():
            # Between spaces, a unit would pass for a column.
            text = re.sub(r" +[(\[]dB[)\]]", "", line.lstrip("#% "))
            quoted = csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True)
            headers = [cell.strip() for cell in next(quoted, [])]
            columns = set(map(column, headers))
            counted = {"frames", "frame_errors"} <= columns
            prose = delimiter == " " and 2 * sum(map(bool, map(column, headers))) <= len(headers)
            if columns & set(SNRS) and (counted or columns & set(RATES)) and not prose:
                return index, delimiter, headers
    raise FeclabError(
        f"{path}: found no header such as `ebn0_db,fer,ber`; name the SNR ebn0_db or esn0_db, and"
        " the rate fer or ber"
    )


def _rows(
    lines: list[str], start: int, delimiter: str, path: Path, comments: bool
) -> Iterator[tuple[int, list[str]]]:
    """The cells from index `start` on, with their line numbers."""
    texts = (line.strip(" ") + "\n" for line in lines[start:])
    kept = ("\n" if comments and text.startswith(("#", "%")) else text for text in texts)
    reader = csv.reader(kept, delimiter=delimiter, skipinitialspace=True)
    number = start + 1
    try:
        for cells in reader:
            if start + reader.line_num == len(lines) and cells and cells[-1].endswith("\n"):
                raise csv.Error("a quotation mark is never closed")
            yield number, [cell.strip() for cell in cells]
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise FeclabError(f"{path}, line {number}: {error}") from None
