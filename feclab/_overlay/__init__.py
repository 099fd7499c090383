"""Curves from elsewhere, to draw beside feclab's own: a CSV file, or AFF3CT's text output."""

import re
from pathlib import Path

from fec._files import FileError, decoded, read_bytes
from feclab._errors import FeclabError
from feclab._overlay import aff3ct, delimited
from feclab._overlay.table import Overlay, overlays

__all__ = ["Overlay", "read_overlays"]

MAX_BYTES = 20_000_000
MAX_LINES = 200_000
MAX_WIDTH = 10_000
MAX_POINTS = 20_000
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


def read_overlays(path: Path) -> list[Overlay]:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".mat", ".sqlite"):
        raise FeclabError(f"{path}: is not text; save the points as CSV, or name a run's folder")
    try:
        text = decoded(read_bytes(path, MAX_BYTES, "file of points", pipes=True), "cp1252")
    except FileError as error:
        raise FeclabError(error.about(path)) from None
    if text.count("\n") > MAX_LINES:
        raise FeclabError(f"{path}: a file of points may hold at most {MAX_LINES:,} lines")
    lines = _COLOUR.sub("", text).split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_WIDTH:
            raise FeclabError(f"{path}, line {number}: is longer than {MAX_WIDTH:,} characters")
    tables = aff3ct.tables(lines, path) or [delimited.table(lines, path)]
    if sum(len(table.rows) for table in tables) > MAX_POINTS:
        raise FeclabError(f"{path}: a file may hold at most {MAX_POINTS:,} points")
    found = [overlay for table in tables for overlay in overlays(table, path)]
    if not found:
        raise FeclabError(f"{path}: has a header, but no points below it")
    return found
