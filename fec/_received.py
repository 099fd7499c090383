"""The NumPy twin of `received.hpp`."""

import numpy as np
from numpy.typing import NDArray

_LIMIT = 2**30  # opposite infinities would give NaN


def combined(soft: NDArray[np.float32], turn: int) -> NDArray[np.float32]:
    """The sum, in the order of sending, of soft values whose bits repeat with the period `turn`.

    >>> combined(np.float32([[1, 2, 3, 4, 5]]), 2).tolist()
    [[9.0, 6.0]]
    """
    total = soft[:, :turn].copy()
    for start in range(turn, soft.shape[1], turn):
        more = np.clip(soft[:, start : start + turn], -_LIMIT, _LIMIT)
        total = np.clip(total, -_LIMIT, _LIMIT)
        total[:, : more.shape[1]] += more
    return total
