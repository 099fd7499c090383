"""Sweep files that feclab writes: a search's winner, and a run's settings in full."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import yaml

from feclab._records import CurveRecord
from feclab._sweep.tree import Node


def sections(curve: CurveRecord) -> dict[str, Any]:
    """All that the curve was run with, defaults included."""
    keys = {key: value for key, value in curve.settings.items() if key not in ("seed", "stream")}
    if "file" in keys["code"]:
        keys["code"] = {key: value for key, value in keys["code"].items() if key != "parity_check"}
    snrs = [snr.millidb / 1000 for snr in curve.snrs]
    keys[f"{curve.snrs[0].axis}_db"] = snrs[0] if curve.target else snrs
    keys |= {"until": curve.until} if curve.until else {}
    return keys | ({"target": curve.target} if curve.target else {})


def sweep_text(seed: int, curves: Mapping[str, Mapping[str, Any]], comments: Sequence[str]) -> str:
    """`curves` are sections by label. Those that all curves share stand once, at the top."""
    first, *others = curves.values()
    shared = {
        key: value for key, value in first.items() if all(o.get(key) == value for o in others)
    }
    entries = [
        {"label": label} | {key: value for key, value in keys.items() if key not in shared}
        for label, keys in curves.items()
    ]
    return as_yaml({"seed": seed, **shared, "curves": entries}, comments)


def as_yaml(settings: Mapping[str, Any], comments: Sequence[str]) -> str:
    """A line for each section."""
    lines = [f"# {comment}" for comment in comments]
    lines += [_entry(key, value) for key, value in settings.items() if key != "curves"]
    lines += ["curves:"] * ("curves" in settings)
    for entry in settings.get("curves", []):
        own = "\n    ".join(_entry(key, value) for key, value in entry.items())
        lines.append(f"  - {own or '{}'}")
    return "\n".join(lines) + "\n"


class _TextDumper(yaml.SafeDumper):
    """A sweep's scalars are all read as text, so none needs quotes to stay text."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]


def _entry(key: str, value: object) -> str:
    keys = Node.of({key: value}, "").raw()
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": math.inf}
    return str(yaml.dump(keys, Dumper=_TextDumper, default_flow_style=True, **options)).strip()[
        1:-1
    ]
