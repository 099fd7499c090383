"""BPSK and Gray QPSK over additive white Gaussian noise.

QPSK puts one bit on each real dimension. Samples are scaled so that a noiseless one is +-1, and
both modulations then share one kernel.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels.settings import ChannelSettings, Snr
from kernelkit import layout, model
from kernelkit.kernel import Kernel, Rows, Scalar, packed_stride, soft_stride
from kernelkit.random import STREAM_ARGUMENTS, Origin, Purpose
from kernelkit.targets import Target

REVISION = 1


@dataclass(frozen=True)
class Noise:
    """The noise's standard deviation, and the factor from a sample to a soft value."""

    sigma: np.float32
    scale: np.float32

    @classmethod
    def at(cls, snr: Snr, rate: Fraction, channel: ChannelSettings, samples: bool) -> "Noise":
        """With `samples`, soft values are the samples themselves; otherwise true LLRs."""
        variance = 1 / (2 * float(rate) * 10 ** (snr.ebn0_db(rate, channel) / 10))
        return cls(np.float32(variance**0.5), np.float32(1 if samples else 2 / variance))


@dataclass(frozen=True)
class Awgn:
    n: int

    def kernel(self, target: Target) -> Kernel:
        return Kernel(
            "awgn",
            layout.frame_by_frame(target, soft_stride(self.n) // 4),
            ("channels/awgn.hpp",),
            {
                "sent": Rows(np.uint32, packed_stride(self.n)),
                "soft": Rows(np.float32, soft_stride(self.n), written=True),
                "sigma": Scalar(np.float32),
                "scale": Scalar(np.float32),
                **STREAM_ARGUMENTS,
            },
            {"kSentBits": self.n},
        )


def transmit(
    sent: NDArray[Any], noise: Noise, origin: Origin, frames: ArrayLike
) -> NDArray[np.float32]:
    """The NumPy model: soft values for the bits `sent`, (frames, n)."""
    n = sent.shape[1]
    words = model.draw(origin, Purpose.NOISE, frames, n)
    variance = (noise.sigma * noise.scale) ** 2
    radius, cosine, sine = model.gaussian_pair(words[:, :, ::2], words[:, :, 1::2], variance)
    # A pair of words gives two groups of 16 positions: the cosines, then the sines.
    radius = np.stack([radius, radius], axis=3).reshape(len(sent), -1)[:, :n]
    direction = np.stack([cosine, sine], axis=3).reshape(len(sent), -1)[:, :n]
    return model.fma(radius, direction, np.where(sent, -noise.scale, noise.scale))
