"""The `decoder` and `quantization` sections for turbo codes."""

from fractions import Fraction
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from fec._quantizer import Bits, QuantizerSettings
from fec._settings import Exact, Name, Scale, Section, Whole, whole


def _in_halves(iterations: Fraction) -> Fraction:
    if not 0 <= iterations <= 10_000 or iterations.denominator > 2:
        raise ValueError("should be a multiple of 0.5 between 0 and 10000")
    return iterations


def _radix(value: object) -> int:
    if whole(value) not in (2, 4):
        raise ValueError("should be 2 or 4")
    return whole(value)


Count = Annotated[Whole, Field(ge=1, le=1_000_000)]
WindowOrder = Literal["backward-forward", "sequential", "butterfly"]
Boundary = Literal["message-passing", "acquisition", "uniform"]


class DecoderKeys(Section):
    """A key that is None here gets its default, where it applies, in `lowering.py`."""

    algorithm: Annotated[Literal["max-log-map", "log-map"], Name] = "max-log-map"
    scale: Scale | None = None
    iterations: Annotated[Exact, AfterValidator(_in_halves)] = Fraction(8)
    early_stop: Annotated[Literal["none", "agreement", "crc"], Name] = "none"
    schedule: Annotated[Literal["serial", "shuffled"], Name] = "serial"
    delay: Annotated[Whole, Field(ge=0, le=1_000_000)] | None = None
    sub_blocks: Count = 1
    window: Count | None = None
    window_order: Annotated[WindowOrder, Name] = "backward-forward"
    boundary: Annotated[Boundary, Name] = "message-passing"
    acquisition: Count | None = None
    radix: Annotated[int, BeforeValidator(_radix)] | None = None
    extrinsic: Annotated[Literal["symbol", "bit"], Name] | None = None


class QuantizationKeys(QuantizerSettings):
    extrinsic_bits: Bits | None = None
    metric_bits: Annotated[Whole, Field(ge=2, le=24)] | None = None
    posterior_bits: Annotated[Whole, Field(ge=2, le=26)] | None = None
    normalization: Annotated[Literal["modulo", "subtract"], Name] = "modulo"
    scale_rounding: Annotated[Literal["floor", "nearest"], Name] = "floor"
    extrinsic_reference: Annotated[Literal["symbol-00", "likeliest"], Name] | None = None
    correction: (
        Annotated[
            tuple[Annotated[Whole, Field(ge=0, lt=2**12)], ...],
            Field(min_length=1, max_length=2**13),
        ]
        | None
    ) = None
