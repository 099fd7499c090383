"""Files of whole numbers, however an editor, a spreadsheet or a script saved them."""

import codecs
import re
import stat
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

MOST_BYTES = 32_000_000
MOST_LINES = 1_000_000
MOST_NUMBERS = 4_000_000
_LARGEST = 10**9

_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_TYPESET = {"\xa0": " ", "\u202f": " ", "\u2212": "-", "\u2013": "-", "\u200b": "", "\ufeff": ""}
_SEPARATORS = b'\t\v\f\x1a,;|"[]{}'
_COMMENT = re.compile(rb"[#%].*|//.*")
_NUMBERS = re.compile(rb"(?:[ \n]++[+-]?\d++(?:\.\d*+)?+(?:[eE][+-]?\d++)?+(?![^ \n]))*+[ \n]*+")


class FileError(ValueError):
    """What is wrong with a file, and in which line. The reader's caller adds the file's name."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem, line)
        self.problem, self.line = problem, line

    def about(self, path: str) -> str:
        return f"{path}{f', line {self.line}' if self.line else ''}: {self.problem}"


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
    try:
        if not stat.S_ISREG(Path(path).stat().st_mode):
            raise FileError("this is not a regular file")
        with Path(path).open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except FileError:
        raise
    except (OSError, ValueError) as error:
        raise FileError(f"cannot read this file: {getattr(error, 'strerror', error)}") from None
    if len(data) > MOST_BYTES:
        raise FileError(f"a file may hold at most {MOST_BYTES:,} bytes")
    return data


def _plain(data: bytes) -> bytes:
    """UTF-8 with LF, in which only spaces separate, and comments are gone."""
    if data.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        raise FileError("this file is compressed; unpack it first")
    unmarked = "utf-16-be" if data[:1] == b"\0" else "utf-16-le" if data[1:2] == b"\0" else None
    if encoding := next((name for marks, name in _MARKS if data.startswith(marks)), unmarked):
        data = data.decode(encoding, "replace").encode()
    if not data.isascii():
        for typeset, plain in _TYPESET.items():
            data = data.replace(typeset.encode(), plain.encode())
    data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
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
