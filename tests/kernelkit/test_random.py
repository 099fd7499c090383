"""The counter-based generator."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from feclab._ends import MessageSource, random_messages
from kernelkit import model
from kernelkit.kernel import Stage
from kernelkit.random import Origin, Purpose
from tests.support import EVERY_BACKEND, backend, run


@pytest.mark.parametrize(
    ("rounds", "expected"),
    [(7, "5f6fb709 0d893f64 4f121f81 4f730a48"), (10, "6627e8d5 e169c58d bc57ac4c 9b00dbd8")],
)
def test_philox_gives_the_known_answers_of_random123(rounds, expected):
    words = model.philox([[0]] * 4, 0, rounds)
    assert " ".join(f"{word[0]:08x}" for word in words) == expected


def test_philox_takes_its_counter_and_key_in_the_published_order():
    counter = [[0x243F6A88], [0x85A308D3], [0x13198A2E], [0x03707344]]
    words = model.philox(counter, 0x299F31D0_A4093822, rounds=10)
    assert [word[0] for word in words] == [0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1]


@given(
    seed=st.integers(0, 2**64 - 1),
    stream=st.integers(0, 2**16 - 1),
    snr=st.integers(0, 2**25 - 1),
    purpose=st.sampled_from(Purpose),
    frame=st.integers(0, 2**48 - 1),
    position=st.integers(0, 999),
)
def test_each_part_of_the_address_has_bits_of_its_own(seed, stream, snr, purpose, frame, position):
    block = 16 * (position // 64) + position % 16
    counter = [[block], [frame % 2**32], [frame >> 32 | stream << 16], [snr | purpose << 25]]
    drawn = model.draw(Origin(seed, stream, snr), purpose, [frame], 1000).ravel()
    assert drawn[position] == model.philox(counter, seed)[position // 16 % 4][0]


@pytest.mark.parametrize("fields", [(2**64, 0, 0), (-1, 0, 0), (0, 2**16, 0), (0, 0, 2**25)])
def test_an_address_that_does_not_fit_is_refused(fields):
    with pytest.raises(ValueError, match="does not fit"):
        Origin(*fields)


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_the_kernels_draw_the_models_words(name):
    origin, first = Origin(2**64 - 3, 2**16 - 1, 2**25 - 2), 2**47 + 2**32 - 2
    stage = Stage(MessageSource(288), {"message": ..., **origin.values(Purpose.MESSAGE, first)})
    got = run(stage, 5, backend(name))["message"]
    np.testing.assert_array_equal(got, random_messages(origin, first + np.arange(5), 288))


def test_the_radius_has_the_right_tail_beyond_six_sigma():
    words = np.unique(np.geomspace(1, 2**32 - 1, 2000).astype(np.uint32) - 1)
    radius, _, _ = model.gaussian_pair(words, np.zeros_like(words), np.float32(1))
    np.testing.assert_allclose(stats.rayleigh.sf(radius), (words + 0.5) / 2**32, rtol=2e-5)
    assert radius[0] > 6.7


def test_the_largest_word_gives_a_radius_of_zero_and_no_nan():
    words = np.uint32(2**32 - 1 - np.arange(1000))
    radius, _, _ = model.gaussian_pair(words, words, np.float32(1))
    assert radius[0] == 0 and (np.abs(radius) < 1e-3).all()
