"""LDPC decoding in plain NumPy: the specification, and the oracle of the tests."""

import numpy as np

from fec._ldpc.graph import Graph
from fec._ldpc.parts import Arithmetic, Rule, Values
from kernelkit.model import flush


def layered(
    channel: Values, app: Values, r: list[Values], steps: list[Values], rule: Rule, word: Arithmetic
) -> Values:
    """One iteration. It replaces the messages in `r`, and returns the new posteriors."""
    app = app.copy()
    for step, bits in enumerate(steps):
        q = word.difference(app[:, bits], r[step])
        message = rule(q)
        app[:, bits] = word.saturate(q + message)
        r[step] = word.stored(message, q, app[:, bits])
    return app


def flooding(
    channel: Values, app: Values, r: list[Values], steps: list[Values], rule: Rule, word: Arithmetic
) -> Values:
    """One iteration, likewise."""
    total = channel.copy()
    for step, bits in enumerate(steps):
        r[step] = rule(word.difference(app[:, bits], r[step]))
        total[:, bits] = flush(total[:, bits] + r[step])
    return word.saturate(total)


SCHEDULES = {"layered": layered, "flooding": flooding}


def decode(
    channel: Values,
    graph: Graph,
    schedule: str,
    rule: Rule,
    word: Arithmetic,
    limit: int,
    syndrome_stop: bool,
) -> tuple[Values, Values]:
    """The posteriors and the iterations run, for quantized channel values (frames, n)."""
    steps = graph.steps()
    app = channel.copy()
    r = [np.zeros_like(app[:, bits]) for bits in steps]
    iterations = np.zeros(len(app), np.int32)
    running = np.ones(len(app), bool)
    for _ in range(limit):
        app[running] = SCHEDULES[schedule](channel, app, r, steps, rule, word)[running]
        iterations += running
        if syndrome_stop:
            odd_rows = [np.logical_xor.reduce(np.signbit(app[:, bits]), -1) for bits in steps]
            running &= np.concatenate(odd_rows, 1).any(1)
        if not running.any():
            break
    return app, iterations
