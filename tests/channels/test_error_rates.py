"""Every modulation and model through the whole link, against closed forms and a published curve."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from channels import ChannelSettings, Snr, uncoded_ber
from channels.constellations import CONSTELLATIONS
from fec import _families
from feclab._link import recipes, replay, simulate
from feclab._task import Task
from tests.feclab.helpers import command, curves, read_points, refusal, write
from tests.support import backend

N = 576  # so that all tests share a channel's kernel
WIMAX = {"standard": "wimax-ldpc", "n": N, "rate": "1/2"}
UNCODED = {"standard": "uncoded", "k": N}
FIXED = {"llr_bits": 7, "message_bits": 5, "llr_step": 0.625}
SOUND = {"llr_bits": 6, "app_bits": 8, "message_bits": 6, "llr_step": 0.375}
EVERY_CHANNEL = [(model, name) for model in ("awgn", "rayleigh") for name in CONSTELLATIONS]
BASE = "code: {standard: wimax-ldpc, n: 576, rate: 1/2}\nebn0_db: 2\n"


def task(code, channel, decoder=None, quantization="float", **more):
    code = _families.build_code(code)
    decoder = _families.lower(code, decoder or {}, quantization)
    return Task(code, ChannelSettings(**channel), decoder, seed=1, **more)


def tally(link, ebn0_db, frames):
    return simulate(link, Snr("ebn0", round(1000 * ebn0_db)), 0, frames, backend("cpu"))


@pytest.mark.parametrize(("model", "modulation"), EVERY_CHANNEL)
def test_uncoded_error_rates_follow_the_closed_forms(model, modulation):
    link, frames = task(UNCODED, {"model": model, "modulation": modulation}), 20_000
    for ebn0_db in (-10, 0, 8, 14, 20, 35):
        counts = tally(link, ebn0_db, frames).counters
        expected = float(uncoded_ber(link.channel, ebn0_db)) * N * frames
        # A symbol's errors come together, so the frames give the variance.
        variance = counts["bit_errors_squared"] - counts["bit_errors"] ** 2 / frames
        assert abs(counts["bit_errors"] - expected) <= 4 * max(variance, expected) ** 0.5


@pytest.mark.parametrize("modulation", CONSTELLATIONS)
def test_the_rayleigh_forms_are_the_means_of_the_awgn_ones(modulation):
    awgn, fading = (ChannelSettings(model=m, modulation=modulation) for m in ("awgn", "rayleigh"))
    power_db = np.linspace(-170, 20, 4000)
    power = 10 ** (power_db / 10)
    for ebn0_db in (-20, 5, 30, 60):
        weighted = uncoded_ber(awgn, ebn0_db + power_db) * np.exp(-power) * power
        expected = integrate.trapezoid(weighted, np.log(power))
        assert uncoded_ber(fading, ebn0_db) == pytest.approx(expected, rel=1e-6)


def test_the_awgn_forms_approach_the_textbook_ones():
    for name, bits in (("16qam", 4), ("64qam", 6), ("256qam", 8)):
        size = 2**bits
        nearest = 4 / bits * (1 - size**-0.5) * stats.norm.sf((3 * bits * 100 / (size - 1)) ** 0.5)
        assert uncoded_ber(ChannelSettings(modulation=name), 20) == pytest.approx(nearest, 1e-6, 0)
    nearest = 2 / 3 * stats.norm.sf(600**0.5 * math.sin(math.pi / 8))
    assert uncoded_ber(ChannelSettings(modulation="8psk"), 20) == pytest.approx(nearest, 1e-6, 0)


@pytest.mark.parametrize(("coherence", "fades"), [("frame", 1), (144, 4)])
def test_block_fading_gives_the_frame_error_rate_of_its_integral(coherence, fades):
    def clean(power):
        return math.exp(-power) * stats.norm.cdf((2 * 100 * power) ** 0.5) ** (N // fades)

    expected = 1 - integrate.quad(clean, 0, 40, points=[0.02, 0.1])[0] ** fades
    got = tally(task(UNCODED, {"model": "rayleigh", "coherence_symbols": coherence}), 20, 40_000)
    assert stats.binomtest(got.frame_errors, got.frames, expected).pvalue > 1e-4


@pytest.mark.parametrize(("model", "modulation"), EVERY_CHANNEL)
@pytest.mark.parametrize("quantization", ["float", SOUND], ids=["float", "fixed"])
def test_no_errors_at_high_snr(model, modulation, quantization):
    link = task(WIMAX, {"model": model, "modulation": modulation}, {}, quantization)
    # 10 dB lies in or before the waterfall of the densest constellations.
    early = link.channel.bits_per_symbol <= (6 if model == "awgn" else 3)
    for ebn0_db in (10,) * early + (20, 40, 100):
        assert tally(link, ebn0_db, 300).frame_errors == 0


def test_lte_turbo_on_rayleigh_matches_the_curve_of_aff3ct():
    """aff3ct/error_rate_references, Turbo_N3072_K1024_BCJR_i6_LTE.txt for Rayleigh and BPSK."""
    keys = {"iterations": 6, "scale": 0.75}
    link = task({"standard": "lte-turbo", "k": 1024}, {"model": "rayleigh"}, keys)
    for ebn0_db, frames, errors in ((1.5, 1047, 504), (1.7, 2319, 503), (1.9, 7166, 500)):
        for shift, side in ((0.05, "greater"), (-0.05, "less")):
            got = tally(link, ebn0_db + shift, frames)
            table = [[got.frame_errors, frames - got.frame_errors], [errors, frames - errors]]
            assert stats.fisher_exact(table, side).pvalue > 5e-4


def test_the_clipped_fraction_is_in_the_table_without_probes(tmp_path):
    text = f"""{BASE}quantization: {FIXED | {"llr_step": 0.125}}
