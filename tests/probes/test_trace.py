import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fec
from fec._probed import Tracing
from tests.probes.formats import CODE, FORMATS, decoder, received, task
from tests.support import backend, emulated_gpu, run


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *((name, "cpu") for name in FORMATS),
        ("rtl", "sm_86"),
        pytest.param("rtl", "cuda", marks=pytest.mark.gpu),
    ],
)
def test_the_kernels_trace_equals_the_models(name, unit):
    spec, (_, soft) = task(name).decoder, received(name, 13)
    tracing = Tracing(spec)
    rows = run(tracing.stage(spec.stage(soft, ..., ...), ...), 13, backend(unit))
    got = tracing.traces.split(rows["probe_trace"])
    for signal, expected in spec.model_trace(soft).items():
        np.testing.assert_array_equal(got[signal], expected, signal)


@pytest.mark.parametrize("name", ["plain", "flooding"])
def test_each_iterations_posteriors_are_those_of_a_decoder_that_ends_there(name):
    _, soft = received(name, 9)
    out = decoder(name).decode(soft, trace=True)
    for limit in range(1, 11):
        ran = out.iterations >= limit
        shorter = decoder(name, iterations=limit).decode(soft)
        assert np.array_equal(out.trace["posterior"][ran, limit - 1], shorter.posterior[ran])
        assert not out.trace["posterior"][~ran, limit - 1].any()


def test_edges_are_numbered_as_the_manual_says():
    out = decoder("plain").decode(received("plain", 1)[1][0], trace=True)
    first_rows = fec.code(**CODE).parity_check[:24].indices.reshape(24, -1)
    expected = out.trace["channel"][first_rows.T.ravel()]
    assert np.array_equal(out.trace["q"][0, : first_rows.size], expected)


def test_no_frames_give_empty_arrays():
    out = decoder("plain").decode(np.zeros((0, 576)), trace=True)
    assert (out.bits.shape, out.trace["posterior"].shape) == ((0, 288), (0, 10, 576))


def test_an_endless_trace_is_refused():
    long = fec.decoder(fec.code(**CODE | {"n": 2304, "rate": "5/6"}), iterations=10_000)
    with pytest.raises(ValueError, match="lower `iterations`"):
        long.decode(np.zeros((20, 2304)), trace=True)


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.sampled_from([np.int8, np.int64, np.float64]))
def test_quantized_input_skips_the_quantizer(seed, dtype):
    whole = np.random.default_rng(seed).integers(-63, 64, (3, 576))
    got = decoder("plain").decode(whole.astype(dtype), quantized=True, trace=True)
    assert np.array_equal(got.trace["channel"], whole)
    assert np.array_equal(got.posterior, decoder("plain").decode(whole * 0.625).posterior)


@pytest.mark.parametrize(
    ("value", "problem"),
    [
        (0.5, r"llr\[1, 7\] is 0.5, and with llr_bits = 7 should be a whole number from -63 to 63"),
        (-64, "raise -64 to -63"),
        (100, "extend their sign"),
        (np.inf, "is inf"),
    ],
)
def test_what_no_quantizer_gives_is_refused(value, problem):
    llr = np.zeros((2, 576), type(value))
    llr[1, 7] = value
    with pytest.raises(ValueError, match=problem):
        decoder("plain").decode(llr, quantized=True)


def test_a_float_decoder_has_no_quantized_input():
    with pytest.raises(ValueError, match="needs a decoder with `quantization`"):
        decoder("float").decode(np.zeros(576), quantized=True)


def test_integers_that_may_be_a_capture_draw_a_warning():
    with pytest.warns(UserWarning, match="quantized=True"):
        decoder("plain").decode(np.full(576, 5))


def test_cupy_arrays_give_a_cupy_trace():
    whole = task("rtl").decoder.quantizer(received("rtl", 3)[1])
    expected = decoder("rtl").decode(whole, quantized=True, trace=True).trace
    with emulated_gpu() as cupy:
        got = decoder("rtl").decode(cupy.asarray(whole), quantized=True, trace=True).trace
        for name, values in expected.items():
            assert np.array_equal(cupy.asnumpy(got[name]), values)
