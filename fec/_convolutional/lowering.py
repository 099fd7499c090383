"""The `decoder` and `quantization` sections for convolutional codes, and the decoder they give."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from fec._convolutional.code import MEMORY, STATES, ConvolutionalCode
from fec._convolutional.decoder import ViterbiDecoder
from fec._convolutional.model import Metrics, Traceback
from fec._quantizer import Quantizer, QuantizerSettings
from fec._settings import Name, Section, SettingError, Whole, spelling
from fec._spec import Family

_DEFAULT_OVERLAP = 96
# Keys that describe one pass of a hardware decoder.
_ONE_PASS = (
    "decoder.overlap",
    "decoder.traceback",
    "decoder.traceback_block",
    "decoder.traceback_start",
    "quantization.metric_bits",
    "quantization.normalization",
)
_NEED_TRACEBACK = ("decoder.traceback_block", "decoder.traceback_start")


class DecoderKeys(Section):
    """A key that is None here gets its default, where it applies, in `_with_defaults`."""

    algorithm: Annotated[Literal["viterbi"], Name] = "viterbi"
    tail_biting: Annotated[Literal["exact", "wrap-around"], Name] | None = None
    overlap: Annotated[Whole, Field(ge=0, le=10_000)] | None = None
    traceback: Annotated[Whole, Field(ge=MEMORY, le=1_000_000)] | None = None
    traceback_block: Annotated[Whole, Field(ge=1, le=1_000_000)] | None = None
    traceback_start: Annotated[Literal["best", "zero"], Name] | None = None


class QuantizationKeys(QuantizerSettings):
    metric_bits: Annotated[Whole, Field(ge=2, le=24)] | None = None
    normalization: Annotated[Literal["modulo", "subtract"], Name] | None = None


def default_step(llr_bits: int) -> Fraction:
    """The LLR step of a format that gives none. docs/convolutional.md has the measurements."""
    measured = {2: "4", 3: "2", 4: "1", 5: "0.625"}
    return Fraction(measured.get(llr_bits, Fraction(12, 2 ** (llr_bits - 1))))


def safe_metric_bits(code: ConvolutionalCode, llr_limit: int, normalization: str) -> int:
    """The word length at which no metric wraps or saturates, whatever is received.

    Two survivors differ by no more than two paths that part six steps earlier, and two paths into
    one state by no more than the response to a single 1.
    """
    weights = np.bitwise_count(code.words).astype(np.int64)
    registers = np.arange(STATES)[:, None] << np.arange(MEMORY, 0, -1) & 2 * STATES - 1
    spread = max(weights[registers].sum(1).max(), weights[1 << np.arange(MEMORY + 1)].sum())
    return (int(spread) * llr_limit).bit_length() + (normalization == "modulo")


def _applies(key: str, decoder: Mapping[str, Any]) -> bool:
    if key in _NEED_TRACEBACK and "traceback" not in decoder:
        return False
    return key not in _ONE_PASS or spelling(decoder.get("tail_biting")) != "exact"


def _refuse_nonsense(code: ConvolutionalCode, keys: DecoderKeys, given: Mapping[str, Any]) -> None:
    for key, value in given.items():
        if key in ("decoder.tail_biting", "decoder.overlap") and not code.tail_biting:
            raise SettingError(key, value, f"it is for tail-biting codes, and {code.name} is not")
        if key in _ONE_PASS and keys.tail_biting == "exact":
            problem = (
                "exact tail-biting sums and traces whole paths; use `tail_biting: wrap-around`"
            )
            raise SettingError(key, value, problem)
        if key in _NEED_TRACEBACK and keys.traceback is None:
            raise SettingError(key, value, "it needs `traceback`, the depth, under decoder")


def _with_defaults(code: ConvolutionalCode, keys: DecoderKeys, one_pass: bool) -> DecoderKeys:
    defaults: dict[str, Any] = {}
    if code.tail_biting and (one_pass or keys.tail_biting == "wrap-around"):
        defaults |= {"tail_biting": "wrap-around", "overlap": _DEFAULT_OVERLAP}
    elif code.tail_biting:
        defaults |= {"tail_biting": "exact"}
    if keys.traceback is not None:
        defaults |= {"traceback_block": 1, "traceback_start": "best"}
    return keys.model_copy(update={k: v for k, v in defaults.items() if getattr(keys, k) is None})


def _metrics(
    code: ConvolutionalCode, word: QuantizationKeys, quantizer: Quantizer
) -> tuple[Metrics, list[str]]:
    normalization = word.normalization or "modulo"
    safe = safe_metric_bits(code, quantizer.limit, normalization)
    bits = word.metric_bits or safe
    if bits < word.llr_bits:
        problem = f"should be at least llr_bits, which is {word.llr_bits}; {safe} bits lose nothing"
        raise SettingError("quantization.metric_bits", bits, problem)
    fault = "wrap" if normalization == "modulo" else "saturate"
    warning = f"path metrics of {bits} bits can {fault}; {safe} bits never do"
    return Metrics(normalization, bits), [warning] * (bits < safe)


def _describe(keys: DecoderKeys) -> list[str]:
    parts = {
        "viterbi": True,
        "exact tail-biting": keys.tail_biting == "exact",
        f"wrap-around with overlap {keys.overlap}": keys.overlap is not None,
        f"traceback {keys.traceback} from the {keys.traceback_start} state": keys.traceback,
        f"{keys.traceback_block} bits at a time": keys.traceback_block not in (None, 1),
    }
    return [text for text, shown in parts.items() if shown]


def _lower(
    code: ConvolutionalCode, keys: DecoderKeys, word: QuantizationKeys | None
) -> ViterbiDecoder:
    given = {f"decoder.{key}": value for key, value in keys.resolved().items()}
    given |= {f"quantization.{key}": v for key, v in (word.resolved() if word else {}).items()}
    _refuse_nonsense(code, keys, given)
    keys = _with_defaults(code, keys, any(key in given for key in _ONE_PASS))
    exact = keys.tail_biting == "exact"
    quantizer, metrics, numbers, warnings = Quantizer(), Metrics(), "float", list[str]()
    resolved: dict[str, Any] | str = "float"
    if word is not None:
        quantizer = word.quantizer(default_step(word.llr_bits))
        resolved, numbers = word.resolved() | quantizer.resolved, f"{word.llr_bits} bits"
        if not exact:
            metrics, warnings = _metrics(code, word, quantizer)
            resolved |= {"metric_bits": metrics.bits, "normalization": metrics.normalization}
            numbers = f"{word.llr_bits}/{metrics.bits} bits, {metrics.normalization}"
        ((step_key, step),) = quantizer.resolved.items()
        numbers += f", {step_key} {step}"
    traceback = None
    if keys.traceback and keys.traceback_block:
        traceback = Traceback(keys.traceback, keys.traceback_block, keys.traceback_start == "best")
    return ViterbiDecoder(
        code=code,
        settings={"decoder": keys.resolved(), "quantization": resolved},
        summary=", ".join([*_describe(keys), numbers]),
        warnings=tuple(warnings),
        half_iterations=2,
        quantizer=quantizer,
        metrics=metrics,
        exact=exact,
        overlap=keys.overlap or 0,
        traceback=traceback,
    )


FAMILY = Family("convolutional", DecoderKeys, QuantizationKeys, _lower, _applies)
