"""Where each random number comes from. This is part of the result store's format.

Philox4x32-7 takes the seed as its key, and these counter words:

    0  the block: 16 * (position // 64) + position % 16
    1  frame, bits 0 to 31
    2  frame, bits 32 to 47; above them the stream, 16 bits
    3  the SNR, 25 bits; above it the purpose, 7 bits

A position takes word (position // 16) % 4 of its block.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from kernelkit.kernel import Scalar

FRAME_LIMIT = 2**48
STREAM_ARGUMENTS = {
    "seed": Scalar(np.uint64),
    "address": Scalar(np.uint64),
    "frame": Scalar(np.uint64, counts_frames=True),
}


class Purpose(IntEnum):
    MESSAGE = 0
    NOISE = 1
    FADING = 2


@dataclass(frozen=True)
class Origin:
    """The random numbers of one point of a curve."""

    seed: int
    stream: int
    snr_code: int

    def __post_init__(self) -> None:
        for name, bits in (("seed", 64), ("stream", 16), ("snr_code", 25)):
            if not 0 <= getattr(self, name) < 2**bits:
                raise ValueError(f"{name} {getattr(self, name)} does not fit {bits} bits")

    def address(self, purpose: Purpose) -> int:
        """Counter words 2 and 3, less the frame."""
        return self.stream << 16 | self.snr_code << 32 | purpose << 57

    def values(self, purpose: Purpose, first_frame: int) -> dict[str, int]:
        """The values of STREAM_ARGUMENTS."""
        return {"seed": self.seed, "address": self.address(purpose), "frame": first_frame}
