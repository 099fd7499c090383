"""The JSON Schema of sweep files.

An override may change a curve's family or complete a section, so the schema knows each key's
values but requires no key and refuses no combination. Loading the sweep does that.
"""

from collections import defaultdict
from typing import Any

from feclab._reference.keys import Key, groups
from feclab._sweep.sections import SECTIONS
from feclab._sweep.snrs import AXES

Schema = dict[str, Any]

# YAML takes 1_000_000, 7/8 and, in version 1.1, 1e7 for text.
_DECIMAL = r"[+-]?(\d[\d_]*\.?\d*|\.\d+)([eE][+-]?\d+)?"
_NUMBER_AS_TEXT = {"type": "string", "pattern": f"^{_DECIMAL}( */ *{_DECIMAL})?$"}


def sweep_schema() -> Schema:
    uses: dict[str, dict[str, list[tuple[str, Key]]]] = defaultdict(lambda: defaultdict(list))
    for group in groups():
        for section in AXES if group.section == "range" else [group.section]:
            for key in group.keys:
                uses[section][key.name].append((group.family, key))
    top = {name: _value(each) for name, each in uses.pop("").items()}
    overrides = {name: top[name] for name in SECTIONS}
    for section, keys in uses.items():
        overrides |= {f"{section}.{name}": _value(each) for name, each in keys.items()}
        mapping = _mapping({name: _reference(f"{section}.{name}") for name in keys})
        top[section]["anyOf"].insert(0, mapping)
    settings = {name: _reference(name) for name in overrides}
    varied = {name: _one_or_more(schema) for name, schema in settings.items()}
    for section, keys in uses.items():
        varied[section]["anyOf"].append(_mapping({key: varied[f"{section}.{key}"] for key in keys}))
    entry = _mapping({"label": top["label"], **settings})
    top["curves"]["anyOf"].insert(0, {"type": "array", "items": entry})
    top["vary"]["anyOf"].insert(0, _mapping(varied))
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "feclab sweep",
        **_mapping({name: top[name] for name in ("seed", "curves", "vary")} | settings),
        "definitions": overrides,
    }


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _mapping(properties: dict[str, Schema]) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _one_or_more(schema: Schema) -> Schema:
    return {"anyOf": [{"type": "array", "items": schema}, schema]}


def _value(uses: list[tuple[str, Key]]) -> Schema:
    """One key, in all the families that have it. `null` removes an inherited value."""
    options: list[Schema] = []
    for option in [*(option for _, key in uses for option in _options(key)), {"type": "null"}]:
        if option not in options:
            options.append(option)
    texts = [f"{family}: " * bool(family) + _description(key) for family, key in uses]
    return {"description": "\n".join(texts), "anyOf": options}


def _options(key: Key) -> list[Schema]:
    values = key.values
    options: list[Schema] = []
    if values.names:
        options.append({"enum": [*values.names, *(int(x) for x in values.names if x.isdigit())]})
    for kind in values.kinds:
        bounds = {"minimum": values.lowest, "maximum": values.highest} if kind == "integer" else {}
        options.append({"type": kind} | {name: x for name, x in bounds.items() if x is not None})
        if kind in ("integer", "number"):
            options.append(_NUMBER_AS_TEXT)
    return options


def _description(key: Key) -> str:
    note = key.note
    facts = {
        "Range": note.range,
        "Unit": note.unit,
        "Default": key.default,
        "With": ", ".join(f"{name}: {value}" for name, value in note.needs.items()),
        "For": ", ".join(key.owners),
    }
    text = " ".join([note.meaning, *(f"{name}: {fact}." for name, fact in facts.items() if fact)])
    return text.replace("`", "")
