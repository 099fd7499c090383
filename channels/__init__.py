"""Modulation, noise, fading and soft demapping. Internal to feclab."""

from channels.channel import Channel, Noise
from channels.settings import ChannelSettings, Snr
from channels.table import build
from channels.theory import uncoded_ber

__all__ = ["Channel", "ChannelSettings", "Noise", "Snr", "build", "uncoded_ber"]
