"""The two ends of the link: random messages, and the counts of wrong bits and clipped values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fec._quantizer import Quantizer
from kernelkit import layout, model
from kernelkit.kernel import Kernel, Rows, Scalar, Stage, packed_stride, soft_stride
from kernelkit.random import STREAM_ARGUMENTS, Origin, Purpose
from kernelkit.targets import Target


@dataclass(frozen=True)
class MessageSource:
    """Word w of a packed message is the random word at position w."""

    k: int

    def kernel(self, target: Target) -> Kernel:
        words = packed_stride(self.k)
        message = Rows(np.uint32, words, written=True)
        arguments: dict[str, Rows | Scalar] = {"message": message, **STREAM_ARGUMENTS}
        team = layout.frame_by_frame(target, words // 4)
        return Kernel("draw_messages", team, ("feclab/source.hpp",), arguments)


def random_messages(origin: Origin, frames: ArrayLike, k: int) -> NDArray[np.uint32]:
    """The NumPy model of MessageSource."""
    words = model.draw(origin, Purpose.MESSAGE, frames, packed_stride(k))
    return np.ascontiguousarray(words.reshape(len(words), -1)[:, : packed_stride(k)])


@dataclass(frozen=True)
class ErrorCount:
    k: int

    def kernel(self, target: Target) -> Kernel:
        words = packed_stride(self.k)
        arguments = {
            "message": Rows(np.uint32, words),
            "decided": Rows(np.uint32, words),
            "errors": Rows(np.int32, written=True),
        }
        team = layout.frame_by_frame(target, words)
        return Kernel("count_errors", team, ("feclab/count.hpp",), arguments, {"kBits": self.k})


@dataclass(frozen=True)
class ClippedCount:
    """Counts the soft values that would round to a number beyond full scale."""

    n: int

    def kernel(self, target: Target) -> Kernel:
        arguments: dict[str, Rows | Scalar] = {
            "soft": Rows(np.float32, soft_stride(self.n)),
            "clipped": Rows(np.int32, written=True),
            "inverse_step": Scalar(np.float32),
            "least_clipped": Scalar(np.float32),
        }
        team = layout.frame_by_frame(target, self.n)
        return Kernel(
            "count_clipped", team, ("feclab/clipped.hpp",), arguments, {"kValues": self.n}
        )

    def stage(self, quantizer: Quantizer, soft: Any, clipped: Any) -> Stage:
        # Full scale is odd, so the tie above it rounds outwards.
        scale = {"inverse_step": quantizer.inverse_step, "least_clipped": quantizer.limit + 0.5}
        return Stage(self, {"soft": soft, "clipped": clipped, **scale})
