"""Constellations, demappers, interleavers and fading: the kernel, its model and the equations."""

import hashlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import logsumexp

from channels import ChannelSettings, Noise, Snr, build, symbols
from channels.constellations import CONSTELLATIONS
from channels.interleaver import places
from kernelkit.random import Origin
from tests.support import CPU_NAMES, backend, cross_compile, require_fit, run
from tests.support.running import pack

ORIGIN = Origin(0x0123456789ABCDEF, 3, Snr("esn0", -1250).code)
FIRST = 2**32 - 3
# Modulation, demapper, interleaver, coherence (0 for none) and n. Most end in a partial symbol.
CASES = {
    "8psk": ("8psk", "exact", "row-column", 5, 331),
    "64qam": ("64qam", "exact", "none", 1, 1021),
    "16qam": ("16qam", "max-log", "random", 48, 514),
    "256qam": ("256qam", "exact", "none", 0, 512),
    "bpsk": ("bpsk", "max-log", "random", "frame", 97),
    "qpsk": ("qpsk", "max-log", "row-column", 17, 511),
    "tiny": ("256qam", "max-log", "row-column", 2, 9),
}


def keys(modulation, demapper, interleaver, coherence):
    fading = {"model": "rayleigh", "coherence_symbols": coherence} if coherence else {}
    return ChannelSettings(
        modulation=modulation, demapper=demapper, interleaver=interleaver, **fading
    )


def link(case, ebn0_db=8, frames=6, samples=False):
    *section, n = case
    section = keys(*section)
    noise = Noise.at(Snr("ebn0", 1000 * ebn0_db), section.rate(n, n), section, samples)
    sent = np.random.default_rng(n).integers(0, 2, (frames, n), np.uint8)
    return build(section, n), (sent, noise, ORIGIN, FIRST + np.arange(frames))


def received(channel, sent, noise, name="cpu"):
    stage = channel.stage(pack(sent), ..., noise, ORIGIN, FIRST)
    return run(stage, len(sent), backend(name))["soft"][:, : channel.n]


def standard_points(modulation):
    """The labels, and their points at unit mean energy, as TS 38.211 and DVB-S2 give them."""
    count = CONSTELLATIONS[modulation].bits
    labels = np.arange(2**count)[:, None] >> np.arange(count)[::-1] & 1
    s = 1 - 2 * labels.T
    axis = {
        "qpsk": lambda s: s[0] / 2**0.5,
        "16qam": lambda s: s[0] * (2 - s[2]) / 10**0.5,
        "64qam": lambda s: s[0] * (4 - s[2] * (2 - s[4])) / 42**0.5,
        "256qam": lambda s: s[0] * (8 - s[2] * (4 - s[4] * (2 - s[6]))) / 170**0.5,
    }
    if modulation in axis:
        return labels, axis[modulation](s) + 1j * axis[modulation](s[1:])
    if modulation == "bpsk":
        return labels, s[0] + 0j
    return labels, np.exp(1j * np.pi / 4 * (np.array([1, 0, 4, 5, 2, 7, 3, 6]) - 0.5))


@pytest.mark.parametrize(
    ("case", "name"),
    [
        *((case, "cpu") for case in CASES),
        *zip(("8psk", "64qam", "16qam"), CPU_NAMES[1:], strict=False),
        *((case, "sm_86") for case in ("8psk", "64qam", "16qam")),
        *(pytest.param(case, "cuda", marks=pytest.mark.gpu) for case in CASES),
    ],
)
def test_the_kernel_equals_the_model(case, name):
    for ebn0_db in (-100, -5, 8, 20, 100):
        channel, given = link(CASES[case], ebn0_db)
        got = received(channel, *given[:2], name)
        assert np.isfinite(got).all()
        np.testing.assert_array_equal(got.view(np.uint32), channel.model(*given).view(np.uint32))


def test_the_known_answer():
    """Stored results rest on these bits. If they must change, raise symbols.REVISION."""
    digest = hashlib.sha256()
    for case in CASES.values():
        channel, given = link(case)
        digest.update(channel.model(*given).astype("<f4").tobytes())
    assert (symbols.REVISION, digest.hexdigest()[:16]) == (1, "2947dec64bc31c60")


def test_the_kernel_compiles_for_gpus_and_arm():
    for case, name in zip(CASES.values(), ("sm_75", "sm_80", "sm_90", "sm_120"), strict=False):
        require_fit(link(case)[0], name)
    assert cross_compile(link(CASES["64qam"])[0])


