"""The user's own LDPC code, from a file or from an array.

Its resolved settings hold the matrix itself, so a stored run does not depend on the file.
"""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer

from fec import _text
from fec._ldpc import cyclic, encoder, files, matrix
from fec._ldpc.code import Indices, LdpcCode
from fec._ldpc.elimination import TooDense, parity_columns
from fec._ldpc.matrix import LARGEST_DEGREE, LONGEST, Matrix
from fec._settings import Section, SettingError, Whole, whole
from fec._spec import Standard

# The first and the last column of each.
Runs = tuple[tuple[int, int], ...]


def runs_of(columns: Indices) -> Runs:
    """The runs of consecutive values among sorted ones."""
    firsts = columns[np.diff(columns, prepend=-2) != 1]
    lasts = columns[np.diff(columns, append=-2) != 1]
    return tuple(zip(firsts.tolist(), lasts.tolist(), strict=True))


def spelled(runs: Runs) -> list[str]:
    return [str(first) if first == last else f"{first}-{last}" for first, last in runs]


def _runs(given: object) -> Runs:
    if isinstance(given, str) and not given.strip().isdigit():
        given = [] if given.strip().lower() == "none" else given.split(",")
    if (
        isinstance(given, str | dict)
        or not isinstance(given, Iterable)
        or getattr(given, "ndim", 1) != 1
    ):
        raise ValueError("should list columns, counted from 0, as in [0-95, 200]")
    chosen = np.zeros(LONGEST, bool)
    for item in given:
        span = re.fullmatch(r"\s*(\d+)\s*(?:-|\.\.)\s*(\d+)\s*", str(item))
        try:
            first, last = map(whole, span.groups() if span else (item, item))
        except ValueError:
            raise ValueError(f"{item} should be a column or a range such as 0-95") from None
        if not 0 <= first <= last < LONGEST:
            raise ValueError(f"{item} should lie within the matrix, with the lower column first")
        chosen[first : last + 1] = True
    return runs_of(np.flatnonzero(chosen))


def _path(given: object) -> str:
    if not isinstance(given, str | os.PathLike):
        raise SettingError("code.file", None, "should be a path; give an array as parity_check")
    return str(Path(os.path.expanduser(given)).absolute())  # noqa: PTH111 (never raises)


def _packed(given: object) -> str:
    try:
        return given if isinstance(given, str) else matrix.packed(matrix.from_array(given))
    except ValueError as error:
        raise SettingError("code.parity_check", None, str(error)) from None


Columns = Annotated[Runs, BeforeValidator(_runs), PlainSerializer(spelled)]


class OwnKeys(Section):
    file: Annotated[str, BeforeValidator(_path)] | None = None
    parity_check: Annotated[str, BeforeValidator(_packed)] | None = None
    transpose: bool | None = None
    z: Annotated[Whole, Field(ge=1)] | None = None
    puncture: Columns | None = None
    shorten: Columns | None = None


def _refuse_unsound(h: Matrix, source: files.MatrixFile | None = None) -> None:
    """Raises FileError. Rows and columns count from 1 in a file, and from 0 in an array."""
    (rows, columns), (of_rows, of_columns) = h.shape, matrix.degrees(h)
    header, base = (source.header_line, 1) if source else (None, 0)
    if rows > columns:
        problem = f"there are {rows} rows and only {columns} columns; if this is the transpose of H"
        raise _text.FileError(f"{problem}, set `transpose: true`", header)
    if not h.nnz:
        raise _text.FileError("the matrix holds no ones", header)
    if of_columns.max() > LARGEST_DEGREE:
        problem = f"column {of_columns.argmax() + base} has {of_columns.max()} ones"
        raise _text.FileError(f"{problem}; the most is {LARGEST_DEGREE}", header)
    for row in np.flatnonzero((of_rows == 1) | (of_rows > LARGEST_DEGREE))[:1]:
        problem = f"row {row + base} has {of_rows[row]} ones; the most is {LARGEST_DEGREE}"
        if of_rows[row] == 1:
            problem = f"row {row + base} checks a single bit, which is thus always 0"
            problem += "; remove the row, and list its column under `shorten`"
        is_own_row = source is not None and source.matrix is h
        raise _text.FileError(
            problem, int(source.row_lines[row]) if source and is_own_row else header
        )


