"""Curves from elsewhere, to draw beside feclab's own: a CSV file, or AFF3CT's text output."""

import re
from pathlib import Path

from feclab._errors import FeclabError
from feclab._overlay import aff3ct, delimited
from feclab._overlay.table import Overlay, overlays
from feclab._sweep.text import read_text

__all__ = ["Overlay", "read_overlays"]

MAX_BYTES = 20_000_000
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


def read_overlays(path: Path) -> list[Overlay]:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".mat", ".sqlite"):
        raise FeclabError(f"{path}: is not text; save the points as CSV, or name a run's folder")
    text = read_text(path, "file of points", MAX_BYTES, legacy="cp1252")
    lines = _COLOUR.sub("", text).split("\n")
    tables = aff3ct.tables(lines, path) or [delimited.table(lines, path)]
    found = [overlay for table in tables for overlay in overlays(table, path)]
    if not found:
        raise FeclabError(f"{path}: has a header, but no points below it")
    return found
