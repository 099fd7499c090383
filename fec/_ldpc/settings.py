"""The `decoder` and `quantization` sections for LDPC codes."""

from fractions import Fraction
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from fec._quantizer import Bits, QuantizerSettings
from fec._settings import Exact, Name, Scale, Section, Whole

Stop = Literal["syndrome", "pass-parity", "none"]
Algorithm = Literal["normalized-min-sum", "offset-min-sum", "min-sum", "sum-product"]


def _sound_offset(offset: Fraction) -> Fraction:
    if not 0 <= offset <= 10**6:
        raise ValueError("should be between 0 and 1e6")
    return offset


class DecoderKeys(Section):
    algorithm: Annotated[Algorithm, Name] = "normalized-min-sum"
    schedule: Annotated[Literal["layered", "flooding"], Name] = "layered"
    iterations: Annotated[Whole, Field(ge=0, le=10_000)] = 10
    scale: Scale | None = None
    offset: Annotated[Exact, AfterValidator(_sound_offset)] | None = None
    early_stop: Annotated[Stop, Name] = "syndrome"


class QuantizationKeys(QuantizerSettings):
    app_bits: Bits | None = None
    message_bits: Bits | None = None
    scale_rounding: Annotated[Literal["floor", "nearest"], Name] | None = None
    clamp: Annotated[Literal["before-scale", "after-scale"], Name] = "before-scale"
    store: Annotated[Literal["computed", "applied"], Name] = "computed"
    q_bits: Annotated[Whole, Field(ge=2, le=17)] | None = None
    table: (
        Annotated[
            tuple[Annotated[Whole, Field(ge=0, lt=2**16)], ...],
            Field(min_length=1, max_length=2**15),
        ]
        | None
    ) = None
