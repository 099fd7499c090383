"""A lowered turbo decoder."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fec._received import combined
from fec._spec import Decoded, DecoderSpec
from fec._turbo import kernel, model, signals
from fec._turbo.code import TurboCode
from fec._turbo.interleavers import Indices
from fec._turbo.parts import Arithmetic, Values
from fec._turbo.schedule import Schedule
from fec._turbo.trellis import Trellis
from kernelkit.kernel import Kernel, Rows
from kernelkit.probes import Signal
from kernelkit.targets import Target

# Raise it when a correction changes any result, so that stored counts are not mixed with new ones.
REVISION = 1


@dataclass(frozen=True, eq=False)
class TurboDecoder(DecoderSpec):
    """`trellis` is that of a stage: the code's own, or its square in radix 4."""

    counts_halves: ClassVar[bool] = True

    code: TurboCode
    trellis: Trellis
    schedule: Schedule
    arithmetic: Arithmetic
    symbols: bool  # extrinsics are those of symbols, and not of bits
    stop: str

    def identity(self) -> Mapping[str, Any]:
        return {
            "turbo": REVISION,
            "code": self.code.digest,
            "half_iterations": self.half_iterations,
            "quantizer": self.quantizer.identity(),
            "stage": [self.trellis.inputs, self.symbols],
            "schedule": self.schedule.identity(),
            "arithmetic": self.arithmetic.identity(),
            "stop": self.stop,
        }

    def with_delays(self, delays: ArrayLike) -> "TurboDecoder":
        """A shuffled decoder whose extrinsics take these ticks: (2, bits), as in `Schedule`."""
        ticks = np.broadcast_to(np.asarray(delays, np.int64), (2, self.code.block))
        if not self.schedule.shuffled or ticks.min() < 0:
            raise ValueError("delays are for shuffled decoding, and cannot be negative")
        if self.symbols:
            ticks = np.repeat(ticks.reshape(2, -1, 2).max(2), 2, axis=1)
        return replace(self, schedule=replace(self.schedule, delays=ticks))

    @cached_property
    def routes(self) -> Indices:
        """(2, stages, extrinsics): the place of each among the other component's priors."""
        permutation = self.code.permutation
        bits = np.stack([np.argsort(permutation), permutation]).reshape(2, self.schedule.stages, -1)
        if not self.symbols:
            return bits
        # Symbols 01 and 10 change places where A and B do.
        couple, exchanged = np.divmod(bits[..., :1], 2)
        return np.asarray(3 * couple + np.where(exchanged, [1, 0, 2], [0, 1, 2]))

    def structure(self) -> dict[str, Any]:
        code, schedule = self.code, self.schedule
        structure = {
            "permutation": code.permutation.tolist(),
            "sent": np.resize(code.turn, code.n).tolist(),
            "windows": [list(window) for window in schedule.windows],
        }
        if schedule.delays is not None:
            structure["delays"] = schedule.delays.tolist()
        return structure

    def kernel(self, target: Target) -> Kernel:
        return kernel.build(self, target)

    @property
    def reports(self) -> dict[str, Rows]:
        return {"accepted": Rows(np.int32, written=True)} if self.stop != "none" else {}

    @property
    def signals(self) -> tuple[Signal, ...]:
        return signals.declared(self)

    def scheduling(self, other: DecoderSpec) -> DecoderSpec:
        assert isinstance(other, TurboDecoder)
        return replace(other, schedule=self.schedule)

    def quantized_input(self, soft: NDArray[np.float32]) -> Values:
        """Repetitions add before the quantizer, so the first turn takes their sum."""
        first_turn = self.mother_values(soft)[:, self.code.turn]
        return np.pad(first_turn, ((0, 0), (0, self.code.n - len(self.code.turn))))

    def model_trace(self, soft: NDArray[np.float32]) -> dict[str, Values]:
        recording = signals.Recording(self, self.mother_values(soft)[:, self.code.turn])
        components = self.components(soft)
        for index, component in enumerate(components):
            component.probe = partial(recording.probe, index)
        order = (self.code.permutation, self.routes, self.schedule)
        model.decode(components, *order, self.half_iterations, self._unsettled, recording.step)
        return recording.trace

    def mother_values(self, soft: NDArray[np.float32]) -> Values:
        """The quantized channel values of the whole mother word."""
        code = self.code
        data, parity, tails = code.positions()
        values = self.quantizer(combined(soft, len(code.turn)))
        mother = np.zeros((len(soft), code.block + parity.size + tails.size), values.dtype)
        mother[:, [*data[0, : code.filler], *parity[0, : code.filler]]] = self.quantizer.limit
        mother[:, code.turn] = values
        return mother

    def components(self, soft: NDArray[np.float32]) -> list[model.Component]:
        mother, shape = self.mother_values(soft), (len(soft), self.schedule.stages, -1)
        uniform = np.zeros((len(soft), self.trellis.states), mother.dtype)
        return [
            model.Component(
                self.trellis,
                self.arithmetic,
                self.symbols,
                mother[:, data].reshape(shape).copy(),
                mother[:, parity].reshape(shape),
                model.tail_metrics(self.code.trellis, mother[:, tail]) if len(tail) else uniform,
            )
            for data, parity, tail in zip(*self.code.positions(), strict=True)
        ]

    def _unsettled(self, half: int, latest: Values, other: Values) -> NDArray[np.bool_]:
        """The stop rule: the frames that go on, given both components' posteriors."""
        if self.stop == "crc" and self.code.crc:
            return ~self.code.crc.passes(np.signbit(latest[:, self.code.filler :]))
        if self.stop == "agreement" and half > 0:
            return np.asarray((np.signbit(latest) != np.signbit(other)).any(1))
        return np.ones(len(latest), bool)

    def model(self, soft: NDArray[np.float32]) -> Decoded:
        block, halves = model.decode(
            self.components(soft),
            self.code.permutation,
            self.routes,
            self.schedule,
            self.half_iterations,
            self._unsettled,
        )
        posterior = block[:, self.code.filler :][:, : self.code.k]
        return Decoded(np.signbit(posterior).astype(np.uint8), halves / 2, posterior)
