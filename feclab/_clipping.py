"""The share of a point's soft values that the quantizer clips."""

from channels import ChannelSettings, Noise, Snr, build
from channels.theory import gaussian_share_beyond
from fec._quantizer import full_scale
from fec._settings import exact
from feclab._records import CurveRecord, SnrRecord
from feclab._tally import Tally


def clipped_fraction(curve: CurveRecord, snr: SnrRecord, tally: Tally) -> float | None:
    """None for a float decoder. The link does not count where a closed form gives the share."""
    words = curve.settings["quantization"]
    if not isinstance(words, dict):
        return None
    if "clipped" in tally.counters:
        return tally.counters["clipped"] / (tally.frames * curve.n)
    channel, samples = ChannelSettings(**curve.settings["channel"]), "sample_step" in words
    if not build(channel, curve.n).gaussian:
        return None
    point = Snr("esn0" if snr.axis == "esn0" else "ebn0", snr.millidb)
    noise = Noise.at(point, channel.rate(curve.k, curve.n), channel, samples)
    step = float(exact(words["sample_step" if samples else "llr_step"]))
    return gaussian_share_beyond(noise, (full_scale(words["llr_bits"]) + 0.5) * step)
