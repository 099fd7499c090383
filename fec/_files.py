"""The one way in which a user's file is read, however an editor or a spreadsheet saved it."""

import codecs
import stat
from pathlib import Path

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_NOT_TEXT = {
    b"\x1f\x8b": "this file is compressed; unpack it first",
    b"PK\x03\x04": "this file is compressed, or an office document; unpack it or save it as text",
    b"\xd0\xcf\x11\xe0": "this is an office document; save it as text",
    b"{\\rtf": "this is rich text; save it as plain text",
}
_TYPESET = {"\xa0": " ", "\u202f": " ", "\u2212": "-", "\u200b": "", "\ufeff": ""}


class FileError(ValueError):
    """What is wrong with a file, and in which line. The reader's caller adds the file's name."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem, line)
        self.problem, self.line = problem, line

    def about(self, path: object) -> str:
        return f"{path}{f', line {self.line}' if self.line else ''}: {self.problem}"


def read_bytes(
    path: str | Path, most_bytes: int, kind: str = "file", *, pipes: bool = False
) -> bytes:
    """Without `pipes`, only a regular file will do: reading anything else twice could hang."""
    try:
        if pipes or stat.S_ISREG(Path(path).stat().st_mode):
            with Path(path).open("rb") as file:
                data = file.read(most_bytes + 1)
        else:
            data = None
    except (OSError, ValueError) as error:
        raise FileError(f"cannot read this {kind}: {getattr(error, 'strerror', error)}") from None
    if data is None:
        raise FileError("this is not a regular file")
    if len(data) > most_bytes:
        article = "an" if kind[0] in "aeiou" else "a"
        raise FileError(f"{article} {kind} may hold at most {most_bytes:,} bytes")
    return data


def decoded(data: bytes, legacy: str | None = None) -> str:
    """Lines end in LF, and the spaces and minus signs of typeset text become ASCII.

    `legacy` is the encoding to assume for what is not Unicode.

    >>> decoded("a: \\u22121\\r\\n".encode("utf-16"))
    'a: -1\\n'
    """
    for start, problem in _NOT_TEXT.items():
        if data.startswith(start):
            raise FileError(problem)
    try:
        text = data.decode(encoding := _encoding(data))
    except UnicodeDecodeError as error:
        if legacy is None:
            problem = f"byte 0x{data[error.start]:02x} is not {error.encoding.upper()} text"
            line = data.count(b"\n", 0, error.start) + 1
            raise FileError(f"{problem}; save the file as UTF-8", line) from None
        plain = data.removeprefix(codecs.BOM_UTF8)
        text = plain.decode(legacy if encoding == "utf-8" else encoding, "replace")
    for written, meant in {**_TYPESET, "\r\r\n": "\n", "\r\n": "\n", "\r": "\n"}.items():
        text = text.replace(written, meant)
    return text


def _encoding(data: bytes) -> str:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    if data[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if data[1:2] == b"\0" else "utf-8"
