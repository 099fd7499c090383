"""One layer of settings laid over another."""

from pathlib import Path

from fec import _families
from fec._settings import SettingError, spelling
from feclab._sweep.sections import SECTIONS, applies, rivals
from feclab._sweep.tree import Node


def override(base: Node, layer: Node, folder: Path) -> Node:
    """Merge two checked layers, and drop the inherited keys that the upper one makes obsolete.

    `folder` is the sweep file's, as an architecture file decides which keys apply.
    """
    merged = _merged("", base, layer)
    families = _family(base), _family(merged)
    new_family = None not in families and families[0] != families[1]
    if new_family:
        kept = {
            name: node
            for name, node in base.keys.items()
            if not (name in SECTIONS and SECTIONS[name].afresh)
        }
        base = Node(kept, base.origin)
        merged = _merged("", base, layer)
    for name in SECTIONS:
        if _selects_another(name, base, layer):
            merged = _without_obsolete(name, merged, layer.keys[name], folder)
    if "code" in layer.keys and "code" in merged.keys:
        merged = _with_one_length(merged, layer.keys["code"], new_family)
    return _without_refused(merged, layer.keys["code"]) if new_family else merged


def _merged(section: str, base: Node | None, layer: Node) -> Node:
    if not isinstance(layer.value, dict):
        return layer
    keys = dict(base.keys) if base else {}
    origin = base.origin if base and keys else layer.origin
    for key, node in layer.value.items():
        if not node.is_null:
            for rival in rivals(section, key):
                keys.pop(rival, None)
    for key, node in layer.value.items():
        if node.is_null:
            keys.pop(key, None)
        else:
            keys[key] = _merged(key, keys.get(key), node)
    return Node(keys, origin)


def _family(settings: Node) -> str | None:
    """None for a code that is absent or wrong: a later layer may yet put it right."""
    code = settings.keys.get("code")
    try:
        return _families.family_of(code.raw()) if code and code.keys else None
    except SettingError:
        return None


def _selects_another(name: str, base: Node, layer: Node) -> bool:
    if name not in base.keys or name not in layer.keys:
        return False
    old, new = base.keys[name].keys, layer.keys[name].keys
    return any(
        key in new and (key not in old or spelling(old[key].raw()) != spelling(new[key].raw()))
        for key in SECTIONS[name].selectors
    )


def _without_obsolete(name: str, merged: Node, given: Node, folder: Path) -> Node:
    inherited = merged.keys[name].keys.keys() - given.keys.keys()
    obsolete = {key for key in inherited if not applies(name, key, merged, folder)}
    return _without(merged, name, obsolete)


def _with_one_length(merged: Node, given: Node, new_family: bool) -> Node:
    """Beside `k`, each of `n` and `rate` replaces the other. Another family's `n` means nothing."""
    own = {key for key, node in given.keys.items() if not node.is_null}
    replaced = own & {"n", "rate"} and "k" in merged.keys["code"].keys
    inherited = {"n", "rate"} if replaced else {"n"} if new_family and "k" in own else set()
    return _without(merged, "code", inherited - own) if inherited else merged


def _without_refused(merged: Node, given: Node) -> Node:
    """Families share keys such as `n` and `rate`, but one's values need not suit another."""
    code = merged.keys["code"]
    try:
        _families.build_code(code.raw())
    except SettingError as error:
        key = error.key.removeprefix("code.")
        if key in code.keys and key not in given.keys:
            return _without_refused(_without(merged, "code", {key}), given)
    return merged


def _without(settings: Node, name: str, dropped: set[str]) -> Node:
    section = settings.keys[name]
    kept = {key: node for key, node in section.keys.items() if key not in dropped}
    return Node(settings.keys | {name: Node(kept, section.origin)}, settings.origin)
