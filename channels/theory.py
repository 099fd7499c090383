"""Closed forms."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels.settings import ChannelSettings


def uncoded_ber(channel: ChannelSettings, ebn0_db: ArrayLike) -> NDArray[np.float64]:
    """The bit error rate without a code. Gray QPSK has that of BPSK.

    >>> print(f"{uncoded_ber(ChannelSettings(), 0.0):.5f}")
    0.07865
    """
    from scipy.special import erfc

    return np.asarray(erfc(10 ** (np.asarray(ebn0_db, np.float64) / 20)) / 2)
