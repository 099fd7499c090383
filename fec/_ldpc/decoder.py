"""A lowered LDPC decoder, and the kernel that it compiles to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._ldpc import model
from fec._ldpc.code import LdpcCode
from fec._ldpc.parts import Arithmetic, FixedMinSum, FixedPoint, FloatMinSum, Rule, SumProduct
from fec._ldpc.settings import Stop
from fec._quantizer import FLOAT_LIMIT
from fec._spec import Decoded, DecoderSpec
from kernelkit import layout
from kernelkit.kernel import Array, Kernel, ring_array
from kernelkit.layout import LaneType
from kernelkit.maps import map_constants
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

    def model(self, soft: NDArray[np.float32]) -> Decoded:
        app, iterations = model.decode(
            self.quantizer(soft),
            self.code.graph,
            self.schedule,
            self.rule,
            self.arithmetic,
            self.half_iterations // 2,
            self.stop,
        )
        return Decoded(np.signbit(app[:, : self.code.k]).astype(np.uint8), iterations, app)

    def kernel(self, target: Target) -> Kernel:
        graph, blocks, rings = self.code.graph, self.code.graph.blocks, _RINGS[self.schedule]
        lane, part_constants = self._parts(target)
        kept = len(blocks) + len(rings) * graph.columns
        team = layout.rings(target, lane, graph.z, len(blocks), kept)
        constants: dict[str, Constant] = {
            "Lane": alias(lane.name),
            "kZ": graph.z,
            "kColumns": graph.columns,
            "kLayers": len(graph.layers),
            "kMessageBits": self.code.k,
            "kFirstEdge": np.cumsum([0] + [len(layer) for layer in graph.layers]),
            "kColumn": [column for column, _ in blocks],
            "kShift": [shift for _, shift in blocks],
            "kSyndromeStop": self.stop == "syndrome",
            "kPassParityStop": self.stop == "pass-parity",
            **self.quantizer.constants(),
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
            }
        assert isinstance(rule, FixedMinSum) and isinstance(word, FixedPoint)
        # With q_bits, what was really added can differ from r; it is then bound by its word alone.
        largest_r = word.message_limit if word.stores_applied else max(rule.table)
        difference = word.app_limit + largest_r
        largest_q = min(word.q_limit or difference, difference)
        largest = max(word.app_limit, largest_r, largest_q)
        if self.schedule == "flooding":
            column_sum = self.code.graph.largest_column_degree * largest_r
            largest = max(largest, self.quantizer.limit + column_sum)
        table = rule.table[: largest_q + 1]
        largest_sum = max(largest, largest_q + word.app_limit, difference + largest_r)
        lane = layout.integer_lanes(target, largest, largest_sum)
        mapping = map_constants("map", table, rule.slope, target, lane)
        if mapping is None:
            lane = layout.integer_lanes(target, largest)
            mapping = map_constants("map", table, rule.slope, target, lane)
        return lane, {
            "kMagnitudeLimit": len(table) - 1,
            "kAppLimit": word.app_limit,
            "kMessageLimit": word.message_limit,
            "kQLimit": largest_q,
            "kLargestR": largest_r,
            "kStoresApplied": word.stores_applied,
            **(mapping or {}),
        }
