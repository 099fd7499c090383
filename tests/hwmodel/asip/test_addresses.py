from itertools import islice

import numpy as np
import pytest

from fec._families import build_code
from fec._turbo.interleavers import table
from hwmodel.asip.addresses import AddressGenerator, generators
from tests.hwmodel.asip.chips import couples, lte


def check(code, expected):
    forward, inverse = generators(build_code(code))
    assert list(forward) == expected
    assert [expected[address] for address in inverse] == list(range(len(expected)))
    return forward, inverse


def test_the_qpp_generators_give_every_lte_interleaver_and_its_inverse():
    periods = {}
    for k, (f1, f2) in table("lte").items():
        forward, inverse = check(lte(k), [(f1 * j + f2 * j * j) % k for j in range(k)])
        assert forward.steps == (2 * f2 % k,)
        periods[k] = len(inverse.steps)
    assert len(periods) == 188
    assert periods.pop(5184) == 3
    assert set(periods.values()) <= {1, 2, 4, 8}


def test_the_arp_generators_give_every_wimax_interleaver_and_its_inverse():
    assert len(table("wimax")) == 17
    for n, (p0, p1, p2, p3) in table("wimax").items():
        offsets = (0, n // 2 + p1, p2, n // 2 + p3)
        made = check(couples(2 * n), [(p0 * j + offsets[j % 4] + 1) % n for j in range(n)])
        assert all(len(generator.steps) <= 4 for generator in made)


@pytest.mark.parametrize("code", [lte(5184), couples(1920)])
@pytest.mark.parametrize("first", [1, 243, 721])
def test_a_generator_can_start_at_a_sub_block(code, first):
    for whole, part in zip(
        generators(build_code(code)), generators(build_code(code), first), strict=True
    ):
        assert list(islice(part, 200)) == list(whole)[first : first + 200]


def test_an_irregular_interleaver_needs_a_step_for_each_address():
    addresses = np.random.default_rng(1).permutation(101)
    generator = AddressGenerator.of(addresses, 2)
    assert (len(generator.steps), list(generator)) == (101, addresses.tolist())
