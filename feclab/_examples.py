"""The example sweeps that come with the package."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from fec._settings import choices
from feclab._errors import FeclabError
from feclab._sweep.sections import SECTIONS
from feclab._sweep.syntax import parse
from feclab._sweep.tree import Node

# A wheel holds them inside the package, and a checkout beside it.
_PACKAGE = Path(__file__).parent
FOLDER = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"

_PATH_KEYS = {key for rules in SECTIONS.values() for key in rules.paths}


def sweeps() -> dict[str, Path]:
    paths = [*sorted(FOLDER.glob("*.yaml")), *sorted(FOLDER.glob("papers/*.yaml"))]
    return {path.stem: path for path in paths}


def purpose(sweep: Path) -> str:
    """The first sentence of its opening comment."""
    lines = sweep.read_text(encoding="utf-8").splitlines()
    prose = itertools.takewhile(re.compile(r"# \S").match, lines)
    return re.split(r"(?<=[.?])(?<! al\.) ", " ".join(line[2:] for line in prose))[0]


def copy(name: str, folder: Path) -> list[Path]:
    """Copy a sweep and the files that it names, the sweep first. Nothing is overwritten."""
    known = sweeps()
    if (sweep := known.get(Path(name).name.lower().removesuffix(".yaml"))) is None:
        raise FeclabError(f"there is no example {name}; {choices(name, known, 'examples')}")
    # The commands in its comments should work beside the copy.
    text = re.sub(r"configs/(papers/)?(?=[\w-]+\.)", "", sweep.read_text(encoding="utf-8"))
    contents = {folder / sweep.name: text.encode()}
    for named in _named_files(parse(text, str)):
        if (sweep.parent / named).is_file():
            contents[folder / named] = (sweep.parent / named).read_bytes()
    try:
        _write_new(contents)
    except OSError as error:
        raise FeclabError(f"{error.filename}: cannot write here: {error.strerror}") from None
    return list(contents)


def _named_files(node: Node) -> Iterator[str]:
    for key, inner in node.keys.items():
        if key.rpartition(".")[2] in _PATH_KEYS:
            values = inner.value if isinstance(inner.value, list) else [inner]
            yield from (each.value for each in values if isinstance(each.value, str))
    for inner in node.value if isinstance(node.value, list) else node.keys.values():
        yield from _named_files(inner)


def _write_new(contents: dict[Path, bytes]) -> None:
    present = [path for path in contents if path.exists()]
    for path in present:
        if not path.is_file() or path.read_bytes() != contents[path]:
            raise FeclabError(
                f"{path}: exists and differs from the example, so nothing was copied; move it, or"
                " choose another folder with --out"
            )
    for path, content in contents.items():
        if path not in present:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)
