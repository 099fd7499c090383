"""Files of whole numbers, however an editor, a spreadsheet or a script saved them."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fec import _files
from fec._files import FileError as FileError

MOST_BYTES = 32_000_000
MOST_LINES = 1_000_000
MOST_NUMBERS = 4_000_000
_LARGEST = 10**9

_SEPARATORS = b'\t\v\f\x1a,;|"[]{}'
_COMMENT = re.compile(rb"[#%].*|//.*")
_NUMBERS = re.compile(rb"(?:[ \n]++[+-]?\d++(?:\.\d*+)?+(?:[eE][+-]?\d++)?+(?![^ \n]))*+[ \n]*+")


@dataclass(frozen=True)
class Numbers:
    """A file's numbers in order, and the line of each."""

    values: NDArray[np.int64]
    lines: NDArray[np.int64]

    def error(self, index: int | np.integer, problem: str) -> FileError:
        """An index past the end stands for the last line that holds a number."""
        return FileError(problem, int(self.lines[min(int(index), len(self.lines) - 1)]))

    def in_line_of(self, index: int | np.integer) -> int:
        return int(np.count_nonzero(self.lines == self.lines[index]))


def read_bytes(path: str) -> bytes:
    return _files.read_bytes(path, MOST_BYTES)


def _plain(data: bytes) -> bytes:
    """UTF-8 with LF, in which only spaces separate, and comments are gone."""
    data = _files.decoded(data, "cp1252").replace("\u2013", "-").encode()
    if data.count(b"\n") > MOST_LINES:
        raise FileError(f"a file may hold at most {MOST_LINES:,} lines")
    spaces = bytes.maketrans(_SEPARATORS, b" " * len(_SEPARATORS))
    return _COMMENT.sub(b"", data).translate(spaces)


def numbers(data: bytes) -> Numbers:
    """Comments start with #, % or //. Forms such as 3.0 and 1.2e+01 count if they are whole.

    >>> numbers(b"# sizes\\r\\n6;3\\r\\n-1\\t2.0").values.tolist()
    [6, 3, -1, 2]
    """
    text = b" " + _plain(data)
    characters = np.frombuffer(text, np.uint8)
    is_gap = (characters == ord(" ")) | (characters == ord("\n"))
    is_start = is_gap[:-1] & ~is_gap[1:]
    if np.count_nonzero(is_start) > MOST_NUMBERS:
        raise FileError(f"a file may hold at most {MOST_NUMBERS:,} numbers")
    starts = np.flatnonzero(is_start) + 1
    lines = 1 + np.searchsorted(np.flatnonzero(characters == ord("\n")), starts)
    if not len(starts):
        raise FileError("this file holds no numbers", 1)
    if text.translate(None, b"0123456789 \n") and (rest := _NUMBERS.sub(b"", text, count=1)):
        shown = rest[:20].split()[0].decode(errors="replace")
        line = 1 + text.count(b"\n", 0, len(text) - len(rest))
        raise FileError(f"{shown!r} is not a number; a comment starts with #", line)
    values = np.fromstring(text, sep=" ")
    if len(unfit := np.flatnonzero(values != values.clip(-_LARGEST, _LARGEST).round())):
        problem = f"{values[unfit[0]]:g} should be a whole number of at most 9 digits"
        raise FileError(problem, int(lines[unfit[0]]))
    return Numbers(values.astype(np.int64), lines)
