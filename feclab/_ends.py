"""The two ends of the link: the source of random messages, and the count of wrong bits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kernelkit import layout, model
from kernelkit.kernel import Kernel, Rows, Scalar, packed_stride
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
