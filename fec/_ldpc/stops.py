"""The stop rules that test the decided word, in NumPy and as the kernel's constants."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from fec._ldpc.code import LdpcCode
from fec._ldpc.graph import Block, Graph
from fec._ldpc.settings import Stop
from kernelkit.source import Constant

Bits = NDArray[np.bool_]

# These rules can accept a word that is no codeword, so the link counts their undetected errors.
FALLIBLE = ("sav", "crc")


def odd_rows(decided: Bits, bits: NDArray[np.int64]) -> Bits:
    """(frames, rows): whether the rows with these bits are not satisfied."""
    return np.asarray(np.logical_xor.reduce(decided[:, bits], -1))


def accepts(stop: Stop, code: LdpcCode, decided: Bits) -> Bits:
    """For each frame of `decided`, (frames, length), whether the rule lets it stop."""
    graph = code.graph
    if stop == "crc":
        assert code.crc
        return code.crc.passes(decided[:, code.information])
    syndromes = [odd_rows(decided, graph.bits(band)) for band in graph.bands]
    if stop == "sav":
        syndromes = [np.logical_xor.reduce(syndromes)]
    return np.asarray(~np.hstack(syndromes).any(1))


def _sum_of_layers(graph: Graph) -> list[Block]:
    return [block for block, count in Counter(graph.blocks).items() if count % 2]


def is_dual_diagonal(code: LdpcCode) -> bool:
    """Whether the sum of all layers holds just one block of parity bits, as in WiMAX and WiFi."""
    graph = code.graph
    if graph.z == 1 or graph.absent or graph.all_repeats:
        return False
    message = set(np.concatenate([code.information, code.zeros]) // graph.z)
    left = [column for column, _ in _sum_of_layers(graph) if column not in message]
    return len(left) == 1 and graph.columns - len(message) == len(graph.layers)


def constants(stop: Stop, code: LdpcCode) -> dict[str, Constant]:
    found: dict[str, Constant] = {
        "kTestsWord": stop in ("syndrome", *FALLIBLE),
        "kFallibleStop": stop in FALLIBLE,
        "kPassParityStop": stop == "pass-parity",
    }
    if stop == "sav":
        columns, shifts = zip(*_sum_of_layers(code.graph), strict=True)
        found |= {"kSavTerms": len(columns), "kSavColumn": columns, "kSavShift": shifts}
    if stop == "crc":
        assert code.crc
        count = len(code.information)
        checks = code.crc.remainders(count) >> np.arange(code.crc.length)[:, None] & 1
        packed = np.packbits(np.pad(checks, ((0, 0), (0, -count % 32))), axis=1, bitorder="little")
        found |= {"kCrcBits": code.crc.length, "kCrcChecks": packed.view("<i4")}
    return found
