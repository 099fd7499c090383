"""Changing the code while decoding goes on: Condo, Martina and Masera (2013), section IV.

A code's configuration is a word for each cycle of an iteration, in each node's circular buffer.
Buses write the next code's words into the free places, a word each in a cycle.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from hwmodel.noc.nodes import index_bits

_LIGHT_M_PER_S = 3e8


@dataclass(frozen=True)
class Switch:
    """`fits` is False where the decoder must pause, or the buffer cannot hold a code at all.

    `pause_cycles` is None in that last case. A switch that pauses drops no iterations.
    """

    fits: bool
    dropped_iterations: int = 0
    earlier_frames: int = 0
    pause_cycles: int | None = 0


@dataclass(frozen=True)
class Buffers:
    nodes: int
    buses: int
    buffer_words: int
    max_dropped_iterations: int
    max_earlier_frames: int

    @property
    def speed(self) -> Fraction:
        """The words that each node receives in a cycle."""
        return min(Fraction(self.buses, self.nodes), Fraction(1))

    def bus_bits(self, addresses: int, largest_degree: int) -> int:
        """A node's place on its bus, a row degree or window size, and an address."""
        on_a_bus = math.ceil(1 / self.speed)
        return index_bits(on_a_bus) + largest_degree.bit_length() + index_bits(addresses)

    def large_code_words(self, iterations: Fraction) -> Fraction:
        """Equation 15: from this size on, the buffer fills before the frame's last iteration."""
        return self.buffer_words / (1 + (iterations - 1) * self.speed)

    def useful_frames(self, old: int, iterations: Fraction) -> Fraction:
        """Equation 21: the earlier frames that loading can use before the buffer is full."""
        return ((self.buffer_words - old) / self.speed - (iterations - 1) * old) / (
            iterations * old
        )

    def time_bound(self, old: int, iterations: Fraction, earlier_frames: int) -> Fraction:
        """Equation 22: the largest new code for which there is time."""
        return self._by_time(old, iterations, earlier_frames) / (1 - self.speed)

    def room_bound(self, old: int, dropped: int) -> Fraction:
        """Equation 24: the largest new code for which room comes free in time."""
        return self._by_room(old, dropped) / (1 - self.speed)

    def _by_time(self, old: int, iterations: Fraction, earlier_frames: int) -> Fraction:
        """Words in place when the new code starts, if the buses never wait for room."""
        return self.speed * iterations * old * (1 + earlier_frames)

    def _by_room(self, old: int, dropped: int) -> Fraction:
        """The same, if the buffer is full until the old code's last iteration frees it."""
        return self.buffer_words - old + self.speed * old * (1 + dropped)

    def droppable(self, iterations: Fraction) -> int:
        """A frame keeps at least its first iteration."""
        return max(min(self.max_dropped_iterations, math.floor(iterations) - 1), 0)

    def switch(self, old: int, new: int, iterations: Fraction) -> Switch:
        """The cheapest way between codes of these many words. `iterations` are the old code's."""
        if max(old, new) > self.buffer_words:
            return Switch(False, pause_cycles=None)
        needed = new * (1 - self.speed)  # the rest arrives during the first iteration
        drops = range(self.droppable(iterations) + 1)
        frames = range(self.max_earlier_frames + 1)
        dropped = next((n for n in drops if needed <= self._by_room(old, n)), None)
        earlier = next((n for n in frames if needed <= self._by_time(old, iterations, n)), None)
        if dropped is not None and earlier is not None:
            return Switch(True, dropped, earlier)
        loaded = min(self._by_time(old, iterations, frames[-1]), self._by_room(old, 0))
        return Switch(False, pause_cycles=math.ceil((needed - loaded) / self.speed))


def channel_change_hz(speed_kmh: float, carrier_ghz: float) -> float:
    """The channel changes each time that the receiver has moved by a wavelength.

    >>> round(channel_change_hz(70, 2.4))
    156
    """
    return speed_kmh / 3.6 * carrier_ghz * 1e9 / _LIGHT_M_PER_S


def switch_probability(change_hz: float, k: int, mbps: float) -> float:
    """Equation 25: the share of frames after which the code changes."""
    return min(change_hz * k / (mbps * 1e6), 1)
