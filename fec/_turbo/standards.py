"""The turbo codes of LTE, UMTS, WiMAX, DVB-RCS and HomePlug AV."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fec import _crc
from fec._settings import Name, Section, SettingError, Whole
from fec._sizes import Rate, rate_value, require_rate, require_size
from fec._spec import Standard
from fec._turbo import interleavers, matching, trellis
from fec._turbo.code import TurboCode
from fec._turbo.interleavers import Indices, almost_regular, couples_to_bits, table

_LONGEST = 200_000
_MOST_FILLER = 1024
_WIMAX_RATES = ("1/3", "1/2", "2/3", "3/4", "5/6")
# The steps at which each parity is sent.
_DVB_RCS_RATES = {
    "1/3": ("1", "1"),
    "2/5": ("1", "10"),
    "1/2": ("1", "0"),
    "2/3": ("10", "0"),
    "3/4": ("100", "0"),
    "4/5": ("1000", "0"),
    "6/7": ("100000", "0"),
}
_HOMEPLUG_RATES = {"1/2": ("1",), "16/21": ("1001001001001000",)}
_UNCONFIRMED = "unconfirmed: the trellis and the 16/21 pattern rest on one source"
FOR_COUPLES = ("decoder.extrinsic", "quantization.extrinsic_reference")
_FOR_BITS = ("decoder.radix",)

Version = Annotated[Whole, Field(ge=0, le=3)]


class BlockKeys(Section):
    standard: str
    k: Annotated[Whole, Field(ge=1)]
    rate: Rate | None = None
    n: Annotated[Whole, Field(ge=1, le=_LONGEST)] | None = None


class LteKeys(BlockKeys):
    rv: Version | None = None
    crc: _crc.CrcName | None = None
    filler_bits: Annotated[Whole, Field(ge=0)] | None = None
    buffer_bits: Annotated[Whole, Field(ge=1)] | None = None


class WimaxKeys(BlockKeys):
    spid: Version | None = None


class DvbRcsKeys(BlockKeys):
    order: Annotated[Literal["natural", "reverse"], Name] | None = None


def _code(
    title: str,
    keys: BlockKeys,
    component: trellis.Trellis,
    permutation: Indices,
    turn: Indices,
    n: int | None = None,
    notes: tuple[str, ...] = (),
) -> TurboCode:
    n = n or len(turn)
    if keys.n not in (None, n):
        raise SettingError("code.n", keys.n, f"rate {keys.rate} gives {n}; give n or rate")
    name, circular = f"{title} ({n}, {keys.k})", component.inputs == 2
    parts = (component, permutation, circular, turn[:n])
    return TurboCode(name, keys.resolved(), notes, n, keys.k, *parts)


def _free_length(keys: BlockKeys, mother: int) -> int:
    """The sent bits of a standard that matches any length. Rate 1/3 names the mother code."""
    if keys.rate is None or keys.rate == "1/3":
        n = mother if keys.rate or keys.n is None else keys.n
    elif keys.rate[-1].isalpha():
        raise SettingError("code.rate", keys.rate, f"the rates of {keys.standard} have no letter")
    else:
        n = ceil(keys.k / rate_value(keys.rate))
    if not keys.k <= n <= _LONGEST:
        key, value = ("code.rate", keys.rate) if keys.rate else ("code.n", keys.n)
        raise SettingError(key, value, f"n should be between k = {keys.k} and {_LONGEST}")
    return n


def _lte(keys: LteKeys) -> TurboCode:
    filler, crc = keys.filler_bits or 0, _crc.named(keys.crc)
    if filler > _MOST_FILLER:
        raise SettingError("code.filler_bits", filler, f"should be at most {_MOST_FILLER}")
    added = filler + _crc.length(crc)
    block, owner = (
        keys.k + added,
        f"lte-turbo with {added} bits of filler and CRC" if added else "lte-turbo",
    )
    require_size("k", keys.k, (size - added for size in table("lte") if size > added), owner)
    n, whole = _free_length(keys, 3 * block + 12 - 2 * filler), matching.lte_buffer_bits(block)
    if keys.buffer_bits is not None and not whole // 3 <= keys.buffer_bits <= whole:
        problem = f"should be between {whole // 3}, which holds the data bits, and {whole}"
        raise SettingError("code.buffer_bits", keys.buffer_bits, problem)
    turn = matching.lte(block, filler, keys.rv or 0, keys.buffer_bits or whole)
    if keys.rate in (None, "1/3") and (keys.n, keys.rv, keys.buffer_bits) == (None, None, None):
        turn = np.sort(turn)
    code = _code("LTE turbo", keys, trellis.THREE_GPP, interleavers.lte(block), turn, n)
    return replace(code, filler=filler, crc=crc)


def listed_turn(
    turns: Mapping[str, Indices], rate: str | None, n: int | None, owner: str
) -> Indices:
    """The sent bits of a code with a list of rates, of which the first is the default."""
    if rate is not None:
        require_rate(rate, turns, owner)
        if n not in (None, len(turns[rate])):
            raise SettingError("code.n", n, f"rate {rate} gives {len(turns[rate])}; give n or rate")
        return turns[rate]
    by_length = {len(turn): turn for turn in turns.values()}
    n = next(iter(by_length)) if n is None else n
    require_size("n", n, by_length, f"{owner} with this k")
    return by_length[n]


def _listed_turn(keys: BlockKeys, turns: Mapping[str, Indices]) -> Indices:
    return listed_turn(turns, keys.rate, keys.n, keys.standard)


def _umts(keys: BlockKeys) -> TurboCode:
    require_size("k", keys.k, range(40, 5115), keys.standard)
    turn = _listed_turn(keys, {"1/3": np.arange(3 * keys.k + 12)})
    return _code("UMTS turbo", keys, trellis.THREE_GPP, interleavers.umts(keys.k), turn)


def _couples(keys: BlockKeys, name: str) -> int:
    sizes = [2 * couples for couples in table(name)]
    try:
        require_size("k", keys.k, sizes, keys.standard)
    except SettingError as error:
        hint = f" (k counts bits; {keys.k} couples are {2 * keys.k})" * (2 * keys.k in sizes)
        raise SettingError(error.key, error.value, error.problem + hint) from None
    return keys.k // 2


def _wimax(keys: WimaxKeys) -> TurboCode:
    couples = _couples(keys, "wimax")
    if keys.rate is not None:
        whole = [rate for rate in _WIMAX_RATES if keys.k % Fraction(rate).numerator == 0]
        require_rate(keys.rate, whole, f"{keys.standard} with k = {keys.k}")
    n = _free_length(keys, 3 * keys.k)
    permutation = couples_to_bits(almost_regular(couples, table("wimax")[couples]))
    turn = matching.wimax(couples, (keys.spid or 0) * n)
    return _code("WiMAX turbo", keys, trellis.DVB_RCS, permutation, turn, n)


def _dvb_rcs(keys: DvbRcsKeys) -> TurboCode:
    couples = _couples(keys, "dvb_rcs")
    turns = {
        rate: matching.punctured(couples, patterns, keys.order == "reverse")
        for rate, patterns in _DVB_RCS_RATES.items()
    }
    permutation = couples_to_bits(almost_regular(couples, table("dvb_rcs")[couples]))
    return _code("DVB-RCS turbo", keys, trellis.DVB_RCS, permutation, _listed_turn(keys, turns))


def _homeplug(keys: BlockKeys) -> TurboCode:
    couples = _couples(keys, "homeplug")
    turns = {rate: matching.punctured(couples, keep) for rate, keep in _HOMEPLUG_RATES.items()}
    permutation, turn = couples_to_bits(interleavers.homeplug(couples)), _listed_turn(keys, turns)
    notes = (f"HomePlug AV is {_UNCONFIRMED}",)
    return _code("HomePlug AV turbo", keys, trellis.HOMEPLUG, permutation, turn, notes=notes)


STANDARDS = (
    Standard(
        "lte-turbo",
        "turbo",
        "3GPP LTE turbo",
        LteKeys,
        _lte,
        sizes="k = 40 to 6144, 188 sizes",
        rates="1/3, or any by rate matching",
        count=188,
        idle_keys=FOR_COUPLES,
    ),
    Standard(
        "umts-turbo",
        "turbo",
        "3GPP UMTS and HSDPA turbo",
        BlockKeys,
        _umts,
        sizes="k = 40 to 5114",
        rates="1/3",
        count=5075,
        idle_keys=FOR_COUPLES,
    ),
    Standard(
        "wimax-turbo",
        "turbo",
        "IEEE 802.16e double-binary turbo",
        WimaxKeys,
        _wimax,
        sizes="k = 48 to 4800, 17 sizes",
        rates=", ".join(_WIMAX_RATES) + ", or any n",
        count=17,
        idle_keys=_FOR_BITS,
    ),
    Standard(
        "dvb-rcs",
        "turbo",
        "DVB-RCS double-binary turbo",
        DvbRcsKeys,
        _dvb_rcs,
        sizes="k = 96 to 1728, 12 sizes",
        rates=", ".join(_DVB_RCS_RATES),
        count=84,
        idle_keys=_FOR_BITS,
    ),
    Standard(
        "homeplug-av",
        "turbo",
        "HomePlug AV double-binary turbo",
        BlockKeys,
        _homeplug,
        sizes="k = 128, 1088, 4160",
        rates=", ".join(_HOMEPLUG_RATES),
        count=6,
        idle_keys=_FOR_BITS,
        note=_UNCONFIRMED,
    ),
)
