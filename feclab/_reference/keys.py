"""The keys of the settings models, joined with their units and meanings."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from importlib.resources import files
from typing import Any, NamedTuple

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from channels import ChannelSettings
from fec import _families
from fec._ldpc import own
from fec._settings import Section, plain
from feclab._reference.values import Values, of_field
from feclab._sweep.snrs import SnrRange
from feclab._target import Target
from feclab._until import Until
from hwmodel import catalogue

REQUIRED = "required"


class Note(Section):
    """An entry of meanings.yaml, whose first lines explain it."""

    meaning: str = ""
    unit: str = ""
    default: str | None = None
    range: str = ""
    kinds: tuple[str, ...] | None = None
    names: tuple[str, ...] = ()
    needs: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)


@dataclass(frozen=True)
class Key:
    """`owners` are the standards or architectures that have it, if not all do.

    `modelled` is the default on which all its models agree.
    """

    name: str
    values: Values
    modelled: str | None
    owners: tuple[str, ...]
    note: Note

    @property
    def default(self) -> str | None:
        return self.note.default or self.modelled


class Group(NamedTuple):
    """The keys of a section, for one family of codes where that matters. The top level is ""."""

    section: str
    family: str
    keys: list[Key]


class _Use(NamedTuple):
    values: Values
    default: str | None


_Owners = Mapping[str, Mapping[str, _Use]]


def notes() -> dict[str, dict[str, Note]]:
    text = (files(__package__) / "meanings.yaml").read_text(encoding="utf-8")
    return {
        title: {name: Note(**note) for name, note in entries.items()}
        for title, entries in yaml.load(text, yaml.BaseLoader).items()
    }


def groups() -> list[Group]:
    written = notes()
    top = [_key(name, [_Use(Values(), None)], (), note) for name, note in written["top"].items()]
    return [Group("", "", top)] + [
        Group(section, family, list(_keys(owners, written.get(f"{family} {section}".strip(), {}))))
        for section, family, owners in _models()
    ]


def _models() -> Iterator[tuple[str, str, _Owners]]:
    standards = {entry.standard: _uses(entry.section) for entry in _families.catalogue()}
    for keys in standards.values():
        keys["standard"] = _Use(Values(names=tuple(standards)), None)
    yield "code", "", standards | {own.ENTRY.standard: _uses(own.ENTRY.section)}
    for family in _families.families():
        for section in ("decoder", "quantization"):
            if (model := getattr(family, section)) and model.model_fields:
                yield section, family.name, {"": _uses(model)}
    yield "channel", "", {"": _uses(ChannelSettings)}
    yield "range", "", {"": _uses(SnrRange)}
    yield "until", "", {"": _uses(Until)}
    yield "target", "", {"": _uses(Target)}
    yield "hardware", "", {name: _hardware_uses(name) for name in catalogue.ARCHITECTURES}


def _uses(model: type[BaseModel]) -> dict[str, _Use]:
    return {
        field.alias or name: _Use(of_field(field), _default(field))
        for name, field in model.model_fields.items()
    }


def _hardware_uses(name: str) -> dict[str, _Use]:
    design = catalogue.architecture({"architecture": name})
    fields, given = type(design).model_fields, design.resolved()
    return {
        "architecture": _Use(Values(names=tuple(catalogue.ARCHITECTURES)), None),
        "file": _Use(Values(("string",)), None),
        **{key: _Use(of_field(fields[key]), _shown(given.get(key))) for key in design.SECTION_KEYS},
    }


def _default(field: FieldInfo) -> str | None:
    return REQUIRED if field.is_required() else _shown(field.default)


def _shown(value: Any) -> str | None:
    return None if value is None else f"`{plain(value) if type(value) is Fraction else value}`"


def _keys(owners: _Owners, written: Mapping[str, Note]) -> Iterator[Key]:
    names = dict.fromkeys(name for keys in owners.values() for name in keys)
    order = {name: index for index, name in enumerate(written)}
    for name in sorted(names, key=lambda name: order.get(name, len(order))):
        uses = {owner: keys[name] for owner, keys in owners.items() if name in keys}
        some = () if len(uses) == len(owners) else tuple(uses)
        yield _key(name, list(uses.values()), some, written.get(name, Note()))


def _key(name: str, uses: list[_Use], owners: tuple[str, ...], note: Note) -> Key:
    values = reduce(operator.or_, (use.values for use in uses))
    if note.kinds is not None:
        values = replace(values, kinds=note.kinds)
    defaults = {use.default for use in uses}
    modelled = defaults.pop() if len(defaults) == 1 else None
    return Key(name, values | Values(names=note.names), modelled, owners, note)
