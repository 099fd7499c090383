"""Choosing the SNRs and the frame counts that find a curve's crossing to a given precision."""

import math
from collections.abc import Sequence
from dataclasses import replace

from channels import Snr
from feclab._runner.plan import Plan, order
from feclab._study.crossing import Crossing, Status, bracket, crossing
from feclab._study.floor import floor_start
from feclab._study.series import Series
from feclab._sweep import Curve
from feclab._tally import Tally
from feclab._target import Target

# SNRs are in thousandths of a dB. Halving one stride keeps all curves on the same, paired points.
STRIDE = 800
_FINEST = 12
_LOWEST, _HIGHEST = -30_000, 50_000
_STALLED_OVER = 4 * STRIDE

_SCOUT_ERRORS = 16
_WIDEST_DROP = math.log(16)
_USUAL_SHARE_WRONG = 0.02
_MOST_GROWTH = 4


class Locator:
    """Walks from `start` by `stride` to the target, and halves the step across it.

    A new point is scouted with few errors. Only those that the crossing rests on get more.
    """

    def __init__(
        self,
        curve: Curve,
        target: Target,
        start: int,
        stride: int = STRIDE,
        highest: int = _HIGHEST,
    ) -> None:
        self._curve, self._target = curve, target
        self._start, self._stride, self._highest = start, stride, min(highest, _HIGHEST)
        self._points: dict[int, Tally] = {}
        self._ordered: dict[int, int] = {}
        self._exhausted: set[int] = set()
        self.frames = 0

    @property
    def series(self) -> Series:
        task = self._curve.task
        axis = self._curve.snrs[0].axis
        return Series(task.key, axis, task.code.k, self._target.rate, dict(self._points))

    @property
    def curve(self) -> Curve:
        """With the SNRs that have been chosen."""
        axis = self._curve.snrs[0].axis
        snrs = sorted({self._start, *self._ordered})
        return replace(self._curve, snrs=tuple(Snr(axis, snr) for snr in snrs))

    def locate(self) -> Plan[Crossing]:
        """Go on until the crossing has the target's precision, or cannot get it."""
        found = yield from self.settle(0)
        while self.can_improve(found):
            excess = found.margin_db / float(self._target.precision_db) if found.gains else 1.4
            if excess <= 1:
                break
            found = yield from self.settle(grown(self.frames, excess))
        return found

    def settle(self, frames: int) -> Plan[Crossing]:
        """Find the crossing, with at least `frames` frames on each side of it."""
        while True:
            if (snr := self._next_snr()) is not None:
                self._ordered[snr] = 0
                scout = order(self._curve, snr, self._scout_frames(), _SCOUT_ERRORS)
                (self._points[snr],) = yield [scout]
                continue
            self.frames = max(self.frames, frames, self._scout_frames())
            found = crossing(self.series, self._target.level)
            short = [snr for snr in self._sides(found) if self._ordered[snr] < self.frames]
            if not short:
                return found
            self._ordered |= dict.fromkeys(short, self.frames)
            tallies = yield [order(self._curve, snr, self.frames) for snr in short]
            self._points |= dict(zip(short, tallies, strict=True))
            self._exhausted |= {snr for snr in short if self._points[snr].frames < self.frames}

    def look_at(self, snrs: Sequence[int]) -> Plan[Crossing]:
        """Scout more points, at which the curve may turn out to rise again."""
        snrs = [snr for snr in snrs if snr not in self._points]
        self._ordered |= dict.fromkeys(snrs, 0)
        frames = self._scout_frames()
        tallies = yield [order(self._curve, snr, frames, 2 * _SCOUT_ERRORS) for snr in snrs]
        self._points |= dict(zip(snrs, tallies, strict=True))
        return crossing(self.series, self._target.level)

    def can_improve(self, found: Crossing) -> bool:
        """Whether more frames are allowed, and would tell more."""
        hopeless = not found.gains and self.frames > 256 * self._scout_frames()
        return not hopeless and not self._exhausted.issuperset(self._sides(found))

    def _sides(self, found: Crossing) -> list[int]:
        """The points that need frames: the two neighbours, or all that a wider fit leans on."""
        low, high = bracket(found.series, self._target.level)
        if low is None or high is None or found.status is Status.FLOOR:
            return []
        largest = max(map(abs, found.gains.values()), default=0)
        leaned_on = (snr for snr, gain in found.gains.items() if abs(gain) == largest)
        return sorted({low, high, *leaned_on})

    def _next_snr(self) -> int | None:
        series = self.series
        low, high = bracket(series, self._target.level)
        if low is None:
            snr = self._start if high is None else high - self._stride
            return snr if snr >= _LOWEST or high is None else None
        if high is None:
            snr = low + self._stride
            return snr if snr <= self._highest and not _stalled(series) else None
        return (low + high) // 2 if self._too_far_apart(series, low, high) else None

    def _too_far_apart(self, series: Series, low: int, high: int) -> bool:
        if high - low < 2 * _FINEST:
            return False
        if series.value(high) == 0:
            return True
        drop = series.log(low) - series.log(high)
        # The most that a chord misses a Gaussian tail by. It should be lost in the sampling error.
        bias_db = (high - low) / 1000 * drop / (16 * max(-math.log(self._target.level), 1))
        return drop > _WIDEST_DROP or bias_db > self._target.precision_db / 4

    def _scout_frames(self) -> int:
        """What gives `_SCOUT_ERRORS` failed frames at the target."""
        fer = self._target.level
        if self._target.rate == "ber":
            series = self.series
            low, _ = bracket(series, self._target.level)
            if low is None:
                fer /= _USUAL_SHARE_WRONG
            else:
                fer *= (
                    series.points[low].frame_errors / series.points[low].frames / series.value(low)
                )
        return rung(_SCOUT_ERRORS / min(fer, 1))


def grown(frames: int, excess: float) -> int:
    """The frames to try next, when an interval is `excess` times too wide."""
    return rung(frames * min(max(excess**2, 1.1), _MOST_GROWTH))


def rung(frames: float) -> int:
    """The next of 16, 24, 32, 48 and so on. Curves pair best if they have equal frames."""
    power = 1 << max(math.floor(math.log2(frames)), 4)
    return next(rung for rung in (power, power * 3 // 2, power * 2) if rung >= frames)


def _stalled(series: Series) -> bool:
    """Whether the curve has a floor that has not even halved for a long way."""
    last = series.snrs[-1]
    earlier = [snr for snr in series.snrs if snr <= last - _STALLED_OVER]
    flat = bool(earlier) and series.value(last) > series.value(earlier[-1]) / 2
    return flat and floor_start(series) is not None
