"""The signals that an LDPC decoder's probes see, and the posteriors that follow from a trace.

Edges are numbered block by block in the order of the schedule, and row by row within a block.
"""

from typing import Any

import numpy as np

from fec._ldpc.graph import Graph
from fec._ldpc.model import Probe
from fec._ldpc.parts import Arithmetic, FixedMinSum, FixedPoint, Rule, Values
from kernelkit.probes import Signal


def largest_values(rule: Rule, word: FixedPoint) -> tuple[int, int]:
    """Of a stored message, and of q."""
    # With q_bits, what was really added can differ from r; it is then bound by its word alone.
    message = word.message_limit
    if isinstance(rule, FixedMinSum) and not word.stores_applied:
        message = max(rule.table)
    difference = word.app_limit + message
    return message, min(word.q_limit or difference, difference)


def declared(
    graph: Graph, layered: bool, llr_limit: int, rule: Rule, word: Arithmetic
) -> tuple[Signal, ...]:
    """The layered schedule writes a posterior at each edge, and others one for each bit."""
    bits, edges = graph.columns * graph.z, len(graph.blocks) * graph.z
    sizes = {"channel": bits, "q": edges, "message": edges, "posterior": edges if layered else bits}
    if not isinstance(word, FixedPoint):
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
    iterations, kept = written.shape[1], len(graph.layers) if every_layer else 1
    writes = [(b.layer, graph.bits(b).ravel(), graph.edges(b).ravel()) for b in graph.turns]
    app, result = channel.copy(), channel[:, None, None].repeat(iterations, 1).repeat(kept, 2)
    for iteration in range(iterations):
        for layer, bits, edges in writes:
            app[:, bits.tolist()] = written[:, iteration][:, edges.tolist()]
            if every_layer:
                result[:, iteration, layer] = app
        result[:, iteration, -1] = app
    return result


class Recording(Probe):
    """Keeps what the NumPy model hands its probe."""

    def __init__(self, signals: tuple[Signal, ...], half_iterations: int) -> None:
        self._shapes = {s.name: (s.steps(half_iterations), s.size) for s in signals}
        self._seen: dict[str, Values] = {}

    def __call__(self, signal: str, iteration: int, where: Values, values: Values) -> None:
        if not self._seen:
            for name, shape in self._shapes.items():
                self._seen[name] = np.zeros((len(values), *shape), values.dtype)
        self._seen[signal][:, iteration, where] = values

    def trace(self, iterations: Values) -> dict[str, Values]:
        """Each signal as (frames, steps, size), with zeros after each frame's last iteration."""
        for name, values in self._seen.items():
            if name != "channel":
                values[np.arange(values.shape[1]) >= iterations[:, None]] = 0
        return self._seen
