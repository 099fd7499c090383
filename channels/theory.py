"""Closed forms."""

from collections import Counter

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels.channel import Noise
from channels.constellations import Psk8
from channels.settings import ChannelSettings

Reals = NDArray[np.float64]


def uncoded_ber(channel: ChannelSettings, ebn0_db: ArrayLike) -> Reals:
    """The bit error rate without a code, when each symbol is taken for the nearest point.

    That is the sign of the max-log LLR. The formulas are exact at every SNR.

    >>> print(f"{uncoded_ber(ChannelSettings(), 0.0):.5f}")
    0.07865
    """
    shape, fading = channel.constellation, channel.model == "rayleigh"
    # 1 / (2 sigma^2), where neighbouring points lie 2 apart.
    snr = 10 ** (np.asarray(ebn0_db, np.float64) / 10) * shape.bits / shape.energy
    if isinstance(shape, Psk8):
        # Each bit is the sign of one coordinate, or the product of two signs after a turn by 45
        # degrees. A point lies 1 from one axis and `far` from the other.
        far = snr * shape.far**2
        either = _beyond(snr, fading) + _beyond(far, fading) - _beyond_both(snr, far, fading)
        return np.asarray(2 / 3 * either)
    weights = _threshold_weights(shape.axis_bits)
    errors = sum(
        weight * _beyond(snr * distance**2, fading) for distance, weight in weights.items()
    )
    return np.asarray(errors / (shape.axis_bits << shape.axis_bits))


def _threshold_weights(bits: int) -> Counter[int]:
    """For each distance from a level to a threshold, the bit errors that passing it adds."""
    gray = [level ^ level >> 1 for level in range(2**bits)]
    weights = Counter[int]()
    for sent, label in enumerate(gray):
        for below in range(len(gray) - 1):
            added = (gray[below + 1] ^ label).bit_count() - (gray[below] ^ label).bit_count()
            distance = 2 * (below - sent) + 1
            weights[abs(distance)] += added if distance > 0 else -added
    return weights


def _beyond(snr: Reals, fading: bool) -> Reals:
    """Q(sqrt(2 snr)), or its mean over Rayleigh fading."""
    from scipy.special import erfc

    if fading:
        return np.asarray(0.5 / ((1 + snr) + np.sqrt(snr * (1 + snr))))
    return np.asarray(erfc(np.sqrt(snr)) / 2)


def _beyond_both(first: Reals, second: Reals, fading: bool) -> Reals:
    """The product of two such, under the same fade."""
    if not fading:
        return _beyond(first, False) * _beyond(second, False)
    parts = (
        np.sqrt(a / (1 + a)) * np.arctan(np.sqrt((1 + a) / b))
        for a, b in ((first, second), (second, first))
    )
    return np.asarray(0.25 - sum(parts) / (2 * np.pi))


def gaussian_share_beyond(noise: Noise, size: float) -> float:
    """The share of a Gaussian channel's soft values that are at least this large."""
    from scipy.special import ndtr

    sample, sigma = size / float(noise.scale), float(noise.sigma)
    return float(ndtr((1 - sample) / sigma) + ndtr((-1 - sample) / sigma))
