"""From checked LDPC settings to a decoder's parts."""

from fractions import Fraction
from math import exp, floor, log1p
from typing import Any

import numpy as np

from fec._ldpc import combinations
from fec._ldpc.code import LdpcCode
from fec._ldpc.decoder import LdpcDecoder
from fec._ldpc.parts import (
    Arithmetic,
    BoxPlus,
    FixedMinSum,
    FixedPoint,
    FloatingPoint,
    FloatMinSum,
    LambdaMin,
    Rule,
    SumProduct,
)
from fec._ldpc.settings import DecoderKeys, QuantizationKeys
from fec._quantizer import Quantizer, full_scale
from fec._settings import SettingError, plain
from fec._spec import Family
from kernelkit.model import flush

_HALF = Fraction(1, 2)

# Keys that belong to one algorithm, with their defaults there.
_OWN_KEYS: dict[str, tuple[str, object]] = {
    "decoder.scale": ("normalized-min-sum", Fraction(7, 8)),
    "decoder.offset": ("offset-min-sum", _HALF),
    "decoder.minima": ("lambda-min", 3),
    "quantization.scale_rounding": ("normalized-min-sum", "floor"),
}


def default_step(app_bits: int, message_bits: int, llr_bits: int) -> Fraction:
    """The LLR step of a format that gives none. docs/ldpc.md has the measurements."""
    bits = max(min(message_bits, app_bits - 2, llr_bits + 1), 3)
    measured = {3: "2.5", 4: "1.25", 5: "0.75", 6: "0.375"}
    return Fraction(measured.get(bits, Fraction(16, 2 ** (bits - 1))))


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
    return _trimmed([min(entry, limit) for entry in table])


def _trimmed(table: list[int]) -> tuple[int, ...]:
    while len(table) > 1 and table[-1] == table[-2]:
        table.pop()
    return tuple(table)


def _box_plus(word: QuantizationKeys, limit: int, largest_q: int, step: Fraction) -> BoxPlus:
    """`limit` is a message's full scale."""
    largest = largest_q if word.clamp == "after-scale" else min(limit, largest_q)
    table = list(word.correction or ())
    while word.correction is None and len(table) <= 2 * largest and table[-1:] != [0]:
        table.append(floor(log1p(exp(-len(table) * step)) / step + 0.5))
    return BoxPlus(_trimmed(table[: 2 * largest + 1]), largest, limit)


def _layer_order(code: LdpcCode, given: str | tuple[int, ...] | None) -> tuple[int, ...] | None:
    """None for the code's own order."""
    degrees = [len(layer) for layer in code.graph.layers]
    natural = tuple(range(len(degrees)))
    named = {
        "natural": natural,
        "reverse": natural[::-1],
        "rising-degree": tuple(sorted(natural, key=lambda layer: degrees[layer])),
        "falling-degree": tuple(sorted(natural, key=lambda layer: -degrees[layer])),
    }
    order = given if isinstance(given, tuple) else named[given or "natural"]
    if tuple(sorted(order)) != natural:
        problem = f"should list each layer of {code.name} once, from 0 to {natural[-1]}"
        if missing := set(natural) - set(order):
            problem += f"; it lacks {min(missing)}"
        raise SettingError("decoder.layer_order", list(order), problem)
    return None if order == natural else order


def _fixed_point(
    decoder: DecoderKeys, word: QuantizationKeys
) -> tuple[Quantizer, FixedMinSum | BoxPlus, FixedPoint, dict[str, Any], str, list[str]]:
    app_bits = word.app_bits or word.llr_bits
    message_bits = word.message_bits or max(app_bits - 2, 2)
    quantizer = word.quantizer(default_step(app_bits, message_bits, word.llr_bits))
    assert quantizer.step is not None
    app_limit, limit = full_scale(app_bits), full_scale(message_bits)
    q_limit = full_scale(word.q_bits) if word.q_bits else None

    ((step_key, step),) = quantizer.resolved.items()
    summary = f"{word.llr_bits}/{app_bits}/{message_bits} bits, {step_key} {step}"
    resolved = word.resolved() | {"app_bits": app_bits, "message_bits": message_bits}
    resolved |= quantizer.resolved
    arithmetic = FixedPoint(app_limit, limit, q_limit, word.store == "applied")
    if decoder.algorithm in combinations.JOINING:
        largest_q = min(q_limit or app_limit + limit, app_limit + limit)
        rule = _box_plus(word, limit, largest_q, quantizer.step)
        summary += f", C = {list(rule.correction)}" if len(rule.correction) <= 33 else ""
        flat = f"the correction is constant at {step_key} {step}, so the rule is plain min-sum"
        return quantizer, rule, arithmetic, resolved, summary, [] if rule.correction[1:] else [flat]

    table = _magnitude_table(decoder, word, limit, app_limit + limit, quantizer.step)
    warnings = [] if any(table) else ["every check message is 0, so the decoder corrects nothing"]
    if decoder.offset is not None:
        offset = floor(decoder.offset / quantizer.step + _HALF)
        summary += f", integer offset {offset}"
        if offset == 0:
            warnings.append(f"offset {plain(decoder.offset)} rounds to 0 at {step_key} {step}")
    elif len(table) <= 33 and table != tuple(range(len(table))):
        summary += f", T = {list(table)}"
    return quantizer, FixedMinSum(table, decoder.scale), arithmetic, resolved, summary, warnings


def _lower(code: LdpcCode, decoder: DecoderKeys, word: QuantizationKeys | None) -> LdpcDecoder:
    combinations.refuse_nonsense(code, decoder, word)
    if word is None or word.table is None:
        decoder = _with_defaults(decoder, "decoder", decoder.algorithm)
        word = word and _with_defaults(word, "quantization", decoder.algorithm)
    rule: Rule
    arithmetic: Arithmetic
    resolved: dict[str, Any] | str
    if word is None:
        quantizer, arithmetic, resolved, numbers = Quantizer(), FloatingPoint(), "float", "float"
        rule = FloatMinSum(float(decoder.scale or 1), float(decoder.offset or 0))
        rule = SumProduct() if decoder.algorithm in combinations.JOINING else rule
        warnings: list[str] = []
    else:
        quantizer, rule, arithmetic, resolved, numbers, warnings = _fixed_point(decoder, word)
    if decoder.minima is not None:
        assert isinstance(rule, SumProduct | BoxPlus)
        rule = LambdaMin(decoder.minima, rule)
    keys = decoder.resolved()
    threshold: int | float | None = None
    if decoder.message_stop is not None and isinstance(arithmetic, FixedPoint):
        assert quantizer.step
        threshold = min(floor(decoder.message_stop / quantizer.step), arithmetic.app_limit)
        numbers += f", integer threshold {threshold}"
        if threshold == arithmetic.app_limit:
            warnings.append(f"no posterior can pass message_stop {keys['message_stop']}")
    elif decoder.message_stop is not None:
        threshold = flush(np.array(float(decoder.message_stop), np.float32)).item()
    shown = ("scale", "offset", "minima", "double_diagonals", "message_stop")
    details = [f"{key} {keys[key]}" for key in shown if key in keys]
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
        layer_order=_layer_order(code, decoder.layer_order),
        differential=decoder.double_diagonals == "differential" and bool(code.graph.all_repeats),
        threshold=threshold,
    )


FAMILY = Family("ldpc", DecoderKeys, QuantizationKeys, _lower, combinations.applies)
