"""No code at all: the message is sent as it is, and each bit is decided by its sign."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fec._quantizer import Quantizer
from fec._settings import Section, SettingError, Whole
from fec._sizes import Rate
from fec._spec import CodeSpec, Decoded, DecoderSpec, Family, Standard
from kernelkit import layout
from kernelkit.kernel import Kernel
from kernelkit.targets import Target

_LONGEST = 1_000_000


class UncodedKeys(Section):
    standard: str
    k: Annotated[Whole, Field(ge=1, le=_LONGEST)]
    rate: Rate | None = None
    n: Whole | None = None


class NoKeys(Section):
    pass


@dataclass(frozen=True, eq=False)
class Uncoded(CodeSpec):
    family: ClassVar[str] = "uncoded"

    def identity(self) -> Mapping[str, Any]:
        return {"uncoded": self.k}

    def kernel(self, target: Target) -> Kernel:
        team = layout.frame_by_frame(target, self.k // 32 + 1)
        return Kernel("copy_bits", team, ("fec/copy_bits.hpp",), self.arguments)


@dataclass(frozen=True, eq=False)
class HardDecision(DecoderSpec):
    def identity(self) -> Mapping[str, Any]:
        return {"hard_decision": self.code.digest}

    def kernel(self, target: Target) -> Kernel:
        team = layout.frame_by_frame(target, self.code.k // 32 + 1)
        constants = {"kBits": self.code.k, **self.quantizer.constants()}
        return Kernel("decide", team, ("fec/hard_decision.hpp",), self.arguments, constants)

    def model(self, soft: NDArray[np.float32]) -> Decoded:
        posterior = self.quantizer(soft)
        return Decoded((posterior < 0).astype(np.uint8), np.zeros(len(soft), np.int32), posterior)


def _build(keys: UncodedKeys) -> Uncoded:
    if keys.rate not in (None, "1"):
        raise SettingError("code.rate", keys.rate, "without a code the rate is 1")
    if keys.n not in (None, keys.k):
        raise SettingError("code.n", keys.n, f"without a code n equals k, which is {keys.k}")
    return Uncoded(f"uncoded ({keys.k} bits)", keys.resolved(), (), keys.k, keys.k)


def _lower(code: Uncoded, decoder: NoKeys, quantization: None) -> HardDecision:
    settings = {"decoder": {}, "quantization": "float"}
    return HardDecision(code, settings, "hard decision", (), 0, Quantizer())


FAMILY = Family("uncoded", NoKeys, None, _lower, lambda key, decoder: False)
STANDARD = Standard(
    "uncoded", "uncoded", "No code", UncodedKeys, _build, f"k = 1 to {_LONGEST}", "1", _LONGEST
)
