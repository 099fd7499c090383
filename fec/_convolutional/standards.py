"""The convolutional codes of WiFi, WiMAX and LTE."""

from collections.abc import Mapping
from math import ceil
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fec._convolutional.code import MEMORY, ConvolutionalCode, Indices
from fec._settings import Name, Section, SettingError, Whole
from fec._sizes import Rate, rate_value, require_rate, require_size
from fec._spec import Standard

_MOST_SENT = 200_012
# Exact tail-biting sums a whole block's costs in 32 bits.
_LONGEST = {"zero-tail": 100_000, "tail-biting": 20_000}
# The steps at which each generator's output is sent.
_WIFI_RATES = {
    "1/2": ("1", "1"),
    "2/3": ("11", "10"),
    "3/4": ("110", "101"),
    "5/6": ("11010", "10101"),
}
_WIMAX_RATES = {rate: patterns[::-1] for rate, patterns in _WIFI_RATES.items()}

Termination = Annotated[Literal["zero-tail", "tail-biting"], Name]


class ZeroTailKeys(Section):
    standard: str
    k: Annotated[Whole, Field(ge=1)]
    rate: Rate | None = None
    n: Annotated[Whole, Field(ge=1)] | None = None
    termination: Termination = "zero-tail"


class TailBitingKeys(ZeroTailKeys):
    termination: Termination = "tail-biting"


def _steps(keys: ZeroTailKeys) -> int:
    biting = keys.termination == "tail-biting"
    least, most = MEMORY if biting else 1, _LONGEST[keys.termination]
    if not least <= keys.k <= most:
        problem = f"should be between {least} and {most} for a {keys.termination} code"
        raise SettingError("code.k", keys.k, problem)
    return keys.k if biting else keys.k + MEMORY


def _code(
    title: str, keys: ZeroTailKeys, generators: tuple[int, ...], turn: Indices, n: int
) -> ConvolutionalCode:
    if keys.n not in (None, n):
        raise SettingError("code.n", keys.n, f"rate {keys.rate} gives {n}; give n or rate")
    unusual = keys.termination != type(keys).model_fields["termination"].default
    name = f"{title} convolutional ({n}, {keys.k})" + f", {keys.termination}" * unusual
    biting = keys.termination == "tail-biting"
    return ConvolutionalCode(name, keys.resolved(), (), n, keys.k, generators, biting, turn[:n])


def _punctured(
    title: str,
    keys: ZeroTailKeys,
    generators: tuple[int, ...],
    rates: Mapping[str, tuple[str, ...]],
) -> ConvolutionalCode:
    """The patterns start at the first step and run on through the tail."""
    steps = _steps(keys)
    turns = {
        rate: np.flatnonzero(np.stack([np.resize(list(map(int, p)), steps) for p in patterns], 1))
        for rate, patterns in rates.items()
    }
    if keys.rate is not None:
        require_rate(keys.rate, turns, keys.standard)
    elif keys.n is not None:
        require_size("n", keys.n, map(len, turns.values()), f"{keys.standard} with k = {keys.k}")
    rate = keys.rate or next(rate for rate, turn in turns.items() if keys.n in (None, len(turn)))
    return _code(title, keys, generators, turns[rate], len(turns[rate]))


def _wifi(keys: ZeroTailKeys) -> ConvolutionalCode:
    return _punctured("WiFi", keys, (0o133, 0o171), _WIFI_RATES)


def _wimax(keys: TailBitingKeys) -> ConvolutionalCode:
    return _punctured("WiMAX", keys, (0o171, 0o133), _WIMAX_RATES)


def _lte_buffer(steps: int) -> Indices:
    """The circular buffer of TS 36.212, 5.1.4.2, without its blanks."""
    rows = -(-steps // 32)
    columns = [int(f"{column ^ 16:05b}"[::-1], 2) for column in range(32)]
    order = np.arange(steps - 32 * rows, steps).reshape(rows, 32)[:, columns].T.ravel()
    return np.concatenate([3 * order[order >= 0] + stream for stream in range(3)])


def _lte(keys: TailBitingKeys) -> ConvolutionalCode:
    """Rate 1/3 names the mother code, in the encoder's order. `n` or another rate is matched."""
    steps, generators = _steps(keys), (0o133, 0o171, 0o165)
    if keys.n is None and keys.rate in (None, "1/3"):
        return _code("LTE", keys, generators, np.arange(3 * steps), 3 * steps)
    if keys.rate and keys.rate[-1].isalpha():
        raise SettingError("code.rate", keys.rate, f"the rates of {keys.standard} have no letter")
    if keys.rate == "1/3":
        n = 3 * steps
    else:
        n = ceil(keys.k / rate_value(keys.rate)) if keys.rate else keys.n or 0
    if not keys.k <= n <= _MOST_SENT:
        key, value = ("code.rate", keys.rate) if keys.rate else ("code.n", keys.n)
        raise SettingError(key, value, f"n should be between k = {keys.k} and {_MOST_SENT}")
    return _code("LTE", keys, generators, _lte_buffer(steps), n)


_BITING_SIZES = _LONGEST["tail-biting"] - MEMORY + 1

STANDARDS = (
    Standard(
        "wifi-cc",
        "convolutional",
        "IEEE 802.11 convolutional",
        ZeroTailKeys,
        _wifi,
        sizes=f"k = 1 to {_LONGEST['zero-tail']}",
        rates=", ".join(_WIFI_RATES),
        count=len(_WIFI_RATES) * _LONGEST["zero-tail"],
    ),
    Standard(
        "wimax-cc",
        "convolutional",
        "IEEE 802.16e tail-biting convolutional",
        TailBitingKeys,
        _wimax,
        sizes=f"k = {MEMORY} to {_LONGEST['tail-biting']}",
        rates=", ".join(_WIMAX_RATES),
        count=len(_WIMAX_RATES) * _BITING_SIZES,
        note="the 2/3 and 3/4 patterns are those of EN 301 790, with no 802.16 vector",
    ),
    Standard(
        "lte-cc",
        "convolutional",
        "3GPP LTE tail-biting convolutional",
        TailBitingKeys,
        _lte,
        sizes=f"k = {MEMORY} to {_LONGEST['tail-biting']}",
        rates="1/3, or any by rate matching",
        count=_BITING_SIZES,
    ),
)
