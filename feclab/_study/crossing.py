"""The SNR at which a curve reaches an error rate, by interpolation and never beyond its points."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise

import numpy as np

from feclab._output.terminal import decibels
from feclab._study.floor import floor_start
from feclab._study.series import SURELY, Z95, Series

# The standard error of a slope, over the slope: above the first, more points join the fit, and
# above the second, the slope is no more than noise.
_SURE_SLOPE, _USABLE_SLOPE = 0.25, 0.5
# Points join only while they lie on a line. The first is enough to stop at a fit that serves.
# The second leaves a curve without a figure, and a fine grid tries it many times.
_LIKELY_BEND, _CERTAIN_BEND = 2.0, 5.0


class Status(StrEnum):
    REACHED = "reached"
    NOT_REACHED = "not reached"
    FLOOR = "floor"
    STARTS_BELOW = "starts below"
    TOO_FEW_ERRORS = "too few errors"


@dataclass(frozen=True)
class Crossing:
    """`snr_db` is on the series' axis, and None unless the target is reached.

    `gains` says, for each point that it rests on, how far it moves with the logarithm of the rate.
    """

    series: Series
    status: Status
    note: str = ""
    snr_db: float | None = None
    gains: dict[int, float] = field(default_factory=dict)

    @property
    def variance(self) -> float:
        return sum(gain**2 * self.series.variance(snr) for snr, gain in self.gains.items())

    @property
    def margin_db(self) -> float:
        """Half the width of the 95% interval."""
        return Z95 * math.sqrt(self.variance)


def bracket(series: Series, level: float) -> tuple[int | None, int | None]:
    """The neighbours between which the curve first falls below `level`. None is beyond its ends."""
    for low, high in pairwise([None, *series.snrs]):
        if high is not None and series.value(high) < level:
            return low, high
    return max(series.points, default=None), None


def crossing(series: Series, level: float, waterfall: Series | None = None) -> Crossing:
    """`waterfall` is the curve of a like decoder, beside which a floor shows."""
    if not series.points:
        return Crossing(series, Status.TOO_FEW_ERRORS, "no counts yet")
    low, high = bracket(series, level)
    if high is None:
        best = _described(series, min(series.snrs, key=series.value))
        if floor_start(series, waterfall) is not None:
            return Crossing(series, Status.FLOOR, f"floors above the target; at best {best}")
        return Crossing(series, Status.NOT_REACHED, f"at best {best}; add higher SNRs")
    for snr in series.snrs_with_errors:
        if snr > high and series.log(snr) - math.log(level) > SURELY * math.sqrt(
            series.variance(snr)
        ):
            note = f"rises above the target again, to {_described(series, snr)}"
            return Crossing(series, Status.FLOOR, note)
    if series.value(high) == 0 and (low is not None or _may_reach(series, high, level)):
        advice = "raise the limits" if _may_reach(series, high, level) else "add an SNR below it"
        note = f"no errors at {_snr(series, high)}; {advice}"
        return Crossing(series, Status.TOO_FEW_ERRORS, note)
    if low is None:
        note = f"starts at {_described(series, high)}; add lower SNRs"
        return Crossing(series, Status.STARTS_BELOW, note)
    return _interpolated(series, level, low, high)


class _Line:
    """A weighted fit to the logarithms at some points with errors.

    `doubt` is the slope's standard error over the slope, and `bend` how many standard errors the
    points are from lying on any line.
    """

    def __init__(self, series: Series, snrs: list[int]) -> None:
        x, y = np.array(snrs) / 1000, np.array([series.log(snr) for snr in snrs])
        weights = 1 / np.array([series.variance(snr) for snr in snrs])
        self.snrs, self._weights = snrs, weights
        self._centre, self._mean = np.average(x, weights=weights), np.average(y, weights=weights)
        self._offsets = x - self._centre
        self._spread = weights @ self._offsets**2
        self._slope = weights @ (self._offsets * y) / self._spread
        self.doubt = 1 / (-self._slope * math.sqrt(self._spread)) if self._slope < 0 else math.inf
        self.bend = 0.0
        if free := len(snrs) - 2:
            # Wilson and Hilferty's normal form of chi-squared.
            squares = weights @ (y - self._mean - self._slope * self._offsets) ** 2
            self.bend = (math.cbrt(squares / free) - 1 + 2 / (9 * free)) * math.sqrt(4.5 * free)

    def at(self, level: float) -> tuple[float, dict[int, float]] | None:
        """The SNR in dB and each point's gain, if the line surely crosses between its ends."""
        if self.doubt > _USABLE_SLOPE:
            return None
        offset = (math.log(level) - self._mean) / self._slope
        if not self._offsets[0] - 1e-9 <= offset <= self._offsets[-1] + 1e-9:
            return None
        shares = 1 / self._weights.sum() + offset * self._offsets / self._spread
        gains = -self._weights * shares / self._slope
        return float(self._centre + offset), dict(zip(self.snrs, gains.tolist(), strict=True))


def _interpolated(series: Series, level: float, low: int, high: int) -> Crossing:
    """A line through the two neighbours' logarithms, and more points if its slope is in doubt."""
    snrs = series.snrs_with_errors
    first, end = snrs.index(low), snrs.index(high) + 1
    line = _Line(series, snrs[first:end])
    while line.doubt > _SURE_SLOPE and len(line.snrs) < len(snrs):
        first, end = max(first - 1, 0), end + 1
        wider = _Line(series, snrs[first:end])
        # A point on a floor would pull the line away, and by more than its interval shows.
        if wider.bend > (_LIKELY_BEND if line.at(level) else _CERTAIN_BEND):
            break
        line = wider
    if found := line.at(level):
        return Crossing(series, Status.REACHED, "", *found)
    note = f"the slope near {_snr(series, high)} is lost in noise; raise the limits"
    return Crossing(series, Status.TOO_FEW_ERRORS, note)


def _may_reach(series: Series, snr: int, level: float) -> bool:
    """Whether a point without errors has too few frames to be surely below the level."""
    return series.points[snr].frames * level < 3


def _described(series: Series, snr: int) -> str:
    return f"{series.rate.upper()} {series.value(snr):.1e} at {_snr(series, snr)}"


def _snr(series: Series, snr: int) -> str:
    """The loss table is in Eb/N0, so the other axis is named."""
    return f"{'Es/N0 ' * (series.axis == 'esn0')}{decibels(snr / 1000)} dB"
