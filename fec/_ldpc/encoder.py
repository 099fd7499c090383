"""The encoder of any parity-check matrix: a list of sums of slices, which `encoder.hpp` runs."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fec import _crc
from fec._ldpc.elimination import TooDense, Triangle, bit_rows, lists, triangle
from kernelkit import layout
from kernelkit.kernel import Array, Kernel, packed_stride
from kernelkit.source import Constant
from kernelkit.targets import Target

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from fec._ldpc.code import LdpcCode

# A longer chain of sums, such as an accumulator, is cut into pieces that run side by side.
_DEEPEST = 128
_MOST_CUTS = 512
# The tables of a strip of the dense matrix take 4 KB for each word, and should fit the L1 cache.
_STRIP_WORDS = 4


class _Program:
    """Sums in phases. Each writes the next slice, and those of a phase have equally many terms."""

    def __init__(self, first_slice: int) -> None:
        self.first_sums = [first_slice]
        self.degrees: list[int] = []
        self.terms: list[int] = []

    def add(self, sums: Sequence[list[int]]) -> list[int]:
        """Add sums that need none of each other, and give their slices."""
        order = sorted(range(len(sums)), key=lambda index: len(sums[index]))
        slices = [0] * len(sums)
        for degree, phase in groupby(order, lambda index: len(sums[index])):
            self.degrees.append(degree)
            self.first_sums.append(self.first_sums[-1])
            for index in phase:
                self.terms += sums[index]
                slices[index] = self.first_sums[-1]
                self.first_sums[-1] += 1
        return slices


def _shallow_triangle(matrix: "csr_array[np.uint8]") -> Triangle:
    solved = triangle(matrix)
    if len(solved.gap) < _MOST_CUTS and max(solved.levels, default=0) > 4 * _DEEPEST:
        try:
            cut = triangle(matrix, _DEEPEST)
        except TooDense:
            return solved
        return cut if len(cut.gap) <= _MOST_CUTS else solved
    return solved


def _inverse(solved: Triangle) -> tuple[list[int], NDArray[np.uint8]]:
    """As many rows as the gap has bits, and the gap bits that each one's syndrome inverts."""
    basis, null_sets = solved.dense_system()
    if null_sets:
        raise ValueError("the information positions do not fix the other bits")
    size, vectors = len(solved.gap), basis.reduced()
    return [solved.left_over[top - size] for top in vectors], bit_rows([*vectors.values()], size)


def _strips(dense: NDArray[np.uint8], words: int) -> NDArray[np.int32]:
    """A square matrix, packed strip by strip, and row by row within a strip."""
    size, width = len(dense), 32 * words
    strips = np.pad(dense, ((0, 0), (0, -size % width))).reshape(size, -(-size // width), width)
    return np.packbits(strips.swapaxes(0, 1).ravel(), bitorder="little").view("<i4")


@lru_cache(maxsize=4)
def prepare(code: "LdpcCode") -> tuple[dict[str, Constant], int]:
    """The kernel's constants, and the number of its slices."""
    matrix, words = code.graph.matrix(), packed_stride(code.k)
    unknown = np.setdiff1d(np.arange(code.length), np.append(code.information, code.zeros))
    solved = _shallow_triangle(matrix[:, unknown])
    checked_rows, inverse = _inverse(solved)

    # The slices: the message as the bit transpose leaves it, a zero, the CRC, the gap, the sums.
    zero, gap = 32 * words, len(solved.gap)
    word, bit = np.divmod(np.arange(code.k), 32)
    given = [*(bit * words + word).tolist(), *range(zero + 1, zero + 1 + _crc.length(code.crc))]
    first_gap = zero + 1 + _crc.length(code.crc)
    found = [zero] * len(unknown)
    for index, column in enumerate(solved.gap):
        found[column] = first_gap + index

    program = _Program(first_gap + gap)
    known = [[given[i] for i in row] for row in lists(matrix[:, code.information])]
    long = [row for row, terms in enumerate(known) if len(terms) > 1]
    for row, made in zip(long, program.add([known[row] for row in long]), strict=True):
        known[row] = [made]
    first_pivot_phase = len(program.degrees)

    def others(row: int, own: int = -1) -> list[int]:
        return known[row] + [found[column] for column in solved.rows[row] if column != own]

    def level(pivot: tuple[int, int]) -> int:
        return solved.levels[pivot[1]]

    for _, group in groupby(sorted(solved.pivots, key=level), level):
        pivots = list(group)
        sums = [others(*pivot) for pivot in pivots]
        for (_, column), made in zip(pivots, program.add(sums), strict=True):
            found[column] = made
    first_syndrome_phase = len(program.degrees)
    syndromes = program.add([others(row) for row in checked_rows])
    strip_words = int(np.clip(-(-gap // 32), 1, _STRIP_WORDS))

    slices = np.full(code.length, zero)
    slices[code.information], slices[unknown] = given, found
    sent = np.full(32 * packed_stride(code.n), zero)
    sent[: code.n] = slices[code.sent]
    sizes = np.diff(program.first_sums) * np.array(program.degrees, np.int64)
    constants: dict[str, Constant] = {
        "kMessageBits": code.k,
        **_crc.constants(code.crc),
        "kZero": zero,
        "kGap": gap,
        "kFirstPivotPhase": first_pivot_phase,
        "kFirstSyndromePhase": first_syndrome_phase,
        "kPhases": len(program.degrees),
        "kFirstSum": program.first_sums,
        "kFirstTerm": np.cumsum(np.append(0, sizes)),
        "kDegree": program.degrees,
        "kTerm": program.terms,
        "kInverse": _strips(inverse[np.argsort(syndromes)].T, strip_words),
        "kStripWords": strip_words,
        "kSent": sent,
    }
    return constants, program.first_sums[-1] + 256 * 4 * strip_words


def kernel(code: "LdpcCode", target: Target) -> Kernel:
    constants, slices = prepare(code)
    team = layout.frames_across_bits(target)
    state = {"slices": Array(layout.U32, layout.vectors(target, slices))}
    return Kernel("encode_ldpc", team, ("fec/_ldpc/encoder.hpp",), code.arguments, constants, state)
