"""A turbo code and its encoder.

The mother word holds, for each trellis step, the data bits, the first encoder's parities and the
second encoder's. The two tails of a terminated code follow.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fec import _crc
from fec._spec import CodeSpec
from fec._turbo.interleavers import Indices
from fec._turbo.trellis import Trellis, bits_of
from kernelkit import layout
from kernelkit.kernel import Array, Kernel, packed_stride
from kernelkit.source import Constant
from kernelkit.targets import Target


@dataclass(frozen=True, eq=False)
class TurboCode(CodeSpec):
    """The encoders read a block of `filler` zeros followed by the message and its CRC.

    Bit j of the second encoder's input is bit `permutation[j]` of the block. `turn` lists distinct
    positions of the mother word; the n sent bits go through it, and round again if n is larger.
    """

    family: ClassVar[str] = "turbo"

    trellis: Trellis
    permutation: Indices
    circular: bool
    turn: Indices
    filler: int = 0
    crc: _crc.Crc | None = None

    @property
    def block(self) -> int:
        return len(self.permutation)

    @property
    def steps(self) -> int:
        return self.block // self.trellis.inputs

    @property
    def tails(self) -> list[list[int]]:
        """The tail bits that follow each state."""
        return [] if self.circular else list(map(self.trellis.tail, range(self.trellis.states)))

    @property
    def tail_bits(self) -> int:
        """Of each encoder."""
        return 0 if self.circular else len(self.trellis.tail(0))

    def identity(self) -> Mapping[str, Any]:
        return {
            "turbo": [self.trellis.next_state, self.trellis.parity, self.circular, self.filler],
            "permutation": self.permutation.tolist(),
            "turn": self.turn.tolist(),
            "n": self.n,
            **({"crc": self.crc.polynomial} if self.crc else {}),
        }

    def positions(self) -> tuple[Indices, Indices, Indices]:
        """Where each encoder's bits lie in the mother word: (2, ...) for data, parities, tails."""
        inputs, parities = self.trellis.inputs, self.trellis.parities
        steps = np.arange(self.steps * (inputs + 2 * parities)).reshape(self.steps, -1)
        data = steps[:, :inputs].ravel()
        parity = steps[:, inputs:].reshape(self.steps, 2, parities).transpose(1, 0, 2)
        tails = steps.size + np.arange(2 * self.tail_bits).reshape(2, self.tail_bits)
        return np.stack([data, data[self.permutation]]), parity.reshape(2, -1), tails

    def kernel(self, target: Target) -> Kernel:
        trellis, words = self.trellis, packed_stride(self.k)
        data, parity, tails = self.positions()
        # The slices: the message as the transpose leaves it, a zero, the encoders' output, the CRC.
        zero, made = 32 * words, np.hstack([parity, tails])
        slices = np.full(self.block + made.size, zero)
        word, bit = np.divmod(np.arange(self.k), 32)
        checks = zero + 1 + made.size + np.arange(_crc.length(self.crc))
        slices[data[0, self.filler :]] = np.concatenate([bit * words + word, checks])
        slices[made.ravel()] = zero + 1 + np.arange(made.size)
        sent = np.full(32 * packed_stride(self.n), zero)
        sent[: self.n] = np.resize(slices[self.turn], self.n)

        states = [1 << cell for cell in reversed(range(trellis.memory))]
        inputs = [1 << bit for bit in reversed(range(trellis.inputs))]
        step = [
            bits_of(trellis.next_state[state][word], trellis.memory)
            + bits_of(trellis.parity[state][word], trellis.parities)
            for state, word in [(state, 0) for state in states] + [(0, word) for word in inputs]
        ]
        circulation = trellis.circulation(self.steps) if self.circular else None
        closing = [
            bits_of(circulation[state], trellis.memory) if circulation else trellis.tail(state)
            for state in states
        ]
        constants: dict[str, Constant] = {
            "kSteps": self.steps,
            "kMemory": trellis.memory,
            "kInputs": trellis.inputs,
            "kParities": trellis.parities,
            "kCircular": self.circular,
            "kTailBits": self.tail_bits,
            "kZero": zero,
            "kMessageBits": self.k,
            **_crc.constants(self.crc),
            "kStep": _masks(step),
            "kClosing": _masks(closing),
            "kInput": slices[data],
            "kSent": sent,
        }
        team = layout.frames_across_bits(target)
        state = {
            "slices": Array(layout.U32, layout.vectors(target, zero + 1 + made.size + len(checks)))
        }
        headers = ("fec/_turbo/encoder.hpp",)
        return Kernel("encode_turbo", team, headers, self.arguments, constants, state)


def _masks(responses: Sequence[Sequence[int]]) -> Indices:
    """For each output of a linear map, the set of its inputs, from the response to each input."""
    return np.asarray((1 << np.arange(len(responses))) @ np.array(responses))
