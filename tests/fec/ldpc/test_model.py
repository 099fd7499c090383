"""The NumPy model against docs/arithmetic.md, copied out one number at a time."""

import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from fec import _families
from fec._ldpc.parts import FloatMinSum, SumProduct
from tests.fec.ldpc.cases import lowered, random_code, random_settings, random_soft

HALF = Fraction(1, 2)


def sat(bits, x):
    return max(1 - 2 ** (bits - 1), min(2 ** (bits - 1) - 1, x))


def step_of(word):
    return Fraction(str(word.get("llr_step") or word["sample_step"]))


def t_of(m, keys, word):
    if "table" in word:
        return word["table"][min(m, len(word["table"]) - 1)]
    if "scale" in keys:
        nearest = word.get("scale_rounding") == "nearest"
        return math.floor(Fraction(str(keys["scale"])) * m + nearest * HALF)
    return max(m - math.floor(Fraction(str(keys.get("offset", 0))) / step_of(word) + HALF), 0)


def check_rule(q, keys, word):
    bits, new = word["message_bits"], []
    for j in range(len(q)):
        others = q[:j] + q[j + 1 :]
        m = [abs(x) if word["clamp"] == "after-scale" else sat(bits, abs(x)) for x in others]
        magnitude = sat(bits, t_of(min(m), keys, word))
        new.append(-magnitude if sum(x < 0 for x in others) % 2 else magnitude)
    return new


def by_the_page(rows, soft, keys, word):
    """The posteriors and the iterations of one frame."""
    with np.errstate(over="ignore"):
        scaled = [float(x * np.float32(float(1 / step_of(word)))) for x in soft]
    channel = [round(sat(word["llr_bits"], x)) for x in scaled]
    app, r = list(channel), [[0] * len(row) for row in rows]

    def is_odd(row):
        return sum(app[n] < 0 for n in row) % 2

    for iteration in range(1, keys["iterations"] + 1):
        total, read_odd = list(channel), False
        for i, row in enumerate(rows):
            read_odd |= is_odd(row)
            q = [sat(word.get("q_bits", 99), app[n] - r[i][j]) for j, n in enumerate(row)]
            r[i] = check_rule(q, keys, word)
            for j, n in enumerate(row):
                total[n] += r[i][j]
                if keys["schedule"] == "layered":
                    app[n] = sat(word["app_bits"], q[j] + r[i][j])
                if word["store"] == "applied":
                    r[i][j] = sat(word["message_bits"], app[n] - q[j])
        if keys["schedule"] == "flooding":
            app = [sat(word["app_bits"], x) for x in total]
        going_on = {"syndrome": any(map(is_odd, rows)), "pass-parity": read_odd, "none": True}
        if not going_on[keys["early_stop"]]:
            return app, iteration
    return app, keys["iterations"]


@settings(max_examples=2 * settings().max_examples)
@given(seed=st.integers(0, 2**32))
def test_the_model_follows_the_page(seed):
    random = Random(seed)
    code = random_code(random, sizes=(1, 2, 5))
    keys, word = random_settings(random, floats=0)
    note(f"{code.name}\n{keys}\n{word}")
    soft = random_soft(random, code.n, 3)
    rows = [np.flatnonzero(row).tolist() for row in code.graph.matrix().toarray()]
    out = _families.lower(code, keys, word).model(soft)
    expected = [by_the_page(rows, frame, keys, word) for frame in soft]
    assert list(zip(out.posterior.tolist(), out.iterations.tolist(), strict=True)) == expected
    assert (out.bits == (out.posterior[:, : code.k] < 0)).all()


def test_the_worked_row_of_the_page():
    decoder = lowered(quantization={"llr_bits": 7, "message_bits": 5, "store": "applied"})
    q = decoder.arithmetic.difference(np.array([61, -20, -63, 9]), np.array([-4, -2, 3, 2]))
    new = decoder.rule(q)
    app = decoder.arithmetic.saturate(q + new)
    assert (new.tolist(), app.tolist()) == ([6, -6, -6, 13], [63, -24, -63, 20])
    assert decoder.arithmetic.stored(new, q, app).tolist() == [-2, -6, 3, 13]


def test_the_scale_is_an_exact_decimal():
    decoder = lowered(quantization={"llr_bits": 10, "message_bits": 8}, scale=0.7)
    assert (decoder.rule(np.array([90, 90])).tolist(), math.floor(0.7 * 90)) == ([63, 63], 62)


@pytest.mark.parametrize("degree", [2, 3, 7, 22])
def test_sum_product_is_the_tanh_rule(degree):
    q = np.random.default_rng(degree).normal(2, 4, (500, degree)).astype(np.float32)
    tanh = np.tanh(q.astype(np.float64) / 2)
    expected = 2 * np.arctanh(tanh.prod(1, keepdims=True) / tanh)
    np.testing.assert_allclose(SumProduct()(q), expected, rtol=1e-5, atol=2e-6)


def test_float_min_sum_takes_the_least_of_the_others():
    q = np.float32([4, -1, -3, 0.25])
    assert FloatMinSum(scale=0.5)(q).tolist() == [0.125, -0.125, -0.125, 0.5]
    assert FloatMinSum(offset=0.5)(q).tolist() == [0, 0, 0, 0.5]
