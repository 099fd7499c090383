"""A lowered LDPC decoder, and the kernel that it compiles to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._ldpc import model, signals
from fec._ldpc.code import LdpcCode
from fec._ldpc.model import Probe, no_probe
from fec._ldpc.parts import Arithmetic, FixedMinSum, FixedPoint, FloatMinSum, Rule, SumProduct
from fec._ldpc.settings import Stop
from fec._quantizer import FLOAT_LIMIT
from fec._spec import Decoded, DecoderSpec
from kernelkit import layout, probes
from kernelkit.kernel import Array, Kernel, ring_array
from kernelkit.layout import LaneType
from kernelkit.maps import SIGNED_MAP, signed_map_constants
from kernelkit.probes import Signal
from kernelkit.source import Code, Constant, alias
from kernelkit.targets import Target

# Raise it when a correction changes any result, so that stored counts are not mixed with new ones.
REVISION = 1

_RINGS = {"layered": ("app",), "flooding": ("app", "total", "channel")}


@dataclass(frozen=True, eq=False)
class LdpcDecoder(DecoderSpec):
    code: LdpcCode
    schedule: str
    rule: Rule
    arithmetic: Arithmetic
    stop: Stop

    def identity(self) -> Mapping[str, Any]:
        return {
            "ldpc": REVISION,
            "code": self.code.digest,
            "half_iterations": self.half_iterations,
            "quantizer": self.quantizer.identity(),
            "schedule": self.schedule,
            "rule": self.rule.identity(),
            "arithmetic": self.arithmetic.identity(),
            "stop": self.stop,
        }

    @property
    def posterior_length(self) -> int:
        return self.code.n

    @property
    def signals(self) -> tuple[Signal, ...]:
        layered, limit = self.schedule == "layered", self.quantizer.limit
        return signals.declared(self.code.graph, layered, limit, self.rule, self.arithmetic)

    @property
    def layers(self) -> int:
        return len(self.code.graph.layers) if self.schedule == "layered" else 0

    def arranged(self, decoded: Decoded, per_layer: bool = False) -> dict[str, Any]:
        named = super().arranged(decoded)
        if not self.layers:
            return named
        written = named["edge_posterior"] = named.pop("posterior")
        posteriors = signals.posteriors(self.code.graph, named["channel"], written, per_layer)
        for iteration in range(posteriors.shape[1]):
            posteriors[decoded.iterations <= iteration, iteration] = 0
        return named | {"posterior": posteriors if per_layer else posteriors[:, :, 0]}

    def widened(self, key: str, bits: int) -> dict[str, Any]:
        words = super().widened(key, bits)
        return words | {"app_bits": max(words["app_bits"], words["llr_bits"])}

    def structure(self) -> dict[str, Any]:
        return {"z": self.code.graph.z, "layers": self.code.graph.layers}

    def model_trace(self, soft: NDArray[np.float32]) -> dict[str, NDArray[Any]]:
        recording = signals.Recording()
        iterations = self.model(soft, recording.probe).iterations
        return {s.name: recording.trace(s, self.half_iterations, iterations) for s in self.signals}

    def model(self, soft: NDArray[np.float32], probe: Probe = no_probe) -> Decoded:
        app, iterations = model.decode(
            self.quantizer(soft),
            self.code.graph,
            self.schedule,
            self.rule,
            self.arithmetic,
            self.half_iterations // 2,
            self.stop,
            probe,
        )
        return Decoded(np.signbit(app[:, : self.code.k]).astype(np.uint8), iterations, app)

    def kernel(self, target: Target) -> Kernel:
        graph, blocks, rings = self.code.graph, self.code.graph.blocks, _RINGS[self.schedule]
        lane, part_constants = self._parts(target)
        kept = len(blocks) + len(rings) * graph.columns
        team = layout.rings(target, lane, graph.z, kept)
        constants: dict[str, Constant] = {
            "Lane": alias(lane.name),
            "kZ": graph.z,
            "kColumns": graph.columns,
            "kLayers": len(graph.layers),
            "kMessageBits": self.code.k,
            "kFirstEdge": np.cumsum([0] + [len(layer) for layer in graph.layers]),
            "kColumn": [column for column, _ in blocks],
            "kShift": [shift for _, shift in blocks],
            **dict(zip(("kHeldBefore", "kHeldAfter"), graph.held_shifts(), strict=True)),
            "kLayered": self.schedule == "layered",
            "kSyndromeStop": self.stop == "syndrome",
            "kPassParityStop": self.stop == "pass-parity",
            **self.quantizer.constants(),
            **probes.constants(self.signals),
            **part_constants,
        }
        state = {name: ring_array(team, lane, graph.z, graph.columns) for name in rings}
        state["messages"] = Array(lane, len(blocks), items=graph.z // team.ring_rows)
        parts = (self.arithmetic.header, self.rule.header, f"fec/_ldpc/{self.schedule}.hpp")
        headers = (*parts, "fec/_ldpc/decoder.hpp")
        return Kernel("decode_ldpc", team, headers, self.arguments, constants, state)

    def _parts(self, target: Target) -> tuple[LaneType, dict[str, Constant]]:
        """The narrowest lanes that are exact, and the constants of the rule and the arithmetic."""
        rule, word = self.rule, self.arithmetic
        if isinstance(rule, SumProduct):
            return layout.FLOAT, {"kMagnitudeLimit": rule.limit}
        if isinstance(rule, FloatMinSum):
            lowered = "(kk::max(m, kk::splat<L>(kOffset)) - kOffset)" if rule.offset else "m"
            return layout.FLOAT, {
                "kMagnitudeLimit": FLOAT_LIMIT,
                "kScale": rule.scale,
                "kOffset": rule.offset,
                "map": Code(
                    f"template <class L> inline L $name(L m) {{ return {lowered} * kScale; }}"
                ),
                **SIGNED_MAP,
            }
        assert isinstance(rule, FixedMinSum) and isinstance(word, FixedPoint)
        largest_r, largest_q = signals.largest_values(rule, word)
        difference = word.app_limit + largest_r
        largest = max(word.app_limit, largest_r, largest_q)
        if self.schedule == "flooding":
            column_sum = self.code.graph.largest_column_degree * largest_r
            largest = max(largest, self.quantizer.limit + column_sum)
        table = rule.table[: largest_q + 1]
        largest_sum = max(largest, largest_q + word.app_limit, difference + largest_r)
        lane = layout.integer_lanes(target, largest, largest_sum)
        mapping = signed_map_constants(table, rule.slope, target, lane)
        if mapping is None:
            lane = layout.integer_lanes(target, largest)
            mapping = signed_map_constants(table, rule.slope, target, lane)
        return lane, {
            "kMagnitudeLimit": len(table) - 1,
            "kAppLimit": word.app_limit,
            "kMessageLimit": word.message_limit,
            "kQLimit": largest_q,
            "kLargestR": largest_r,
            "kStoresApplied": word.stores_applied,
            **(mapping or {}),
        }
