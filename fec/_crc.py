"""The cyclic redundancy checks of NR and LTE: TS 38.212, 5.1, and TS 36.212, 5.1.1.

The register starts at zero, the first bit is the highest power, and nothing is inverted.
"""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator

from kernelkit.source import Constant

_POWERS = {
    "24A": (24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0),
    "24B": (24, 23, 6, 5, 1, 0),
    "24C": (24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0),
    "16": (16, 12, 5, 0),
    "11": (11, 10, 9, 5, 0),
    "8": (8, 7, 4, 3, 1, 0),
    "6": (6, 5, 0),
}


def _name(value: object) -> str:
    """24b, CRC24B and crc-24b are all 24B."""
    name = str(value).strip().upper().removeprefix("CRC").lstrip("-_ ")
    return "none" if name == "NONE" else name


CrcName = Annotated[
    Literal["none", "24A", "24B", "24C", "16", "11", "8", "6"], BeforeValidator(_name)
]


@dataclass(frozen=True)
class Crc:
    """Bit i of `polynomial` is the coefficient of D^i.

    >>> named("6").attach(np.array([1, 0, 1])).tolist()
    [1, 0, 1, 0, 0, 0, 1, 1, 0]
    """

    polynomial: int

    @property
    def length(self) -> int:
        return self.polynomial.bit_length() - 1

    def remainders(self, count: int) -> NDArray[np.int64]:
        """The remainder of each bit of a block that ends with its CRC. A sound block's sum to 0."""
        words, word = np.empty(count, np.int64), 1
        for index in reversed(range(count)):
            words[index] = word
            word <<= 1
            word ^= self.polynomial * (word >> self.length)
        return words

    def attach(self, payload: NDArray[Any]) -> NDArray[Any]:
        """Bits of shape (..., k), followed by their CRC."""
        count = payload.shape[-1]
        terms = payload * self.remainders(count + self.length)[:count]
        word = np.bitwise_xor.reduce(terms, axis=-1, keepdims=True)
        check = word >> np.arange(self.length)[::-1] & 1
        return np.concatenate([payload, check.astype(payload.dtype)], axis=-1)

    def passes(self, block: NDArray[Any]) -> NDArray[np.bool_]:
        """For bits of shape (..., k + length)."""
        terms = block * self.remainders(block.shape[-1])
        return np.asarray(np.bitwise_xor.reduce(terms, axis=-1) == 0)


def named(name: str | None) -> Crc | None:
    if name is None or name == "none":
        return None
    return Crc(sum(1 << power for power in _POWERS[name]))


def length(crc: Crc | None) -> int:
    return crc.length if crc else 0


def constants(crc: Crc | None) -> dict[str, Constant]:
    """For `crc.hpp`."""
    return {"kCrcBits": length(crc), "kCrcPolynomial": crc.polynomial if crc else 1}
