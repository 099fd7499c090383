"""Inputs that a channel rarely gives, and on which an RTL decoder is most often wrong."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec import Code
from feclab._task import Task
from kernelkit.model import philox


def corner_cases(task: Task) -> dict[str, NDArray[Any]]:
    """Quantized inputs by name, each of shape (n,). They depend on the seed alone."""
    code, full = task.code, task.decoder.quantizer.limit
    message, signs, places, sizes = (
        word.astype(np.int64) for word in philox([np.arange(code.n), 0, 0, 0], task.seed)
    )
    word = 1 - 2 * Code(code).encode(message[: code.k] % 2).astype(np.int64)
    random_signs, flipped = 1 - 2 * (signs % 2), np.where(places % 32 == 0, -word, word)
    return {
        "zeros": np.zeros(code.n, np.int64),
        "positive full scale": np.full(code.n, full),
        "negative full scale": np.full(code.n, -full),
        "codeword at full scale": full * word,
        "codeword at 1": word,
        "codeword with a quarter zeros": np.where(places % 4 == 0, 0, full * word),
        "errors at full scale": full * flipped,
        "errors among ties": (full + 7) // 8 * flipped,
        "random signs at full scale": full * random_signs,
        "random -1, 0 and 1": sizes % 3 - 1,
        "random over the whole range": sizes % (2 * full + 1) - full,
    }
