from dataclasses import replace

import pytest

from channels import Snr
from fec import _api, _families
from feclab import _link
from feclab._diagnosis import diagnose
from tests.probes.formats import CPU, SNR, WORDS, task


@pytest.fixture
def no_compiling(monkeypatch):
    """The wider decoders run as NumPy models, which for so few frames is the quicker way."""
    monkeypatch.setattr(_api, "decode", lambda decoder, xp, soft: decoder.model(soft))


def diagnosed(snr, frames, **words):
    plain = task("plain")
    curve = replace(plain, decoder=_families.lower(plain.code, {}, WORDS | words))
    return diagnose(curve, snr, _link.simulate(curve, snr, 0, frames, CPU))


def test_the_floor_at_a_fine_step_comes_from_the_messages(no_compiling):
    found = diagnosed(Snr("ebn0", 3500), 4000, llr_step=0.25)
    assert (found.signal, found.key) == ("message", "message_bits")
    assert found.cured["message"] > 0.8 * found.frames > 20
    assert found.cured["posterior"] < 0.1 * found.frames
    assert "message_bits 6 in place of 5" in found.text


def test_posteriors_no_wider_than_the_messages_are_named_and_the_channel_is_not(no_compiling):
    found = diagnosed(Snr("ebn0", 3500), 500, llr_bits=6, message_bits=6, llr_step=0.25)
    assert (found.signal, found.key) == ("posterior", "app_bits")
    assert found.cured["channel"] < 0.2 * found.frames


def test_noise_is_not_blamed_on_saturation(no_compiling):
    found = diagnosed(Snr("ebn0", 1000), 100)
    assert found.signal is None
    assert "not the main cause" in found.text


def test_floats_and_clean_points_have_no_diagnosis():
    assert diagnose(task("float"), SNR, _link.simulate(task("float"), SNR, 0, 100, CPU)) is None
    assert diagnosed(Snr("ebn0", 8000), 10) is None
