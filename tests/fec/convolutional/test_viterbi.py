"""The Viterbi decoder: its kernel against its model, and both against a search of all codewords."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fec
from channels import ChannelSettings, Snr
from fec import _families
from fec._convolutional import decoder as viterbi
from fec._convolutional.lowering import safe_metric_bits
from fec._probed import Tracing
from fec._settings import SettingError
from feclab import _link, _probes
from feclab._task import Task
from hwmodel.memory import memory_bits
from tests.fec.convolutional.test_convolutional_codes import by_equations, code
from tests.feclab.helpers import curves
from tests.support import CPU_NAMES, assert_same, backend, decode, require_fit, run

WIFI, WIMAX, LTE = ("wifi", 101, "3/4"), ("wimax", 11, "2/3"), ("lte", 12, "1/7")
SHORT = ("wifi", 10, "1/2")
# Between them: every lane type, normalization, ending and traceback, and both parities of length.
CASES = {
    "float": (SHORT, {}, "float"),
    "exact": (LTE, {}, {"llr_bits": 3}),
    "exact float": (WIMAX, {}, "float"),
    "exact wide": (WIMAX, {}, {"llr_bits": 16}),
    "wrapping": (WIFI, {"traceback": 12, "traceback_block": 5}, {"llr_bits": 4, "metric_bits": 6}),
    "bytes": (SHORT, {}, {"llr_bits": 4}),
    "saturating": (
        LTE,
        {"overlap": 17, "traceback": 9, "traceback_start": "zero"},
        {"llr_bits": 8, "metric_bits": 8, "normalization": "subtract"},
    ),
    "around": (WIMAX, {"overlap": 30}, {"llr_bits": 6}),
}


def decoder(spec, keys, quantization):
    return _families.lower(code(*spec[:2], rate=spec[2]), keys, quantization)


def received(spec, frames=70, sigma=1.0, seed=0):
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, (frames, spec.k))
    samples = 1 - 2 * by_equations(spec, bits) + sigma * random.normal(size=(frames, spec.n))
    return bits, (2 * samples / sigma**2).astype(np.float32)


def assert_maximum_likelihood(spec, soft, decided):
    """No codeword correlates better with the channel values than the decided one."""
    places = spec.code.turn
    values = spec.mother_values(soft)[:, places].astype(np.float64)
    messages = np.arange(2**spec.code.k)[:, None] >> np.arange(spec.code.k) & 1
    every, own = (
        1 - 2.0 * by_equations(spec.code, b)[:, : len(places)] for b in (messages, decided)
    )
    np.testing.assert_allclose((values * own).sum(1), (values @ every.T).max(1), atol=1e-9, rtol=0)


@pytest.mark.parametrize(
    ("case", "name"),
    [
        *((case, "cpu") for case in CASES),
        *zip(("exact", "saturating", "wrapping"), CPU_NAMES[1:], strict=False),
        *((case, "sm_86") for case in ("exact float", "wrapping", "saturating")),
        *(pytest.param(case, "cuda", marks=pytest.mark.gpu) for case in CASES),
    ],
)
def test_the_kernel_equals_the_model(case, name):
    spec = decoder(*CASES[case])
    soft = received(spec.code)[1]
    soft[0], soft[1], soft[2] = 0, np.sign(soft[1]), np.copysign(np.inf, soft[2])
    soft[3] *= 1e30
    assert_same(decode(spec, soft, backend(name)), spec.model(soft))


@pytest.mark.parametrize("case", ["float", "exact", "exact float", "exact wide", "bytes"])
@pytest.mark.parametrize("sigma", [0.7, 1.5, 4])
def test_the_kernel_equals_brute_force(case, sigma):
    spec = decoder(*CASES[case])
    soft = received(spec.code, 600, sigma)[1] * np.float32(sigma)
    assert_maximum_likelihood(spec, soft, decode(spec, soft, backend("cpu")).bits)


@settings(max_examples=25)
@given(
    st.sampled_from([("wifi", "1/2"), ("wifi", "5/6"), ("wimax", "3/4"), ("lte", "1/3")]),
    st.integers(6, 10),
    st.integers(2, 16),
    st.sampled_from(["modulo", "subtract"]),
    st.integers(0, 1000),
)
def test_safe_metrics_lose_nothing_at_full_scale(kind, k, llr_bits, normalization, seed):
    spec = code(kind[0], k, rate=kind[1], termination="zero-tail")
    spec = _families.lower(spec, {}, {"llr_bits": llr_bits, "normalization": normalization})
    soft = np.sign(received(spec.code, 40, 0.9, seed)[1]) * np.float32(1e9)
    assert not spec.warnings
    assert_maximum_likelihood(spec, soft, spec.model(soft).bits)


def test_safe_metrics_never_wrap_and_shorter_ones_do():
    for standard in ("wifi", "lte"):
        spec = code(standard, 300, termination="zero-tail")
        soft = np.sign(received(spec, 20, 0.5)[1]) * np.float32(1e9)
        for normalization in ("modulo", "subtract"):
            safe = safe_metric_bits(spec, 15, normalization)
            wide, enough, short = (
                _families.lower(
                    spec, {}, {"llr_bits": 5, "metric_bits": bits, "normalization": normalization}
                ).model_trace(soft)["decision"]
                for bits in (24, safe, safe - 1)
            )
            assert np.array_equal(enough, wide)
            assert not np.array_equal(short, wide)


def test_a_traceback_decides_each_bit_from_the_best_path_that_much_later():
    spec = decoder(("wifi", 12, "1/2"), {"traceback": 6}, "float")
    soft = received(spec.code, 200, 1.3)[1]
    decided = spec.model(soft).bits
    messages = np.arange(2**12)[:, None] >> np.arange(12) & 1
    signs = 1 - 2.0 * by_equations(spec.code, messages)
    for bit in range(6):
        seen = 2 * (bit + 7)
        best = (soft[:, :seen] @ signs[:, :seen].T).argmax(1)
        np.testing.assert_array_equal(decided[:, bit], messages[best, bit])
    assert (decided != decoder(("wifi", 12, "1/2"), {}, "float").model(soft).bits).any()


def test_wrap_around_comes_close_to_exact_tail_biting():
    spec = code("lte", 40)
    bits, soft = received(spec, 300, 1.25)
    exact, around, bare = (
        (_families.lower(spec, keys, "float").model(soft).bits != bits).any(1).sum()
        for keys in ({}, {"tail_biting": "wrap-around"}, {"overlap": 0})
    )
    assert 20 < exact <= 1.1 * around < 1.3 * exact < bare


@pytest.mark.parametrize(("case", "name"), [("wrapping", "cpu"), ("float", "sm_86")])
def test_the_kernels_trace_equals_the_models(case, name):
    spec = decoder(*CASES[case])
    tracing, soft = Tracing(spec), received(spec.code, 5)[1]
    rows = run(tracing.stage(spec.stage(soft, ..., ...), ...), 5, backend(name))
    got = tracing.traces.split(rows["probe_trace"])
    assert list(got) == ["channel", "metric", "decision"]
    for signal, expected in spec.model_trace(soft).items():
        np.testing.assert_array_equal(got[signal], expected, signal)


def test_probes_count_what_the_model_sees():
    spec, snr = decoder(*CASES["saturating"]), Snr("ebn0", 2000)
    task = Task(spec.code, ChannelSettings(), spec, seed=2, probes=True)
    tally = _link.simulate(task, snr, 0, 150, backend("cpu"))
    message, soft = _link.replay(task, snr, np.arange(150), backend("cpu"))
    found, metrics = _probes.read(spec, tally), spec.model_trace(soft)["metric"]
    assert found.signals[1].saturated_share == (metrics == 255).mean() > 0
    assert found.fer[-1] == (spec.model(soft).bits != message).any(1).mean() > 0


def test_the_known_counts():
    """Stored results rest on these. If they must change, raise REVISION."""
    errors = []
    for case in CASES.values():
        spec = decoder(*case)
        task = Task(spec.code, ChannelSettings(), spec, seed=1)
        message, soft = _link.replay(task, Snr("ebn0", 1000), np.arange(200), backend("cpu"))
        errors.append(int((decode(spec, soft, backend("cpu")).bits != message).sum()))
    assert (viterbi.REVISION, errors) == (1, [61, 144, 385, 385, 5119, 69, 774, 567])


@pytest.mark.parametrize("case", ["float", "exact", "exact float", "bytes", "around"])
def test_no_errors_at_high_snr_and_chance_without_a_signal(case):
    spec = decoder(*CASES[case])
    for sigma in (0.25, 0.1, 0.01, 1e-15):
        bits, soft = received(spec.code, 200, sigma)
        np.testing.assert_array_equal(decode(spec, soft, backend("cpu")).bits, bits)
    assert 0.45 < (decode(spec, 0 * soft, backend("cpu")).bits != bits).mean() < 0.55


def test_the_python_interface():
    wifi = fec.code(standard="wifi-cc", k=10)
    bits, soft = received(wifi._spec, 3, 0.3)
    out = fec.decoder(wifi).decode(soft)
    assert np.array_equal(out.bits, bits) and np.array_equal(out.posterior, 1 - 2 * bits)
    assert out.iterations.tolist() == [1, 1, 1]
    with pytest.warns(UserWarning, match="metrics of 7 bits can wrap; 8 bits never do"):
        fec.decoder(wifi, quantization={"llr_bits": 4, "metric_bits": 7})


@pytest.mark.parametrize(
    ("case", "name"), [("exact", "sm_75"), ("wrapping", "sm_90"), ("saturating", "sm_120")]
)
def test_the_decoder_fits_a_gpu(case, name):
    require_fit(decoder(*CASES[case]), name)


def test_memory():
    assert memory_bits(decoder(("wifi", 1000, "1/2"), {"traceback": 35}, {"llr_bits": 4})) == 2816


@pytest.mark.parametrize("case", CASES)
def test_resolved_settings_give_the_same_decoder(case):
    spec = decoder(*CASES[case])
    assert decoder(CASES[case][0], *spec.settings.values()) == spec
    assert [decoder(*other) == spec for other in CASES.values()].count(True) == 1


@pytest.mark.parametrize(
    ("spec", "keys", "words", "message"),
    [
        (WIFI, {"overlap": 9}, "float", "for tail-biting codes"),
        (WIFI, {"traceback": 5}, "float", "greater than or equal to 6"),
        (WIFI, {"traceback_block": 8}, "float", "needs `traceback`"),
        (WIFI, {"iterations": 8}, "float", "unknown key"),
        (WIFI, {}, {"llr_bits": 6, "metric_bits": 5}, "at least llr_bits"),
        (LTE, {"tail_biting": "exact", "traceback": 30}, "float", "use `tail_biting: wrap-around`"),
        (LTE, {"tail_biting": "exact"}, {"llr_bits": 4, "metric_bits": 9}, "wrap-around"),
    ],
)
def test_refusals(spec, keys, words, message):
    with pytest.raises(SettingError, match=message):
        decoder(spec, keys, words)


def test_the_exact_curve_of_a_sweep_over_overlaps_runs_once(tmp_path):
    text = """code: {standard: lte-cc, k: 40}
ebn0_db: 1
vary: {decoder.overlap: [8, 16]}
curves: [{label: ML, decoder: {tail_biting: exact}}, {label: chip}]
"""
    assert [curve.task.decoder.overlap for curve in curves(tmp_path, text)] == [0, 8, 16]
