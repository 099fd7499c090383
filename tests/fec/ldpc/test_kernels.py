"""The decoder kernels equal the NumPy model, bit for bit, on every back end."""

from random import Random

import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from fec import _families
from kernelkit.targets import CudaTarget
from tests.fec.ldpc.cases import (
    LARGE,
    SEVEN_FIVE,
    lowered,
    random_code,
    random_settings,
    random_soft,
)
from tests.support import CPU_NAMES, EVERY_BACKEND, assert_same, backend, decode
from tests.support.backends import backend_on
from tests.support.emulator import ORDERS
from tests.support.fake_cupy import FakeCupy

# Each example costs a compile. The profile `explore` draws ten times as many.
EXAMPLES = settings(max_examples=settings().max_examples // 12, phases=[Phase.generate])


def check(decoder, on, random, frames=None):
    group = on.load(decoder).layout.frames
    soft = random_soft(random, decoder.code.n, frames or 2 * group + random.randint(5, 12))
    assert_same(decode(decoder, soft, on), decoder.model(soft))


@pytest.mark.parametrize("name", [*EVERY_BACKEND, "sm_75"])
@EXAMPLES
@given(seed=st.integers(0, 2**32))
def test_random_codes_rules_and_word_lengths(name, seed):
    random = Random(f"{name} {seed}")
    code, (keys, word) = random_code(random), random_settings(random)
    note(f"{code.name}\n{keys}\n{word}")
    check(_families.lower(code, keys, word), backend(name), random)


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_a_standard_code(name):
    check(lowered(), backend(name), Random(1))


@pytest.mark.parametrize("name", [CPU_NAMES[0], "sm_86"])
@pytest.mark.parametrize(
    ("code", "word"),
    [(LARGE, SEVEN_FIVE), ({"standard": "wifi-ldpc", "n": 1944, "rate": "5/6"}, "float")],
)
def test_the_largest_codes(name, code, word):
    check(lowered(code, word), backend(name), Random(2), frames=9)


@pytest.mark.parametrize("order", ORDERS)
def test_the_order_of_threads_makes_no_difference(order):
    check(lowered(), backend("sm_86", order), Random(3))


def test_state_that_does_not_fit_shared_memory_lies_in_the_workspace():
    decoder = lowered(schedule="flooding")
    small = backend_on(FakeCupy(CudaTarget(86, 26 * 1024), memory_bytes=2**20))
    placement = small.load(decoder).placement
    assert placement.shared_bytes > 0 and placement.workspace_bytes > 0
    # So few blocks have room that each takes several groups.
    check(decoder, small, Random(4), frames=130)


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_no_iterations_give_the_quantized_input(name):
    decoder, soft = lowered(iterations=0), random_soft(Random(5), 576, 5)
    got = decode(decoder, soft, backend(name))
    assert (got.posterior == decoder.quantizer(soft)).all() and not got.iterations.any()
