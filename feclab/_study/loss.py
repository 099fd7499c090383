"""How much more SNR one curve needs than another, with an interval that uses their pairing."""

import math
from dataclasses import dataclass

from feclab._study.crossing import Crossing
from feclab._study.series import Z95, covariance


@dataclass(frozen=True)
class Loss:
    """`margin_db` is half the width of the 95% interval."""

    db: float
    margin_db: float

    @property
    def low(self) -> float:
        return self.db - self.margin_db

    @property
    def high(self) -> float:
        return self.db + self.margin_db


def loss(curve: Crossing, baseline: Crossing) -> Loss | None:
    """By the delta method. Each SNR has noise of its own, so only equal SNRs are correlated."""
    if curve.snr_db is None or baseline.snr_db is None:
        return None
    one, other = curve.series, baseline.series
    if (one.task, one.axis, curve.gains) == (other.task, other.axis, baseline.gains):
        return Loss(0.0, 0.0)
    shared = curve.gains.keys() & baseline.gains.keys() if one.axis == other.axis else set()
    paired = sum(
        curve.gains[snr] * baseline.gains[snr] * covariance(one, other, snr)
        for snr in sorted(shared)
    )
    variance = max(curve.variance + baseline.variance - 2 * paired, 0.0)
    return Loss(curve.snr_db - baseline.snr_db, Z95 * math.sqrt(variance))
