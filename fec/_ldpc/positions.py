"""Between the graph's positions and the sent bits. `positions.hpp` is the kernel's side."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._ldpc.code import LdpcCode
from kernelkit.kernel import soft_stride
from kernelkit.model import flush
from kernelkit.source import Constant

_CHUNK = 16
_RUN, _SCATTERED, _UNSENT, _MIXED = range(4)
_CERTAIN = np.float32(3e38)
_LARGEST_COPY = 2**30


def sources(code: LdpcCode) -> NDArray[np.int64]:
    """(turns, length): the sent bits of each position, in the order of sending.

    n stands for no bit, and n + 1 for a known zero.
    """
    order = np.argsort(code.sent, kind="stable")
    positions = code.sent[order]
    turn = np.arange(code.n) - np.searchsorted(positions, positions)
    table = np.full((turn.max() + 1, code.length), code.n)
    table[turn, positions] = order
    table[0, code.zeros] = code.n + 1
    return table


def received(code: LdpcCode, soft: NDArray[np.float32]) -> NDArray[np.float32]:
    """The NumPy model: the soft value of each position, (frames, length)."""
    extra = np.tile(np.array([0, _CERTAIN], np.float32), (len(soft), 1))
    turns = np.hstack([soft, extra])[:, sources(code)].swapaxes(0, 1)
    if len(turns) == 1:
        return np.asarray(turns[0])
    total = np.zeros_like(turns[0])
    for values in turns:
        total = flush(total + flush(values).clip(-_LARGEST_COPY, _LARGEST_COPY))
    return np.asarray(total)


def as_sent(code: LdpcCode, channel: NDArray[Any]) -> NDArray[Any]:
    """(frames, n), from which `received` gives these values: the first copy takes all."""
    first = np.zeros(code.n, bool)
    first[np.unique(code.sent, return_index=True)[1]] = True
    return np.where(first, channel[:, code.sent], 0)


def _is_natural(positions: NDArray[np.int64]) -> bool:
    return np.array_equal(positions, np.arange(len(positions)))


def constants(code: LdpcCode) -> dict[str, Constant]:
    direct = code.n == code.length and _is_natural(code.sent)
    table = np.zeros((1, _CHUNK), np.int64)
    if not direct:
        padding = soft_stride(code.length) - code.length
        table = np.pad(sources(code), ((0, 0), (0, padding)), constant_values=code.n)
    chunks = table.reshape(len(table), -1, _CHUNK)
    sent = (chunks < code.n).all(-1)
    cases = [sent & (np.diff(chunks) == 1).all(-1), sent, (chunks == code.n).all(-1)]
    information, word = _is_natural(code.information), _is_natural(code.bit_order)
    return {
        "kSentBits": code.n,
        "kTurns": 0 if direct else len(table),
        "kSource": table,
        "kChunk": np.select(cases, [_RUN, _SCATTERED, _UNSENT], _MIXED),
        "kRunChunk": _RUN,
        "kScatteredChunk": _SCATTERED,
        "kMixedChunk": _MIXED,
        "kMessageBits": code.k,
        "kNaturalInformation": information,
        "kInformation": [] if information else code.information,
        "kNaturalWord": word,
        "kWordOrder": [] if word else code.bit_order,
    }
