"""What the link needs from any channel."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels.settings import ChannelSettings, Snr
from kernelkit.kernel import Kernel, Rows, Scalar, Stage, packed_stride, soft_stride
from kernelkit.random import STREAM_ARGUMENTS, Origin, Purpose
from kernelkit.targets import Target


@dataclass(frozen=True)
class Noise:
    """The noise's standard deviation on each axis, and the factor of the soft values.

    Without fading, neighbouring points of the constellation lie 2 apart.
    """

    sigma: np.float32
    scale: np.float32

    @classmethod
    def at(cls, snr: Snr, rate: Fraction, channel: ChannelSettings, samples: bool) -> "Noise":
        """With `samples`, soft values are LLRs times sigma^2 / 2; otherwise true LLRs."""
        bit_energy = channel.constellation.energy / channel.bits_per_symbol
        variance = bit_energy / (2 * float(rate) * 10 ** (snr.ebn0_db(rate, channel) / 10))
        return cls(np.float32(variance**0.5), np.float32(1 if samples else 2 / variance))


@dataclass(frozen=True)
class Channel(ABC):
    """A kernel from n packed bits to their n soft values, and its NumPy model."""

    # Whether each soft value is +-scale plus Gaussian noise, so that statistics have closed forms.
    gaussian: ClassVar[bool] = False

    n: int

    @abstractmethod
    def identity(self) -> list[Any]:
        """All that changes the results besides n, the model and the modulation, as JSON."""

    @abstractmethod
    def kernel(self, target: Target) -> Kernel: ...

    @abstractmethod
    def model(
        self, sent: NDArray[Any], noise: Noise, origin: Origin, frames: ArrayLike
    ) -> NDArray[np.float32]:
        """Soft values for the bits `sent`, (frames, n). `frames` are their indices."""

    @property
    def arguments(self) -> dict[str, Rows | Scalar]:
        return {
            "sent": Rows(np.uint32, packed_stride(self.n)),
            "soft": Rows(np.float32, soft_stride(self.n), written=True),
            "sigma": Scalar(np.float32),
            "scale": Scalar(np.float32),
            **STREAM_ARGUMENTS,
        }

    def stage(self, sent: Any, soft: Any, noise: Noise, origin: Origin, first: int) -> Stage:
        """For the frames from index `first` on."""
        values = {"sent": sent, "soft": soft, "sigma": noise.sigma, "scale": noise.scale}
        return Stage(self, values | origin.values(Purpose.NOISE, first))
