"""Which bits of the mother word are sent, and in what order. `code.py` defines the mother word."""

from collections.abc import Sequence

import numpy as np

from fec._turbo.interleavers import Indices, table

_BLANK = -1


def _reversed_bits(values: Indices, count: int) -> Indices:
    return np.asarray(sum((values >> bit & 1) << count - 1 - bit for bit in range(count)))


def lte_buffer_bits(block: int) -> int:
    """The length of the whole circular buffer, with its blanks."""
    return 96 * -(-(block + 4) // 32)


def lte(block: int, filler: int, rv: int, buffer_bits: int) -> Indices:
    """One turn of the circular buffer of TS 36.212, 5.1.4.1, from the start that `rv` names."""
    rows = lte_buffer_bits(block) // 96
    streams = np.arange(3 * block + 12).reshape(-1, 3).T.copy()
    streams[:2, :filler] = _BLANK
    padded = np.pad(streams, ((0, 0), (32 * rows - block - 4, 0)), constant_values=_BLANK)
    column, row = np.divmod(np.arange(32 * rows), rows)
    read = _reversed_bits(column, 5) + 32 * row
    parities = np.stack([padded[1, read], padded[2, (read + 1) % (32 * rows)]], 1)
    buffer = np.concatenate([padded[0, read], parities.ravel()])[:buffer_bits]
    turn = np.roll(buffer, -rows * (2 * -(-buffer_bits // (8 * rows)) * rv + 2))
    return np.asarray(turn[turn != _BLANK])


def wimax_sub_block(couples: int) -> Indices:
    m, j = table("wimax", "sub_blocks")[couples]
    turn, block = np.divmod(np.arange(j << m), j)
    order = (block << m) + _reversed_bits(turn, m)
    return np.asarray(order[order < couples])


def wimax(couples: int, start: int) -> Indices:
    """One turn of the word from which sub-packets are cut, from bit `start` on."""
    a, b, y1, w1, y2, w2 = np.arange(6 * couples).reshape(-1, 6)[wimax_sub_block(couples)].T
    word = np.concatenate([a, b, np.stack([y1, y2], 1).ravel(), np.stack([w1, w2], 1).ravel()])
    return np.roll(word, -start)


def punctured(couples: int, patterns: Sequence[str], reverse: bool = False) -> Indices:
    """All couples, then each parity of both encoders at the steps where its pattern has a 1."""
    parities = len(patterns)
    steps = np.arange(couples * (2 + 2 * parities)).reshape(couples, -1)
    parts = [
        steps[np.resize([mark == "1" for mark in pattern], couples), 2 + index :: parities].ravel()
        for index, pattern in enumerate(patterns)
    ]
    data = steps[:, :2].ravel()
    return np.concatenate([*parts, data] if reverse else [data, *parts])
