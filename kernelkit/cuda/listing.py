"""The instructions and loops of a disassembled kernel."""

import re
from typing import NamedTuple

_LINE = re.compile(r"^(\.L\w+):|^\s+/\*[0-9a-f]+\*/\s+(?:@\S+ +)?([\w.]+)(.*);", re.MULTILINE)


class Instruction(NamedTuple):
    position: int
    name: str
    jumps_to: int | None


def instructions(listing: str) -> list[Instruction]:
    """In order, without the padding at the end.

    >>> instructions(".L_x_0:\\n /*0000*/ MOV R1, R2 ;\\n /*0010*/ @P0 BRA `(.L_x_0) ;")[1]
    Instruction(position=1, name='BRA', jumps_to=0)
    """
    labels, lines = {}, list[tuple[str, str]]()
    for label, name, operands in _LINE.findall(listing):
        if label:
            labels[label] = len(lines)
        else:
            lines.append((name, operands))
    while lines and lines[-1][0] == "NOP":
        lines.pop()
    code = []
    for position, (name, operands) in enumerate(lines):
        label = name.startswith("BRA") and re.search(r"\.L\w+", operands)
        code.append(Instruction(position, name, labels[label[0]] if label else None))
    return code


def loops(code: list[Instruction]) -> list[list[Instruction]]:
    """For each place that a branch goes back to, all from there to the last such branch."""
    ends = {to: at for at, _, to in code if to is not None and to < at}
    return [code[start : end + 1] for start, end in ends.items()]
