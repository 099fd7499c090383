"""A convolutional code and its encoder.

A state is the last six inputs, the newest in bit 5. With the next input above them they form the
register, whose bits the generators tap. The mother word holds each step's outputs in turn.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from fec._spec import CodeSpec
from kernelkit import layout
from kernelkit.kernel import Array, Kernel, packed_stride
from kernelkit.source import Constant
from kernelkit.targets import Target

Indices = NDArray[np.int64]

MEMORY = 6
STATES = 2**MEMORY


@dataclass(frozen=True, eq=False)
class ConvolutionalCode(CodeSpec):
    """Every generator taps both ends of the register.

    `turn` lists distinct positions of the mother word; the n sent bits go through it, and round
    again if n is larger.
    """

    family: ClassVar[str] = "convolutional"

    generators: tuple[int, ...]
    tail_biting: bool
    turn: Indices

    @property
    def steps(self) -> int:
        return self.k if self.tail_biting else self.k + MEMORY

    @property
    def mother_bits(self) -> int:
        return self.steps * len(self.generators)

    @cached_property
    def words(self) -> Indices:
        """For each value of the register, the outputs: generator g gives bit g."""
        taps = np.arange(2 * STATES)[:, None] & self.generators
        return np.asarray(np.bitwise_count(taps) % 2 @ (1 << np.arange(len(self.generators))))

    def identity(self) -> Mapping[str, Any]:
        return {
            "convolutional": [self.generators, self.tail_biting, self.k],
            "turn": self.turn.tolist(),
            "n": self.n,
        }

    def kernel(self, target: Target) -> Kernel:
        # The slices: the message as the bit transpose leaves it and a zero, the inputs in order
        # with those before the first step, and each generator's outputs.
        zero = 32 * packed_stride(self.k)
        outputs = zero + 1 + MEMORY + self.steps
        step, generator = np.divmod(np.resize(self.turn, self.n), len(self.generators))
        sent = np.full(32 * packed_stride(self.n), zero)
        sent[: self.n] = outputs + generator * self.steps + step
        constants: dict[str, Constant] = {
            "kMessageBits": self.k,
            "kMemory": MEMORY,
            "kSteps": self.steps,
            "kTailBiting": self.tail_biting,
            "kOutputs": len(self.generators),
            "kGenerators": self.generators,
            "kZero": zero,
            "kSent": sent,
        }
        team = layout.frames_across_bits(target)
        state = {"slices": Array(layout.U32, layout.vectors(target, outputs + self.mother_bits))}
        headers = ("fec/_convolutional/encoder.hpp",)
        return Kernel("encode_convolutional", team, headers, self.arguments, constants, state)
