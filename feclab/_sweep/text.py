"""The text of a file, however an editor saved it."""

import codecs
from pathlib import Path

from feclab._errors import FeclabError

MAX_BYTES = 1_000_000

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_PASTED = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2212": "-", "\u200b": "", "\ufeff": ""})


def read_text(
    path: Path, kind: str = "sweep file", max_bytes: int = MAX_BYTES, legacy: str | None = None
) -> str:
    """Lines end in LF, and the spaces and minus signs of typeset text become ASCII.

    `legacy` is the encoding to assume for what is not Unicode.
    """
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise FeclabError(f"{path}: cannot read this {kind}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise FeclabError(f"{path}: a {kind} may hold at most {max_bytes:,} bytes")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if legacy:
            return _tidied(data.decode(legacy, "replace"))
        line = data.count(b"\n", 0, error.start) + 1
        raise FeclabError(
            f"{path}, line {line}: byte 0x{data[error.start]:02x} is not {error.encoding.upper()}"
            " text; save the file as UTF-8"
        ) from None
    return _tidied(text)


def _tidied(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").translate(_PASTED)


def _encoding(data: bytes) -> str:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    if data[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if data[1:2] == b"\0" else "utf-8"
