"""One code block of 5G NR: TS 38.212, 5.2.2, 5.3.2 and 5.4.2."""

from fractions import Fraction
from math import ceil
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from fec import _crc
from fec._ldpc.code import Indices, LdpcCode
from fec._ldpc.graph import Graph
from fec._ldpc.tables import table
from fec._settings import Section, SettingError, Whole
from fec._sizes import Rate, rate_value, require_size
from fec._spec import Standard

_LONGEST = 200_000
_LARGEST_Z = 384
_CORE_LAYERS = 4
_PUNCTURED_COLUMNS = 2
# By base graph.
_MESSAGE_COLUMNS = {1: 22, 2: 10}
_BUFFER_COLUMNS = {1: 66, 2: 50}
_STARTS = {1: (0, 17, 33, 56), 2: (0, 13, 25, 43)}

# Each lifting size, with the index of its set.
LIFTINGS = {
    odd << power: index
    for index, odd in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for power in range(8)
    if odd << power <= _LARGEST_Z
}


def _sound_order(order: int) -> int:
    if order not in (1, 2, 4, 6, 8, 10):
        raise ValueError("should be the bits of a symbol: 1, 2, 4, 6, 8 or 10")
    return order


class NrKeys(Section):
    standard: str
    k: Annotated[Whole, Field(ge=1)]
    n: Annotated[Whole, Field(ge=1, le=_LONGEST)] | None = None
    rate: Rate | None = None
    base_graph: Annotated[Whole, Field(ge=1, le=2)] | None = None
    z: Whole | None = None
    rv: Annotated[Whole, Field(ge=0, le=3)] | None = None
    buffer_bits: Annotated[Whole, Field(ge=1)] | None = None
    modulation_order: Annotated[Whole, AfterValidator(_sound_order)] | None = None
    crc: _crc.CrcName | None = None


def graph(base_graph: int, z: int, layers: int | None = None) -> Graph:
    """The first layers of a base graph, lifted, with the columns that they hold."""
    rows = table("nr")["base_graphs"][base_graph - 1][:layers]
    lifted = (tuple((column, shifts[LIFTINGS[z]] % z) for column, *shifts in row) for row in rows)
    return Graph(z, _MESSAGE_COLUMNS[base_graph] + len(rows), tuple(lifted))


def _sent_bits(keys: NrKeys) -> int:
    order, n = keys.modulation_order or 1, keys.n
    if keys.rate is not None:
        if keys.rate[-1].isalpha():
            raise SettingError("code.rate", keys.rate, "the rates of nr-ldpc have no letter")
        n = order * ceil(keys.k / rate_value(keys.rate) / order)
        if keys.n not in (None, n):
            raise SettingError("code.n", keys.n, f"rate {keys.rate} gives {n}; give n or rate")
        if n > _LONGEST:
            raise SettingError("code.rate", keys.rate, f"gives n = {n}, above {_LONGEST}")
    if n is None:
        raise SettingError("code.n", None, "this key is required, or rate in its place")
    if n % order:
        problem = f"should be a multiple of modulation_order = {order}, such as {n + -n % order}"
        raise SettingError("code.n", n, problem)
    return n


def _base_graph(keys: NrKeys, block: int, n: int) -> int:
    """The rule of 7.2.2. Where it would cut a block in two for graph 2, graph 1 takes it whole."""
    rate = Fraction(keys.k, n)
    small = keys.k <= 292 or (keys.k <= 3824 and rate <= Fraction(67, 100)) or 4 * rate <= 1
    chosen = keys.base_graph or (2 if small and block <= _MESSAGE_COLUMNS[2] * _LARGEST_Z else 1)
    most = _MESSAGE_COLUMNS[chosen] * _LARGEST_Z - (block - keys.k)
    if keys.k > most:
        problem = f"a code block of base graph {chosen} holds at most {most} bits"
        raise SettingError("code.k", keys.k, problem + " beside this CRC" * (block > keys.k))
    return chosen


def _lifting(keys: NrKeys, base_graph: int, block: int) -> int:
    if keys.z is not None:
        fitting = (z for z in LIFTINGS if z * _MESSAGE_COLUMNS[base_graph] >= block)
        require_size("z", keys.z, fitting, f"base graph {base_graph} with {block} bits to encode")
        return keys.z
    columns = 10 if block > 640 else 9 if block > 560 else 8 if block > 192 else 6
    return min(z for z in LIFTINGS if z * (22 if base_graph == 1 else columns) >= block)


def _matched(keys: NrKeys, base_graph: int, z: int, filler: Indices, n: int) -> Indices:
    """Bit selection from the circular buffer, and then the bit interleaver."""
    whole, least = _BUFFER_COLUMNS[base_graph] * z, _MESSAGE_COLUMNS[base_graph] * z
    size = keys.buffer_bits or whole
    if not least <= size <= whole:
        raise SettingError("code.buffer_bits", size, f"should be between {least} and {whole}")
    start = _STARTS[base_graph][keys.rv or 0] * size // whole * z
    turn = np.roll(np.arange(size) + _PUNCTURED_COLUMNS * z, -start)
    selected = np.resize(turn[~np.isin(turn, filler)], n)
    return selected.reshape(keys.modulation_order or 1, -1).T.ravel()


def _build(keys: NrKeys) -> LdpcCode:
    crc, n = _crc.named(keys.crc), _sent_bits(keys)
    block = keys.k + _crc.length(crc)
    base_graph = _base_graph(keys, block, n)
    if n < block:
        key, value = ("code.rate", keys.rate) if keys.rate else ("code.n", n)
        raise SettingError(key, value, f"n should be at least the {block} bits that are encoded")
    z, columns = _lifting(keys, base_graph, block), _MESSAGE_COLUMNS[base_graph]
    filler = np.arange(block, columns * z)
    sent = _matched(keys, base_graph, z, filler, n)
    layers = max(int(sent.max()) // z + 1 - columns, _CORE_LAYERS)
    name = f"NR LDPC ({n}, {keys.k}), graph {base_graph}, Z = {z}"
    lifted = graph(base_graph, z, layers)
    return LdpcCode(
        name, keys.resolved(), (), n, keys.k, lifted, sent, np.arange(block), filler, crc=crc
    )


STANDARD = Standard(
    "nr-ldpc",
    "ldpc",
    "3GPP 5G NR LDPC",
    NrKeys,
    _build,
    sizes="any k up to 8448, on 2 base graphs with 51 lifting sizes",
    rates="any, by rate matching",
    count=102,
)
