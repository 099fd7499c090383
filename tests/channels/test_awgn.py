"""The AWGN channel."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from channels import ChannelSettings, Snr, awgn, uncoded_ber
from fec import _families
from feclab._link import simulate
from feclab._task import Task
from kernelkit import model
from kernelkit.kernel import Stage
from kernelkit.random import Origin, Purpose
from tests.support import EVERY_BACKEND, backend, run
from tests.support.running import pack

BPSK, HALF = ChannelSettings(), Fraction(1, 2)
SNR = Snr("esn0", -1250)
ORIGIN = Origin(0x0123456789ABCDEF, 3, SNR.code)
FRAME = 2**40 + 5
NOISE = awgn.Noise.at(SNR, HALF, BPSK, samples=False)


def received(sent, noise, first, name="cpu", origin=ORIGIN):
    values = {"sent": pack(sent), "soft": ..., "sigma": noise.sigma, "scale": noise.scale}
    stage = Stage(awgn.Awgn(sent.shape[1]), values | origin.values(Purpose.NOISE, first))
    return run(stage, len(sent), backend(name))["soft"][:, : sent.shape[1]]


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_the_known_answer(name):
    """Stored results rest on these bits. If they must change, raise awgn.REVISION."""
    soft = received(np.zeros((1, 576)), NOISE, FRAME, name)[0, [0, 16, 33, 575]]
    assert awgn.REVISION == 1
    assert soft.astype(">f4").tobytes().hex(" ", 4) == "4097fe04 bfcb3900 3fc91725 40607ee3"


def test_the_known_answer_follows_from_the_equations():
    counter = [[0], [5], [2**8 | 3 << 16], [1 << 24 | 2**24 - 1250 | 1 << 25]]
    first, second = (int(word[0]) for word in model.philox(counter, ORIGIN.seed)[:2])
    radius = math.sqrt(-2 * math.log((first + 0.5) / 2**32))
    angle = math.pi * ((second % 2**23) / 2**23 - 0.5 + (second >> 31))
    variance = 1 / (2 * 10**-0.125)
    samples = 1 + variance**0.5 * radius * np.array([math.cos(angle), math.sin(angle)])
    soft = received(np.zeros((1, 576)), NOISE, FRAME)[0, [0, 16]]
    np.testing.assert_allclose(soft, 2 * samples / variance, atol=1e-5)


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_the_kernels_equal_the_model(name):
    sent, first = np.random.default_rng(0).integers(0, 2, (40, 576)), 2**32 - 20
    expected = awgn.transmit(sent, NOISE, ORIGIN, first + np.arange(40))
    np.testing.assert_array_equal(received(sent, NOISE, first, name), expected)


@pytest.fixture(scope="module")
def unit_noise():
    return received(np.zeros((8000, 576)), awgn.Noise(np.float32(1), np.float32(1)), 0) - 1


def test_the_noise_is_normal(unit_noise):
    edges = np.r_[-np.inf, np.linspace(-4.5, 4.5, 91), np.inf]
    expected = np.diff(stats.norm.cdf(edges)) * unit_noise.size
    assert stats.chisquare(np.histogram(unit_noise, edges)[0], expected).pvalue > 0.001


def test_positions_frames_and_snrs_are_uncorrelated(unit_noise):
    between = np.corrcoef(unit_noise.T) - np.eye(576)
    assert np.abs(between).max() * 8000**0.5 < 5.5  # the largest of 165,600 normal values
    assert abs((unit_noise[1:] * unit_noise[:-1]).mean()) * unit_noise.size**0.5 < 4
    unit = awgn.Noise(np.float32(1), np.float32(1))
    other = received(np.zeros((8000, 576)), unit, 0, origin=Origin(ORIGIN.seed, 3, SNR.code + 1))
    assert abs((unit_noise * (other - 1)).mean()) * unit_noise.size**0.5 < 4


def uncoded(modulation, k=1000):
    code = _families.build_code({"standard": "uncoded", "k": k})
    return Task(code, ChannelSettings(modulation=modulation), _families.lower(code, {}, "float"), 1)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize(("db", "frames"), [(-5, 1000), (0, 1000), (6, 10_000), (11, 400_000)])
def test_uncoded_ber_is_the_closed_form(modulation, db, frames):
    """At 11 dB an error takes noise beyond five sigma."""
    task = uncoded(modulation)
    ber = stats.norm.sf((2 * 10 ** (db / 10)) ** 0.5)
    errors = simulate(task, Snr("ebn0", 1000 * db), 0, frames, backend("cpu")).bit_errors
    low, high = stats.binom.interval(0.999, 1000 * frames, ber)
    assert low <= errors <= high
    assert uncoded_ber(task.channel, db) == pytest.approx(ber)


def test_qpsk_has_half_the_symbol_energy_for_each_bit():
    errors = simulate(uncoded("qpsk"), Snr("esn0", 3000), 0, 1000, backend("cpu")).bit_errors
    low, high = stats.binom.interval(0.999, 10**6, stats.norm.sf(10**0.15))
    assert low <= errors <= high


@pytest.mark.parametrize("name", ["sm_86", pytest.param("cuda", marks=pytest.mark.gpu)])
def test_an_uncoded_link_counts_alike_on_a_gpu(name):
    batch = (uncoded("bpsk"), Snr("ebn0", 4000), 0, 30)
    assert simulate(*batch, backend(name)) == simulate(*batch, backend("cpu"))
