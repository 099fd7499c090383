"""Modulation, noise and soft demapping. Internal to feclab."""

from channels.settings import ChannelSettings, Snr
from channels.theory import uncoded_ber

__all__ = ["ChannelSettings", "Snr", "uncoded_ber"]
