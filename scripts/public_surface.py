"""Add what has become public to tests/release/surface.txt. Nothing is ever taken out of it."""

import dataclasses
import inspect
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

import fec
import feclab
from feclab import _store
from feclab._cli import app
from feclab._output import hardware, points
from feclab._reference.keys import groups
from feclab._search.findings import COSTS, Finding
from feclab._study.compare import Comparison
from feclab._sweep import load_sweep
from hwmodel.catalogue import ARCHITECTURES

PINNED = Path(__file__).parents[1] / "tests" / "release" / "surface.txt"

_LDPC = "{standard: wimax-ldpc, n: 576, rate: 1/2}"
_TURBO = "{standard: wimax-turbo, k: 480}"
_ONLY_TURBO = ("turbasip", "tdecasip", "noc-turbo")


def _arguments(name: str, function: Any) -> Iterator[str]:
    """The line of what is required changes if a later release requires more."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    required = [p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    yield f"python {name} requires ({', '.join(required)})"
    for index, parameter in enumerate(parameters):
        place = f" at {index}" * (parameter.kind == parameter.POSITIONAL_OR_KEYWORD)
        yield f"python {name} takes {parameter.replace(annotation=parameter.empty)}{place}"


def _python() -> Iterator[str]:
    for package in (fec, feclab):
        for export in package.__all__:
            name, value = f"{package.__name__}.{export}", getattr(package, export)
            yield f"python {name}"
            if inspect.isfunction(value):
                yield from _arguments(name, value)
            elif inspect.isclass(value):
                members = {**getattr(value, "__annotations__", {}), **vars(value)}
                for member in (member for member in members if not member.startswith("_")):
                    yield f"python {name}.{member}"
                    if inspect.isfunction(members[member]):
                        yield from _arguments(f"{name}.{member}", members[member])


def _commands() -> Iterator[str]:
    top: Any = typer.main.get_command(app)
    for name, command in {"feclab": top, **top.commands}.items():
        required = [
            p.metavar or p.name for p in command.params if p.required and p.opts[0][0] != "-"
        ]
        required += [p.opts[0] for p in command.params if p.required and p.opts[0][0] == "-"]
        yield f"command {name} requires ({', '.join(required)})"
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                if flag.startswith("-"):
                    yield f"command {name} {flag}"


def _keys() -> Iterator[str]:
    for group in groups():
        for key in group.keys:
            name = f"{group.section}.{key.name}".lstrip(".")
            family = f" for {group.family}" * bool(group.family)
            yield f"key {name}{family}"
            yield from (f"key {name} for {owner}" for owner in key.owners)
            yield from (f"key {name}: {word}{family}" for word in key.values.names)


def _columns() -> Iterator[str]:
    tables = {"points.csv": points.Point, "compare --json": Comparison}
    for table, row in tables.items():
        yield f"column {table} curve"
        yield from (f"column {table} {field.name}" for field in dataclasses.fields(row))
    found = [field.name for field in dataclasses.fields(Finding)]
    for column in {*found, *(cost.column for cost in COSTS.values())} - {"cost", "settings"}:
        yield f"column search.csv {column}"
    stored = PINNED.parents[1] / "feclab" / "data" / "store-format-1-study.sqlite"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, _store.STORE_NAME).write_bytes(stored.read_bytes())
        rows = points.rows(points.measure(*_store.latest(Path(folder))))
        yield from (f"column points.csv {column}" for column in rows[0])
        for name in ARCHITECTURES:
            code, sweep = _TURBO if name in _ONLY_TURBO else _LDPC, Path(folder, "sweep.yaml")
            sweep.write_text(f"code: {code}\nhardware: {{architecture: {name}}}\nebn0_db: 0")
            (row,) = json.loads(hardware.as_json([load_sweep(sweep).curves[0].record()]))
            yield from (f"column hw --json {column}" for column in row)


def surface() -> set[str]:
    return {*_python(), *_commands(), *_keys(), *_columns()}


def pinned() -> set[str]:
    return set(PINNED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted(pinned() | surface())) + "\n", encoding="utf-8")
