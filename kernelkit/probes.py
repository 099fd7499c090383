"""Probes: the signals that a kernel declares, and what `probes.hpp` makes of their values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernelkit.kernel import Kernel, Rows, packed_stride
from kernelkit.source import Code, Constant

_MOST_BINS = 512
_FLOAT_REACH = 127  # floats are counted in halves, up to this many on each side of 0


@dataclass(frozen=True)
class Signal:
    """A value that a kernel hands to `probe`, at `size` positions in each of its steps.

    `limit` is its largest size, or None for floats. `period` is the half iterations from one step
    to the next, or 0 for one step before the first iteration. `key` names its word length.
    """

    name: str
    size: int
    limit: int | None
    period: int
    key: str | None = None
    saturates: bool = True

    @property
    def counts_saturation(self) -> bool:
        return self.saturates and self.limit is not None

    def steps(self, half_iterations: int) -> int:
        return -(-half_iterations // self.period) if self.period else 1

    @property
    def reach(self) -> int:
        return _FLOAT_REACH if self.limit is None else self.limit

    @property
    def shift(self) -> int:
        """A bin holds 2^shift whole numbers, and the first starts at -reach."""
        return (2 * self.reach // _MOST_BINS).bit_length()

    @property
    def bins(self) -> int:
        return (2 * self.reach >> self.shift) + 1

    def histogram(self, values: NDArray[Any]) -> NDArray[np.int64]:
        """The NumPy model.

        >>> Signal("q", 4, limit=2, period=2).histogram(np.array([-2, 0, 0, 1])).tolist()
        [1, 0, 2, 1, 0]
        """
        whole = np.clip(
            np.rint(2 * values) if self.limit is None else values, -self.reach, self.reach
        )
        index = whole.astype(np.int64).ravel() + self.reach >> self.shift
        return np.bincount(index, minlength=self.bins).astype(np.int64)


def constants(signals: Sequence[Signal]) -> dict[str, Constant]:
    """What a kernel that includes `probes.hpp` needs. Its probes are off."""
    names = (f"k{signal.name.title().replace('_', '')}Signal" for signal in signals)
    return {
        **{name: Code(f"constexpr kk::Index<{i}> $name{{}};") for i, name in enumerate(names)},
        "kCounting": False,
        "kTracing": False,
        "kSignals": len(signals),
        "kSignalReach": [signal.reach for signal in signals],
        "kSignalSaturates": [int(signal.counts_saturation) for signal in signals],
        "kSignalShift": [signal.shift for signal in signals],
        "kSignalFirstBin": np.cumsum([0] + [signal.bins for signal in signals]),
        "kSignalSize": [signal.size for signal in signals],
        "kSignalPeriod": [signal.period for signal in signals],
        "kSignalFirstTraced": [0 for _ in signals],
        "kDecidedBits": 0,
    }


def _enabled(kernel: Kernel, arguments: dict[str, Rows], changed: dict[str, Constant]) -> Kernel:
    return replace(
        kernel,
        arguments={**kernel.arguments, **arguments},
        constants={**kernel.constants, **changed},
    )


@dataclass(frozen=True)
class Counts:
    """The rows into which a counting kernel adds.

    `probe_counts` holds two numbers for each signal: its values, and those at full scale. Two for
    each half iteration follow: the frames decided then, and the change in the wrong ones.
    `probe_bins` holds the histograms, and may be None. `probe_truth` holds the right `bits`.
    """

    signals: tuple[Signal, ...]
    half_iterations: int

    @property
    def rows(self) -> dict[str, Rows]:
        steps = (self.half_iterations // 64 + 1) * 64  # so that most limits share one kernel
        lengths = {
            "probe_counts": 2 * (len(self.signals) + steps),
            "probe_bins": sum(signal.bins for signal in self.signals),
        }
        return {name: Rows(np.uint64, n, written=True, pooled=True) for name, n in lengths.items()}

    def enable(self, kernel: Kernel, decided_bits: int) -> Kernel:
        truth = Rows(np.uint32, packed_stride(decided_bits))
        changed: dict[str, Constant] = {"kCounting": True, "kDecidedBits": decided_bits}
        return _enabled(kernel, {**self.rows, "probe_truth": truth}, changed)

    def by_signal(self, counts: NDArray[np.uint64]) -> list[list[int]]:
        """[values, values at full scale] for each signal."""
        return [[int(count) for count in pair] for pair in _pairs(counts)[: len(self.signals)]]

    def by_step(self, counts: NDArray[np.uint64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """After each number of half iterations: the frames decided, and all that are wrong."""
        decided, changes = _pairs(counts)[len(self.signals) :][: self.half_iterations + 1].T
        return decided, np.cumsum(changes)

    def histograms(self, bins: NDArray[np.uint64]) -> list[NDArray[np.int64]]:
        ends = np.cumsum([signal.bins for signal in self.signals])
        return np.split(bins.view(np.int64), ends[:-1])


def _pairs(counts: NDArray[np.uint64]) -> NDArray[np.int64]:
    return counts.view(np.int64).reshape(-1, 2)


@dataclass(frozen=True)
class Traces:
    """The row `probe_trace`: signal after signal, step after step. Steps not run are untouched."""

    signals: tuple[Signal, ...]
    half_iterations: int

    @property
    def starts(self) -> list[int]:
        """Of each signal, and then the row's end."""
        lengths = (signal.steps(self.half_iterations) * signal.size for signal in self.signals)
        return list(accumulate(lengths, initial=0))

    @property
    def row(self) -> Rows:
        floats = any(signal.limit is None for signal in self.signals)
        return Rows(np.float32 if floats else np.int32, self.starts[-1], written=True)

    def enable(self, kernel: Kernel) -> Kernel:
        changed: dict[str, Constant] = {"kTracing": True, "kSignalFirstTraced": self.starts}
        return _enabled(kernel, {"probe_trace": self.row}, changed)

    def split(self, rows: Any) -> dict[str, Any]:
        """Each signal as (frames, steps, size)."""
        return {
            signal.name: rows[:, start:end].reshape(
                len(rows), (end - start) // signal.size, signal.size
            )
            for signal, (start, end) in zip(self.signals, pairwise(self.starts), strict=True)
        }
