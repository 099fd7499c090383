"""A user's own single-binary turbo code, from its polynomials and its interleaver."""

import os
import re
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from fec import _text
from fec._settings import Section, SettingError, Whole, whole
from fec._sizes import Rate
from fec._spec import Standard
from fec._turbo.code import TurboCode
from fec._turbo.interleavers import Indices
from fec._turbo.standards import FOR_COUPLES, listed_turn
from fec._turbo.trellis import Trellis

_SHORTEST, _LONGEST = 8, 32768
_MEMORIES = range(2, 6)


def _octal(value: object) -> str:
    digits = str(value).strip().lower().removeprefix("0o")
    if not re.fullmatch(r"0*[1-7][0-7]?", digits):
        raise ValueError("should be an octal polynomial of at most two digits, such as 13")
    return digits.lstrip("0")


def _first_fault(values: Indices) -> tuple[int, str] | None:
    """Where the values are no permutation counted from 0 or from 1, and why."""
    if not _SHORTEST <= len(values) <= _LONGEST:
        return 0, f"an interleaver has {_SHORTEST} to {_LONGEST} entries, not {len(values)}"
    first = int(0 not in values)
    last = first + len(values) - 1
    if len(outside := np.flatnonzero((values < first) | (values > last))):
        return int(outside[0]), f"{values[outside[0]]} is outside {first} to {last}"
    again = np.setdiff1d(np.arange(len(values)), np.unique(values, return_index=True)[1])
    return (int(again[0]), f"{values[again[0]]} occurs twice") if len(again) else None


def _permutation(value: object) -> tuple[int, ...]:
    if isinstance(value, str | os.PathLike):
        try:
            numbers = _text.numbers(_text.read_bytes(os.fspath(value)))
            if fault := _first_fault(numbers.values):
                raise numbers.error(*fault)
        except _text.FileError as error:
            raise SettingError("code.interleaver", None, error.about(os.fspath(value))) from None
        values = numbers.values
    elif isinstance(value, list | tuple | range | np.ndarray):
        values = np.array([min(max(whole(entry), -1), 10**9) for entry in value], np.int64)
        if fault := _first_fault(values):
            raise SettingError("code.interleaver", None, f"entry {fault[0]}: {fault[1]}")
    else:
        raise ValueError("should be the name of a file, or a list of positions")
    return tuple((values - values.min()).tolist())


Octal = Annotated[str, BeforeValidator(_octal)]


class CustomKeys(Section):
    standard: str
    feedback: Octal = "13"
    parity: Octal = "15"
    interleaver: Annotated[tuple[int, ...], BeforeValidator(_permutation)]
    k: Whole | None = None
    rate: Rate | None = None
    n: Whole | None = None


def _build(keys: CustomKeys) -> TurboCode:
    feedback, parity, k = int(keys.feedback, 8), int(keys.parity, 8), len(keys.interleaver)
    if feedback.bit_length() - 1 not in _MEMORIES or feedback % 2 == 0:
        problem = "should have 3 to 6 bits, with the first and the last set, such as 7, 13 or 23"
        raise SettingError("code.feedback", keys.feedback, problem)
    if parity.bit_length() > feedback.bit_length() or parity == feedback:
        problem = f"should differ from feedback, and have at most its {feedback.bit_length()} bits"
        raise SettingError("code.parity", keys.parity, problem)
    if keys.k not in (None, k):
        raise SettingError("code.k", keys.k, f"the interleaver has {k} entries")
    trellis = Trellis.from_polynomials(feedback, parity)
    mother = np.arange(3 * k + 4 * trellis.memory)
    step, stream = np.divmod(mother, 3)
    halved = mother[(step >= k) | (stream == 0) | (stream == 1 + step % 2)]
    turn = listed_turn({"1/3": mother, "1/2": halved}, keys.rate, keys.n, keys.standard)
    name = f"turbo {keys.feedback}/{keys.parity} ({len(turn)}, {k})"
    permutation = np.array(keys.interleaver)
    return TurboCode(name, keys.resolved(), (), len(turn), k, trellis, permutation, False, turn)


STANDARD = Standard(
    "custom-turbo",
    "turbo",
    "Your own turbo code",
    CustomKeys,
    _build,
    sizes=f"k = {_SHORTEST} to {_LONGEST}",
    rates="1/3, 1/2",
    count=_LONGEST - _SHORTEST + 1,
    idle_keys=FOR_COUPLES,
)