@pytest.mark.parametrize("modulation", CONSTELLATIONS)
def test_the_points_are_the_standards_and_neighbours_differ_in_one_bit(modulation):
    shape, (labels, expected) = CONSTELLATIONS[modulation], standard_points(modulation)
    points = sum(axis * unit for axis, unit in zip(shape.points(labels), (1, 1j), strict=False))
    np.testing.assert_allclose(points / shape.energy**0.5, expected, atol=1e-6)
    distances = abs(points[:, None] - points)
    assert distances[distances > 0].min() == pytest.approx(2)
    neighbours = np.isclose(distances, 2)
    assert set((labels[:, None] != labels).sum(2)[neighbours]) == {1}


@settings(max_examples=60)
@given(
    st.sampled_from(list(CONSTELLATIONS)),
    st.sampled_from(["exact", "max-log"]),
    st.sampled_from(["none", "row-column", "random"]),
    st.sampled_from([0, 1, 3, "frame"]),
    st.integers(1, 150),
    st.integers(-10, 30),
)
def test_the_llrs_are_those_of_a_search_over_all_points(modulation, demapper, order, span, n, snr):
    span = span or int(modulation in ("bpsk", "qpsk"))
    channel, given = link((modulation, demapper, order, span, n), snr)
    labels, points = standard_points(modulation)
    samples = sum(y * unit for y, unit in zip(channel.samples(*given), (1, 1j), strict=False))
    faded = channel.gains(*given[2:])[..., None] * points * channel.constellation.energy**0.5
    logs = -(abs(samples[..., None] - faded) ** 2) / (2 * float(given[1].sigma) ** 2)
    combine = logsumexp if demapper == "exact" else np.max
    llrs = [combine(logs[..., bit == 0], -1) - combine(logs[..., bit == 1], -1) for bit in labels.T]
    expected = np.stack(llrs, -1).reshape(len(logs), -1)[:, np.argsort(channel.places.ravel())[:n]]
    tolerance = 1e-4 + 1e-4 * abs(expected) + 2e-6 * given[1].scale
    tolerance += 0.7 * (abs(expected) > 63) * (demapper == "exact")
    assert (abs(channel.model(*given) - expected) <= tolerance).all()


@pytest.mark.parametrize("case", ["8psk", "64qam", "256qam"])
def test_exact_llrs_give_the_chance_of_their_own_error(case):
    """It holds only if the noise, the gains, the padding and the demapper all agree."""
    channel, (sent, noise, *_) = link(CASES[case], 4, frames=3000)
    llrs = received(channel, sent, noise).astype(np.float64)
    chances = 1 / (1 + np.exp(np.minimum(abs(llrs), 50)))
    for chosen in (slice(None), channel.places[-1, :1]):
        surplus = (((llrs < 0) != sent) - chances)[:, chosen].sum(1)
        assert abs(surplus.mean()) < 4 * stats.sem(surplus)


@pytest.mark.parametrize("case", CASES)
def test_without_noise_the_signs_are_the_bits(case):
    channel, (sent, noise, *_) = link(CASES[case], 100)
    np.testing.assert_array_equal(received(channel, sent, noise) < 0, sent)


def test_samples_are_max_log_llrs_without_the_noise_variance():
    channel, (sent, noise, *_) = link(CASES["16qam"])
    plain = link(CASES["16qam"], samples=True)[1][1]
    samples, llrs = received(channel, sent, plain), received(channel, sent, noise)
    np.testing.assert_allclose(samples, llrs * noise.sigma**2 / 2, rtol=1e-6)
    channel, given = link(("16qam", "max-log", "none", 0, 400), 100, samples=True)
    assert set(abs(channel.model(*given)).round(3).ravel()) == {1, 4}


def test_gains_are_rayleigh_and_last_as_long_as_asked():
    gains = link(("qpsk", "exact", "none", 5, 2006))[0].gains(ORIGIN, np.arange(500))
    assert np.array_equal(gains, np.repeat(gains[:, ::5], 5, axis=1)[:, :1003])
    powers = gains[:, ::5].astype(np.float64) ** 2
    assert stats.kstest(powers.ravel(), "expon").pvalue > 1e-3
    for a, b in ((powers[1:], powers[:-1]), (powers[:, 1:], powers[:, :-1])):
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 4 / a.size**0.5


def test_the_deepest_fades_keep_their_precision():
    words = np.unique(np.geomspace(1, 2**32 - 2**24, 3000).astype(np.uint32)) - 1
    expected = -np.log1p(-(words + 0.5) / 2**32)
    np.testing.assert_allclose(symbols.rayleigh(words) ** 2, expected, rtol=2e-5)


@given(st.sampled_from(["none", "row-column", "random"]), st.integers(1, 999), st.integers(1, 8))
def test_an_interleaver_sends_each_bit_once(name, n, bits):
    table = places(name, n, bits)
    assert n <= table.size < n + bits
    assert np.array_equal(np.sort(table.ravel()), np.arange(table.size))


def test_the_random_interleaver_parts_neighbours():
    symbol = np.argsort(places("random", 2304, 6).ravel()) // 6
    assert (np.diff(symbol) == 0).mean() < 0.01
