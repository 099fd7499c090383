"""Finding the circulants of a matrix."""

import numpy as np

from fec._ldpc.code import Indices


def interleaved(blocks: int, z: int) -> Indices:
    """The positions of items that go to the blocks in turn."""
    return np.arange(blocks * z).reshape(blocks, z).T.ravel()
