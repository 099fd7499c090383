"""The signals that a turbo decoder's probes see.

A step of the serial schedule is a half iteration, in the order of the component that runs. A step
of the shuffled one is an iteration: the first component's stages, then the second's.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fec._quantizer import full_scale
from fec._turbo import widths
from fec._turbo.parts import FixedPoint, Values
from kernelkit.probes import Signal

if TYPE_CHECKING:
    from fec._turbo.decoder import TurboDecoder


def declared(decoder: "TurboDecoder") -> tuple[Signal, ...]:
    """`metric` holds each stage's alphas and then the betas after it, less those of state 0."""
    trellis, word = decoder.trellis, decoder.arithmetic
    period = 1 + decoder.schedule.shuffled
    stages = period * decoder.schedule.stages
    channel, metrics = len(decoder.code.turn), stages * 2 * trellis.states
    extrinsics, posteriors = stages * decoder.routes.shape[2], stages * trellis.inputs
    if not isinstance(word, FixedPoint):
        sizes = {"metric": metrics, "extrinsic": extrinsics, "posterior": posteriors}
        later = (Signal(name, size, None, period) for name, size in sizes.items())
        return (Signal("channel", channel, None, 0), *later)
    bounds = widths.bounds(trellis, decoder.code.tails, word, decoder.symbols)
    spread, posterior = bounds.spread, bounds.posterior
    if word.metric_bits < bounds.safe_metric_bits(word.modulo):
        spread = full_scale(word.metric_bits)
        posterior = 4 * (spread + 1) + 3 * bounds.cost
    if word.posterior_bits:
        posterior = min(posterior, full_scale(word.posterior_bits))
    posterior_key = "posterior_bits" if word.posterior_bits else None
    return (
        Signal("channel", channel, word.llr_limit, 0, "llr_bits"),
        Signal("metric", metrics, spread, period, "metric_bits", saturates=False),
        Signal("extrinsic", extrinsics, word.extrinsic_limit, period, "extrinsic_bits"),
        Signal("posterior", posteriors, posterior, period, posterior_key, saturates=False),
    )


class Recording:
    """Keeps what the NumPy model hands its probe. Steps that a frame does not run stay zero."""

    def __init__(self, decoder: "TurboDecoder", channel: Values) -> None:
        self._schedule, self._half = decoder.schedule, 0
        self._running = np.ones(len(channel), bool)
        self.trace = {
            s.name: np.zeros(
                (len(channel), s.steps(decoder.half_iterations), s.size), channel.dtype
            )
            for s in decoder.signals
        }
        self.trace["channel"][:, 0] = channel

    def step(self, running: NDArray[Any], half: int) -> None:
        self._running, self._half = running.copy(), half

    def probe(self, component: int, signal: str, stage: int, values: Values) -> None:
        shuffled, size = self._schedule.shuffled, values.shape[1]
        first = (stage + shuffled * component * self._schedule.stages) * size
        step = self.trace[signal][:, self._half // (1 + shuffled)]
        step[self._running, first : first + size] = values[self._running]