@lru_cache(maxsize=4)
def _parsed(data: bytes, suffix: str, transpose: bool) -> tuple[str, Runs]:
    source = files.read(data, suffix)
    _refuse_unsound(source.matrix.T.tocsr() if transpose else source.matrix, source)
    return matrix.packed(source.matrix), () if transpose else runs_of(source.unsent)


def build(keys: OwnKeys) -> LdpcCode:
    """A file is read each time, as it may have changed."""
    if keys.parity_check is None:
        assert keys.file is not None
        try:
            data, suffix = _text.read_bytes(keys.file), Path(keys.file).suffix.lower()
            text, unsent = _parsed(data, suffix, bool(keys.transpose))
        except _text.FileError as error:
            raise SettingError("code.file", None, error.about(keys.file)) from None
        puncture = unsent or None if keys.puncture is None else keys.puncture
        keys = keys.model_copy(update={"parity_check": text, "puncture": puncture})
    return _code(keys)


def _refusal(keys: OwnKeys, problem: str) -> SettingError:
    if keys.file:
        return SettingError("code.file", None, f"{keys.file}: {problem}")
    return SettingError("code.parity_check", None, problem)


def _chosen(key: str, runs: Runs | None, columns: int) -> Indices:
    if runs and runs[-1][1] >= columns:
        raise SettingError(f"code.{key}", spelled(runs), f"the columns are 0 to {columns - 1}")
    return np.array([c for first, last in runs or () for c in range(first, last + 1)], np.int64)


@lru_cache(maxsize=16)
def _code(keys: OwnKeys) -> LdpcCode:
    try:
        h = matrix.unpacked(keys.parity_check or "")
        h = h.T.tocsr() if keys.transpose else h
        _refuse_unsound(h)
    except ValueError as error:
        raise _refusal(keys, error.args[0]) from None
    punctured = _chosen("puncture", keys.puncture, h.shape[1])
    zeros = _chosen("shorten", keys.shorten, h.shape[1])
    live = np.setdiff1d(np.arange(h.shape[1]), zeros)
    try:
        information = np.delete(live, parity_columns(h[:, live]))
    except TooDense as error:
        raise _refusal(keys, str(error)) from None
    sent, k = np.setdiff1d(live, punctured), len(information)
    if not k and len(zeros):
        raise SettingError("code.shorten", spelled(keys.shorten or ()), "leaves no message bits")
    if not k:
        raise _refusal(keys, f"the rank is {h.shape[1]}, which leaves no message bits")
    if len(sent) < k:
        problem = f"leaves {len(sent)} bits to send, fewer than the {k} of the message"
        raise SettingError("code.puncture", spelled(keys.puncture or ()), problem)
    if (form := cyclic.form_of(h, keys.z)) is None:
        problem = "the matrix has no circulants of this size; leave z out to have them found"
        raise SettingError("code.z", keys.z, problem)
    order, title = form.bit_order, Path(keys.file).name if keys.file else "LDPC"
    code = LdpcCode(
        f"{title} ({len(sent)}, {k})",
        keys.resolved(),
        _notes(form, int(np.count_nonzero(matrix.degrees(h)[1][live] == 0))),
        len(sent),
        k,
        form.graph,
        sent=order[sent],
        information=order[information],
        zeros=order[zeros],
        bit_order=order,
        row_order=form.row_order,
    )
    try:
        encoder.prepare(code)
    except TooDense as error:
        raise _refusal(keys, str(error)) from None
    return code


def _notes(form: cyclic.Form, unchecked: int) -> tuple[str, ...]:
    notes = []
    if unchecked:
        notes.append(f"no row checks {unchecked} of the columns, so their errors stay")
    if (np.diff(form.row_order[form.row_order >= 0]) < 0).any():
        layers = len(form.graph.layers)
        notes.append(
            f"the matrix is quasi-cyclic with row i in layer i mod {layers}, and is decoded in"
            " that order; `z: 1` keeps the order of its rows"
        )
    return tuple(notes)


ENTRY = Standard(
    "file",
    "ldpc",
    "your own LDPC code, from an alist or QC file",
    OwnKeys,
    build,
    sizes=f"up to {LONGEST:,} columns and {matrix.MOST_ONES:,} ones",
    rates="any",
    count=0,
)
