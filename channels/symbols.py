"""Any constellation over white Gaussian noise, with or without Rayleigh fading.

The receiver knows each fade. As the noise is circular, it can undo the phase at no cost, so only
the gain is drawn.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels import interleaver
from channels.channel import Channel, Noise
from channels.constellations import Constellation, demap
from kernelkit import layout, model
from kernelkit.kernel import Array, Kernel, Scalar, Stage, soft_stride
from kernelkit.model import Floats, Words, f32
from kernelkit.random import Origin, Purpose
from kernelkit.source import Constant
from kernelkit.targets import Target

# Raise it when a correction changes any result, so that stored counts are not mixed with new ones.
REVISION = 1


@dataclass(frozen=True)
class Symbols(Channel):
    """A fade lasts for `coherence` symbols, and 0 means no fading."""

    constellation: Constellation
    exact: bool
    interleaver: str
    coherence: int

    @property
    def places(self) -> NDArray[np.int64]:
        return interleaver.places(self.interleaver, self.n, self.constellation.bits)

    @property
    def fades(self) -> int:
        return self.coherence and -(-len(self.places) // self.coherence)

    def identity(self) -> list[Any]:
        return [REVISION, self.exact, self.interleaver, self.coherence]

    def kernel(self, target: Target) -> Kernel:
        shape = self.constellation
        constants: dict[str, Constant] = {
            "kAxes": shape.axes,
            "kExact": self.exact,
            "kCoherence": self.coherence,
            "kFades": self.fades,
            **shape.constants(),
            **interleaver.constants(self.interleaver, self.n, shape.bits),
        }
        return Kernel(
            "send_symbols",
            layout.frame_by_frame(target, soft_stride(len(self.places) * shape.axes) // 4),
            (shape.header, "channels/symbols.hpp"),
            {**self.arguments, "fading_address": Scalar(np.uint64)},
            constants,
            # Lanes past the last symbol read up to 16 gains more.
            {"gains": Array(layout.FLOAT, layout.vectors(target, soft_stride(self.fades + 16)))},
        )

    def stage(self, sent: Any, soft: Any, noise: Noise, origin: Origin, first: int) -> Stage:
        values = super().stage(sent, soft, noise, origin, first).values
        return Stage(self, {**values, "fading_address": origin.address(Purpose.FADING)})

    def gains(self, origin: Origin, frames: ArrayLike) -> Floats:
        """(frames, symbols)"""
        if not self.coherence:
            return np.ones((np.size(frames), len(self.places)), f32)
        words = model.draw(origin, Purpose.FADING, frames, self.fades)
        fades = rayleigh(words.reshape(len(words), -1))
        return fades[:, np.arange(len(self.places)) // self.coherence]

    def samples(
        self, sent: NDArray[Any], noise: Noise, origin: Origin, frames: ArrayLike
    ) -> list[Floats]:
        """What is received on each axis, (frames, symbols)."""
        shape, places = self.constellation, self.places
        words = model.draw(origin, Purpose.NOISE, frames, len(places) * shape.axes)
        angles = words[:, :, 1::2]
        radius, cosine, sine = model.gaussian_pair(words[:, :, ::2], angles, noise.sigma**2)

        def by_symbol(values: NDArray[Any]) -> NDArray[Any]:
            return values.reshape(len(sent), -1)[:, : len(places)]

        # A pair of words serves one complex symbol, or two real ones that lie 16 apart.
        axes = [radius * cosine, radius * sine]
        axes = axes if shape.axes == 2 else [np.stack(axes, 3)]
        bits = sent[:, np.minimum(places, self.n - 1)]
        if places.size > self.n:
            padding = by_symbol(angles)[..., None] >> 23 + np.arange(shape.bits) & 1
            bits = np.where(places < self.n, bits, padding)
        gains = self.gains(origin, frames)
        return [
            model.fma(gains, point, by_symbol(axis))
            for point, axis in zip(shape.points(bits), axes, strict=True)
        ]

    def model(self, sent: NDArray[Any], noise: Noise, origin: Origin, frames: ArrayLike) -> Floats:
        samples, gains = self.samples(sent, noise, origin, frames), self.gains(origin, frames)
        soft = np.empty((len(sent), self.places.size), f32)
        soft[:, self.places] = demap(self.constellation, samples, gains, noise.scale, self.exact)
        return soft[:, : self.n]


def rayleigh(words: Words) -> Floats:
    """The root of an exponential power of mean 1."""
    small, rest = (model.fma(w, 2.0**-32, 2.0**-33) for w in (words, ~words))
    deep = small * model.fma(model.fma(1 / 3, small, 0.5), small, 1)
    return np.sqrt(np.where(small < 2**-7, deep, -model.log(rest)))
