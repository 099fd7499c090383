"""The Python interface of `fec`."""

import numpy as np
import pytest
from scipy import sparse

import fec
from tests.fec.ldpc.cases import SEVEN_FIVE, SMALL
from tests.support import assert_same, emulated_gpu

CODE = fec.code(**SMALL)
MESSAGE = np.random.default_rng(0).integers(0, 2, (6, CODE.k))
NOISE = np.random.default_rng(1).normal(0, 0.6, (6, CODE.n))


@pytest.fixture(scope="module")
def llr():
    return 5 * (1 - 2.0 * CODE.encode(MESSAGE) + NOISE)


@pytest.fixture(scope="module")
def decoder():
    return fec.decoder(CODE, iterations=10, scale=0.875, quantization=SEVEN_FIVE)


@pytest.mark.parametrize(("word", "kind"), [(SEVEN_FIVE, "i"), ("float", "f")])
def test_a_noisy_round_trip(llr, word, kind):
    out = fec.decoder(CODE, quantization=word).decode(llr)
    assert ((llr[:, : CODE.k] < 0) != MESSAGE).any() and (out.bits == MESSAGE).all()
    assert (out.posterior.shape, out.posterior.dtype.kind) == ((6, CODE.n), kind)
    assert out.iterations.shape == (6,) and 1 < out.iterations.max() < 10


def test_the_parity_check_matrix_is_sparse():
    assert sparse.issparse(CODE.parity_check) and CODE.parity_check.shape == (288, 576)


def test_any_batch_shape_layout_and_type(llr, decoder):
    whole = decoder.decode(llr)
    assert_same(decoder.decode(np.asfortranarray(llr)), whole)
    assert_same(decoder.decode(llr.tolist()), whole)
    assert (decoder.decode(llr[2]).posterior == whole.posterior[2]).all()
    assert decoder.decode(llr.reshape(2, 3, -1)).bits.shape == (2, 3, CODE.k)
    assert decoder.decode(llr[:0]).bits.shape == (0, CODE.k)
    assert CODE.encode(MESSAGE[:0]).shape == (0, CODE.n)
    assert (CODE.encode(MESSAGE[0].astype(bool)) == CODE.encode(MESSAGE)[0]).all()


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        (np.zeros((2, 575)), ValueError, r"\(2, 575\).*n = 576"),
        (np.full(576, np.nan), ValueError, "NaN"),
        (np.zeros(576, complex), TypeError, "complex"),
        (1.0, ValueError, "shape"),
    ],
)
def test_bad_llrs_are_refused(decoder, given, error, message):
    with pytest.raises(error, match=message):
        decoder.decode(given)


def test_bits_in_place_of_llrs_draw_a_warning(decoder):
    with pytest.warns(UserWarning, match="like bits"):
        decoder.decode(CODE.encode(MESSAGE))


def test_only_bits_encode():
    with pytest.raises(ValueError, match="0 or 1"):
        CODE.encode(1 - 2 * MESSAGE)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"iteration": 5}, "iterations"),
        ({"algorithm": "min-sum", "scale": 0.5}, "normalized-min-sum"),
        ({"quantization": {"llr_bits": 17}}, "16"),
        ({"quantization": {"llr_bits": 7, "app_bits": 6}}, "at least llr_bits"),
        ({"quantization": {"llr_bits": 7, "llr_step": 1, "sample_step": 1}}, "not both"),
        ({"quantization": {"llr_bits": 7, "table": [0, 16]}}, "at most 15"),
        ({"scale": 0.5, "quantization": {"llr_bits": 7, "table": [0, 1]}}, "only one"),
    ],
)
def test_bad_settings_say_what_would_be_right(keys, message):
    with pytest.raises(ValueError, match=message):
        fec.decoder(CODE, **keys)


def test_a_size_that_does_not_exist_names_the_nearest():
    with pytest.raises(ValueError, match="960 and 1056"):
        fec.code(standard="wimax-ldpc", n=1000, rate="1/2")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"quantization": {"llr_bits": 2}}, "every check message is 0"),
        ({"algorithm": "offset-min-sum", "offset": 0.1, "quantization": SEVEN_FIVE}, "rounds to 0"),
    ],
)
def test_settings_without_effect_draw_a_warning(keys, message):
    with pytest.warns(UserWarning, match=message):
        fec.decoder(CODE, **keys)


def check_device_arrays(cupy, llr, decoder):
    words, out = CODE.encode(cupy.asarray(MESSAGE)), decoder.decode(cupy.asarray(llr))
    assert (words.get() == CODE.encode(MESSAGE)).all()
    on_host = fec.Decoded(out.bits.get(), out.iterations.get(), out.posterior.get())
    assert_same(on_host, decoder.decode(llr))


def test_cupy_in_gives_cupy_out_on_an_emulated_gpu(llr, decoder):
    with emulated_gpu() as cupy:
        check_device_arrays(cupy, llr, decoder)


@pytest.mark.gpu
def test_cupy_in_gives_cupy_out(llr, decoder):
    import cupy

    check_device_arrays(cupy, llr, decoder)
