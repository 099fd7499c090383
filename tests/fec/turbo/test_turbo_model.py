"""The decoder against what does not share its code: enumeration and identities."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp

import fec
from channels import ChannelSettings, Snr
from fec import _families
from fec._turbo import trellis
from fec._turbo.code import TurboCode
from fec._turbo.schedule import Role
from feclab._link import simulate
from feclab._task import Task
from tests.fec.turbo.formats import CODES, decoders, lowered, soft_values
from tests.support import backend, decode, encode

FIXED = {"llr_bits": 6, "llr_step": 0.25}


def tiny(component, k):
    """A code short enough to enumerate."""
    circular = component.inputs == 2
    n = k + 2 * (k // component.inputs) * component.parities + (0 if circular else 12)
    return TurboCode("tiny", {}, (), n, k, component, np.arange(k)[::-1], circular, np.arange(n))


def paths(code):
    """Each message, and the bits of the first encoder for it: from any state if circular."""
    component, (data, parity, tails) = code.trellis, code.positions()
    starts = range(component.states) if code.circular else [0]
    messages, words = [], []
    for state, message in itertools.product(starts, itertools.product((0, 1), repeat=code.k)):
        word, made = np.zeros(code.n), []
        for step in np.reshape(message, (-1, component.inputs)):
            symbol = int("".join(map(str, step)), 2)
            made += f"{component.parity[state][symbol]:0{component.parities}b}"
            state = component.next_state[state][symbol]
        word[data[0]], word[parity[0]] = message, made
        word[tails[0]] = [] if code.circular else component.tail(state)
        messages.append(message)
        words.append(word)
    return np.array(messages), np.array(words)


@pytest.mark.parametrize(
    ("algorithm", "combine"), [("log-map", logsumexp), ("max-log-map", np.max)]
)
@pytest.mark.parametrize(
    ("component", "keys"),
    [(trellis.THREE_GPP, {"radix": 2}), (trellis.THREE_GPP, {"radix": 4}), (trellis.DVB_RCS, {})],
)
def test_one_component_equals_brute_force(component, keys, algorithm, combine):
    code = tiny(component, 8)
    soft = np.random.default_rng(2).normal(1, 2, (5, code.n)).astype(np.float32)
    messages, words = paths(code)
    metric = -soft.astype(float) @ words.T
    expected = np.transpose(
        [combine(metric[:, bit == 0], 1) - combine(metric[:, bit == 1], 1) for bit in messages.T]
    )
    decoder = _families.lower(code, keys | {"algorithm": algorithm, "iterations": 0.5}, "float")
    for got in (decoder.model(soft), decode(decoder, soft, backend("cpu"))):
        np.testing.assert_allclose(got.posterior, expected, atol=2e-5)


def posteriors(code, keys, quantization=FIXED):
    decoder = lowered(code, {"iterations": 3} | keys, quantization)
    return decoder.model(soft_values(decoder.code, 12, 3)).posterior


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({}, {"radix": 4}),
        ({}, {"window": 9, "sub_blocks": 3, "boundary": "acquisition", "acquisition": 40}),
        ({"window": 9}, {"window": 9, "window_order": "butterfly"}),
        # Shuffled decoding with late extrinsics is two serial decoders side by side.
        ({"iterations": 1.5}, {"schedule": "shuffled", "delay": 1000, "iterations": 3}),
    ],
)
def test_schedules_that_must_agree(one, other):
    assert np.array_equal(posteriors(CODES[0], one), posteriors(CODES[0], other))


def test_schedules_that_must_differ():
    variants = [{}, {"sub_blocks": 2}, {"window": 8}, {"window": 8, "boundary": "uniform"}]
    variants += [{"window": 8, "boundary": "acquisition", "acquisition": 4}]
    for order in ("backward-forward", "butterfly", "sequential"):
        shuffled = {"schedule": "shuffled", "window": 8, "window_order": order}
        variants += [shuffled, shuffled | {"delay": 3}]
    assert len({posteriors(CODES[0], keys).tobytes() for keys in variants}) == len(variants)


@settings(max_examples=25)
@given(decoders(), st.sampled_from(["modulo", "subtract"]))
def test_the_default_metrics_never_wrap_or_saturate(decoder, normalization):
    word = decoder.settings["quantization"]
    word = FIXED if word == "float" else word
    word = word | {"metric_bits": None, "posterior_bits": None, "normalization": normalization}
    safe, wide = (
        _families.lower(decoder.code, decoder.settings["decoder"], word | change)
        for change in ({}, {"metric_bits": 24, "normalization": "subtract"})
    )
    soft = np.random.default_rng(4).choice([-1e9, 1e9], (40, decoder.code.n)).astype(np.float32)
    soft[:20] = np.where(np.random.default_rng(5).random((20, decoder.code.n)) < 0.03, -1e9, 1e9)
    if safe.arithmetic.penalty == wide.arithmetic.penalty:
        assert np.array_equal(safe.model(soft).posterior, wide.model(soft).posterior)
    assert not any("bits can" in warning for warning in safe.warnings)


@given(decoders())
def test_each_stage_gives_one_output_after_its_metrics_are_kept(decoder):
    schedule, ticks = decoder.schedule, {Role.KEEP: {}, Role.OUTPUT: {}}
    for recursion in schedule.recursions:
        if recursion.source >= 0 and not recursion.stale:
            before = schedule.recursions[recursion.source]
            assert before.tick + before.count <= recursion.tick
        for done, stage in enumerate(recursion.stages(schedule.stages)):
            if recursion.role != Role.ACQUIRE:
                assert stage not in ticks[recursion.role]
                ticks[recursion.role][stage] = recursion.tick + done
    assert all(ticks[Role.KEEP][t] <= ticks[Role.OUTPUT][t] for t in range(schedule.stages))


def frame_errors(decoder, ebn0_db, frames):
    task = Task(decoder.code, ChannelSettings(), decoder, seed=3)
    return simulate(
        task, Snr("ebn0", round(1000 * ebn0_db)), 0, frames, backend("cpu")
    ).frame_errors


def test_too_few_metric_bits_fail_and_draw_a_warning():
    narrow, sound = (lowered(CODES[0], {}, FIXED | {"metric_bits": bits}) for bits in (7, 10))
    assert narrow.warnings == ("state metrics of 7 bits can wrap; 10 bits never do",)
    assert sound.warnings == ()
    assert frame_errors(narrow, 6, 500) > 100
    assert frame_errors(sound, 6, 500) == 0


@pytest.mark.parametrize("quantization", ["float", FIXED])
@pytest.mark.parametrize("code", [CODES[0], CODES[2], CODES[7]])
def test_no_errors_at_high_snr_and_finite_on_any_input(code, quantization):
    decoder = lowered(code, {"iterations": 200}, quantization)
    assert [frame_errors(decoder, ebn0_db, 64) for ebn0_db in (10, 20, 40)] == [0, 0, 0]
    message = np.random.default_rng(6).integers(0, 2, (4, decoder.code.k))
    signs = 1 - 2.0 * encode(decoder.code, message, backend("cpu"))
    soft = np.float32(signs * [[1], [1e4], [1e30], [np.inf]])
    got = decode(decoder, np.vstack([soft, soft_values(decoder.code, 4, 0)]), backend("cpu"))
    assert np.isfinite(got.posterior).all()
    assert np.array_equal(got.bits[:4], message)


def test_the_python_interface_counts_half_iterations():
    code = fec.code(standard="lte-turbo", k=40)
    message = np.random.default_rng(7).integers(0, 2, (3, 40))
    llr = 4 - 8.0 * code.encode(message)
    out = fec.decoder(code, iterations=6.5).decode(llr)
    assert np.array_equal(out.bits, message)
    assert out.iterations.tolist() == [6.5] * 3
    assert fec.decoder(code, early_stop="agreement").decode(llr).iterations.tolist() == [1] * 3
