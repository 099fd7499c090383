"""The kernels against the NumPy model, bit for bit."""

import os

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from channels import ChannelSettings, Snr
from fec._turbo import kernel
from feclab._link import simulate
from feclab._task import Task
from tests.fec.turbo.formats import CODES, decoders, lowered, soft_values
from tests.support import (
    CPU_NAMES,
    EVERY_BACKEND,
    assert_same,
    backend,
    cross_compile,
    decode,
    require_fit,
)

EXAMPLES = int(os.environ.get("FECLAB_TEST_EXAMPLES", "12"))
SHUFFLED = {"schedule": "shuffled", "sub_blocks": 3, "window": 8, "window_order": "butterfly"}


def check(decoder, name, seed=0):
    soft = soft_values(decoder.code, 37, seed)
    assert_same(decode(decoder, soft, backend(name)), decoder.model(soft))


@pytest.mark.parametrize("names", [CPU_NAMES, ["sm_86"]], ids=["cpu", "device"])
@settings(
    max_examples=EXAMPLES,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.differing_executors],
)
@given(decoder=decoders(), data=st.data())
def test_random_decoders_equal_the_model(names, decoder, data):
    check(decoder, data.draw(st.sampled_from(names)), data.draw(st.integers(0, 9)))


@pytest.mark.parametrize(
    ("code", "keys"),
    [
        (CODES[3], {"early_stop": "agreement"}),
        (CODES[7], {"schedule": "shuffled", "window_order": "butterfly", "iterations": 3.5}),
        (CODES[4], {"schedule": "shuffled", "sub_blocks": 2, "window": 50, "iterations": 3}),
    ],
)
def test_metrics_computed_again_from_checkpoints_are_the_same(code, keys, monkeypatch):
    monkeypatch.setattr(kernel, "_KEPT_WHOLE", 1)
    monkeypatch.setattr(kernel, "_KEPT_PIECE", 7)
    check(lowered(code, keys, {"llr_bits": 5, "llr_step": 0.3}), "cpu")


@pytest.mark.parametrize(
    ("name", "keys", "quantization"),
    [
        ("cpu", {}, "float"),
        ("cpu", SHUFFLED, {"llr_bits": 5}),
        ("sm_86", SHUFFLED, {"llr_bits": 5}),
    ],
)
def test_the_crc_stops_sound_frames(name, keys, quantization):
    code = {"standard": "lte-turbo", "k": 45, "crc": "24B", "filler_bits": 3}
    decoder = lowered(code, keys | {"early_stop": "crc"}, quantization)
    check(decoder, name)
    out = decoder.model(soft_values(decoder.code, 37, 0)[4:])
    assert not out.bits[out.iterations < 8].any()
    assert 0 < (out.iterations < 8).sum() < 33


@pytest.mark.parametrize("extrinsic", ["symbol", "bit"])
def test_each_extrinsic_can_have_a_delay_of_its_own(extrinsic):
    decoder = lowered(CODES[7], SHUFFLED | {"extrinsic": extrinsic}, {"llr_bits": 5})
    late = decoder.with_delays(np.random.default_rng(1).integers(0, 12, (2, 96)))
    check(late, "cpu")
    soft = soft_values(decoder.code, 8, 0)
    assert late != decoder
    assert not np.array_equal(late.model(soft).posterior, decoder.model(soft).posterior)


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_golden_counts_on_every_back_end_and_in_any_batches(name):
    """A change here needs a new REVISION."""
    keys = SHUFFLED | {"iterations": 6.5, "early_stop": "agreement"}
    decoder = lowered({"standard": "wimax-turbo", "k": 96}, keys, {"llr_bits": 5, "llr_step": 0.5})
    task, snr = Task(decoder.code, ChannelSettings(), decoder, seed=7), Snr("ebn0", 1000)
    tally = simulate(task, snr, 0, 45, backend(name)) + simulate(task, snr, 45, 155, backend(name))
    assert (tally.frame_errors, tally.bit_errors, tally.counters["half_iterations"]) == (
        56,
        707,
        1851,
    )


@pytest.mark.parametrize(
    ("quantization", "counts"),
    [("float", (454, 3640)), ({"llr_bits": 6, "llr_step": 0.25}, (477, 3677))],
)
def test_golden_counts_of_the_full_block_decoder(quantization, counts):
    decoder = lowered(CODES[0], {}, quantization)
    task = Task(decoder.code, ChannelSettings(), decoder, seed=7)
    tally = simulate(task, Snr("ebn0", 1000), 0, 2000, backend("cpu"))
    assert (tally.frame_errors, tally.bit_errors) == counts


@pytest.mark.parametrize("arch", ["sm_75", "sm_80", "sm_90", "sm_120"])
def test_the_largest_codes_fit_each_gpu(arch):
    lte = lowered({"standard": "lte-turbo", "k": 6144}, {}, {"llr_bits": 6})
    wimax = lowered({"standard": "wimax-turbo", "k": 4800}, {"sub_blocks": 8, "window": 64})
    for recipe in (lte, wimax, wimax.code):
        require_fit(recipe, arch)


def test_the_kernels_compile_for_arm():
    decoder = lowered(CODES[5], {"algorithm": "log-map"}, {"llr_bits": 6, "metric_bits": 9})
    assert cross_compile(decoder) and cross_compile(decoder.code)
