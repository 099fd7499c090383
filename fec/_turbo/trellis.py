"""The trellis of a linear, recursive and systematic component code.

In a state, an input or a parity word, the first bit is the most significant.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Table = tuple[tuple[int, ...], ...]


def bits_of(word: int, count: int) -> list[int]:
    return [word >> shift & 1 for shift in reversed(range(count))]


def word_of(bits: Sequence[int]) -> int:
    return sum(bit << shift for shift, bit in enumerate(reversed(bits)))


@dataclass(frozen=True)
class Trellis:
    """A step takes `inputs` bits and gives `parities` bits. The tables are [state][input]."""

    inputs: int
    parities: int
    next_state: Table
    parity: Table

    @classmethod
    def from_step(
        cls,
        memory: int,
        inputs: int,
        step: Callable[[list[int], list[int]], tuple[list[int], list[int]]],
    ) -> "Trellis":
        """`step` takes the cells and the input bits, and gives the new cells and the parities."""
        rows = [
            [step(bits_of(state, memory), bits_of(word, inputs)) for word in range(2**inputs)]
            for state in range(2**memory)
        ]
        next_state, parity = (
            tuple(tuple(word_of(branch[part]) for branch in row) for row in rows) for part in (0, 1)
        )
        return cls(inputs, len(rows[0][0][1]), next_state, parity)

    @classmethod
    def from_polynomials(cls, feedback: int, parity: int) -> "Trellis":
        """A single-binary code. The most significant bit of `feedback` stands for delay 0.

        >>> Trellis.from_polynomials(0o13, 0o15).next_state[:3]
        ((0, 4), (4, 0), (5, 1))
        """
        memory = feedback.bit_length() - 1

        def step(cells: list[int], bits: list[int]) -> tuple[list[int], list[int]]:
            fed = (bits[0] + (word_of(cells) & feedback).bit_count()) % 2
            return [fed, *cells[:-1]], [(word_of([fed, *cells]) & parity).bit_count() % 2]

        return cls.from_step(memory, 1, step)

    @property
    def states(self) -> int:
        return len(self.next_state)

    @property
    def memory(self) -> int:
        return self.states.bit_length() - 1

    @property
    def previous_state(self) -> NDArray[np.int64]:
        """[state][input]: the state from which that input leads here."""
        return np.argsort(self.next_state, axis=0)

    def squared(self) -> "Trellis":
        """Two steps as one."""

        def step(cells: list[int], bits: list[int]) -> tuple[list[int], list[int]]:
            state, parities = word_of(cells), []
            for word in (word_of(bits[: self.inputs]), word_of(bits[self.inputs :])):
                parities += bits_of(self.parity[state][word], self.parities)
                state = self.next_state[state][word]
            return bits_of(state, self.memory), parities

        return Trellis.from_step(self.memory, 2 * self.inputs, step)

    def tail(self, state: int) -> list[int]:
        """The input and parity bits, step by step, that take a single-binary code to state 0."""
        sent = []
        for _ in range(self.memory):
            word = int(np.argmin(self.next_state[state]))
            sent += [word, *bits_of(self.parity[state][word], self.parities)]
            state = self.next_state[state][word]
        return sent

    def circulation(self, steps: int) -> list[int]:
        """By the end state of a run from state 0, the start state that ends where it began."""
        start = np.arange(self.states)
        free, moved = np.array(self.next_state)[:, 0], start
        for _ in range(steps):
            moved = free[moved]
        return [int(state) for state in np.argsort(start ^ moved)]


def _couple_step(cells: list[int], bits: list[int]) -> tuple[list[int], list[int]]:
    (s1, s2, s3), (a, b) = cells, bits
    fed = a ^ b ^ s1 ^ s3
    return [fed, s1 ^ b, s2 ^ b], [fed ^ s2 ^ s3, fed ^ s3]


def _homeplug_step(cells: list[int], bits: list[int]) -> tuple[list[int], list[int]]:
    (s1, s2, s3), (a, b) = cells, bits
    return [s3, s1 ^ a ^ b, s2 ^ s3 ^ a], [s3 ^ a ^ b]


THREE_GPP = Trellis.from_polynomials(0o13, 0o15)
DVB_RCS = Trellis.from_step(3, 2, _couple_step)  # also WiMAX's
HOMEPLUG = Trellis.from_step(3, 2, _homeplug_step)
