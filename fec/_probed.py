"""A decoder's kernel with its probes switched on, for counts or for a trace."""

from dataclasses import dataclass
from typing import Any

from fec._spec import DecoderSpec
from kernelkit.kernel import Kernel, Stage
from kernelkit.probes import Counts, Traces
from kernelkit.targets import Target

_LONGEST_TRACE = 2**27  # values of one frame: half a gigabyte


@dataclass(frozen=True)
class Counting:
    decoder: DecoderSpec

    @property
    def counts(self) -> Counts:
        return Counts(self.decoder.signals, self.decoder.half_iterations)

    def kernel(self, target: Target) -> Kernel:
        return self.counts.enable(self.decoder.kernel(target), self.decoder.code.k)

    def stage(self, plain: Stage, message: Any, counts: Any, bins: Any) -> Stage:
        """`plain` is the decoder's own stage."""
        rows = {"probe_truth": message, "probe_counts": counts, "probe_bins": bins}
        return Stage(self, {**plain.values, **rows})


@dataclass(frozen=True)
class Tracing:
    decoder: DecoderSpec

    def __post_init__(self) -> None:
        if not self.decoder.signals:
            raise ValueError(f"the decoder of {self.decoder.code.name} has no signals to trace")
        if (length := self.traces.starts[-1]) > _LONGEST_TRACE:
            raise ValueError(f"one frame's trace would hold {length:,} values; lower `iterations`")

    @property
    def traces(self) -> Traces:
        return Traces(self.decoder.signals, self.decoder.half_iterations)

    def kernel(self, target: Target) -> Kernel:
        return self.traces.enable(self.decoder.kernel(target))

    def stage(self, plain: Stage, trace: Any) -> Stage:
        return Stage(self, {**plain.values, "probe_trace": trace})
