"""The `decoder` and `quantization` sections for LDPC codes."""

from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from fec._ldpc.program import MOST_MINIMA
from fec._quantizer import Bits, QuantizerSettings
from fec._settings import Exact, Name, Scale, Section, Whole, choices, spelling, whole

Stop = Literal["syndrome", "pass-parity", "sav", "crc", "none"]
Algorithm = Literal["normalized-min-sum", "offset-min-sum", "min-sum", "sum-product", "lambda-min"]
Table = Annotated[
    tuple[Annotated[Whole, Field(ge=0, lt=2**16)], ...], Field(min_length=1, max_length=2**15)
]

_ORDERS = ("natural", "reverse", "rising-degree", "falling-degree")


def _sound_size(size: Fraction) -> Fraction:
    if not 0 <= size <= 10**6:
        raise ValueError("should be between 0 and 1e6")
    return size


def _order(value: object) -> str | tuple[int, ...]:
    if isinstance(value, list | tuple | range | np.ndarray):
        return tuple(map(whole, value))
    if spelling(value) not in _ORDERS:
        raise ValueError(
            "should be a list of layers or a name; " + choices(value, _ORDERS, "names")
        )
    return str(spelling(value))


def _never_rising(table: tuple[int, ...]) -> tuple[int, ...]:
    if any(later > earlier for earlier, later in pairwise(table)):
        raise ValueError("should never rise, as ln(1 + exp(-x)) does not")
    return table


class DecoderKeys(Section):
    algorithm: Annotated[Algorithm, Name] = "normalized-min-sum"
    schedule: Annotated[Literal["layered", "flooding", "vertical"], Name] = "layered"
    iterations: Annotated[Whole, Field(ge=0, le=10_000)] = 10
    scale: Scale | None = None
    offset: Annotated[Exact, AfterValidator(_sound_size)] | None = None
    minima: Annotated[Whole, Field(ge=2, le=MOST_MINIMA)] | None = None
    early_stop: Annotated[Stop, Name] = "syndrome"
    layer_order: Annotated[str | tuple[int, ...], BeforeValidator(_order)] | None = None
    double_diagonals: Annotated[Literal["row-by-row", "differential"], Name] | None = None
    message_stop: Annotated[Exact, AfterValidator(_sound_size)] | None = None


class QuantizationKeys(QuantizerSettings):
    app_bits: Bits | None = None
    message_bits: Bits | None = None
    scale_rounding: Annotated[Literal["floor", "nearest"], Name] | None = None
    clamp: Annotated[Literal["before-scale", "after-scale"], Name] = "before-scale"
    store: Annotated[Literal["computed", "applied"], Name] = "computed"
    q_bits: Annotated[Whole, Field(ge=2, le=17)] | None = None
    table: Table | None = None
    correction: Annotated[Table, AfterValidator(_never_rising)] | None = None
