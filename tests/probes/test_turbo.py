from dataclasses import replace

import numpy as np
import pytest

from channels import ChannelSettings, Snr
from fec import _api, _families
from fec._probed import Counting
from feclab import _link, _probes
from feclab._diagnosis import diagnose
from feclab._task import Task
from tests.probes.formats import CPU, TURBO
from tests.support import backend, compile_for

SNR, FRAMES = Snr("ebn0", 1000), 37


def task(name, **words):
    code_keys, keys, given = TURBO[name]
    code = _families.build_code(code_keys)
    decoder = _families.lower(code, keys, given | words)
    return Task(code, ChannelSettings(), decoder, seed=2, probes=True)


@pytest.mark.parametrize("name", TURBO)
def test_the_trace_equals_the_models(name):
    decoder, (_, soft) = task(name).decoder, _link.replay(task(name), SNR, range(FRAMES), CPU)
    got = _api.decode(decoder, np, soft, trace=True)
    again = _api.decode(decoder, np, decoder.quantized_input(soft), quantized=True, trace=True)
    expected = decoder.model_trace(soft)
    for signal in decoder.signals:
        np.testing.assert_array_equal(got.trace[signal.name], expected[signal.name], signal.name)
        assert np.array_equal(again.trace[signal.name], expected[signal.name])
        assert -signal.limit - 1 <= expected[signal.name].min() < 0
        assert expected[signal.name].max() <= signal.limit


def test_counts_equal_the_models_on_both_back_ends():
    each = task("shuffled")
    decoder, (message, soft) = each.decoder, _link.replay(each, SNR, range(FRAMES), CPU)
    tally = _link.simulate(each, SNR, 0, FRAMES, CPU)
    probes, trace = _probes.read(decoder, tally), decoder.model_trace(soft)
    ran = np.arange(3) < decoder.model(soft).iterations[:, None]
    assert not ran.all()
    for signal, got in zip(decoder.signals, probes.signals, strict=True):
        values = trace[signal.name][ran] if signal.period else trace[signal.name]
        assert np.array_equal(got.histogram, signal.histogram(values))
        assert got.saturated == (
            (np.abs(values) == signal.limit).sum() if signal.saturates else None
        )
    shorter = (replace(decoder, half_iterations=halves).model(soft) for halves in range(7))
    assert probes.fer.tolist() == [(out.bits != message).any(1).mean() for out in shorter]
    assert _link.simulate(each, SNR, 0, FRAMES, backend("sm_86")) == tally
    assert compile_for(Counting(decoder), "sm_86").registers <= 255


def test_metrics_that_wrap_are_named(monkeypatch):
    monkeypatch.setattr(_api, "decode", lambda decoder, xp, soft: decoder.model(soft))
    monkeypatch.setattr("feclab._diagnosis.EXTRA_BITS", (3,))
    narrow, snr = task("shuffled"), Snr("ebn0", 7000)
    found = diagnose(narrow, snr, _link.simulate(narrow, snr, 0, 100, CPU))
    assert (found.signal, found.key) == ("metric", "metric_bits")
