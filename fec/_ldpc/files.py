"""Alist and QC files. Messages count rows and columns from 1, as an alist does."""

from dataclasses import dataclass

import numpy as np

from fec import _text
from fec._ldpc.code import Indices
from fec._ldpc.elimination import lists
from fec._ldpc.matrix import Matrix, degrees, of_ones, require_size
from fec._text import Numbers


@dataclass(frozen=True)
class MatrixFile:
    """`row_lines` holds the line that defines each row, and `unsent` the punctured columns."""

    matrix: Matrix
    header_line: int
    row_lines: Indices
    unsent: Indices


def read(data: bytes, suffix: str) -> MatrixFile:
    """The suffix names the format. Failing that, the first line does: a QC file's has 3 numbers."""
    numbers = _text.numbers(data)
    is_qc = suffix == ".qc" or (suffix != ".alist" and numbers.in_line_of(0) == 3)
    return _qc(numbers) if is_qc else _alist(numbers)


def _require_size(numbers: Numbers, index: int, rows: int, columns: int, ones: int = 0) -> None:
    try:
        require_size(rows, columns, ones)
    except ValueError as error:
        raise numbers.error(index, str(error)) from None


def _require_lines(numbers: Numbers, parts: list[tuple[str, int]], first: int = 0) -> None:
    """Name the first part that does not end where a line does. A part may take several lines."""
    lines, end = numbers.lines, first
    for name, count in parts:
        start, end = end, end + count
        if end > len(lines):
            problem = f"the file ends within {name}, after {len(lines) - start} of {count} numbers"
            raise numbers.error(end, problem)
        if count and end < len(lines) and lines[end - 1] == lines[end]:
            found, due = numbers.in_line_of(start), f"{count} number" + "s" * (count > 1)
            raise numbers.error(start, f"{name} should be {due}; this line has {found}")


def _qc(numbers: Numbers) -> MatrixFile:
    values = numbers.values
    _require_lines(numbers, [("the header of a QC file (columns, rows, Z)", 3)])
    columns, rows, z = values[:3].tolist()
    if min(columns, rows, z) < 1:
        raise numbers.error(0, "the columns, the rows and Z should be at least 1")
    _require_size(numbers, 0, rows * z, columns * z)
    end = 3 + rows * columns
    parts = [(f"base row {row + 1}", columns) for row in range(rows)]
    _require_lines(
        numbers, parts + [("the marks of the sent columns", columns)] * (len(values) > end), 3
    )
    if len(values) > end + columns:
        raise numbers.error(end + columns, f"the {rows} base rows and the marks end before here")
    base, marks = values[3:end].reshape(rows, columns), values[end:]
    if len(wrong := np.flatnonzero(base < -1)):
        problem = f"{base.flat[wrong[0]]} should be a shift from 0 up, or -1 for an empty block"
        raise numbers.error(3 + wrong[0], problem)
    if len(wrong := np.flatnonzero((marks != 0) & (marks != 1))):
        problem = f"only a line of 1 (sent) and 0 (punctured) may follow the {rows} base rows"
        raise numbers.error(end + wrong[0], problem)
    row, column = np.nonzero(base >= 0)
    _require_size(numbers, 0, rows * z, columns * z, len(row) * z)
    t = np.arange(z)[:, None]
    ones = (row * z + t).ravel(), (column * z + (t + base[row, column]) % z).ravel()
    row_lines = np.repeat(numbers.lines[3:end:columns], z)
    unsent = np.flatnonzero(np.repeat(marks == 0, z))
    return MatrixFile(
        of_ones(*ones, (rows * z, columns * z)), int(numbers.lines[0]), row_lines, unsent
    )


def _alist_degrees(numbers: Numbers) -> tuple[Indices, Indices]:
    """Of the columns, and of the rows."""
    header = [("an alist's header (columns, rows)", 2), ("the largest degrees", 2)]
    if numbers.lines[0] == numbers.lines[-1]:
        header = []
    _require_lines(numbers, header)
    if len(numbers.values) < 4:
        raise numbers.error(0, "an alist starts with its columns, its rows and the largest degrees")
    columns, rows = numbers.values[:2].tolist()
    _require_size(numbers, 0, rows, columns)
    if header or len(numbers.values) < 4 + columns + rows:
        _require_lines(numbers, [("the columns' degrees", columns), ("the rows' degrees", rows)], 4)
    given = numbers.values[4 : 4 + columns + rows]
    most = np.repeat([rows, columns], [columns, rows])
    if len(wrong := np.flatnonzero((given < 0) | (given > most))):
        problem = f"the degree {given[wrong[0]]} should be between 0 and {most[wrong[0]]}"
        raise numbers.error(4 + wrong[0], problem)
    ones, in_rows = int(given[:columns].sum()), int(given[columns:].sum())
    if ones != in_rows:
        problem = f"the rows' degrees add up to {in_rows}, and the columns' to {ones}"
        raise numbers.error(4 + columns, problem)
    _require_size(numbers, 4, rows, columns, ones)
    return given[:columns], given[columns:]


