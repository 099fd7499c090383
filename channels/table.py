"""From the `channel` section to the channel that runs. Each model has an entry here."""

from collections.abc import Callable

from channels.awgn import Awgn
from channels.channel import Channel
from channels.settings import ChannelSettings
from channels.symbols import Symbols


def _symbols(settings: ChannelSettings, n: int, coherence: int) -> Channel:
    # With one bit on each axis, max-log is exact.
    exact = settings.demapper == "exact" and not settings.antipodal
    return Symbols(n, settings.constellation, exact, settings.interleaver, coherence)


def _awgn(settings: ChannelSettings, n: int) -> Channel:
    return Awgn(n) if settings.antipodal else _symbols(settings, n, 0)


def _rayleigh(settings: ChannelSettings, n: int) -> Channel:
    symbols, coherence = -(-n // settings.bits_per_symbol), settings.coherence_symbols
    return _symbols(settings, n, symbols if coherence == "frame" else min(coherence, symbols))


_MODELS: dict[str, Callable[[ChannelSettings, int], Channel]] = {
    "awgn": _awgn,
    "rayleigh": _rayleigh,
}


def build(settings: ChannelSettings, n: int) -> Channel:
    """The channel for frames of n bits."""
    return _MODELS[settings.model](settings, n)
