"""BPSK and Gray QPSK over additive white Gaussian noise.

QPSK puts one bit on each real dimension. Samples are scaled so that a noiseless one is +-1, and
both modulations then share one kernel.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels.channel import Channel
from channels.channel import Noise as Noise
from kernelkit import layout, model
from kernelkit.kernel import Kernel, soft_stride
from kernelkit.random import Origin, Purpose
from kernelkit.targets import Target

REVISION = 1


@dataclass(frozen=True)
class Awgn(Channel):
    gaussian: ClassVar[bool] = True

    def identity(self) -> list[Any]:
        return [REVISION]

    def kernel(self, target: Target) -> Kernel:
        team = layout.frame_by_frame(target, soft_stride(self.n) // 4)
        return Kernel("awgn", team, ("channels/awgn.hpp",), self.arguments, {"kSentBits": self.n})

    def model(
        self, sent: NDArray[Any], noise: Noise, origin: Origin, frames: ArrayLike
    ) -> NDArray[np.float32]:
        return transmit(sent, noise, origin, frames)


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
