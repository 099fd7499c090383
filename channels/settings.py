"""The `channel` section of a sweep file, and signal-to-noise ratios."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    field_validator,
    model_serializer,
)

from channels.constellations import CONSTELLATIONS, Constellation
from channels.interleaver import LONGEST_RANDOM


def _name(value: object) -> object:
    return value.strip().lower().replace("_", "-") if isinstance(value, str) else value


def _modulation(value: object) -> object:
    """16-QAM and QAM16 are 16qam, and 4qam is qpsk."""
    if not isinstance(value, str):
        return value
    name = re.sub(r"^(qam|psk)(\d+)$", r"\2\1", re.sub(r"[\s_-]", "", value.lower()))
    return {"2psk": "bpsk", "4psk": "qpsk", "4qam": "qpsk"}.get(name, name)


def _coherence(value: object) -> object:
    if _name(value) == "frame":
        return "frame"
    try:
        symbols = float(str(value))
    except ValueError:
        symbols = 0.0
    if symbols < 1 or not symbols.is_integer():
        raise ValueError("should be a whole number of symbols, at least 1, or `frame`")
    return int(symbols)


_Name = BeforeValidator(_name)
Modulation = Literal["bpsk", "qpsk", "8psk", "16qam", "64qam", "256qam"]


def applies(key: str, keys: Mapping[str, Any]) -> bool:
    """Whether a key has a meaning beside the section's other raw keys."""
    return key != "coherence_symbols" or _name(keys.get("model", "awgn")) != "awgn"


class ChannelSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    model: Annotated[Literal["awgn", "rayleigh"], _Name] = "awgn"
    modulation: Annotated[Modulation, BeforeValidator(_modulation)] = "bpsk"
    demapper: Annotated[Literal["max-log", "exact"], _Name] = "max-log"
    interleaver: Annotated[Literal["none", "row-column", "random"], _Name] = "none"
    coherence_symbols: Annotated[int | Literal["frame"], BeforeValidator(_coherence)] = 1

    @field_validator("coherence_symbols")
    @classmethod
    def _needs_fading(cls, value: object, info: ValidationInfo) -> object:
        if not applies("coherence_symbols", info.data):
            raise ValueError("it needs `model: rayleigh`")
        return value

    @model_serializer
    def _in_effect(self) -> dict[str, Any]:
        """A dump leaves out the keys that can change nothing."""
        fades = self.model != "awgn"
        idle = {
            "demapper": self.antipodal,
            "interleaver": self.antipodal and not fades,
            "coherence_symbols": not fades,
        }
        return {key: value for key, value in self if not idle.get(key)}

    @property
    def constellation(self) -> Constellation:
        return CONSTELLATIONS[self.modulation]

    @property
    def bits_per_symbol(self) -> int:
        return self.constellation.bits

    @property
    def antipodal(self) -> bool:
        """Whether each bit has an axis to itself."""
        return self.constellation.bits == self.constellation.axes

    def padding(self, n: int) -> int:
        """The random bits that fill a last symbol. QPSK sends nothing on a spare axis."""
        return 0 if self.antipodal else -n % self.bits_per_symbol

    def rate(self, k: int, n: int) -> Fraction:
        """Information bits over the bits really sent.

        >>> ChannelSettings(modulation="16qam").rate(40, 130)
        Fraction(10, 33)
        """
        return Fraction(k, n + self.padding(n))

    def notes(self, k: int, n: int) -> list[str]:
        """What a user should know about this channel with this code."""
        if not (padding := self.padding(n)):
            return []
        return [
            f"n = {n} does not fill whole {self.modulation} symbols, so {n + padding} bits are"
            f" sent, and Eb/N0 uses the rate {k}/{n + padding}"
        ]

    def conflict(self, n: int, samples: bool) -> tuple[str, str] | None:
        """A key that does not suit frames of n bits or a decoder of samples, and the problem."""
        keys = self.model_dump()
        if samples and keys.get("demapper") == "exact":
            problem = "the exact demapper needs the noise variance, which sample_step leaves out"
            return "demapper", problem + "; use `demapper: max-log`, or llr_step"
        if keys.get("interleaver") == "random" and n > LONGEST_RANDOM:
            return "interleaver", f"it takes at most {LONGEST_RANDOM} bits, and n is {n}"
        return None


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
