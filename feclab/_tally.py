"""The counts of a range of frames."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]

KEPT_FAILURES = 100_000
BASIC_COUNTERS = ("frames", "frame_errors", "bit_errors", "bit_errors_squared", "half_iterations")


def _no_counts() -> Counts:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Tally:
    """What was counted over consecutive frames. `Tally()` is that of no frames.

    `counters` always holds `BASIC_COUNTERS`. Iterations are counted in halves, as a turbo decoder
    may stop after 6.5. `failed_frames` are absolute indices in ascending order, and
    `failed_bit_errors` their numbers of wrong bits. One batch lists all its failures; a sum keeps
    the first `KEPT_FAILURES`.

    >>> (Tally({"frames": 8, "frame_errors": 1}) + Tally({"frames": 4})).frames
    12
    """

    counters: Mapping[str, int] = field(default_factory=dict)
    histograms: Mapping[str, Counts] = field(default_factory=dict)
    failed_frames: Counts = field(default_factory=_no_counts)
    failed_bit_errors: Counts = field(default_factory=_no_counts)

    def __post_init__(self) -> None:
        # Python's integers cannot overflow, and NumPy's can.
        given = {name: int(count) for name, count in self.counters.items()}
        object.__setattr__(self, "counters", dict.fromkeys(BASIC_COUNTERS, 0) | given)

    @property
    def frames(self) -> int:
        return self.counters["frames"]

    @property
    def frame_errors(self) -> int:
        return self.counters["frame_errors"]

    @property
    def bit_errors(self) -> int:
        return self.counters["bit_errors"]

    @property
    def listed_frames(self) -> int:
        """How many frames, from 0 on, have all their failures in the list."""
        if len(self.failed_frames) == self.frame_errors:
            return self.frames
        return int(self.failed_frames[-1]) + 1

    def __add__(self, later: "Tally") -> "Tally":
        """The tally of these frames and of those that follow them."""
        counters = dict(self.counters)
        for name, count in later.counters.items():
            counters[name] = counters.get(name, 0) + count
        histograms = dict(self.histograms)
        for name, bins in later.histograms.items():
            histograms[name] = _padded_sum(histograms.get(name, _no_counts()), bins)
        return Tally(
            counters,
            histograms,
            _first_failures(self.failed_frames, later.failed_frames),
            _first_failures(self.failed_bit_errors, later.failed_bit_errors),
        )

    def __eq__(self, other: object) -> bool:
        """Equal counts. Empty bins at the end of a histogram make no difference."""
        if not isinstance(other, Tally):
            return NotImplemented
        return (
            self.counters == other.counters
            and _filled_bins(self.histograms) == _filled_bins(other.histograms)
            and np.array_equal(self.failed_frames, other.failed_frames)
            and np.array_equal(self.failed_bit_errors, other.failed_bit_errors)
        )


def joined(parts: list[Tally]) -> Tally:
    """Unlike a sum, it keeps all failures."""
    if len(parts) <= 1:
        return parts[0] if parts else Tally()
    total = sum(parts, Tally())
    frames = np.concatenate([part.failed_frames for part in parts])
    bit_errors = np.concatenate([part.failed_bit_errors for part in parts])
    return Tally(total.counters, total.histograms, frames, bit_errors)


def _padded_sum(one: Counts, other: Counts) -> Counts:
    total = np.zeros(max(len(one), len(other)), np.int64)
    total[: len(one)] += one
    total[: len(other)] += other
    return total


def _first_failures(earlier: Counts, later: Counts) -> Counts:
    room = KEPT_FAILURES - len(earlier)
    if room <= 0 or len(later) == 0:
        return earlier[:KEPT_FAILURES]
    return np.concatenate([earlier, later[:room]])


def _filled_bins(histograms: Mapping[str, Counts]) -> dict[str, list[int]]:
    return {
        name: np.trim_zeros(bins, "b").tolist() for name, bins in histograms.items() if bins.any()
    }
