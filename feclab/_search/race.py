"""Formats on the same frames at one SNR, each dropped as soon as it is surely not the best."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from feclab._runner.plan import Plan, order
from feclab._study.locate import rung
from feclab._study.series import Series, covariance
from feclab._sweep import Curve
from feclab._target import Target

# In standard errors. A race looks many times, so it asks for more than the usual two.
_SURELY = 2.7
_POOR = math.log(2)
# How many may go on once this share of the race is run. Those cut here are near ties.
_PLACES = ((1 / 3, 3), (1 / 9, 6))


@dataclass(frozen=True)
class Race:
    """A race ends at `frames`, or when the best format has `frame_errors`."""

    target: Target
    frames: int
    frame_errors: int

    def run(
        self, formats: Sequence[Curve], snr: int, rival: Curve | None, lead: float
    ) -> Plan[list[Curve] | None]:
        """Those left that are ahead of `rival`, best first. None if all are far off target.

        A format that surely is not ahead of it by `lead`, in the logarithm, is dropped.
        """
        field, frames = [*filter(None, [rival]), *formats], rung(self.frames / 1024)
        while True:
            tallies = yield [order(curve, snr, frames) for curve in field]
            series = {
                curve.name: Series("", "", curve.task.code.k, self.target.rate, {snr: tally})
                for curve, tally in zip(field, tallies, strict=True)
            }
            field = [curve for curve in field if not self._poor(series[curve.name], snr)]
            if all(curve is rival for curve in field):
                return [] if field else None
            field.sort(key=lambda curve: series[curve.name].value(snr))
            best = series[field[0].name]
            field = [curve for curve in field if not _behind(series[curve.name], best, snr)]
            if rival in field and lead:
                bar = series[rival.name]
                field = [
                    c for c in field if c is rival or not _behind(series[c.name], bar, snr, lead)
                ]
            done = max(frames / self.frames, best.points[snr].frame_errors / self.frame_errors)
            field = field[: next((places for share, places in _PLACES if done >= share), None)]
            if done >= 1 or field == [rival] or (len(field) == 1 and done >= _PLACES[-1][0]):
                return field[: field.index(rival) if rival in field else None]
            frames = min(2 * frames, self.frames)

    def _poor(self, series: Series, snr: int) -> bool:
        if series.points[snr].frame_errors < 4:
            return False
        excess = series.log(snr) - math.log(self.target.level)
        return excess - _POOR > _SURELY * math.sqrt(series.variance(snr))


def _behind(series: Series, best: Series, snr: int, lead: float = 0.0) -> bool:
    if series.value(snr) == 0:
        return False
    if best.value(snr) == 0:
        return series.points[snr].frame_errors > _SURELY**2
    variance = series.variance(snr) + best.variance(snr) - 2 * covariance(series, best, snr)
    return series.log(snr) - best.log(snr) + lead > _SURELY * math.sqrt(max(variance, 0))
