"""From checked LDPC settings to a decoder's parts. What makes no sense together is refused here."""

from collections.abc import Mapping
from fractions import Fraction
from math import floor
from typing import Any

from fec._ldpc.code import LdpcCode
from fec._ldpc.decoder import LdpcDecoder
from fec._ldpc.parts import (
    Arithmetic,
    FixedMinSum,
    FixedPoint,
    FloatingPoint,
    FloatMinSum,
    Rule,
    SumProduct,
)
from fec._ldpc.settings import DecoderKeys, QuantizationKeys
from fec._quantizer import Quantizer, full_scale
from fec._settings import SettingError, plain, spelling
from fec._spec import Family

_HALF = Fraction(1, 2)

# Keys that belong to one algorithm, with their defaults there.
_OWN_KEYS: dict[str, tuple[str, object]] = {
    "decoder.scale": ("normalized-min-sum", Fraction(7, 8)),
    "decoder.offset": ("offset-min-sum", _HALF),
    "quantization.scale_rounding": ("normalized-min-sum", "floor"),
}


def default_step(app_bits: int, message_bits: int, llr_bits: int) -> Fraction:
    """The LLR step of a format that gives none. docs/ldpc.md has the measurements."""
    bits = max(min(message_bits, app_bits - 2, llr_bits + 1), 3)
    measured = {3: "2.5", 4: "1.25", 5: "0.75", 6: "0.375"}
    return Fraction(measured.get(bits, Fraction(16, 2 ** (bits - 1))))


def _applies(key: str, decoder: Mapping[str, Any]) -> bool:
    algorithm = spelling(decoder.get("algorithm", DecoderKeys.model_fields["algorithm"].default))
    return key not in _OWN_KEYS or _OWN_KEYS[key][0] == algorithm


def _refuse_nonsense(decoder: DecoderKeys, word: QuantizationKeys | None) -> None:
    given = {f"decoder.{key}": value for key, value in decoder.resolved().items()}
    given |= {f"quantization.{key}": v for key, v in (word.resolved() if word else {}).items()}
    for key, (owner, _) in _OWN_KEYS.items():
        if key in given and owner != decoder.algorithm:
            raise SettingError(key, given[key], f"it is for {owner}, not for {decoder.algorithm}")
        if key in given and "quantization.table" in given:
            problem = "quantization.table takes its place; give only one of the two"
            raise SettingError(key, given[key], problem)
    if decoder.early_stop == "pass-parity" and decoder.schedule != "layered":
        problem = f"it needs the layered schedule; with {decoder.schedule}, use syndrome"
        raise SettingError("decoder.early_stop", decoder.early_stop, problem)
    if word is None:
        return
    if decoder.algorithm == "sum-product":
        problem = "it needs `quantization: float`; the min-sum algorithms are bit-true"
        raise SettingError("decoder.algorithm", decoder.algorithm, problem)
    if word.store == "applied" and decoder.schedule == "flooding":
        problem = "it needs the layered schedule, as flooding saturates only the whole sum"
        raise SettingError("quantization.store", word.store, problem)
    if word.app_bits is not None and word.app_bits < word.llr_bits:
        problem = f"should be at least llr_bits, which is {word.llr_bits}"
        raise SettingError("quantization.app_bits", word.app_bits, problem)


def _with_defaults(keys: Any, section: str, algorithm: str) -> Any:
    missing = {
        name: default
        for key, (owner, default) in _OWN_KEYS.items()
        for own_section, name in [key.split(".")]
        if own_section == section and owner == algorithm and getattr(keys, name) is None
    }
    return keys.model_copy(update=missing)


