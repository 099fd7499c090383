"""The sections that a curve is made of, and the check of the keys in one layer of settings."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from channels import ChannelSettings
from channels.settings import applies as applies_to_channel
from fec import _families
from fec._settings import choices
from feclab._sweep import hardware
from feclab._sweep.snrs import AXES
from feclab._sweep.tree import Node
from feclab._target import Target
from feclab._until import Until
from hwmodel import catalogue


@dataclass(frozen=True)
class SectionRules:
    """How a section takes overrides.

    `keys` are those of any family. The value of one of the `selectors` decides which other keys
    apply. With `by_family`, `fec` knows which do; otherwise all do. A section that is `afresh`
    is not inherited by a code of another family. `paths` are relative to the sweep file.
    """

    keys: Collection[str]
    selectors: tuple[str, ...] = ()
    by_family: bool = False
    afresh: bool = False
    paths: tuple[str, ...] = ()


# A section comes after those that decide which of its keys apply.
SECTIONS = {
    "code": SectionRules(
        sorted(_families.known_keys("code")),
        ("standard", "file", "parity_check"),
        by_family=True,
        paths=("file", "interleaver"),
    ),
    "channel": SectionRules(list(ChannelSettings.model_fields), ("model",)),
    "hardware": SectionRules(
        catalogue.known_keys(), (*catalogue.SELECTORS, "topology"), paths=("file",)
    ),
    "decoder": SectionRules(
        sorted(_families.known_keys("decoder")),
        ("algorithm", "schedule", "boundary", "extrinsic"),
        by_family=True,
        afresh=True,
    ),
    "quantization": SectionRules(
        sorted(_families.known_keys("quantization")), by_family=True, afresh=True
    ),
    **{key: SectionRules(("from", "to", "step")) for key in AXES},
    "until": SectionRules(list(Until.model_fields)),
    "target": SectionRules(list(Target.model_fields)),
    "probes": SectionRules(()),
}
_EXCLUSIVE = (
    *_families.EXCLUSIVE,
    ("", tuple(AXES)),
    ("hardware", catalogue.SELECTORS),
    ("target", ("fer", "ber")),
)


def rivals(section: str, key: str) -> list[str]:
    """The keys that `key` excludes. The top level is section ""."""
    groups = (keys for name, keys in _EXCLUSIVE if name == section and key in keys)
    return [other for keys in groups for other in keys if other != key]


def raw_sections(settings: Node, folder: Path) -> dict[str, Any]:
    """The settings as plain values, with paths completed from `folder`, the sweep file's."""
    sections: dict[str, Any] = settings.raw()
    for name, keys in sections.items():
        for key in SECTIONS[name].paths if name in SECTIONS else ():
            if isinstance(keys, dict) and isinstance(keys.get(key), str):
                keys[key] = str(folder / os.path.expanduser(keys[key]))  # noqa: PTH111 (never raises)
    return sections


def applies(section: str, key: str, settings: Node, folder: Path) -> bool:
    """Whether a key means anything under these merged settings."""
    sections = raw_sections(settings, folder)
    if section == "channel":
        keys = sections.get(section)
        return applies_to_channel(key, keys if isinstance(keys, dict) else {})
    if section == "hardware":
        return hardware.has_key(key, sections)
    if section != "code" and hardware.is_given(sections):
        sections = hardware.with_defaults(sections)
    sections = {"quantization": "float"} | sections
    return not SECTIONS[section].by_family or _families.applies(section, key, sections)


def checked_layer(layer: Node, others: Collection[str] = ()) -> Node:
    """Nest dotted keys such as `decoder.scale`, and refuse keys that no section has.

    Each layer is checked before it is merged, as an override may drop a misspelt key. `others`
    are the keys that are allowed beside the sections.
    """
    nested: dict[str, Node] = {}
    for dotted, node in layer.keys.items():
        name, _, key = dotted.partition(".")
        if name not in SECTIONS and name not in others:
            raise node.error(dotted, _unknown_section(name, others))
        if name in SECTIONS and node.value == "" and not key:
            continue
        if key:
            node = Node({key: node}, node.origin)
        nested[name] = _joined(name, nested[name], node) if name in nested else node
    for name, node in nested.items():
        if name in SECTIONS:
            _check_keys(name, node)
    return Node(nested, layer.origin)


def _unknown_section(name: str, others: Collection[str]) -> str:
    if name == "seed":
        return "all curves share the seed, so that they see the same noise; set it at the top"
    homes = [f"{section}.{name}" for section, rules in SECTIONS.items() if name in rules.keys]
    if homes:
        return f"unknown key at this level; did you mean {' or '.join(homes)}?"
    return "unknown key; " + choices(name, [*SECTIONS, *others], "keys here")


def _joined(name: str, first: Node, second: Node) -> Node:
    if not (isinstance(first.value, dict) and isinstance(second.value, dict)):
        raise second.error(name, "this key is repeated; give it once")
    for key, node in second.value.items():
        if key in first.value:
            raise node.error(f"{name}.{key}", "this key is repeated; give it once")
    return Node(first.value | second.value, first.origin)


def _check_keys(name: str, section: Node) -> None:
    known = SECTIONS[name].keys
    for key, node in section.keys.items():
        if key not in known:
            raise node.error(f"{name}.{key}", "unknown key; " + choices(key, known, "keys here"))
        if node.value == "":
            raise node.error(f"{name}.{key}", "has no value; give one, or remove the key")
