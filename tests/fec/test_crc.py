"""The CRCs against check values from outside."""

import binascii

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fec import _crc

# Of the text 123456789: from py3gpp 0.6.0, and for 8 the catalogued value of CRC-8/LTE.
CHECKS = {"24A": 0xCDE703, "24B": 0x23EF52, "24C": 0xF48279, "16": 0x31C3}
CHECKS |= {"11": 0x5CA, "8": 0xEA, "6": 0x15}


def check_of(name, data):
    bits = np.unpackbits(np.frombuffer(data, np.uint8))
    return int("".join(map(str, _crc.named(name).attach(bits)[len(bits) :])), 2)


@pytest.mark.parametrize("name", CHECKS)
def test_check_values(name):
    assert check_of(name, b"123456789") == CHECKS[name]


@given(st.binary(min_size=1, max_size=40))
def test_16_is_the_standard_librarys(data):
    assert check_of("16", data) == binascii.crc_hqx(data, 0)


@pytest.mark.parametrize("name", CHECKS)
def test_a_block_passes_and_any_single_error_fails(name):
    crc = _crc.named(name)
    block = crc.attach(np.random.default_rng(0).integers(0, 2, 50, np.uint8))
    assert crc.passes(block)
    assert not crc.passes(block ^ np.eye(len(block), dtype=np.uint8)).any()
