"""The words of a plot: a title for what all curves share, and labels for what differs."""

from collections import Counter
from collections.abc import Mapping, Sequence

from feclab._records import CurveRecord
from feclab._sweep.tree import flow

_MOST_DIFFERENCES = 3
_IN_TITLE = {
    "code": "{}",
    "modulation": "{}",
    "model": "{}",
    "algorithm": "{}",
    "schedule": "{}",
    "iterations": "{} iterations",
}


def title(curves: Sequence[CurveRecord]) -> str:
    shared = _shared([_facts(curve) for curve in curves])
    return ", ".join(form.format(shared[key]) for key, form in _IN_TITLE.items() if key in shared)


def labels(runs: Mapping[str, Sequence[CurveRecord]]) -> list[str]:
    """One label for each curve of the runs, which are given by their folders' names.

    Within a run, the curves' names say what differs. Between runs, the settings that a run holds
    constant do, and the folder where they do not suffice.
    """
    held = {folder: _shared([_facts(curve) for curve in curves]) for folder, curves in runs.items()}
    found = []
    for folder, curves in runs.items():
        own = [
            value if key == "code" else f"{key}={value}"
            for key, value in held[folder].items()
            if any(other.get(key, value) != value for other in held.values())
        ]
        notes = own if len(own) <= _MOST_DIFFERENCES else [folder]
        found += [(_joined(curve, notes), folder) for curve in curves]
    uses = Counter(label for label, _ in found)
    return [label if uses[label] == 1 else f"{label} ({folder})" for label, folder in found]


def _joined(curve: CurveRecord, notes: list[str]) -> str:
    # A run's only curve is named after its code, which the notes or the title give already.
    if curve.name == curve.code_name and notes:
        return ", ".join(notes)
    parts = curve.name.split(", ")
    return ", ".join([curve.name, *(note for note in notes if note not in parts)])


def _facts(curve: CurveRecord) -> dict[str, str]:
    settings = curve.settings
    facts = {"code": curve.code_name}
    facts |= {key: flow(value).upper() for key, value in settings["channel"].items()}
    facts |= {key: flow(value) for key, value in settings["decoder"].items()}
    if isinstance(settings["quantization"], dict):
        facts |= {key: flow(value) for key, value in settings["quantization"].items()}
        return facts | {"quantization": "fixed"}
    return facts | {"quantization": settings["quantization"]}


def _shared(facts: Sequence[dict[str, str]]) -> dict[str, str]:
    return {
        key: value
        for key, value in (facts[0] if facts else {}).items()
        if all(other.get(key) == value for other in facts)
    }
