"""Error floors: where a curve surely stops falling as a waterfall does."""

import math
from itertools import pairwise

from feclab._study.series import Series

# A waterfall only gets steeper. A floor falls at less than the first share of the curve's own
# steepest fall, or than the second of what a sound decoder has at that error rate.
_FLAT_FOR_ITSELF, _FLAT_BESIDE_OTHERS = 1 / 3, 1 / 2
_LEAST_MISSED_DROP = 0.25
_LONGEST_TAIL = 32


def floor_start(series: Series, waterfall: Series | None = None) -> int | None:
    """The first SNR from which the curve is flat up to its last errors, if there is one.

    `waterfall` is the curve of a like decoder on the same link.
    """
    if len(snrs := series.snrs_with_errors) < 2:
        return None
    sound = _fall_at(waterfall, series.value(snrs[-1])) if waterfall else 0.0
    found = None
    for start, following in pairwise(snrs[-_LONGEST_TAIL:]):
        tally = series.points[start]
        flat = _FLAT_FOR_ITSELF * steepest_fall(series, start)
        if 2 * tally.frame_errors < tally.frames:
            flat = max(flat, _FLAT_BESIDE_OTHERS * sound)
        long_enough = flat * (snrs[-1] - start) / 1000 > _LEAST_MISSED_DROP
        if long_enough and series.fall(start, snrs[-1])[1] < flat:
            found = start
            # A long floor also drags down the mean slope from the waterfall's last points.
            if sum(series.fall(start, following)) / 2 < flat:
                break
    return found


def slow_tail(series: Series) -> int | None:
    """The first SNR from which the curve falls by less than a decade a dB, below FER 0.5.

    With no other curve to go by, that may be a floor, or a short code or a fading channel.
    """
    snrs = series.snrs_with_errors
    for start in snrs[-_LONGEST_TAIL:-1]:
        tally = series.points[start]
        if 2 * tally.frame_errors < tally.frames and series.fall(start, snrs[-1])[1] < math.log(10):
            return start
    return None


def steepest_fall(series: Series, below: float = math.inf) -> float:
    """The fall per dB that the curve surely has somewhere, up to an SNR."""
    snrs = [snr for snr in series.snrs_with_errors if snr <= below]
    # On a fine grid, neighbours alone are too close to tell.
    spans = (span for gap in (1, 2, 4, 8) for span in zip(snrs, snrs[gap:], strict=False))
    return max([0.0, *(series.fall(*span)[0] for span in spans)])


def _fall_at(series: Series, level: float) -> float:
    """The steepest fall up to the first point below `level`."""
    snrs = series.snrs_with_errors
    below = next((snr for snr in snrs if series.value(snr) < level), math.inf)
    if [below] == snrs[:1]:
        # It starts below the level, and was less steep there than where it is known.
        return 0.4 * steepest_fall(series)
    return steepest_fall(series, below)
