"""Sweep files that feclab writes: a search's winner, and a run's settings in full."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from feclab._records import CurveRecord


def sections(curve: CurveRecord) -> dict[str, Any]:
    """All that the curve was run with, defaults included."""
    keys = {key: value for key, value in curve.settings.items() if key not in ("seed", "stream")}
    snrs = [snr.millidb / 1000 for snr in curve.snrs]
    keys[f"{curve.snrs[0].axis}_db"] = snrs
    keys |= {"until": curve.until} if curve.until else {}
    return keys | ({"target": curve.target} if curve.target else {})


def sweep_text(seed: int, curves: Mapping[str, Mapping[str, Any]], comments: Sequence[str]) -> str:
    """`curves` are sections by label. Those that all curves share stand once, at the top."""
    first, *others = curves.values()
    shared = {
        key: value for key, value in first.items() if all(o.get(key) == value for o in others)
    }
    lines = [f"# {comment}" for comment in comments]
    lines += [_entry(key, value) for key, value in ({"seed": seed} | shared).items()]
    lines.append("curves:")
    for label, keys in curves.items():
        lines.append(f"  - {_entry('label', label)}")
        lines += [f"    {_entry(key, value)}" for key, value in keys.items() if key not in shared]
    return "\n".join(lines) + "\n"


def _entry(key: str, value: object) -> str:
    text = yaml.safe_dump(
        {key: value}, default_flow_style=True, sort_keys=False, allow_unicode=True, width=math.inf
    )
    return text.strip()[1:-1]
