"""Kernel source text: constants written from Python, and headers joined into one string."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

_ROOT = Path(__file__).parent.parent
_INCLUDE = re.compile(r'^#include "(.+)"\n', re.MULTILINE)


@dataclass(frozen=True)
class Code:
    """C++ that the project's own Python wrote. No text from a user may reach it."""

    text: str


Constant = bool | int | float | Sequence[int] | NDArray[np.integer[Any]] | Code


def _definition(name: str, value: Constant) -> str:
    if isinstance(value, Code):
        return value.text.replace("$name", name)
    if isinstance(value, bool):
        return f"constexpr bool {name} = {str(value).lower()};"
    if isinstance(value, int):
        return f"constexpr int {name} = {value};"
    if isinstance(value, float):
        return f"constexpr float {name} = {float(np.float32(value)).hex()}f;"
    array = np.asarray(value, dtype=np.int64)
    element = "u16" if array.min(initial=0) >= 0 and array.max(initial=0) < 2**16 else "i32"
    shape = "".join(f"[{max(size, 1)}]" for size in array.shape)
    body = str(array.tolist()).replace("[", "{").replace("]", "}")
    return f"constexpr {element} {name}{shape} = {body};"


def alias(type_name: str) -> Code:
    """A constant that names a type."""
    return Code(f"using $name = {type_name};")


def definitions(constants: Mapping[str, Constant]) -> str:
    """C++ definitions of the constants, in order.

    >>> print(definitions({"kZ": 96, "kShifts": [3, 0], "Lane": alias("float")}))
    constexpr int kZ = 96;
    constexpr u16 kShifts[2] = {3, 0};
    using Lane = float;
    """
    return "\n".join(_definition(name, value) for name, value in constants.items())


@cache
def _header(path: str) -> str:
    return (_ROOT / path).read_text(encoding="utf-8").replace("#pragma once\n", "")


def join_headers(text: str, target: str) -> str:
    """Put each included header in place, once, so that a hash of the text covers them all.

    The folder `kernelkit/target` stands for `kernelkit/cpu` or `kernelkit/cuda`.
    """
    seen: set[str] = set()

    def expand(include: re.Match[str]) -> str:
        path = include[1].replace("kernelkit/target/", f"kernelkit/{target}/")
        if path in seen:
            return ""
        seen.add(path)
        return _INCLUDE.sub(expand, _header(path))

    return _INCLUDE.sub(expand, text)
