"""The signals that an LDPC decoder's probes see, and the posteriors that follow from a trace.

Edges are numbered block by block in the order of the schedule, and row by row within a block.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from fec._ldpc.graph import Graph
from fec._ldpc.parts import Arithmetic, FixedMinSum, FixedPoint, Rule, Values
from kernelkit.probes import Signal


def largest_values(rule: FixedMinSum, word: FixedPoint) -> tuple[int, int]:
    """Of a stored message, and of q."""
    # With q_bits, what was really added can differ from r; it is then bound by its word alone.
    message = word.message_limit if word.stores_applied else max(rule.table)
    difference = word.app_limit + message
    return message, min(word.q_limit or difference, difference)


def declared(
    graph: Graph, layered: bool, llr_limit: int, rule: Rule, word: Arithmetic
) -> tuple[Signal, ...]:
    """The layered schedule writes a posterior at each edge, and flooding one for each bit."""
    bits, edges = graph.columns * graph.z, len(graph.blocks) * graph.z
    sizes = {"channel": bits, "q": edges, "message": edges, "posterior": edges if layered else bits}
    if not (isinstance(rule, FixedMinSum) and isinstance(word, FixedPoint)):
        return tuple(
            Signal(name, size, None, 2 * (name != "channel")) for name, size in sizes.items()
        )
    message, q = largest_values(rule, word)
    return (
        Signal("channel", bits, llr_limit, 0, "llr_bits"),
        Signal("q", edges, q, 2, "q_bits" if word.q_limit else None, saturates=q == word.q_limit),
        Signal("message", edges, message, 2, "message_bits"),
        Signal("posterior", sizes["posterior"], word.app_limit, 2, "app_bits"),
    )


def posteriors(graph: Graph, channel: Any, written: Any, every_layer: bool) -> Any:
    """All posteriors, from those `written` at the edges, as (frames, iterations, layers, n).

    There is only the last layer unless `every_layer`. The arrays may be CuPy's.
    """
    steps, iterations = graph.steps(), written.shape[1]
    kept = len(steps) if every_layer else 1
    app, result = channel.copy(), channel[:, None, None].repeat(iterations, 1).repeat(kept, 2)
    for iteration in range(iterations):
        edge = 0
        for layer, bits in enumerate(steps):
            app[:, bits.T.ravel().tolist()] = written[:, iteration, edge : edge + bits.size]
            edge += bits.size
            result[:, iteration, layer % kept] = app
    return result


class Recording:
    """Keeps what the NumPy model hands its probe."""

    def __init__(self) -> None:
        self._seen: dict[str, list[Values]] = defaultdict(list)

    def probe(self, signal: str, values: Values) -> None:
        self._seen[signal].append(values.swapaxes(1, -1).reshape(len(values), -1))

    def trace(self, signal: Signal, half_iterations: int, iterations: Values) -> Values:
        """(frames, steps, size), with zeros after each frame's last iteration."""
        frames, steps = len(iterations), signal.steps(half_iterations)
        not_run = np.zeros((frames, steps * signal.size), self._seen["channel"][0].dtype)
        flat = np.concatenate([*self._seen[signal.name], not_run], 1)
        values = flat[:, : steps * signal.size].reshape(frames, steps, signal.size)
        if signal.period:
            values[np.arange(steps) >= iterations[:, None]] = 0
        return values
