"""A lowered Viterbi decoder."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._convolutional import model
from fec._convolutional.code import MEMORY, STATES, ConvolutionalCode
from fec._convolutional.model import Metrics, Traceback, Values
from fec._quantizer import full_scale
from fec._received import combined
from fec._spec import Decoded, DecoderSpec
from kernelkit import layout, probes
from kernelkit.kernel import Array, Kernel
from kernelkit.layout import LaneType
from kernelkit.probes import Signal
from kernelkit.source import Constant, alias
from kernelkit.targets import Target

# Raise it when a correction changes any result, so that stored counts are not mixed with new ones.
REVISION = 1
_TOGETHER = 4  # tracebacks that run side by side
_FAR = 2.0**100  # beyond any sum of float costs


@dataclass(frozen=True, eq=False)
class ViterbiDecoder(DecoderSpec):
    """Unless it is `exact`, a tail-biting block is run with `overlap` more steps at each end."""

    code: ConvolutionalCode
    metrics: Metrics
    exact: bool
    overlap: int
    traceback: Traceback | None

    def identity(self) -> Mapping[str, Any]:
        return {
            "viterbi": REVISION,
            "code": self.code.digest,
            "quantizer": self.quantizer.identity(),
            "metrics": astuple(self.metrics),
            "tail_biting": [self.exact, self.overlap],
            "traceback": self.traceback and astuple(self.traceback),
        }

    @property
    def steps(self) -> int:
        """Of one pass."""
        return self.code.steps + 2 * self.overlap

    @property
    def survivor_steps(self) -> int:
        """The steps whose decisions must be kept."""
        back = self.traceback
        return min(back.depth + back.block, self.steps) if back else self.steps

    @property
    def metric_bits(self) -> int:
        """Of a quantized decoder. Those of exact tail-biting hold the cost of any whole path."""
        return self.metrics.bits or self._largest_total.bit_length()

    @property
    def _penalty(self) -> int:
        """A start metric so large that no path from it survives the first six steps."""
        return MEMORY * len(self.code.generators) * self.quantizer.limit + 1

    @property
    def _largest_total(self) -> int:
        return len(self.code.turn) * self.quantizer.limit + self._penalty

    @property
    def signals(self) -> tuple[Signal, ...]:
        """The number of passes of exact tail-biting varies, so it shows only its input."""
        size, bits = self.steps * STATES, self.metrics.bits
        if self.quantizer.is_float:
            sizes = {"channel": self.code.mother_bits, "metric": size, "decision": size}
            signals = tuple(Signal(name, size, None, 0) for name, size in sizes.items())
        else:
            modulo = self.metrics.normalization == "modulo"
            limit = full_scale(bits if modulo else bits + 1)
            signals = (
                Signal("channel", self.code.mother_bits, self.quantizer.limit, 0, "llr_bits"),
                Signal("metric", size, limit, 0, "metric_bits", saturates=not modulo),
                Signal("decision", size, 1, 0, saturates=False),
            )
        return signals[:1] if self.exact else signals

    def widened(self, key: str, bits: int) -> dict[str, Any]:
        words = super().widened(key, bits)
        if key == "llr_bits" and not self.exact:
            words["metric_bits"] += bits
        return words

    def structure(self) -> dict[str, Any]:
        generators = [f"{generator:o}" for generator in self.code.generators]
        return {"generators": generators, "states": STATES, "steps": self.steps}

    def _lane(self, target: Target) -> LaneType:
        if self.quantizer.is_float:
            return layout.FLOAT
        if self.exact:
            return layout.integer_lanes(target, self._largest_total + 1)
        if self.metrics.normalization == "modulo":
            return layout.integer_lanes(target, full_scale(self.metrics.bits))
        branch = len(self.code.generators) * self.quantizer.limit
        return layout.integer_lanes(target, 2**self.metrics.bits + branch)

    def kernel(self, target: Target) -> Kernel:
        code, lane, back = self.code, self._lane(target), self.traceback
        team = layout.frames_across_lanes(target, lane)
        word = LaneType(f"u{8 * lane.element_bytes}", lane.element_bytes)
        # Survivors lie in a ring. Where it wraps, its length is a power of two.
        kept = back.depth + _TOGETHER * back.block if back else self.steps
        ring = min(1 << (kept - 1).bit_length(), self.steps)
        floats = self.quantizer.is_float
        constants: dict[str, Constant] = {
            "Lane": alias(lane.name),
            "Word": alias(word.name),
            "kMessageBits": code.k,
            "kOutputs": len(code.generators),
            "kWord": code.words,
            "kBlockSteps": code.steps,
            "kOverlap": self.overlap,
            "kSteps": self.steps,
            "kZeroTail": not code.tail_biting,
            "kSentBits": code.n,
            "kTurn": len(code.turn),
            "kInOrder": bool(np.array_equal(code.turn, np.arange(code.mother_bits))),
            "kPlace": code.turn,
            "kModulo": self.metrics.normalization == "modulo",
            "kSubtract": self.metrics.normalization == "subtract",
            "kMetricBits": self.metrics.bits,
            "kRing": ring,
            "kDepth": back.depth if back else self.steps,
            "kBlock": back.block if back else 1,
            "kTogether": _TOGETHER,
            "kFromBest": back is not None and back.from_best,
            "kPenalty": _FAR if floats else self._penalty,
            "kUnreached": _FAR if floats else self._largest_total + 1,
            "kProbesSteps": not self.exact,
            **self.quantizer.constants(),
            **probes.constants(self.signals),
        }
        if constants["kInOrder"]:
            constants["kPlace"] = [0]
        if not self.exact:
            del constants["kPenalty"], constants["kUnreached"]
        state = {
            "metrics": Array(lane, 2 * STATES, items=1),
            "bounds": Array(lane, STATES * self.exact),
            "starts": Array(word, _TOGETHER),
            "survivors": Array(word, ring * STATES // (8 * lane.element_bytes)),
            "path": Array(word, code.k),
            "channel": Array(lane, code.mother_bits),
        }
        search = "exact" if self.exact else "one_pass"
        headers = (f"fec/_convolutional/{search}.hpp", "fec/_convolutional/decoder.hpp")
        return Kernel("decode_viterbi", team, headers, self.arguments, constants, state)

    def mother_values(self, soft: NDArray[np.float32]) -> Values:
        """The quantized channel values of the whole mother word."""
        code = self.code
        values = self.quantizer(combined(soft, len(code.turn)))
        mother = np.zeros((len(soft), code.mother_bits), values.dtype)
        mother[:, code.turn] = values
        return mother

    def _modelled(self, soft: NDArray[np.float32]) -> tuple[NDArray[np.uint8], dict[str, Values]]:
        code, channel = self.code, self.mother_values(soft)
        steps = np.arange(-self.overlap, code.steps + self.overlap) % code.steps
        costs = model.branch_costs(channel.reshape(len(soft), code.steps, -1))[:, steps]
        if self.exact:
            penalty = _FAR if self.quantizer.is_float else self._penalty
            return model.exact_tail_biting(costs, code.words, penalty), {"channel": channel}
        inputs, metrics, decisions = model.one_pass(
            costs, code.words, self.metrics, not code.tail_biting, self.traceback
        )
        seen = {"channel": channel, "metric": np.hstack(metrics), "decision": np.hstack(decisions)}
        return inputs[:, self.overlap : self.overlap + code.k], seen

    def model(self, soft: NDArray[np.float32]) -> Decoded:
        bits, seen = self._modelled(soft)
        signs = 1 - 2 * bits.astype(seen["channel"].dtype)
        return Decoded(bits, np.ones(len(soft), np.int32), signs)

    def model_trace(self, soft: NDArray[np.float32]) -> dict[str, NDArray[Any]]:
        seen = self._modelled(soft)[1]
        return {name: x[:, None].astype(seen["channel"].dtype) for name, x in seen.items()}
