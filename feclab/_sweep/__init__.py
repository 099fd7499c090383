"""Sweep files: read, merged with their overrides, expanded into curves and validated."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fec._files import FileError, decoded, read_bytes
from fec._settings import whole
from feclab._errors import FeclabError
from feclab._sweep.curve import Curve, resolve
from feclab._sweep.expand import Draft, expand
from feclab._sweep.merge import override
from feclab._sweep.sections import checked_layer
from feclab._sweep.snrs import AXES
from feclab._sweep.study import with_study
from feclab._sweep.syntax import MAX_BYTES, parse
from feclab._sweep.tree import Node
from feclab._sweep.vary import flattened, read_axes

__all__ = ["Curve", "Overrides", "Refused", "Sweep", "load_sweep", "read_settings", "sweep_of"]

DEFAULT_SEED = 1
MAX_POINTS = 100_000

Overrides = Iterable[str] | Mapping[str, object]
Refused = list[tuple[Draft, FeclabError]]


@dataclass(frozen=True)
class Sweep:
    path: Path
    seed: int
    curves: tuple[Curve, ...]
    warnings: tuple[str, ...]


def load_sweep(path: Path, overrides: Overrides = (), *, needs_snrs: bool = True) -> Sweep:
    """`overrides` are `KEY=VALUE` texts, or Python values by dotted key. Raises FeclabError."""
    return sweep_of(path, read_settings(path, overrides), needs_snrs=needs_snrs)


def read_settings(path: Path, overrides: Overrides = ()) -> Node:
    """The file with its overrides laid over it."""
    try:
        text = decoded(read_bytes(path, MAX_BYTES, "sweep file", pipes=True))
    except FileError as error:
        raise FeclabError(error.about(path)) from None
    root = parse(text, lambda line: f"{path}, line {line}")
    if not root.keys:
        raise FeclabError(f"{root.origin}: a sweep file is a mapping that gives code and ebn0_db")
    merged = Node({}, root.origin)
    for layer in [root, *_override_layers(path, overrides)]:
        merged = override(merged, _top_layer(layer), path.parent)
    return Node(merged.keys, root.origin)


def sweep_of(
    path: Path,
    root: Node,
    *,
    needs_snrs: bool = True,
    refused: Refused | None = None,
) -> Sweep:
    """Where `refused` is given, a curve with unusable settings goes there and ends nothing."""
    sections = dict(root.keys)
    seed = _seed(sections.pop("seed", None))
    vary, entries = sections.pop("vary", Node({}, root.origin)), sections.pop("curves", None)
    drafts = expand(Node(sections, root.origin), entries, read_axes(vary), path.parent)
    drafts = (_with_start(draft, needs_snrs) for draft in drafts)
    curves = _resolved(drafts, seed, path.parent, refused)
    used = {key for curve in curves for key in curve.varied}
    warnings = []
    for key, node in vary.keys.items():
        beneath = root.nearest(key)
        if key not in used:
            warnings.append(f"{node.origin}: the varied key {key} applies to no curve")
        elif beneath.origin.startswith(f"{path}, --set {key}="):
            advice = f"use --set vary.{key}=VALUE instead"
            warnings.append(f"{beneath.origin}: the values of vary replace this; {advice}")
    return Sweep(path, seed, curves, tuple(warnings))


def _override_layers(path: Path, overrides: Overrides) -> list[Node]:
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


def _with_start(draft: Draft, needs_snrs: bool) -> Draft:
    """Where the runner chooses the SNRs, the file need not give any."""
    keys, origin = draft.settings.keys, draft.settings.origin
    if keys.keys() & AXES.keys() or (needs_snrs and "target" not in keys):
        return draft
    return replace(draft, settings=Node(keys | {"ebn0_db": Node("0", origin)}, origin))


def _resolved(
    drafts: Iterable[Draft], seed: int, folder: Path, refused: Refused | None
) -> tuple[Curve, ...]:
    curves: dict[str, Curve] = {}
    points = 0
    for draft in drafts:
        try:
            curve = with_study(resolve(draft, seed, folder), draft.settings)
        except FeclabError as error:
            if refused is None:
                raise
            refused.append((draft, error))
            continue
        if curves.setdefault(curve.name, curve) is not curve:
            problem = "two curves have this name; give each its own label"
            raise Node(curve.name, draft.origin).error("label", problem)
        points += len(curve.snrs)
        if points > MAX_POINTS:
            raise FeclabError(f"{draft.origin}: the curves have more than {MAX_POINTS:,} points")
    return tuple(curves.values())
