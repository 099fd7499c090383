"""From real soft values to the decoder's own numbers. `quantizer.hpp` is the kernel's side."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field

from fec._settings import Exact, Section, SettingError, Whole, plain
from kernelkit.model import flush
from kernelkit.source import Constant

# Float decoders clamp their inputs and messages to this, and so stay finite.
FLOAT_LIMIT = 2**20


def full_scale(bits: int) -> int:
    """The largest value of a word. Word lengths include the sign, and the range is symmetric."""
    return (1 << bits - 1) - 1


def _sound_step(step: Fraction) -> Fraction:
    if not Fraction(1, 10**6) <= step <= 10**6:
        raise ValueError("should be between 1e-6 and 1e6")
    return step


Bits = Annotated[Whole, Field(ge=2, le=16)]
Step = Annotated[Exact, AfterValidator(_sound_step)]


class QuantizerSettings(Section):
    """The keys that the `quantization` section has in every family."""

    llr_bits: Bits
    llr_step: Step | None = None
    sample_step: Step | None = None

    def quantizer(self, default_step: Fraction) -> "Quantizer":
        if self.llr_step is not None and self.sample_step is not None:
            problem = "give llr_step or sample_step, not both"
            raise SettingError("quantization.sample_step", plain(self.sample_step), problem)
        step = self.sample_step or self.llr_step or default_step
        return Quantizer(full_scale(self.llr_bits), step, self.sample_step is not None)


@dataclass(frozen=True)
class Quantizer:
    """`step` is None for floats. With `samples` the inputs are received samples, not LLRs."""

    limit: int = FLOAT_LIMIT
    step: Fraction | None = None
    samples: bool = False

    @property
    def is_float(self) -> bool:
        return self.step is None

    @property
    def inverse_step(self) -> np.float32:
        return np.float32(float(1 / self.step) if self.step else 1)

    @property
    def resolved(self) -> dict[str, Any]:
        """The step under the key that names it."""
        key = "sample_step" if self.samples else "llr_step"
        return {} if self.step is None else {key: plain(self.step)}

    def identity(self) -> list[Any]:
        return [self.limit, None if self.is_float else float(self.inverse_step).hex(), self.samples]

    def constants(self) -> dict[str, Constant]:
        return {"kFloat": self.is_float, "kLlrLimit": self.limit}

    def __call__(self, soft: NDArray[np.float32]) -> NDArray[Any]:
        """The NumPy model.

        >>> Quantizer(7, Fraction(1, 2))(np.float32([0.25, 0.75, -np.inf])).tolist()
        [0, 2, -7]
        """
        if self.is_float:
            return np.asarray(np.clip(flush(soft), -self.limit, self.limit) + np.float32(0))
        with np.errstate(over="ignore"):
            scaled = soft * self.inverse_step
        return np.asarray(np.rint(np.clip(scaled, -self.limit, self.limit)), np.int64)
