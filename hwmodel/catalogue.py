"""The table of architectures, and the way from a `hardware` section to a plan."""

import sys
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, get_args

import yaml
from pydantic import BaseModel

from fec import _families
from fec._settings import SettingError, choices, spelling, validate
from fec._spec import CodeSpec
from hwmodel.architecture import Architecture, Plan
from hwmodel.asip.layered import Layered, LDecAsip
from hwmodel.asip.processors import DecAsip, TDecAsip, TurbAsip
from hwmodel.noc.condo2011 import NocLdpc
from hwmodel.noc.condo2013 import NocMultimode
from hwmodel.noc.martina import NocTurbo

# Each has its data in architectures/<name>.yaml, in the package of its class.
ARCHITECTURES: dict[str, type[Architecture]] = {
    "turbasip": TurbAsip,
    "udec": DecAsip,
    "decasip-v1": DecAsip,
    "decasip-v2": DecAsip,
    "tdecasip": TDecAsip,
    "ldecasip": LDecAsip,
    "layered": Layered,
    "noc-turbo": NocTurbo,
    "noc-ldpc": NocLdpc,
    "noc-multimode": NocMultimode,
}

SELECTORS = ("architecture", "file")
Raw = Mapping[str, Any]


def known_keys() -> list[str]:
    """The keys that the `hardware` section has for any architecture."""
    own = {key for model in ARCHITECTURES.values() for key in model.SECTION_KEYS}
    return [*SELECTORS, *sorted(own)]


def file_text(name: object) -> str:
    """The architecture file that a user copies."""
    name = _known(name)
    package = sys.modules[ARCHITECTURES[name].__module__].__package__
    assert package
    return (files(package) / "architectures" / f"{name}.yaml").read_text(encoding="utf-8")


@cache
def _built_in(name: str) -> Raw:
    return dict(yaml.load(file_text(name), getattr(yaml, "CBaseLoader", yaml.BaseLoader)))


def _known(name: object) -> str:
    if name is None:
        problem = "this key is required; " + choices("", ARCHITECTURES, "architectures")
        raise SettingError("hardware.architecture", None, problem)
    if str(spelling(name)) not in ARCHITECTURES:
        problem = "unknown name; " + choices(name, ARCHITECTURES, "architectures")
        raise SettingError("hardware.architecture", name, problem)
    return str(spelling(name))


def architecture(keys: Raw, file: Raw | None = None) -> Architecture:
    """`keys` is the `hardware` section, and `file` what the file that it names holds.

    A top-level key that a user's file leaves out keeps the value of the built-in one.
    """
    if file is not None and "architecture" in keys:
        raise SettingError("hardware.file", keys.get("file"), "give architecture or file, not both")
    name = _known((keys if file is None else file).get("architecture"))
    model = ARCHITECTURES[name]
    given = {key: value for key, value in keys.items() if key not in SELECTORS}
    for key, value in given.items():
        if key not in model.SECTION_KEYS:
            problem = f"it is no key of {name}; " + choices(key, model.SECTION_KEYS, "keys here")
            raise SettingError(f"hardware.{key}", value, problem)
    merged = {**_built_in(name), **(file or {}), **given, "architecture": name}
    _refuse_unknown_keys(model, merged, "hardware")
    return validate(model, "hardware", merged)


def _refuse_unknown_keys(kind: Any, value: object, path: str) -> None:
    """At any depth of a file, with the keys that would be right."""
    if not isinstance(value, Mapping):
        return
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for key, inner in value.items():
            if key not in kind.model_fields:
                problem = "unknown key; " + choices(key, kind.model_fields, "keys here")
                raise SettingError(f"{path}.{key}", inner, problem)
            _refuse_unknown_keys(kind.model_fields[key].annotation, inner, f"{path}.{key}")
    elif getattr(kind, "__origin__", None) is dict:
        for key, inner in value.items():
            _refuse_unknown_keys(get_args(kind)[1], inner, f"{path}.{key}")
    else:
        for option in get_args(kind):
            _refuse_unknown_keys(option, value, path)


def with_defaults(design: Architecture, code: CodeSpec, sections: Raw) -> dict[str, Any]:
    """Raw sections, with the architecture's defaults beneath `decoder` and `quantization`.

    A default is dropped where the user's keys exclude it or leave it without a meaning.
    """
    defaults = design.defaults(code)
    beneath = {"decoder": defaults.decoder, "quantization": defaults.quantization}
    given = {name: sections.get(name, {}) for name in beneath}
    mappings = [name for name in beneath if isinstance(given[name], Mapping)]
    merged = {**sections, **given, **{name: beneath[name] | given[name] for name in mappings}}
    taken = {f"{name}.{key}" for name in mappings for key in given[name]}
    kept = {
        name: {
            key: value
            for key, value in merged[name].items()
            if key in given[name] or not _obsolete(name, key, taken, merged)
        }
        for name in mappings
    }
    return merged | kept


def _obsolete(section: str, key: str, taken: set[str], sections: Raw) -> bool:
    rivals = [
        f"{name}.{other}"
        for name, keys in _families.EXCLUSIVE
        if name == section and key in keys
        for other in keys
    ]
    if key in ("scale", "offset", "scale_rounding"):
        rivals.append("quantization.table")
    # A misspelt default is kept, so that it is refused and not lost.
    is_known = key in _families.known_keys(section)
    return bool(taken & {*rivals}) or (is_known and not _families.applies(section, key, sections))


def plan(design: Architecture, code: CodeSpec, sections: Raw) -> Plan:
    """Lower the raw `decoder` and `quantization` sections over the defaults, and map the result."""
    sections = with_defaults(design, code, {**sections, "code": code.settings})
    decoder = _families.lower(code, sections["decoder"], sections["quantization"])
    if decoder.half_iterations == 0:
        raise SettingError("decoder.iterations", 0, "should be above 0 where hardware is given")
    return design.plan(decoder)
