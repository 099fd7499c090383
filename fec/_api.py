"""Codes and decoders for Python programs. They launch the same kernels as a sweep."""

import sys
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fec import _families
from fec._ldpc import files
from fec._ldpc.code import LdpcCode
from fec._probed import Tracing
from fec._quantizer import Quantizer
from fec._spec import CodeSpec, Decoded, DecoderSpec
from kernelkit.kernel import Rows, Stage, packed_stride
from kernelkit.selection import backend_for

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Code:
    """A code of `k` information bits and `n` sent bits. `fec.code` makes one."""

    def __init__(self, spec: CodeSpec) -> None:
        self._spec = spec

    def __repr__(self) -> str:
        return f"<{self._spec.name}>"

    @property
    def n(self) -> int:
        return self._spec.n

    @property
    def k(self) -> int:
        return self._spec.k

    @property
    def parity_check(self) -> "csr_array[np.uint8]":
        """H of an LDPC code."""
        return self._ldpc("parity_check").parity_check()

    @property
    def information_positions(self) -> NDArray[np.int64]:
        """The column of H that holds each of the k message bits."""
        spec = self._ldpc("information_positions")
        return spec.columns_of(spec.information[: spec.k])

    @property
    def sent_positions(self) -> NDArray[np.int64]:
        """The column of H that each of the n sent bits comes from."""
        spec = self._ldpc("sent_positions")
        return spec.columns_of(spec.sent)

    def write_alist(self, path: str | PathLike[str]) -> None:
        """Write H to an alist file, which does not say which bits are sent."""
        Path(path).write_bytes(files.alist(self._ldpc("write_alist").parity_check()))

    def _ldpc(self, member: str) -> LdpcCode:
        if not isinstance(self._spec, LdpcCode):
            raise AttributeError(f"{self._spec.name} has no {member}; only LDPC codes do")
        return self._spec

    def encode(self, bits: Any) -> Any:
        """Zeros and ones of shape (frames, k), to (frames, n). One frame may be given as (k,)."""
        xp, given = _as_frames(bits, "bits", self.k, "k")
        if not bool(((given == 0) | (given == 1)).all()):
            raise ValueError("bits should be 0 or 1")
        flat = given.reshape(-1, self.k)
        sent = _rows(xp, len(flat), self._spec.arguments["sent"])
        backend_for(given).run([self._spec.stage(_pack(xp, flat), sent)], len(flat))
        return _unpack(xp, sent, self.n).reshape(*given.shape[:-1], self.n)


class Decoder:
    """A decoder of one code. `fec.decoder` makes one."""

    def __init__(self, spec: DecoderSpec) -> None:
        self._spec = spec

    def __repr__(self) -> str:
        return f"<decoder of {self._spec.code.name}: {self._spec.summary}>"

    def decode(self, llr: Any, *, quantized: bool = False, trace: bool = False) -> Decoded:
        """Decode real LLRs of shape (frames, n) or (n,). A positive LLR means bit 0.

        With `sample_step` the values are received samples, +-1 without noise. With `quantized`
        they are the integers that follow the quantizer, such as a capture from a chip.
        With `trace`, the result holds every inner signal of every iteration.
        """
        spec, n = self._spec, self._spec.code.n
        xp, given = _as_frames(llr, "llr", n, "n")
        if bool(xp.isnan(given).any()):
            raise ValueError("llr holds NaN")
        if quantized:
            _check_quantized(given, spec.quantizer)
        elif doubt := _doubt(given, spec.quantizer):
            warnings.warn(doubt, stacklevel=2)
        out = decode(spec, xp, given.reshape(-1, n), quantized=quantized, trace=trace)

        def shaped(array: Any) -> Any:
            return array.reshape(given.shape[:-1] + array.shape[1:])

        signals = out.trace and {name: shaped(x) for name, x in spec.arranged(out).items()}
        return Decoded(shaped(out.bits), shaped(out.iterations), shaped(out.posterior), signals)


