"""Which of a frame's bits each symbol carries."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kernelkit import model
from kernelkit.random import Origin, Purpose
from kernelkit.source import Constant

LONGEST_RANDOM = 250_000  # its table is compiled into the kernel


@lru_cache(maxsize=16)
def places(name: str, n: int, bits: int) -> NDArray[np.int64]:
    """(symbols, bits): positions in the frame. Those from n on are padding.

    >>> places("none", 5, 2).tolist(), places("row-column", 5, 2).tolist()
    ([[0, 1], [2, 3], [4, 5]], [[0, 3], [1, 4], [2, 5]])
    """
    order = np.arange(-(-n // bits) * bits)
    if name == "row-column":
        return order.reshape(bits, -1).T
    if name == "random":
        # It is part of the link, like a standard's table, so the sweep's seed does not move it.
        keys = model.draw(Origin(0, 0, 0), Purpose.FADING, [n], n).ravel()[:n]
        order[:n] = np.argsort(keys, kind="stable")
    return order.reshape(-1, bits)


def constants(name: str, n: int, bits: int) -> dict[str, Constant]:
    table = places(name, n, bits)
    return {
        "kSentBits": n,
        "kSymbols": len(table),
        "kSymbolBits": bits,
        "kWholeSymbols": int((table < n).all(1).sum()),
        "kByColumns": name == "row-column",
        "kTabled": name == "random",
        "kPlace": table if name == "random" else table[:1],
    }
