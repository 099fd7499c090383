"""LDPC decoding in plain NumPy: the specification, and the oracle of the tests."""

from collections.abc import Callable

import numpy as np

from fec._ldpc.graph import Graph
from fec._ldpc.parts import Arithmetic, Rule, Values
from fec._ldpc.settings import Stop
from kernelkit.model import flush

# Takes a signal's name and its next values: (frames, n), or (frames, rows, degree) for a layer.
Probe = Callable[[str, Values], None]


def no_probe(signal: str, values: Values) -> None:
    pass


def odd_rows(app: Values, bits: Values) -> Values:
    """For each frame, whether the signs of the posteriors leave one of these rows unsatisfied."""
    return np.asarray(np.logical_xor.reduce(np.signbit(app[:, bits]), -1).any(1))


def layered(
    channel: Values,
    app: Values,
    r: list[Values],
    steps: list[Values],
    rule: Rule,
    word: Arithmetic,
    probe: Probe,
) -> tuple[Values, Values]:
    """One iteration. It replaces the messages in `r`.

    Returns the new posteriors, and the frames in which some row read signs of odd parity.
    """
    app, read_odd = app.copy(), np.zeros(len(app), bool)
    for step, bits in enumerate(steps):
        read_odd |= odd_rows(app, bits)
        q = word.difference(app[:, bits], r[step])
        message = rule(q)
        app[:, bits] = word.saturate(q + message)
        r[step] = word.stored(message, q, app[:, bits])
        probe("q", q)
        probe("message", r[step])
        probe("posterior", app[:, bits])
    return app, read_odd


def flooding(
    channel: Values,
    app: Values,
    r: list[Values],
    steps: list[Values],
    rule: Rule,
    word: Arithmetic,
    probe: Probe,
) -> tuple[Values, Values]:
    """One iteration, likewise."""
    total, read_odd = channel.copy(), np.zeros(len(app), bool)
    for step, bits in enumerate(steps):
        read_odd |= odd_rows(app, bits)
        q = word.difference(app[:, bits], r[step])
        r[step] = rule(q)
        total[:, bits] = flush(total[:, bits] + r[step])
        probe("q", q)
        probe("message", r[step])
    app = word.saturate(total)
    probe("posterior", app)
    return app, read_odd


SCHEDULES = {"layered": layered, "flooding": flooding}


def decode(
    channel: Values,
    graph: Graph,
    schedule: str,
    rule: Rule,
    word: Arithmetic,
    limit: int,
    stop: Stop,
    probe: Probe = no_probe,
) -> tuple[Values, Values]:
    """The posteriors and the iterations run, for quantized channel values (frames, n)."""
    steps = graph.steps()
    app = channel.copy()
    probe("channel", channel)
    r = [np.zeros_like(app[:, bits]) for bits in steps]
    iterations = np.zeros(len(app), np.int32)
    running = np.ones(len(app), bool)
    for _ in range(limit):
        updated, read_odd = SCHEDULES[schedule](channel, app, r, steps, rule, word, probe)
        app[running] = updated[running]
        iterations += running
        if stop == "syndrome":
            running &= np.any([odd_rows(app, bits) for bits in steps], 0)
        elif stop == "pass-parity":
            running &= read_odd
        if not running.any():
            break
    return app, iterations