def decode(
    spec: DecoderSpec, xp: Any, values: Any, *, quantized: bool = False, trace: bool = False
) -> Decoded:
    """Run the kernel on checked values, (frames, n). The trace is as the probes wrote it."""
    frames, signals = len(values), None
    soft, bits, halves, posterior = (
        _rows(xp, frames, kind) for kind in spec.arguments.values() if isinstance(kind, Rows)
    )
    with np.errstate(over="ignore"):
        soft[:, : spec.code.n] = values
    stage = spec.stage(soft, bits, halves, posterior)
    if quantized:
        stage = Stage(stage.recipe, {**stage.values, "inverse_step": 1})
    if trace:
        tracing = Tracing(spec)
        signals = _rows(xp, frames, tracing.traces.row)
        stage = tracing.stage(stage, signals)
    if frames:
        backend_for(values).run([stage], frames)
    return Decoded(
        _unpack(xp, bits, spec.code.k),
        (halves / 2 if spec.counts_halves else halves // 2)[:, 0],
        posterior[:, : spec.posterior_length],
        tracing.traces.split(signals) if trace else None,
    )


def _doubt(given: Any, quantizer: Quantizer) -> str | None:
    if bool((given == 1).any() & ((given == 0) | (given == 1)).all()):
        return "llr holds only 0 and 1, like bits; an LLR is positive for 0, negative for 1"
    if given.dtype.kind in "iu" and quantizer.step not in (None, 1):
        return (
            "llr holds integers, which are taken as real values and divided by the step; pass"
            " quantized=True if they are quantized already, or floats if they are not"
        )
    return None


def _check_quantized(given: Any, quantizer: Quantizer) -> None:
    if quantizer.is_float:
        raise ValueError(
            "quantized=True needs a decoder with `quantization`, and this one is float"
        )
    values, limit = given.astype(np.float64), quantizer.limit
    unfit = values != values.clip(-limit, limit).round()
    if bool(unfit.any()):
        where = tuple(map(int, np.unravel_index(unfit.argmax().item(), given.shape)))
        value = given[where].item()
        hint = ""
        if value == -limit - 1:
            hint = f"; the range is symmetric, so raise {value} to {-limit} first"
        elif limit < value <= 2 * limit + 1 and not bool((values < 0).any()):
            hint = "; if these are raw two's complement words, extend their sign first"
        raise ValueError(
            f"llr{list(where)} is {value}, and with llr_bits = {limit.bit_length() + 1} should be"
            f" a whole number from {-limit} to {limit}{hint}"
        )


def code(**keys: Any) -> Code:
    """The code that these keys of a sweep's `code` section name.

    `parity_check=H` takes a SciPy or NumPy matrix in place of `standard` or `file`.

    >>> code(standard="wimax-ldpc", n=2304, rate="1/2")
    <WiMAX LDPC (2304, 1152)>
    """
    return Code(_families.build_code(keys))


def decoder(code: Code, *, quantization: Mapping[str, Any] | str = "float", **keys: Any) -> Decoder:
    """A decoder from the keys of a sweep's `decoder` and `quantization` sections.

    >>> import fec
    >>> wifi = fec.code(standard="wifi-ldpc", n=648, rate="1/2")
    >>> llr = 4.0 - 8.0 * wifi.encode(np.ones((2, wifi.k)))
    >>> out = fec.decoder(wifi, quantization={"llr_bits": 7}).decode(llr)
    >>> bool(out.bits.all()), out.iterations.tolist()
    (True, [1, 1])
    """
    if not isinstance(code, Code):
        raise TypeError(f"code should come from fec.code, and is a {type(code).__name__}")
    spec = _families.lower(code._spec, keys, quantization)
    for message in spec.warnings:
        warnings.warn(message, stacklevel=2)
    return Decoder(spec)


def _as_frames(values: Any, name: str, length: int, symbol: str) -> tuple[Any, Any]:
    """The array module, NumPy or CuPy, and the values as its array."""
    xp = sys.modules["cupy"] if backend_for(values).name == "cuda" else np
    array = xp.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} should hold real numbers, not {array.dtype}")
    if array.ndim == 0 or array.shape[-1] != length:
        raise ValueError(
            f"{name} has shape {array.shape}, and should be (frames, {symbol} = {length})"
        )
    return xp, array


def _rows(xp: Any, frames: int, kind: Rows) -> Any:
    return xp.zeros((frames, kind.stride), kind.dtype)


def _pack(xp: Any, bits: Any) -> Any:
    stride = packed_stride(bits.shape[1])
    padded = xp.zeros((len(bits), 32 * stride), np.uint8)
    padded[:, : bits.shape[1]] = bits
    return xp.packbits(padded.ravel(), bitorder="little").view(np.uint32).reshape(-1, stride)


def _unpack(xp: Any, words: Any, count: int) -> Any:
    bits = xp.unpackbits(words.ravel().view(np.uint8), bitorder="little")
    return bits.reshape(len(words), 32 * words.shape[1])[:, :count]