until: {{max_frames: 400, frame_errors: 150}}
curves:
  - {{label: qam, channel: {{modulation: 16qam}}, ebn0_db: [3, 9]}}
  - {{label: bpsk}}
  - {{label: samples, quantization: {{sample_step: 0.03125}}}}
  - {{label: float, quantization: float}}
"""
    assert command("run", write(tmp_path, text), "--out", tmp_path).code == 0
    *rows, floating = read_points(tmp_path)
    tasks = {curve.name: curve.task for curve in curves(tmp_path, text)}
    assert floating["clipped_fraction"] == ""
    for row in rows:
        link, snr = tasks[row["curve"]], Snr("ebn0", round(1000 * float(row["ebn0_db"])))
        soft = replay(link, snr, np.arange(int(row["frames"])), backend("cpu"))[1]
        share = (abs(np.rint(soft * link.decoder.quantizer.inverse_step)) > 63).mean()
        error = 1e-12 if row["curve"] == "qam" else 4 * (share / soft.size) ** 0.5
        assert share > 0.01
        assert float(row["clipped_fraction"]) == pytest.approx(share, abs=error)


def test_bpsk_over_awgn_runs_no_count_and_keeps_its_identity():
    for name in ("bpsk", "qpsk"):
        link = task(WIMAX, {"modulation": name, "interleaver": "random"}, {}, FIXED)
        assert link.identity()["channel"] == ["awgn", name, 1]
        assert len(recipes(link)) == 5


def test_each_key_that_changes_the_counts_changes_the_identity():
    changes = [{}, {"demapper": "exact"}, {"interleaver": "random"}, {"coherence_symbols": 2}]
    changes += [{"modulation": "64qam"}, {"model": "awgn"}, {"coherence_symbols": "frame"}]
    base = {"model": "rayleigh", "modulation": "16qam"}
    keys = [task(WIMAX, base | change).key for change in changes]
    assert len(set(keys)) == len(keys)
    assert task(WIMAX, base | {"coherence_symbols": 10**6}).key == keys[-1]


def test_padding_counts_in_the_rate(tmp_path):
    text = "code: {standard: lte-turbo, k: 40}\nchannel: {modulation: 256-QAM}\nebn0_db: 9\n"
    (curve,) = curves(tmp_path, text)
    record = curve.record()
    assert record.snrs[0].esn0_db == pytest.approx(9 + 10 * math.log10(40 / 17))
    assert "Eb/N0 uses the rate 40/136" in record.warnings[0]
    sigma = curve.task.noise(curve.snrs[0]).sigma
    assert 170 / (2 * sigma**2) == pytest.approx(10**0.9 * 40 / 17)


def test_a_curve_without_fading_drops_the_coherence(tmp_path):
    text = BASE + "channel: {model: rayleigh, coherence_symbols: 1e2}\n"
    found = curves(tmp_path, text + "vary: {channel.model: [awgn, rayleigh]}")
    sections = [curve.record().settings["channel"] for curve in found]
    assert [section.get("coherence_symbols") for section in sections] == [None, 100]
    assert [ChannelSettings(**section) for section in sections] == [c.task.channel for c in found]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("channel: {coherence_symbols: 4}", "coherence_symbols = 4: it needs `model: rayleigh`"),
        *(
            (f"channel: {{model: rayleigh, coherence_symbols: {bad}}}", "at least 1, or `frame`")
            for bad in ("0", "2.5", "nan", "inf", "block", "[1]")
        ),
        ("channel: {modulation: 32qam}", "line 3: channel.modulation = 32qam: unknown name"),
        ("channel: {demapper: maxlog}", "did you mean max-log?"),
        (
            "channel: {modulation: 8psk, demapper: exact}\n"
            "quantization: {llr_bits: 6, sample_step: 0.125}",
            "line 3: channel.demapper = exact: the exact demapper needs the noise variance",
        ),
    ],
)
def test_what_makes_no_sense_is_refused_when_the_sweep_loads(tmp_path, text, message):
    assert message in refusal(tmp_path, BASE + text)


def test_the_random_interleaver_has_a_longest_frame(tmp_path):
    text = "code: {standard: uncoded, k: 1e6}\nebn0_db: 1\n"
    text += "channel: {modulation: 16qam, interleaver: random}"
    assert "at most 250000 bits, and n is 1000000" in refusal(tmp_path, text)