def _alist(numbers: Numbers) -> MatrixFile:
    of_columns, of_rows = _alist_degrees(numbers)
    columns, rows, ones = len(of_columns), len(of_rows), int(of_rows.sum())
    # Zeros are padding. The last degree goes in front, so that an error always has a line.
    last_degree = 3 + columns + rows
    kept = last_degree + np.flatnonzero(np.append(1, numbers.values[last_degree + 1 :]))
    entries = Numbers(numbers.values[kept], numbers.lines[kept])
    row_lines = entries.lines[np.minimum(1 + ones + np.cumsum(of_rows) - of_rows, len(kept) - 1)]
    try:
        if len(kept) != 1 + 2 * ones:
            problem = f"the lists should hold {2 * ones} entries, and hold {len(kept) - 1}"
            raise entries.error(1 + 2 * ones, problem)
        matrix = _matched(entries, of_columns, of_rows)
    except _text.FileError:
        # A list of the wrong length displaces all that follows, so it is the better thing to name.
        if numbers.lines[0] != numbers.lines[-1]:
            _require_lists(entries, of_columns, of_rows)
        raise
    return MatrixFile(matrix, int(numbers.lines[0]), row_lines, np.zeros(0, np.int64))


def _require_lists(entries: Numbers, of_columns: Indices, of_rows: Indices) -> None:
    parts = [
        (f"the list of {kind} {index + 1}", count)
        for kind, counts in (("column", of_columns), ("row", of_rows))
        for index, count in enumerate(counts.tolist())
    ]
    try:
        _require_lines(entries, parts, 1)
    except _text.FileError as error:
        from_zero = len(entries.values) == 1 + 2 * of_rows.sum() - of_rows[0] - of_columns[0]
        hint = "; an alist counts from 1, and 0 is padding" * bool(from_zero)
        raise _text.FileError(error.problem + hint, error.line) from None


def _matched(entries: Numbers, of_columns: Indices, of_rows: Indices) -> Matrix:
    """The matrix, if the columns' lists and the rows' lists give the same one."""
    ones = int(of_rows.sum())
    halves = (
        ("column", of_columns, "row", of_rows, 1),
        ("row", of_rows, "column", of_columns, 1 + ones),
    )
    pairs = []
    for kind, counts, other, others, first in halves:
        owner, named = np.repeat(np.arange(len(counts)), counts), entries.values[first:][:ones] - 1
        if len(wrong := np.flatnonzero((named < 0) | (named >= len(others)))):
            problem = f"{kind} {owner[wrong[0]] + 1} lists {other} {named[wrong[0]] + 1}"
            raise entries.error(first + wrong[0], f"{problem}; there are 1 to {len(others)}")
        keys = owner * len(others) + named
        order = np.argsort(keys, kind="stable")
        if len(twice := order[1:][np.diff(keys[order]) == 0]):
            problem = f"{kind} {owner[twice[0]] + 1} lists {other} {named[twice[0]] + 1} twice"
            raise entries.error(first + twice[0], problem)
        pairs.append((owner, named))
    (column, its_row), (row, its_column) = pairs
    width = len(of_columns)
    agreed = np.isin(its_row * width + column, row * width + its_column, assume_unique=True)
    if len(wrong := np.flatnonzero(~agreed)):
        c, r = column[wrong[0]], its_row[wrong[0]]
        where = (
            f" in line {entries.lines[1 + ones + np.searchsorted(row, r)]}" if of_rows[r] else ""
        )
        problem = f"column {c + 1} lists row {r + 1}, whose list{where} lacks that column"
        raise entries.error(1 + wrong[0], problem)
    return of_ones(row, its_column, (len(of_rows), width))


def alist(matrix: Matrix) -> bytes:
    """The lists are padded with zeros, unless that makes the file too long to be read again."""
    (rows, columns), (of_rows, of_columns) = matrix.shape, degrees(matrix)
    widths = int(of_columns.max()), int(of_rows.max())
    is_padded = columns * (widths[0] + 1) + rows * (widths[1] + 1) + 4 <= _text.MOST_NUMBERS
    lines = [[columns, rows], list(widths), of_columns.tolist(), of_rows.tolist()]
    for half, width in zip((lists(matrix.tocsc()), lists(matrix)), widths, strict=True):
        lines += [
            [i + 1 for i in sorted(one)] + [0] * (width - len(one)) * is_padded for one in half
        ]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()
