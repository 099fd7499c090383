"""A lowered LDPC decoder."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._ldpc import kernel, model, positions, signals, stops
from fec._ldpc.code import LdpcCode
from fec._ldpc.graph import Graph
from fec._ldpc.parts import Arithmetic, Rule
from fec._ldpc.settings import Stop
from fec._spec import Decoded, DecoderSpec
from kernelkit.kernel import Kernel, Rows
from kernelkit.probes import Signal
from kernelkit.targets import Target

# Raise it when a correction changes any result, so that stored counts are not mixed with new ones.
REVISION = 1


@dataclass(frozen=True, eq=False)
class LdpcDecoder(DecoderSpec):
    """layer_order: None for the code's own.
    differential: whether a layer holds a column twice, and sums the changes.
    threshold: a posterior of a greater size is frozen. It is in the decoder's own units.
    """

    code: LdpcCode
    schedule: str
    rule: Rule
    arithmetic: Arithmetic
    stop: Stop
    layer_order: tuple[int, ...] | None = None
    differential: bool = False
    threshold: int | float | None = None

    def identity(self) -> Mapping[str, Any]:
        options = {
            "layer_order": self.layer_order,
            "differential": self.differential or None,
            "threshold": self.threshold,
        }
        return {
            "ldpc": REVISION,
            "code": self.code.digest,
            "half_iterations": self.half_iterations,
            "quantizer": self.quantizer.identity(),
            "schedule": self.schedule,
            "rule": self.rule.identity(),
            "arithmetic": self.arithmetic.identity(),
            "stop": self.stop,
            **{name: value for name, value in options.items() if value is not None},
        }

    @cached_property
    def graph(self) -> Graph:
        """The code's graph, with its layers in this decoder's order."""
        return self.code.graph.reordered(self.layer_order) if self.layer_order else self.code.graph

    @property
    def posterior_length(self) -> int:
        return self.code.length

    @property
    def reports(self) -> dict[str, Rows]:
        rows = {"accepted": Rows(np.int32, written=True)} if self.stop in stops.FALLIBLE else {}
        if self.threshold is not None:
            rows["messages_sent"] = Rows(np.uint64, self.graph.columns, written=True, pooled=True)
        return rows

    @property
    def signals(self) -> tuple[Signal, ...]:
        layered, limit = self.schedule == "layered", self.quantizer.limit
        return signals.declared(self.graph, layered, limit, self.rule, self.arithmetic)

    @property
    def layers(self) -> int:
        return len(self.graph.layers) if self.schedule == "layered" else 0

    def arranged(self, decoded: Decoded, per_layer: bool = False) -> dict[str, Any]:
        named = super().arranged(decoded)
        if self.layers:
            written = named["edge_posterior"] = named.pop("posterior")
            posteriors = signals.posteriors(self.graph, named["channel"], written, per_layer)
            for iteration in range(posteriors.shape[1]):
                posteriors[decoded.iterations <= iteration, iteration] = 0
            named["posterior"] = posteriors if per_layer else posteriors[:, :, 0]
        return named

    def widened(self, key: str, bits: int) -> dict[str, Any]:
        words = super().widened(key, bits)
        return words | {"app_bits": max(words["app_bits"], words["llr_bits"])}

    def structure(self) -> dict[str, Any]:
        graph, code = self.graph, self.code
        structure: dict[str, Any] = {"z": graph.z, "layers": graph.layers}
        if graph.absent:
            structure["absent"] = graph.absent
        if not code.is_plain:
            maps = ("sent", "zeros", "information", "bit_order")
            structure |= {name: getattr(code, name).tolist() for name in maps}
        return structure

    def channel(self, soft: NDArray[np.float32]) -> NDArray[Any]:
        """The decoder's starting values, (frames, length), from soft values (frames, n)."""
        return self.quantizer(positions.received(self.code, soft))

    def quantized_input(self, soft: NDArray[np.float32]) -> NDArray[Any]:
        return positions.as_sent(self.code, self.channel(soft))

    def outcome(self, soft: NDArray[np.float32], probe: model.Probe | None = None) -> model.Outcome:
        """All that the NumPy model finds, with bits in the graph's order."""
        return model.decode(self, self.channel(soft), probe or model.Probe())

    def model_trace(self, soft: NDArray[np.float32]) -> dict[str, NDArray[Any]]:
        recording = signals.Recording(self.signals, self.half_iterations)
        return recording.trace(self.outcome(soft, recording).iterations)

    def model(self, soft: NDArray[np.float32]) -> Decoded:
        code, outcome = self.code, self.outcome(soft)
        bits = np.signbit(outcome.app[:, code.information[: code.k]]).astype(np.uint8)
        return Decoded(bits, outcome.iterations, outcome.app[:, code.bit_order])

    def kernel(self, target: Target) -> Kernel:
        return kernel.build(self, target)
