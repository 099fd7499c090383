"""The probes of a link: how they reach a tally, and how they are read from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._probed import Counting
from fec._spec import DecoderSpec
from feclab._ends import ClippedCount
from feclab._tally import Counts, Tally
from kernelkit import Backend
from kernelkit.backend import Tile
from kernelkit.kernel import Recipe, Stage
from kernelkit.probes import Signal

# Raise it when the meaning of a stored count changes.
REVISION = 1
# Histograms take many times as long as decoding, so they cover only a point's first frames.
HISTOGRAM_FRAMES = 1000


def probed_recipes(decoder: DecoderSpec) -> list[Recipe]:
    """The kernels that take the decoder's place."""
    clipping = [] if decoder.quantizer.is_float else [ClippedCount(decoder.code.n)]
    return [Counting(decoder) if decoder.signals else decoder, *clipping]


class Recorder:
    """The probes of one native call. Its frames lie on one side of HISTOGRAM_FRAMES."""

    def __init__(
        self, decoder: DecoderSpec, first: int, count: int, tile: int, backend: Backend
    ) -> None:
        self._decoder, self._backend = decoder, backend
        self._counting = Counting(decoder)
        counts, bins = self._counting.counts.rows.values()
        self._counts = backend.zeros((tile, counts.stride), counts.dtype)
        binned = first < HISTOGRAM_FRAMES
        self._bins = backend.zeros((tile, bins.stride), bins.dtype) if binned else None
        self._clipped = None if decoder.quantizer.is_float else backend.zeros((count, 1), np.int32)

    def stages(self, plain: Stage, message: Any) -> list[Stage]:
        """What takes the place of the decoder's own stage."""
        decoder, bins = self._decoder, None if self._bins is None else Tile(self._bins)
        probed = self._counting.stage(plain, message, Tile(self._counts), bins)
        stages = [probed if decoder.signals else plain]
        if self._clipped is not None:
            clipping = ClippedCount(decoder.code.n)
            stages.append(clipping.stage(decoder.quantizer, plain.values["soft"], self._clipped))
        return stages

    def tally(self) -> Tally:
        to_host, form, signals = self._backend.to_host, self._counting.counts, self._decoder.signals
        counters, histograms = {}, {}
        if self._clipped is not None:
            counters["clipped"] = int(to_host(self._clipped).sum(dtype=np.int64))
        if signals:
            counts = to_host(self._counts[0])
            for signal, (values, saturated) in zip(signals, form.by_signal(counts), strict=True):
                counters[f"{signal.name}.values"] = values
                if signal.counts_saturation:
                    counters[f"{signal.name}.saturated"] = saturated
            histograms["frames_decided"], histograms["frames_wrong"] = form.by_step(counts)
        if signals and self._bins is not None:
            names = (f"{signal.name}.histogram" for signal in signals)
            histograms |= zip(names, form.histograms(to_host(self._bins[0])), strict=True)
        return Tally(counters, histograms)


@dataclass(frozen=True)
class SignalCounts:
    """`saturated` of the `values` were at +-`limit`; it is None for a signal that cannot saturate.

    Bin i of the histogram starts at first + i * width. Floats go to the nearest half, so there
    that is the bin's middle, and the two outer bins take all that lies beyond them.
    """

    name: str
    key: str | None
    limit: int | None
    values: int
    saturated: int | None
    histogram: Counts
    first: float
    width: float

    @property
    def saturated_share(self) -> float | None:
        return None if self.saturated is None or not self.values else self.saturated / self.values


@dataclass(frozen=True)
class Probes:
    """`fer[i]` is what a run with the limit `iterations[i]` would give on the same frames."""

    signals: list[SignalCounts]
    clipped_share: float | None
    iterations: NDArray[np.float64]
    fer: NDArray[np.float64]


def read(decoder: DecoderSpec, tally: Tally) -> Probes | None:
    """None if the point ran without probes."""
    if "frames_decided" not in tally.histograms:
        return None
    # Where all frames have stopped, more iterations change nothing.
    halves = np.union1d(np.flatnonzero(tally.histograms["frames_decided"]), decoder.half_iterations)
    clipped = tally.counters.get("clipped")
    return Probes(
        [_signal_counts(signal, tally) for signal in decoder.signals],
        None if clipped is None else clipped / (tally.frames * decoder.code.n),
        halves / 2,
        tally.histograms["frames_wrong"][halves] / tally.frames,
    )


def _signal_counts(signal: Signal, tally: Tally) -> SignalCounts:
    unit = 0.5 if signal.limit is None else 1
    return SignalCounts(
        name=signal.name,
        key=signal.key,
        limit=signal.limit,
        values=tally.counters[f"{signal.name}.values"],
        saturated=tally.counters.get(f"{signal.name}.saturated"),
        histogram=tally.histograms.get(f"{signal.name}.histogram", np.zeros(signal.bins, np.int64)),
        first=-signal.reach * unit,
        width=2**signal.shift * unit,
    )
