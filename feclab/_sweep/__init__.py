"""Sweep files: read, merged with their overrides, expanded into curves and validated."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from fec._settings import whole
from feclab._errors import FeclabError
from feclab._sweep.curve import Curve, resolve
from feclab._sweep.expand import Draft, expand
from feclab._sweep.merge import override
from feclab._sweep.sections import checked_layer
from feclab._sweep.syntax import parse
from feclab._sweep.text import read_text
from feclab._sweep.tree import Node
from feclab._sweep.vary import flattened, read_axes

__all__ = ["Curve", "Sweep", "load_sweep"]

DEFAULT_SEED = 1
MAX_POINTS = 100_000


@dataclass(frozen=True)
class Sweep:
    path: Path
    seed: int
    curves: tuple[Curve, ...]
    warnings: tuple[str, ...]


def load_sweep(path: Path, overrides: Iterable[str] | Mapping[str, object] = ()) -> Sweep:
    """`overrides` are `KEY=VALUE` texts, or Python values by dotted key. Raises FeclabError."""
    root = parse(read_text(path), lambda line: f"{path}, line {line}")
    if not root.keys:
        raise FeclabError(f"{root.origin}: a sweep file is a mapping that gives code and ebn0_db")
    merged = Node({}, root.origin)
    for layer in [root, *_override_layers(path, overrides)]:
        merged = override(merged, _top_layer(layer))
    sections = dict(merged.keys)
    seed = _seed(sections.pop("seed", None))
    vary, entries = sections.pop("vary", Node({}, root.origin)), sections.pop("curves", None)
    drafts = expand(Node(sections, root.origin), entries, read_axes(vary))
    curves = _resolved(drafts, seed, path.parent)
    used = {key for curve in curves for key in curve.varied}
    warnings = tuple(
        f"{node.origin}: the varied key {key} applies to no curve"
        for key, node in vary.keys.items()
        if key not in used
    )
    return Sweep(path, seed, curves, warnings)


def _override_layers(path: Path, overrides: Iterable[str] | Mapping[str, object]) -> list[Node]:
    if isinstance(overrides, Mapping):
        return [Node.of({key: value}, f"{path}, overrides") for key, value in overrides.items()]
    return [_assignment(text, f"{path}, --set {text}") for text in overrides]


def _assignment(text: str, origin: str) -> Node:
    key, _, value = (part.strip() for part in text.partition("="))
    if not key or not value:
        raise FeclabError(f"{origin}: should be KEY=VALUE, such as decoder.iterations=20")
    return Node({key: parse(value, lambda line: origin)}, origin)


def _top_layer(layer: Node) -> Node:
    keys = dict(checked_layer(layer, ["seed", "vary", "curves"]).keys)
    if "vary" in keys:
        keys["vary"] = flattened(keys["vary"])
    if "curves" in keys and keys["curves"].value == "":
        del keys["curves"]
    return Node(keys, layer.origin)


def _seed(node: Node | None) -> int:
    if node is None:
        return DEFAULT_SEED
    try:
        if 0 <= (seed := whole(node.raw())) < 2**64:
            return seed
    except ValueError:
        pass
    raise node.error("seed", "should be a whole number from 0 to 2^64 - 1")


def _resolved(drafts: Iterable[Draft], seed: int, folder: Path) -> tuple[Curve, ...]:
    curves: dict[str, Curve] = {}
    points = 0
    for draft in drafts:
        curve = resolve(draft, seed, folder)
        if curves.setdefault(curve.name, curve) is not curve:
            problem = "two curves have this name; give each its own label"
            raise Node(curve.name, draft.origin).error("label", problem)
        points += len(curve.snrs)
        if points > MAX_POINTS:
            raise FeclabError(f"{draft.origin}: the curves have more than {MAX_POINTS:,} points")
    return tuple(curves.values())
