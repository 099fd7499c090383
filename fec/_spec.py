"""What every code family provides: a code and a lowered decoder, as frozen values."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from fec._quantizer import Quantizer
from fec._settings import Section
from kernelkit.kernel import Kernel, Rows, Scalar, Stage, packed_stride, soft_stride
from kernelkit.probes import Signal
from kernelkit.targets import Target


class Identified(ABC):
    """A value that equals another if both give the same results."""

    @abstractmethod
    def identity(self) -> Mapping[str, Any]:
        """All that changes the results, as JSON.

        Stored results are found by it. A new option must leave it as it was for the old behaviour.
        """

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.identity(), sort_keys=True).encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identified) and self.digest == other.digest


@dataclass(frozen=True, eq=False)
class CodeSpec(Identified):
    """A code of k information bits and n sent bits. Its kernel is the encoder."""

    family: ClassVar[str]

    name: str
    settings: Mapping[str, Any]
    notes: tuple[str, ...]
    n: int
    k: int

    @abstractmethod
    def kernel(self, target: Target) -> Kernel: ...

    @property
    def arguments(self) -> dict[str, Rows]:
        return {
            "message": Rows(np.uint32, packed_stride(self.k)),
            "sent": Rows(np.uint32, packed_stride(self.n), written=True),
        }

    def stage(self, message: Any, sent: Any) -> Stage:
        return Stage(self, {"message": message, "sent": sent})


@dataclass(frozen=True)
class Decoded:
    """What a decoder gives for a batch of frames.

    bits: (frames, k), 0 or 1.
    iterations: (frames,), whole numbers for LDPC codes and halves for turbo codes.
    posterior: a value for each column of an LDPC code's H, and otherwise (frames, k). Integers if
        quantized.
    trace: if asked for, each inner signal by name, as (frames, steps, values). See docs/probes.md.
    """

    bits: NDArray[Any]
    iterations: NDArray[Any]
    posterior: NDArray[Any]
    trace: Mapping[str, NDArray[Any]] | None = None


@dataclass(frozen=True, eq=False)
class DecoderSpec(Identified):
    """A decoder's settings, lowered to what its kernel and its NumPy model need."""

    counts_halves: ClassVar[bool] = False

    code: CodeSpec
    settings: Mapping[str, Any]
    summary: str
    warnings: tuple[str, ...]
    half_iterations: int
    quantizer: Quantizer

    @abstractmethod
    def kernel(self, target: Target) -> Kernel: ...

    @abstractmethod
    def model(self, soft: NDArray[np.float32]) -> Decoded:
        """The plain NumPy model's answer for soft values of shape (frames, n)."""

    @property
    def signals(self) -> tuple[Signal, ...]:
        """What the kernel hands its probe."""
        return ()

    @property
    def layers(self) -> int:
        """How many times in an iteration `arranged` can show the posteriors, if it is asked to."""
        return 0

    def model_trace(self, soft: NDArray[np.float32]) -> dict[str, NDArray[Any]]:
        """The model's signals, each as (frames, steps, size), with zeros for steps not run."""
        raise NotImplementedError(f"the model of {self.code.name} keeps no trace")

    def arranged(self, decoded: Decoded, per_layer: bool = False) -> dict[str, Any]:
        """A trace as users see it. An added array is named <kind>_<its signal>."""
        trace = decoded.trace or {}
        return {s.name: trace[s.name] if s.period else trace[s.name][:, 0] for s in self.signals}

    def widened(self, key: str, bits: int) -> dict[str, Any]:
        """The `quantization` section with `bits` more in one word, and any that must follow."""
        words = self.settings["quantization"]
        return {**words, key: words[key] + bits}

    def scheduling(self, other: "DecoderSpec") -> "DecoderSpec":
        """Another format of this decoder, with what hardware has added to this one's schedule."""
        return other

    def quantized_input(self, soft: NDArray[np.float32]) -> NDArray[Any]:
        """Integers of shape (frames, n) that decode exactly as these soft values do."""
        return self.quantizer(soft)

    def structure(self) -> dict[str, Any]:
        """What gives a meaning to the positions in a trace, as JSON."""
        return {}

    @property
    def posterior_length(self) -> int:
        return self.code.k

    @property
    def arguments(self) -> dict[str, Rows | Scalar]:
        posterior = np.float32 if self.quantizer.is_float else np.int32
        return {
            "soft": Rows(np.float32, soft_stride(self.code.n)),
            "bits": Rows(np.uint32, packed_stride(self.code.k), written=True),
            "half_iterations": Rows(np.int32, written=True),
            "posterior": Rows(posterior, soft_stride(self.posterior_length), written=True),
            "half_iteration_limit": Scalar(np.int32),
            "inverse_step": Scalar(np.float32),
        }

    @property
    def reports(self) -> dict[str, Rows]:
        """Further arguments of the kernel, which it fills for the link if they are not None.

        accepted: for each frame, 1 if a stop rule that can be deceived took its word, or else 0.
        messages_sent: pooled, the messages that were not stopped.
        """
        return {}

    def stage(
        self, soft: Any, bits: Any, half_iterations: Any, posterior: Any = None, **reports: Any
    ) -> Stage:
        rows = {"soft": soft, "bits": bits, "half_iterations": half_iterations}
        rows |= dict.fromkeys(self.reports) | reports
        limits = {
            "half_iteration_limit": self.half_iterations,
            "inverse_step": self.quantizer.inverse_step,
        }
        return Stage(self, {**rows, "posterior": posterior, **limits})


@dataclass(frozen=True)
class Family:
    """How the `decoder` and `quantization` sections of a family of codes are read.

    `lower` takes the code and both checked sections; the quantization is None for floats.
    `applies` takes a dotted key of the family, and the raw `decoder` section.
    """

    name: str
    decoder: type[Section]
    quantization: type[Section] | None
    lower: Callable[[Any, Any, Any], DecoderSpec]
    applies: Callable[[str, Mapping[str, Any]], bool]


@dataclass(frozen=True)
class Standard:
    """One entry of the catalogue. `keys` is its `code` section, and `build` takes that, checked."""

    standard: str
    family: str
    title: str
    section: type[Section]
    build: Callable[[Any], CodeSpec]
    sizes: str
    rates: str
    count: int
    note: str = ""
    idle_keys: tuple[str, ...] = ()  # dotted keys of its family that offer this code no choice

    @property
    def keys(self) -> str:
        return ", ".join(key for key in self.section.model_fields if key != "standard")
