"""The elementary functions: their stated error bounds, and the same bits on every back end."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from kernelkit import model
from kernelkit.kernel import Stage
from tests.kernelkit.recipes import Snippet
from tests.support import EVERY_BACKEND, backend, require_fit, run

COUNT = 64 * 2048
POSITIVE = np.float32([*np.geomspace(2e-38, 3e38, COUNT // 2), *np.linspace(0.5, 2, COUNT // 2)])
UNIT = np.linspace(0, 1, COUNT, dtype=np.float32)
EXPONENTS, TURNS = 160 * UNIT - 80, 2 * UNIT - 1
FUNCTIONS = Snippet(
    """team.each(64 / kWordLanes, [&](int item) {
      const int at = item * kWordLanes;
      const auto x = [&](int row) { return load<Floats>(args.x[0] + 64 * row + at); };
      const auto turned = sincos(x(3));
      const Floats y[] = {log(x(0)), log1p(x(1)), exp(x(2)), turned.sine, turned.cosine};
      for (int row = 0; row < 5; ++row) store(args.y[0] + 64 * row + at, y[row]);
    });""",
    x=4 * 64,
    y=5 * 64,
)


def test_the_error_bounds_hold():
    positive, unit, exponents, turns = (np.float64(x) for x in (POSITIVE, UNIT, EXPONENTS, TURNS))
    sine, cosine = model.sincos(TURNS)
    np.testing.assert_allclose(model.log(POSITIVE), np.log(positive), rtol=4e-7)
    np.testing.assert_allclose(model.log1p(UNIT), np.log1p(unit), rtol=0, atol=4e-7)
    np.testing.assert_allclose(model.exp(EXPONENTS), np.exp(exponents), rtol=4e-7)
    np.testing.assert_allclose(sine, np.sin(turns * np.pi / 2), rtol=0, atol=1e-6)
    np.testing.assert_allclose(cosine, np.cos(turns * np.pi / 2), rtol=0, atol=1e-6)


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_the_kernels_give_the_models_bits(name):
    inputs = [x[::16].reshape(-1, 64) for x in (POSITIVE, UNIT, EXPONENTS, TURNS)]
    got = run(Stage(FUNCTIONS, {"x": np.hstack(inputs), "y": ...}), len(inputs[0]), backend(name))
    functions = (model.log, model.log1p, model.exp)
    expected = [f(x) for f, x in zip(functions, inputs, strict=False)] + [*model.sincos(inputs[3])]
    np.testing.assert_array_equal(got["y"].view(np.int32), np.hstack(expected).view(np.int32))


def test_nvrtc_does_not_put_its_own_functions_in_their_place():
    listing = require_fit(FUNCTIONS, "sm_86").listing
    assert "-0.17243" in listing and "MUFU" not in listing  # a coefficient of our log


FLOATS = st.floats(2.0**-20, 2.0**20, width=32) | st.floats(-(2.0**20), -(2.0**-20), width=32)


@given(FLOATS, FLOATS, FLOATS)
@example(1 + 2.0**-12, 1 + 2.0**-12, 2.0**-60)  # just above a tie, which float64 rounds to the tie
def test_the_models_fma_rounds_once(a, b, c):
    exact, got = Fraction(a) * Fraction(b) + Fraction(c), model.fma(a, b, c)
    for side in (-np.inf, np.inf):
        neighbour = np.nextafter(got, np.float32(side))
        assert abs(Fraction(float(got)) - exact) <= abs(Fraction(float(neighbour)) - exact)
