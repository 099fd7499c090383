"""Faults that users of other simulators have met."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from channels import Snr
from fec._settings import SettingError
from feclab._link import replay, simulate
from kernelkit.targets import CUDA_TARGETS, NEON, cpu_targets
from tests.fec.ldpc.cases import MIN_SUMS, SEVEN_FIVE, lowered, task_of
from tests.support import backend, decode, encode

FLOAT_DECODERS = [
    ("float", {"algorithm": algorithm, "schedule": schedule, "early_stop": "none"})
    for algorithm in (*MIN_SUMS, "sum-product")
    for schedule in ("layered", "flooding")
]
FIXED_DECODERS = [
    (SEVEN_FIVE, {}),
    (SEVEN_FIVE, {"schedule": "flooding"}),
    (SEVEN_FIVE, {"algorithm": "offset-min-sum"}),
    ({"llr_bits": 7, "message_bits": 5, "sample_step": 0.125}, {"algorithm": "min-sum"}),
]


def test_llrs_that_are_all_zero_give_half_the_bits_wrong():
    task = task_of(lowered(quantization=SEVEN_FIVE | {"llr_step": 1000}))
    tally = simulate(task, Snr("ebn0", 2000), 0, 500, backend("cpu"))
    assert stats.binomtest(tally.bit_errors, 500 * 288, 0.5).pvalue > 0.001


def test_ties_of_a_coarse_quantizer_count_as_in_the_closed_form():
    task = task_of(lowered(quantization=SEVEN_FIVE | {"llr_step": 4}, iterations=0))
    tally = simulate(task, Snr("ebn0", 2000), 0, 5000, backend("cpu"))
    mean = 2 * 10**0.2  # of an LLR at rate 1/2; its variance is twice that
    llr = stats.norm(mean, (2 * mean) ** 0.5)
    # An LLR within half a step of 0 decides for bit 0, whatever was sent.
    ber = (llr.cdf(-2) + llr.cdf(2)) / 2
    assert stats.binomtest(tally.bit_errors, 5000 * 288, ber).pvalue > 0.001


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_ebn0_uses_the_true_rate(modulation):
    decoder = lowered({"standard": "wifi-ldpc", "n": 648, "rate": "5/6"})
    task, bits = task_of(decoder, modulation), {"bpsk": 1, "qpsk": 2}[modulation]
    assert task.noise(Snr("ebn0", 0)).sigma == pytest.approx((648 / (2 * 540)) ** 0.5)
    assert task.noise(Snr("esn0", 0)).sigma == pytest.approx((bits / 2) ** 0.5)
    esn0_db = Snr("ebn0", 0).esn0_db(Fraction(5, 6), task.channel)
    assert esn0_db == pytest.approx(10 * np.log10(bits * 5 / 6))


@pytest.mark.parametrize(("word", "keys"), FLOAT_DECODERS + FIXED_DECODERS, ids=str)
def test_a_high_snr_gives_no_errors(word, keys):
    decoder = lowered(quantization=word, **keys)
    for modulation, db in itertools.product(("bpsk", "qpsk"), (10, 20, 40, 100)):
        task = task_of(decoder, modulation)
        assert simulate(task, Snr("ebn0", 1000 * db), 0, 200, backend("cpu")).bit_errors == 0


@pytest.mark.parametrize(("word", "keys"), FLOAT_DECODERS, ids=str)
def test_float_decoders_stay_finite(word, keys):
    decoder = lowered(quantization=word, iterations=200, **keys)
    rng = np.random.default_rng(0)
    message = rng.integers(0, 2, (4, 288))
    signs = 1 - 2.0 * encode(decoder.code, message, backend("cpu"))
    sound = signs * [[4], [1e30], [np.inf], [3e38]]
    contradictory = rng.choice([-np.inf, -1e30, 0, 1e30, np.inf], (4, 576))
    out = decode(decoder, np.float32([*sound, *contradictory]), backend("cpu"))
    assert np.isfinite(out.posterior).all() and (out.iterations == 200).all()
    assert (out.bits[:4] == message).all()


def test_infinity_quantizes_to_full_scale():
    soft = np.resize(np.float32([np.inf, -np.inf, 3e38, -1e30]), (1, 576))
    posterior = decode(lowered(iterations=0), soft, backend("cpu")).posterior
    assert posterior[0, :4].tolist() == [63, -63, 63, -63]


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_bit_0_is_sent_as_a_positive_value(modulation):
    task = task_of(lowered(), modulation)
    message, soft = replay(task, Snr("ebn0", 100_000), range(8), backend("cpu"))
    assert 0.4 < message.mean() < 0.6
    assert ((soft < 0) == encode(task.code, message, backend("cpu"))).all()


@pytest.mark.parametrize("schedule", ["layered", "flooding", "vertical"])
@pytest.mark.parametrize("algorithm", [*MIN_SUMS, "sum-product", "lambda-min"])
@pytest.mark.parametrize("store", ["computed", "applied"])
def test_every_combination_has_a_kernel_or_is_refused_at_once(schedule, algorithm, store):
    refused = schedule != "layered" and store == "applied"
    table = "map" if algorithm in MIN_SUMS else "correction"
    for bits in range(2, 17):
        word = {"llr_bits": bits, "store": store}
        if refused:
            with pytest.raises(SettingError, match="it needs"):
                lowered(quantization=word, schedule=schedule, algorithm=algorithm)
            continue
        decoder = lowered(quantization=word, schedule=schedule, algorithm=algorithm)
        for target in (cpu_targets()[0], NEON, CUDA_TARGETS[0]):
            assert f" {table}(L m)" in decoder.kernel(target).source
