"""One error rate of one curve against SNR, with the sampling error of its logarithm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from feclab._tally import Tally
from feclab._target import Rate

Z95 = 1.959964
# In standard errors, for a claim that is tried on many pairs of points.
SURELY = 3.3


@dataclass(frozen=True)
class Series:
    """`points` are tallies by thousandths of a dB on `axis`. A frame has `k` information bits.

    The frame is the sample. Its score is its wrong bits for BER, and 1 or 0 for FER.
    """

    task: str
    axis: str
    k: int
    rate: Rate
    points: Mapping[int, Tally]

    @property
    def snrs(self) -> list[int]:
        return sorted(self.points)

    @property
    def snrs_with_errors(self) -> list[int]:
        return [snr for snr in self.snrs if self.points[snr].frame_errors]

    def value(self, snr: int) -> float:
        trials = self.points[snr].frames * (self.k if self.rate == "ber" else 1)
        return self._score(snr) / trials

    def log(self, snr: int) -> float:
        return math.log(self.value(snr))

    def variance(self, snr: int) -> float:
        """Of the logarithm, at a point with errors. Frames that all fail count as all but one."""
        tally, score = self.points[snr], self._score(snr)
        squares = tally.counters["bit_errors_squared"] if self.rate == "ber" else score
        return max(squares / score**2 - 1 / tally.frames, 1 / tally.frames**2)

    def fall(self, low: int, high: int) -> tuple[float, float]:
        """Sure bounds on the logarithm's drop per dB between two points with errors."""
        drop = self.log(low) - self.log(high)
        margin = SURELY * math.sqrt(self.variance(low) + self.variance(high))
        return 1000 * (drop - margin) / (high - low), 1000 * (drop + margin) / (high - low)

    def _score(self, snr: int) -> int:
        tally = self.points[snr]
        return tally.bit_errors if self.rate == "ber" else tally.frame_errors


def covariance(one: Series, other: Series, snr: int) -> float:
    """Of the two logarithms at a point where both curves saw the same noise, and have errors.

    It comes from the frames that both lists of failures cover, and is scaled up to all the frames
    that the curves share. One more frame that fails in only one curve is assumed, since formats
    that have agreed so far need not always agree.
    """
    pair = one.points[snr], other.points[snr]
    covered = min(tally.listed_frames for tally in pair)
    failed, scores, means, totals = [], [], [], []
    for tally in pair:
        listed = tally.failed_frames < covered
        total = tally.bit_errors if one.rate == "ber" else tally.frame_errors
        score = tally.failed_bit_errors if one.rate == "ber" else np.ones(len(listed))
        failed.append(tally.failed_frames[listed])
        scores.append(score[listed].astype(float))
        means.append(total / tally.frames)
        totals.append(total)
    _, here, there = np.intersect1d(failed[0], failed[1], assume_unique=True, return_indices=True)
    product = (
        scores[0][here] @ scores[1][there]
        - means[1] * scores[0].sum()
        - means[0] * scores[1].sum()
        + covered * means[0] * means[1]
    )
    shared = min(tally.frames for tally in pair)
    largest = math.sqrt(one.variance(snr) * other.variance(snr))
    if covered < shared:
        spreads = [
            s @ s - 2 * m * s.sum() + covered * m * m for s, m in zip(scores, means, strict=True)
        ]
        overlap = shared / math.sqrt(pair[0].frames * pair[1].frames)
        return float(product / math.sqrt(math.prod(spreads) or 1) * overlap * largest)
    unseen = largest / (2 * math.sqrt(pair[0].frame_errors * pair[1].frame_errors))
    return max(float(product) / math.prod(totals) - unseen, -largest)
