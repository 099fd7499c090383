"""The `hardware` section, and the architecture file that it may name."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from fec import _families
from fec._files import FileError, decoded, read_bytes
from fec._settings import SettingError, spelling
from fec._spec import CodeSpec
from feclab._errors import FeclabError
from feclab._sweep.syntax import MAX_BYTES, parse
from feclab._sweep.tree import Node
from hwmodel import catalogue
from hwmodel.architecture import Architecture, Plan

_EXAMPLE = "{architecture: decasip-v2, asips: 8}"


@dataclass(frozen=True)
class Hardware:
    """`keys` is the section with its defaults filled in, as a sweep file could give it."""

    design: Architecture
    plan: Plan
    keys: dict[str, Any]


def is_given(sections: Mapping[str, Any]) -> bool:
    return spelling(sections.get("hardware", "none")) != "none"


def read_design(keys: object) -> Architecture:
    """`keys` is the raw section, in which the path of a file is complete."""
    if not isinstance(keys, Mapping):
        raise SettingError("hardware", keys, f"should be none, or a mapping such as {_EXAMPLE}")
    return catalogue.architecture(keys, _file(keys["file"]).raw() if "file" in keys else None)


def read_hardware(sections: Mapping[str, Any], code: CodeSpec) -> Hardware | None:
    if not is_given(sections):
        return None
    given = sections["hardware"]
    design = read_design(given)
    plan = catalogue.plan(design, code, sections)
    plan.cost()  # A faulty formula should be refused now, with its line.
    values = design.resolved()
    own = (key for key in design.SECTION_KEYS if key in values and design.applies(key, values))
    keys = {key: values[key] for key in own}
    name = {"architecture": design.architecture}
    if "file" in given:
        name = {"file": str(Path(given["file"]).absolute())}
    return Hardware(design, plan, name | keys)


def with_defaults(sections: dict[str, Any]) -> dict[str, Any]:
    """Raw sections over the architecture's defaults. Unsound ones are refused later."""
    try:
        design, code = read_design(sections["hardware"]), _families.build_code(sections["code"])
        return catalogue.with_defaults(design, code, sections)
    except (SettingError, KeyError):
        return {"quantization": {}} | sections


def has_key(key: str, sections: Mapping[str, Any]) -> bool:
    """Whether the architecture that these raw sections name has this key. If unsound, it has."""
    keys = sections.get("hardware")
    if key in catalogue.SELECTORS or not isinstance(keys, Mapping):
        return key in catalogue.SELECTORS
    try:
        named = {selector: keys[selector] for selector in catalogue.SELECTORS if selector in keys}
        design = read_design(named)
        return key in design.SECTION_KEYS and design.applies(key, design.resolved() | dict(keys))
    except SettingError:
        return True


def blamed(error: SettingError, settings: Node, sections: Mapping[str, Any]) -> tuple[str, str]:
    """Where a refused key stands, in the sweep or its architecture file, and its name there."""
    origin, keys = settings.nearest(error.key).origin, sections.get("hardware")
    section, _, key = error.key.partition(".")
    first = key.partition(".")[0]
    if not key or first in settings.keys.get(section, Node("", "")).keys:
        return origin, error.key
    if not isinstance(keys, Mapping) or section not in ("hardware", "decoder", "quantization"):
        return origin, error.key
    if "file" not in keys:
        return settings.keys["hardware"].origin, error.key
    file = _file(keys["file"])
    if section == "hardware":
        return file.nearest(key).origin, key
    for family, mode in file.keys.items():
        if first in mode.nearest(section).keys and family == _family(sections):
            return mode.nearest(error.key).origin, f"{family}.{error.key}"
    return origin, error.key


def _family(sections: Mapping[str, Any]) -> str:
    return _families.family_of(sections["code"])


def _file(name: object) -> Node:
    if not isinstance(name, str):
        raise SettingError("hardware.file", name, "should be the name of an architecture file")
    try:
        text = decoded(read_bytes(name, MAX_BYTES, "architecture file"))
    except FileError as error:
        raise SettingError("hardware.file", None, error.about(name)) from None
    return _parsed(text, name)


@lru_cache(maxsize=16)
def _parsed(text: str, name: str) -> Node:
    root = parse(text, lambda line: f"{name}, line {line}")
    if not root.keys:
        hint = "`feclab hw --template NAME` prints one"
        raise FeclabError(f"{root.origin}: an architecture file is a mapping; {hint}")
    return root
