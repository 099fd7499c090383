"""`curves` crossed with `vary`: the name and the merged settings of every curve."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from feclab._errors import FeclabError
from feclab._sweep.hardware import is_given
from feclab._sweep.merge import override
from feclab._sweep.sections import checked_layer
from feclab._sweep.tree import Node, flow
from feclab._sweep.vary import Choice, apply_choices

MAX_CURVES = 5_000
MAX_SETTINGS = 4_000_000
MAX_LABEL = 200
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


@dataclass(frozen=True)
class Draft:
    """A curve before validation. `name` is empty where nothing tells it from the file's own."""

    name: str
    label: str
    varied: dict[str, str]
    settings: Node
    origin: str


def expand(
    base: Node, curves: Node | None, axes: list[list[Choice]], folder: Path
) -> Iterator[Draft]:
    entries = _entries(curves) if curves else [("", Node({}, base.origin))]
    _require_size(base, [layer for _, layer in entries], axes)
    merged = [override(base, layer, folder) for _, layer in entries]
    titles = _titles([axis[0] for axis in axes])
    if not any("quantization" in each.keys or is_given(each.raw()) for each in merged):
        merged = [_with_varied_quantization(settings, axes) for settings in merged]
    for (label, layer), settings in zip(entries, merged, strict=True):
        for choice, *_ in axes:
            if choice.is_set_by(layer):
                problem = "this key is also in vary; give it in one place"
                raise layer.nearest(choice.dotted).error(choice.dotted, problem)
        seen = set()
        for combination in itertools.product(*axes):
            final, applied = apply_choices(settings, combination, folder)
            varied = {choice.dotted: choice.text for choice in applied}
            if (values := tuple(varied.items())) not in seen:
                seen.add(values)
                parts = [label, *(f"{titles[key]}={text}" for key, text in values)]
                yield Draft(", ".join(filter(None, parts)), label, varied, final, layer.origin)


def _require_size(base: Node, layers: list[Node], axes: list[list[Choice]]) -> None:
    origin = axes[0][0].value.origin if axes else layers[-1].origin
    total = len(layers) * math.prod(map(len, axes))
    if total > MAX_CURVES:
        raise FeclabError(f"{origin}: curves and vary give more than {MAX_CURVES:,} curves")
    options = [[base], layers, *([choice.value for choice in axis] for axis in axes)]
    if sum(node.size * total // len(nodes) for nodes in options for node in nodes) > MAX_SETTINGS:
        raise FeclabError(
            f"{origin}: the {total:,} curves hold more than {MAX_SETTINGS:,} values in all; give a"
            " matrix or an interleaver as a file, or split the sweep"
        )


def _entries(curves: Node) -> list[tuple[str, Node]]:
    example = "{label: float, quantization: float}"
    if not isinstance(curves.value, list) or not curves.value:
        raise curves.error("curves", f"should be a list of entries such as {example}")
    entries = []
    for entry in curves.value:
        if not isinstance(entry.value, dict):
            raise entry.error("curves", f"an entry should be a mapping such as {example}")
        keys = dict(checked_layer(entry, ["label"]).keys)
        label = keys.pop("label", None)
        layer = Node(keys, entry.origin)
        entries.append((_checked_label(label) if label else _label_from(layer), layer))
    return entries


def _checked_label(label: Node) -> str:
    text = label.value
    if not isinstance(text, str):
        raise label.error("label", "should be text; put it in quotes")
    if not 0 < len(text) <= MAX_LABEL or _CONTROL.search(text):
        raise label.error("label", f"should be one line of 1 to {MAX_LABEL} characters")
    return text


def _label_from(layer: Node) -> str:
    pairs = (
        pair for name, node in layer.keys.items() for pair in (node.keys or {name: node}).items()
    )
    return ", ".join(f"{key}={flow(node.raw())}" for key, node in pairs)


def _titles(choices: list[Choice]) -> dict[str, str]:
    """A varied key goes without its section in names, unless another has the same name."""
    uses = Counter(choice.key for choice in choices)
    return {c.dotted: c.key if c.key and uses[c.key] == 1 else c.dotted for c in choices}


def _with_varied_quantization(settings: Node, axes: list[list[Choice]]) -> Node:
    """In a sweep that leaves all word lengths to `vary`, the default does not make curves float."""
    for choice, *_ in axes:
        if choice.section == "quantization" and choice.key:
            return Node(
                settings.keys | {"quantization": Node({}, choice.value.origin)}, settings.origin
            )
    return settings
