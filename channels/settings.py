"""The `channel` section of a sweep file, and signal-to-noise ratios."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict

_BITS_PER_SYMBOL = {"bpsk": 1, "qpsk": 2}
_AnyCase = BeforeValidator(lambda name: name.strip().lower() if isinstance(name, str) else name)


class ChannelSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    model: Annotated[Literal["awgn"], _AnyCase] = "awgn"
    modulation: Annotated[Literal["bpsk", "qpsk"], _AnyCase] = "bpsk"

    @property
    def bits_per_symbol(self) -> int:
        return _BITS_PER_SYMBOL[self.modulation]


@dataclass(frozen=True, order=True)
class Snr:
    """An axis and a whole number of thousandths of a dB. `rate` is k over the bits really sent."""

    axis: Literal["ebn0", "esn0"]
    millidb: int

    def __post_init__(self) -> None:
        if abs(self.millidb) > 100_000:
            raise ValueError(f"{self.millidb / 1000} dB is outside -100 to 100 dB")

    @property
    def code(self) -> int:
        """25 bits for the random generator: the axis above 24 bits of two's complement."""
        return (self.axis == "esn0") << 24 | self.millidb % 2**24

    def ebn0_db(self, rate: Fraction, channel: ChannelSettings) -> float:
        return self.millidb / 1000 - (self.axis == "esn0") * _gain_db(rate, channel)

    def esn0_db(self, rate: Fraction, channel: ChannelSettings) -> float:
        return self.millidb / 1000 + (self.axis == "ebn0") * _gain_db(rate, channel)


def _gain_db(rate: Fraction, channel: ChannelSettings) -> float:
    return 10 * math.log10(rate * channel.bits_per_symbol)
