"""What the page is made of. The template escapes all of it."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from feclab._output.style import rendered


@dataclass(frozen=True)
class Heading:
    heading: str


@dataclass(frozen=True)
class Code:
    code: str


@dataclass(frozen=True)
class Table:
    """Columns from `numbers_from` on are set flush right. `folded` is the text that opens it."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers_from: int = 1
    folded: str = ""


@dataclass(frozen=True)
class Picture:
    source: str
    description: str


# A text is a paragraph, and a list of pictures a row that wraps.
Block = str | Heading | Code | Table | list[Picture]


def picture(draw: Callable[[], Figure], description: str) -> Picture:
    svg = b64encode(rendered(draw, "svg", outlined=True)).decode()
    return Picture(f"data:image/svg+xml;base64,{svg}", description)
