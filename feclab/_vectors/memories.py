"""Arrays as files for Verilog's $readmemh."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DIGITS = np.frombuffer(b"0123456789abcdef", np.uint8)


@dataclass(frozen=True)
class Memory:
    """`values` has a case in each row. Its last axis is packed into words of `lanes` values."""

    name: str
    values: NDArray[Any]
    bits: int
    signed: bool
    lanes: int

    @property
    def words_per_row(self) -> int:
        return -(-int(self.values.shape[-1]) // self.lanes)

    @property
    def words(self) -> int:
        return int(np.prod(self.values.shape[:-1])) * self.words_per_row

    def description(self) -> dict[str, Any]:
        return {
            "file": f"{self.name}.hex",
            "shape": self.values.shape,
            "bits": self.bits,
            "signed": self.signed,
            "lanes": self.lanes,
            "words_per_row": self.words_per_row,
            "words": self.words,
        }

    def text(self) -> bytes:
        """One word to a line. Lane 0 takes the lowest bits, and each row starts a new word.

        >>> print(Memory("q", np.array([[1, -1, 2]]), 3, True, 2).text().decode(), end="")
        // q: 1 x 3 values of 3 bits, 2 in each word
        39
        02
        """
        shape = " x ".join(map(str, self.values.shape))
        head = f"// {self.name}: {shape} values of {self.bits} bits, {self.lanes} in each word\n"
        return head.encode() + b"".join(map(self._lines, self.values))

    def _lines(self, case: NDArray[Any]) -> bytes:
        if case.size == 0:
            return b""
        rows = case.reshape(-1, case.shape[-1]).astype(np.int32)
        rows = np.pad(rows, ((0, 0), (0, -rows.shape[1] % self.lanes)))
        bits = (rows[..., None] >> np.arange(self.bits, dtype=np.int32) & 1).astype(np.uint8)
        words = bits.reshape(-1, self.lanes * self.bits)
        words = np.pad(words, ((0, 0), (0, -words.shape[1] % 4)))
        nibbles = words.reshape(len(words), -1, 4) @ np.array([1, 2, 4, 8], np.uint8)
        lines = np.pad(_DIGITS[nibbles[:, ::-1]], ((0, 0), (0, 1)), constant_values=ord("\n"))
        return lines.tobytes()
