"""Write docs/keys.md from the settings models and feclab/_reference/meanings.yaml."""

from pathlib import Path

from feclab._reference.keys import Group, Key, groups
from feclab._sweep.sections import SECTIONS
from hwmodel.catalogue import ARCHITECTURES

PAGE = Path(__file__).parents[1] / "docs" / "keys.md"

_HEAD = """\
<!-- `python -m scripts.key_reference` writes this page. Edit feclab/_reference/meanings.yaml. -->
# Sweep keys

These are all the keys of a [sweep file](sweeps.md). `fec.code` and `fec.decoder` take those of
`code`, `decoder` and `quantization` as keywords. With `hardware`, the chip's defaults come first.
"""
_KINDS = {
    "integer": "whole number",
    "number": "number",
    "boolean": "`true`, `false`",
    "string": "text",
    "array": "list",
    "object": "mapping",
}
_FAMILIES = {"ldpc": "LDPC"}
_NETWORKS = tuple(name for name in ARCHITECTURES if name.startswith("noc-"))
_PAGES = {
    "code": "[LDPC codes](codes.md), [turbo codes](turbo.md) and"
    " [convolutional codes](convolutional.md)",
    "ldpc": "[LDPC decoders](ldpc.md) and [their arithmetic](arithmetic.md)",
    "turbo": "[turbo decoders](turbo.md) and [their arithmetic](turbo-arithmetic.md)",
    "convolutional": "[convolutional codes](convolutional.md)",
    "channel": "[channels](channels.md)",
    "range": "[SNRs](sweeps.md#snrs)",
    "until": "[limits](sweeps.md#limits), also for a section that would end no point",
    "target": "[targets](sweeps.md#a-target-instead-of-a-grid)",
    "hardware": "[the hardware model](hardware.md) and [networks on chip](noc.md)",
}


def _title(group: Group) -> str:
    if group.family:
        return f"`{group.section}`, {_FAMILIES.get(group.family, group.family)}"
    titles = {"": "Top level", "range": "A range of `ebn0_db` or `esn0_db`"}
    return titles.get(group.section, f"`{group.section}`")


def _number(value: int) -> str:
    return f"2^{value.bit_length() - 1}" if value > 10**9 else f"{value:,}"


def _type(group: Group, key: Key) -> str:
    values = key.values
    if key.name == "label":
        return "text"
    span = key.note.range
    if not span and values.lowest is not None:
        span = f"from {values.lowest}"
        if values.highest is not None:
            span = f"{values.lowest} to {_number(values.highest)}"
    parts = [
        _KINDS[kind] + f" ({span})" * bool(span and kind in ("integer", "number"))
        for kind in values.kinds
    ]
    if not group.section and (key.name == "vary" or _has_keys(key.name)):
        parts.append("mapping")
    parts += [f"`{name}`" for name in values.names]
    return ", ".join(parts) or "list"


def _has_keys(section: str) -> bool:
    return section in SECTIONS and bool(SECTIONS[section].keys)


def _row(group: Group, key: Key) -> str:
    meaning = key.note.meaning
    for name, value in key.note.needs.items():
        meaning += f" It needs `{name}: {value}`."
    if key.owners and key.name not in ("standard", "file", "parity_check", "k", "n", "rate"):
        owners = ", ".join(f"`{owner}`" for owner in key.owners)
        meaning += f" For {'networks' if key.owners == _NETWORKS else owners}."
    cells = f"`{key.name}`", _type(group, key), key.default or "", key.note.unit, meaning
    return f"| {' | '.join(cells)} |"


def page() -> str:
    lines = [_HEAD]
    for group in groups():
        lines += [f"## {_title(group)}", ""]
        if see := _PAGES.get(group.family or group.section):
            lines += [f"See {see}.", ""]
        lines += ["| Key | Type | Default | Unit | Meaning |", "|---|---|---|---|---|"]
        lines += [*(_row(group, key) for key in group.keys), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
