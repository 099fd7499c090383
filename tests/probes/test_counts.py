from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from channels import ChannelSettings
from fec import _families
from fec._probed import Counting, Tracing
from feclab import _link, _probes
from feclab._ends import ClippedCount
from feclab._task import Task
from kernelkit.probes import Signal
from tests.probes.formats import CPU, FORMATS, SNR, received, task
from tests.support import CPU_NAMES, backend, compile_for, cross_compile

FRAMES = 37


@cache
def probed(name):
    return _link.simulate(task(name, probes=True), SNR, 0, FRAMES, CPU)


@pytest.mark.parametrize("name", FORMATS)
def test_counts_and_histograms_equal_the_models(name):
    decoder, (_, soft) = task(name).decoder, received(name, FRAMES)
    trace, iterations = decoder.model_trace(soft), decoder.model(soft).iterations
    assert iterations.min() < iterations.max()
    counted = _probes.read(decoder, probed(name)).signals
    for signal, got in zip(decoder.signals, counted, strict=True):
        values = trace[signal.name]
        values = values[np.arange(10) < iterations[:, None]] if signal.period else values
        assert got.values == values.size
        assert np.array_equal(got.histogram, signal.histogram(values))
        if signal.counts_saturation:
            assert np.abs(values).max() <= signal.limit
            assert got.saturated == (np.abs(values) == signal.limit).sum()
        else:
            assert got.saturated is None
        centres = got.first + got.width * np.arange(signal.bins)
        assert centres @ got.histogram / got.values == pytest.approx(values.mean(), abs=got.width)


@pytest.mark.parametrize("name", ["plain", "rtl"])
def test_one_run_gives_the_fer_of_every_iteration_limit(name):
    whole = task(name)
    probes = _probes.read(whole.decoder, probed(name))
    shorter = (replace(whole.decoder, half_iterations=2 * limit) for limit in range(11))
    tallies = [_link.simulate(replace(whole, decoder=d), SNR, 0, FRAMES, CPU) for d in shorter]
    assert probes.iterations.tolist() == list(range(11))
    assert probes.fer.tolist() == [tally.frame_errors / FRAMES for tally in tallies]
    assert probes.fer[-1] < probes.fer[3]


def test_the_fer_holds_on_after_all_frames_have_stopped():
    clean = task("plain", probes=True)
    tally = _link.simulate(clean, replace(SNR, millidb=6000), 0, 20, CPU)
    probes = _probes.read(clean.decoder, tally)
    assert len(probes.iterations) < 7
    assert (probes.iterations[-1], probes.fer[0], probes.fer[-1]) == (10, 1, 0)


def test_probes_change_no_other_count():
    plain, seen = _link.simulate(task("plain"), SNR, 0, FRAMES, CPU), probed("plain")
    assert plain.counters.items() < seen.counters.items()
    assert np.array_equal(plain.failed_frames, seen.failed_frames)
    assert _probes.read(task("plain").decoder, plain) is None
    assert task("plain").key != task("plain", probes=True).key


def test_the_clipped_share_is_exact_and_follows_the_closed_form():
    rtl, (_, soft) = task("rtl"), received("rtl", FRAMES)
    clipped = np.abs(np.rint(soft * 8)) > 15
    share = _probes.read(rtl.decoder, probed("rtl")).clipped_share
    assert share == clipped.mean()
    expected = norm.sf([15.5 / 8 - 1, 15.5 / 8 + 1], scale=rtl.noise(SNR).sigma).sum()
    assert share == pytest.approx(expected, abs=4 * (expected / clipped.size) ** 0.5)


@settings(max_examples=15)
@given(st.lists(st.integers(960, 1040), max_size=4))
def test_any_batches_give_one_tally_and_histograms_end_with_frame_999(cuts):
    each, edges = task("plain", probes=True), [960, *sorted(cuts), 1040]
    parts = [_link.simulate(each, SNR, a, b - a, CPU) for a, b in pairwise(edges)]
    whole = _link.simulate(each, SNR, 960, 80, CPU)
    assert sum(parts[1:], parts[0]) == whole
    assert whole.histograms["channel.histogram"].sum() == 40 * 576
    assert whole.counters["channel.values"] == 80 * 576


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("rtl", CPU_NAMES[-1]),
        ("rtl", "sm_86"),
        pytest.param("rtl", "cuda", marks=pytest.mark.gpu),
    ],
)
def test_every_back_end_counts_alike(name, unit):
    assert _link.simulate(task(name, probes=True), SNR, 0, FRAMES, backend(unit)) == probed(name)


def test_probed_kernels_compile_for_gpus_and_arm():
    # Two layers are enough to meet every line, and compile in a fifth of the time.
    whole = task("rtl").decoder
    graph = replace(whole.code.graph, layers=whole.code.graph.layers[:2])
    decoder = replace(whole, code=replace(whole.code, graph=graph))
    for recipe in (Counting(decoder), Tracing(decoder), ClippedCount(576)):
        assert compile_for(recipe, "sm_86").spill_bytes == 0
    cross_compile(Counting(decoder))


def test_a_link_without_a_decoder_runs_with_probes_on():
    code = _families.build_code({"standard": "uncoded", "k": 100})
    bare = Task(code, ChannelSettings(), _families.lower(code, {}, "float"), 1, probes=True)
    tally = _link.simulate(bare, SNR, 0, 10, CPU)
    assert tally == _link.simulate(replace(bare, probes=False), SNR, 0, 10, CPU)


@given(st.integers(0, 2**17))
def test_a_histogram_covers_its_word_in_at_most_512_bins(limit):
    signal = Signal("any", 1, limit, 0)
    bins = signal.histogram(np.array([-limit, limit]))
    assert len(bins) == signal.bins <= 512
    assert bins[0] and bins[-1]
    assert signal.shift == 0 or signal.bins > 256
