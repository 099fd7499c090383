"""Memory banks, and the one place where their bits are counted."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from fec._convolutional.code import STATES
from fec._convolutional.decoder import ViterbiDecoder
from fec._ldpc.decoder import LdpcDecoder
from fec._quantizer import full_scale
from fec._spec import DecoderSpec
from fec._turbo.decoder import TurboDecoder

Storage = Literal["full", "two-min"]


@dataclass(frozen=True)
class Bank:
    """`count` equal memories. One port reads or writes in a cycle; two do one of each."""

    name: str
    count: int
    depth: int
    width: int
    ports: int = 1

    @property
    def bits(self) -> int:
        return self.count * self.depth * self.width


def total_bits(banks: Iterable[Bank]) -> int:
    return sum(bank.bits for bank in banks)


def word_lengths(decoder: DecoderSpec) -> dict[str, int] | None:
    """The decoder's `*_bits` keys with their defaults filled in, or None if it is float."""
    quantization = decoder.settings["quantization"]
    if not isinstance(quantization, Mapping):
        return None
    return {key: bits for key, bits in quantization.items() if key.endswith("_bits")}


def row_message_bits(degree: int, message_bits: int, storage: Storage) -> int:
    """What one row of H keeps between iterations.

    `two-min` is two magnitudes, the position of the least, and a sign for each edge.

    >>> row_message_bits(7, 5, "full"), row_message_bits(7, 5, "two-min")
    (35, 18)
    """
    if storage == "full":
        return degree * message_bits
    return 2 * (message_bits - 1) + (degree - 1).bit_length() + degree


def ldpc_banks(
    decoder: LdpcDecoder, words: Mapping[str, int], lanes: int = 1, storage: Storage = "full"
) -> list[Bank]:
    """The state of an LDPC decoder that works on `lanes` rows of a layer at once."""
    graph, message_bits = decoder.graph, words["message_bits"]
    subgroups = -(-graph.z // lanes)
    depth = graph.columns * subgroups
    banks = [Bank("posteriors", lanes, depth, words["app_bits"], 2)]
    if storage == "full":
        banks.append(Bank("messages", 1, len(graph.blocks) * subgroups, lanes * message_bits, 2))
    else:
        degree = max(map(len, graph.layers))
        minima = row_message_bits(degree, message_bits, storage) - degree
        banks.append(Bank("minima", 1, len(graph.layers) * subgroups, lanes * minima, 2))
        banks.append(Bank("signs", 1, len(graph.blocks) * subgroups, lanes, 2))
    if decoder.threshold is not None:
        banks.append(Bank("frozen flags", lanes, depth, 1, 2))
    if decoder.schedule == "vertical":
        # The bits' messages are the posteriors less the checks', so they need no memory.
        banks.append(Bank("channel", lanes, depth, words["llr_bits"]))
    if decoder.schedule == "flooding":
        # A column's sum is saturated only when it is complete.
        largest = full_scale(words["llr_bits"])
        largest += graph.largest_column_degree * full_scale(message_bits)
        banks.append(Bank("channel", lanes, depth, words["llr_bits"]))
        banks.append(Bank("sums", lanes, depth, largest.bit_length() + 1, 2))
    return banks


def turbo_banks(decoder: TurboDecoder, words: Mapping[str, int]) -> list[Bank]:
    """The state of a turbo decoder. Shuffled components run at once, so each keeps its own."""
    code, schedule = decoder.code, decoder.schedule
    copies = 2 if schedule.shuffled else 1
    values = 3 if decoder.symbols else decoder.trellis.inputs
    window = max(end - first for _, first, end in schedule.windows)
    metrics = decoder.trellis.states * words["metric_bits"]
    boundaries = sum(recursion.stale for recursion in schedule.recursions)
    return [
        Bank("channel", 1, len(code.turn[: code.n]), words["llr_bits"]),
        Bank("extrinsics", copies, schedule.stages, values * words["extrinsic_bits"], 2),
        Bank("state metrics", copies * schedule.sub_blocks, window, metrics, 2),
        Bank("boundaries", 2, boundaries, metrics),
    ]


def viterbi_banks(decoder: ViterbiDecoder, words: Mapping[str, int]) -> list[Bank]:
    """A terminated block is decoded as it arrives. A tail-biting one is read more than once."""
    banks = [
        Bank("path metrics", STATES, 1, decoder.metric_bits, 2),
        Bank("survivors", 1, decoder.survivor_steps, STATES, 2),
    ]
    if decoder.code.tail_biting:
        banks.append(Bank("channel", 1, len(decoder.code.turn), words["llr_bits"]))
    if decoder.exact:
        banks.append(Bank("bounds", 1, STATES, decoder.metric_bits))
    return banks


_STATE: dict[str, Callable[[Any, Mapping[str, int]], list[Bank]]] = {
    "ldpc": ldpc_banks,
    "turbo": turbo_banks,
    "convolutional": viterbi_banks,
}


def memory_bits(decoder: DecoderSpec) -> int | None:
    """The bits that any hardware must keep for this decoder, or None if it is float."""
    words = word_lengths(decoder)
    return None if words is None else total_bits(_STATE[decoder.code.family](decoder, words))