def _magnitude_table(
    decoder: DecoderKeys, word: QuantizationKeys, limit: int, largest_q: int, step: Fraction
) -> tuple[int, ...]:
    """T[m], up to the m from which it stays the same. `limit` is a message's full scale."""
    domain = range(1 + (limit if word.clamp == "before-scale" else largest_q))
    if word.table is not None:
        if word.clamp == "before-scale" and max(word.table) > limit:
            problem = f"its entries should be at most {limit}, the full scale of message_bits"
            raise SettingError("quantization.table", list(word.table), problem)
        table = [word.table[min(m, len(word.table) - 1)] for m in domain]
    elif decoder.scale is not None:
        top, bottom = decoder.scale.as_integer_ratio()
        rounding = bottom if word.scale_rounding == "nearest" else 0
        table = [(2 * top * m + rounding) // (2 * bottom) for m in domain]
    else:
        offset = floor((decoder.offset or 0) / step + _HALF)
        table = [max(m - offset, 0) for m in domain]
    table = [min(entry, limit) for entry in table]
    while len(table) > 1 and table[-1] == table[-2]:
        table.pop()
    return tuple(table)


def _fixed_point(
    decoder: DecoderKeys, word: QuantizationKeys
) -> tuple[Quantizer, FixedMinSum, FixedPoint, dict[str, Any], str, list[str]]:
    app_bits = word.app_bits or word.llr_bits
    message_bits = word.message_bits or max(app_bits - 2, 2)
    quantizer = word.quantizer(default_step(app_bits, message_bits, word.llr_bits))
    assert quantizer.step is not None
    app_limit, limit = full_scale(app_bits), full_scale(message_bits)
    q_limit = full_scale(word.q_bits) if word.q_bits else None
    table = _magnitude_table(decoder, word, limit, app_limit + limit, quantizer.step)

    ((step_key, step),) = quantizer.resolved.items()
    summary = f"{word.llr_bits}/{app_bits}/{message_bits} bits, {step_key} {step}"
    warnings = [] if any(table) else ["every check message is 0, so the decoder corrects nothing"]
    if decoder.offset is not None:
        offset = floor(decoder.offset / quantizer.step + _HALF)
        summary += f", integer offset {offset}"
        if offset == 0:
            warnings.append(f"offset {plain(decoder.offset)} rounds to 0 at {step_key} {step}")
    elif len(table) <= 33 and table != tuple(range(len(table))):
        summary += f", T = {list(table)}"
    resolved = word.resolved() | {"app_bits": app_bits, "message_bits": message_bits}
    return (
        quantizer,
        FixedMinSum(table, decoder.scale),
        FixedPoint(app_limit, limit, q_limit, word.store == "applied"),
        resolved | quantizer.resolved,
        summary,
        warnings,
    )


def _lower(code: LdpcCode, decoder: DecoderKeys, word: QuantizationKeys | None) -> LdpcDecoder:
    _refuse_nonsense(decoder, word)
    if word is None or word.table is None:
        decoder = _with_defaults(decoder, "decoder", decoder.algorithm)
        word = word and _with_defaults(word, "quantization", decoder.algorithm)
    rule: Rule
    arithmetic: Arithmetic
    resolved: dict[str, Any] | str
    if word is None:
        quantizer, arithmetic, resolved, numbers = Quantizer(), FloatingPoint(), "float", "float"
        rule = FloatMinSum(float(decoder.scale or 1), float(decoder.offset or 0))
        rule = SumProduct() if decoder.algorithm == "sum-product" else rule
        warnings: list[str] = []
    else:
        quantizer, rule, arithmetic, resolved, numbers, warnings = _fixed_point(decoder, word)
    keys = decoder.resolved()
    details = [f"{key} {keys[key]}" for key in ("scale", "offset") if key in keys]
    title = f"{decoder.schedule} {decoder.algorithm}"
    return LdpcDecoder(
        code=code,
        settings={"decoder": keys, "quantization": resolved},
        summary=", ".join([title, *details, f"{decoder.iterations} iterations", numbers]),
        warnings=tuple(warnings),
        half_iterations=2 * decoder.iterations,
        quantizer=quantizer,
        schedule=decoder.schedule,
        rule=rule,
        arithmetic=arithmetic,
        stop=decoder.early_stop,
    )


FAMILY = Family("ldpc", DecoderKeys, QuantizationKeys, _lower, _applies)
