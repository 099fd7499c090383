"""The cheapest exact code for an integer map given as a table.

A formula is used only after it has been checked against every entry, in the lanes' own arithmetic.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from kernelkit.layout import HALF2, I8, LaneType
from kernelkit.source import Code, Constant
from kernelkit.targets import CpuTarget, CudaTarget, Target


def _function(parameters: str, expression: str) -> Code:
    return Code(f"template <class L> inline L $name({parameters}) {{ return {expression}; }}")


# For any function `map`; see `signed_map_constants`.
SIGNED_MAP: dict[str, Constant] = {
    "sign_of": _function("L x", "x"),
    "signed_map": _function("L m, L sign", "kk::with_sign(map(m), sign)"),
}


def map_constants(
    name: str,
    table: Sequence[int],
    slope: Fraction | None,
    target: Target,
    lane: LaneType,
    *,
    compact: bool = False,
) -> dict[str, Constant] | None:
    """Constants that define the function `name`, with name(m) = table[m] in each lane.

    `slope` is a hint that the table follows a straight line. The result is None if the lanes are
    Half2 and no formula holds. With `compact`, a long lookup is not inlined on a CPU.
    """
    entries = np.asarray(table, np.int64)
    expression = _shift(entries)
    if expression is None and lane == HALF2:
        has_relu = isinstance(target, CudaTarget) and target.arch >= 80
        expression = _half_product(entries, slope, has_relu) if slope else None
        if expression is None:
            return None
    pages = -(-len(table) // target.byte_reach) if isinstance(target, CpuTarget) else 0
    shuffles = pages > 0 and len(table) <= 128 and entries.max() < 256
    if expression is None and slope and not (shuffles and pages <= 2):
        expression = _integer_product(entries, slope)
    constants: dict[str, Constant] = {}
    if expression is None:
        constants[f"k_{name}"] = entries
        by_lanes = "lookup_by_call" if compact and isinstance(target, CpuTarget) else "lookup"
        expression = f"kk::{'lookup_bytes' if shuffles else by_lanes}<k_{name}>(m)"
    constants[name] = _function("L m", expression)
    return constants


def signed_map_constants(
    table: Sequence[int], slope: Fraction | None, target: Target, lane: LaneType
) -> dict[str, Constant] | None:
    """Likewise for `map`, and with it `sign_of(x)` and `signed_map(m, sign)`.

    The latter is table[m] with a sign, which is a `kk::sign_product` of results of the former.
    """
    constants = map_constants("map", table, slope, target, lane)
    one_shuffle = isinstance(target, CpuTarget) and "gfni" in target.features and lane == I8
    if constants is None or not one_shuffle or len(table) > 32:
        return constants and constants | SIGNED_MAP
    half = np.pad(table, (0, 32 - len(table)))
    return constants | {
        "k_signed_map": np.concatenate([half, -half % 256]),
        "sign_of": _function("L x", "kk::sign_at_bit_5(x)"),
        "signed_map": _function("L m, L sign", "kk::lookup_bytes<k_signed_map>(m ^ sign)"),
    }


def _shift(entries: NDArray[np.int64]) -> str | None:
    """max(m - offset, 0)"""
    offset = len(entries) - 1 - int(entries[-1])
    if offset < 0 or not np.array_equal(np.maximum(np.arange(len(entries)) - offset, 0), entries):
        return None
    amount = f"kk::splat<L>({offset})"
    return f"kk::max(m, {amount}) - {amount}" if offset else "m"


def _integer_product(entries: NDArray[np.int64], slope: Fraction) -> str | None:
    m = np.arange(len(entries))
    for shift in range(1, 44):
        factor = -(-slope.numerator * 2**shift // slope.denominator)
        bias = max(int(((entries << shift) - m * factor).max()), 0)
        if np.array_equal((m * factor + bias) >> shift, entries):
            bits = next(bits for bits in (16, 32, 64) if int(m[-1]) * factor + bias < 2**bits)
            if shift < bits:
                return f"kk::multiply_shift<u{bits}, {factor}ull, {bias}ull, {shift}>(m)"
    return None


def _half_product(entries: NDArray[np.int64], slope: Fraction, has_relu: bool) -> str | None:
    """Follows cuda/maps.hpp. Float64 holds each product and sum exactly."""
    if len(entries) > 512:
        return None
    m = np.arange(len(entries), dtype=np.float64)
    nearest = int(np.float16(float(slope)).view(np.uint16))
    factors = {
        bits: float(np.uint16(bits).view(np.float16))
        for bits in range(max(nearest - 2, 0), nearest + 3)
    }
    for bits, factor in factors.items() if has_relu else ():
        if np.array_equal(np.maximum((m * factor + 1023.5).astype(np.float16) - 1024, 0), entries):
            return f"kk::multiply_floor<{bits}>(m)"
    for sixteenths in sorted(range(-256, 17), key=abs):
        bias = np.float16(sixteenths / 16)
        moved = (m + float(bias)).astype(np.float16).astype(np.float64)
        for bits, factor in factors.items():
            if np.array_equal((moved * factor + 1536).astype(np.float16) - 1536, entries):
                return f"kk::multiply_round<{bits}, {int(bias.view(np.uint16))}>(m)"
    return None
