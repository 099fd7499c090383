"""From the `quantization` section to a turbo decoder's arithmetic, with defaults and warnings."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fec._quantizer import Quantizer, full_scale
from fec._settings import SettingError
from fec._turbo import widths
from fec._turbo.code import TurboCode
from fec._turbo.parts import FixedPoint
from fec._turbo.settings import DecoderKeys, QuantizationKeys
from fec._turbo.trellis import Trellis

_FINEST_LOG_MAP_STEP = Fraction(1, 256)


def default_step(llr_bits: int) -> Fraction:
    """The LLR step of a format that gives none. docs/turbo.md has the measurements."""
    measured = {2: "2", 3: "1.25", 4: "0.625", 5: "0.375", 6: "0.25", 7: "0.125"}
    return Fraction(
        measured.get(llr_bits, max(Fraction(16, 2 ** (llr_bits - 1)), _FINEST_LOG_MAP_STEP))
    )


def _correction_table(word: QuantizationKeys, quantizer: Quantizer) -> tuple[int, ...]:
    """ln(1 + exp(-d)) in steps, to the nearest, up to its first zero."""
    if word.correction is not None:
        return word.correction
    assert quantizer.step is not None
    if quantizer.step < _FINEST_LOG_MAP_STEP:
        ((key, value),) = quantizer.resolved.items()
        problem = f"should be at least {_FINEST_LOG_MAP_STEP} for the table of log-map"
        raise SettingError(f"quantization.{key}", value, problem)
    step, table = float(quantizer.step), list[int]()
    while not table or table[-1]:
        table.append(math.floor(math.log1p(math.exp(-len(table) * step)) / step + 0.5))
    return tuple(table)


def fixed_point(
    code: TurboCode, trellis: Trellis, keys: DecoderKeys, word: QuantizationKeys
) -> tuple[Quantizer, FixedPoint, dict[str, Any], str, list[str]]:
    quantizer, symbols = word.quantizer(default_step(word.llr_bits)), keys.extrinsic == "symbol"
    extrinsic_bits = word.extrinsic_bits or min(word.llr_bits + 2, 16)
    table = _correction_table(word, quantizer) if keys.algorithm == "log-map" else (0,)
    assert keys.scale is not None
    arithmetic = FixedPoint(
        scale=keys.scale,
        rounds=word.scale_rounding == "nearest",
        llr_limit=quantizer.limit,
        extrinsic_limit=full_scale(extrinsic_bits),
        from_likeliest=word.extrinsic_reference == "likeliest",
        metric_bits=word.metric_bits or 0,
        modulo=word.normalization == "modulo",
        posterior_bits=word.posterior_bits,
        table=table,
    )
    bounds = widths.bounds(trellis, code.tails, arithmetic, symbols)
    safe, safe_posterior = (
        bounds.safe_metric_bits(arithmetic.modulo),
        bounds.posterior.bit_length() + 1,
    )
    metric_bits, warnings = word.metric_bits or safe, []
    if metric_bits < safe:
        fault = "wrap" if arithmetic.modulo else "saturate"
        warnings.append(f"state metrics of {metric_bits} bits can {fault}; {safe} bits never do")
    if word.posterior_bits is not None and word.posterior_bits < safe_posterior:
        warnings.append(
            f"posteriors of {word.posterior_bits} bits can wrap; {safe_posterior} bits never do"
        )
    ((step_key, step),) = quantizer.resolved.items()
    lengths = f"{word.llr_bits}/{extrinsic_bits}/{metric_bits} bits"
    summary = f"{lengths}, {word.normalization}, {step_key} {step}"
    if keys.algorithm == "log-map" and quantizer.samples and word.correction is None:
        warnings.append(
            "the table of log-map takes a sample of 1 for an LLR of 1, which holds only where the "
            "noise variance is 2; give llr_step, or your design's table as correction"
        )
    if keys.algorithm == "log-map" and not any(table):
        warnings.append("the table of log-map is all 0, so this is max-log-map")
    elif keys.algorithm == "log-map" and len(table) <= 33:
        summary += f", correction = {list(table)}"
    resolved = word.resolved() | {"extrinsic_bits": extrinsic_bits, "metric_bits": metric_bits}
    if symbols:
        resolved.setdefault("extrinsic_reference", "symbol-00")
    arithmetic = replace(arithmetic, metric_bits=metric_bits)
    return quantizer, arithmetic, resolved | quantizer.resolved, summary, warnings
