"""Undetected errors and stopped messages, from the kernels to `points.csv`."""

import json

import numpy as np
import pytest

import feclab
from channels import Snr
from feclab import _link
from tests.fec.ldpc.cases import SEVEN_FIVE, SMALL, lowered, task_of
from tests.support import backend

NR = {"standard": "nr-ldpc", "k": 20, "n": 60, "crc": "6"}
LTE = {"standard": "lte-turbo", "k": 34, "crc": "6"}


def points(folder, frames, **sweep):
    until = {"max_frames": frames, "frame_errors": frames}
    (folder / "sweep.yaml").write_text(json.dumps({"seed": 1, "until": until, **sweep}))
    return feclab.run(folder / "sweep.yaml", out=folder, threads=1, backend="cpu").points


def by_the_model(decoder, millidb, frames):
    """The outcome of the link's first frames, and which of them are wrong."""
    snr = Snr("ebn0", millidb)
    message, soft = _link.replay(task_of(decoder), snr, np.arange(frames), backend("cpu"))
    return decoder.outcome(soft), (decoder.model(soft).bits != message).any(1)


def test_a_short_crc_lets_wrong_words_through(tmp_path):
    sweep = {"code": NR, "decoder": {"early_stop": "crc"}, "quantization": SEVEN_FIVE}
    (point,) = points(tmp_path, 600, ebn0_db=1, **sweep)
    outcome, wrong = by_the_model(lowered(NR, early_stop="crc"), 1000, 600)
    assert 0 < point["undetected_errors"] == (outcome.accepted & wrong).sum() < wrong.sum()
    assert point["frame_errors"] == wrong.sum() and point["stopped_fraction"] in ("", None)


def test_one_random_word_in_64_passes_the_turbo_codes_crc_of_6_bits(tmp_path):
    decoder = {"early_stop": "crc", "iterations": 0.5}
    (point,) = points(tmp_path, 20_000, code=LTE, decoder=decoder, ebn0_db=-20)
    assert point["frame_errors"] == 20_000
    assert point["undetected_errors"] == pytest.approx(20_000 / 64, abs=3.3 * (20_000 / 64) ** 0.5)


def test_one_run_gives_the_share_of_stopped_messages_and_the_throughput(tmp_path):
    keys = {"message_stop": 10, "early_stop": "sav"}
    plain, stopping = points(
        tmp_path,
        100,
        code=SMALL,
        decoder={"scale": 0.875},
        quantization=SEVEN_FIVE,
        hardware={"architecture": "noc-ldpc", "shape": "3x3"},
        curves=[{"label": "plain"}, {"label": "stopping", "decoder": keys}],
        ebn0_db=2.5,
    )
    outcome, _ = by_the_model(lowered(**keys), 2500, 100)
    due = outcome.iterations.sum() * 76 * 24
    assert 0.1 < stopping["stopped_fraction"] == pytest.approx(1 - outcome.sent.sum() / due)
    assert stopping["mean_throughput_mbps"] > plain["mean_throughput_mbps"]
    assert plain["undetected_errors"] in ("", None)


@pytest.mark.parametrize("name", ["cpu", "sm_86"])
def test_the_counts_do_not_depend_on_the_batches(name):
    task, snr = task_of(lowered(message_stop=10, early_stop="sav")), Snr("ebn0", 1500)
    parts = [_link.simulate(task, snr, first, n, backend(name)) for first, n in ((0, 7), (7, 30))]
    assert parts[0] + parts[1] == _link.simulate(task, snr, 0, 37, backend("cpu"))


def test_sav_can_accept_a_wrong_word():
    """A wrong message bit, and wrong bits in the first parity column that cancel its rows."""
    sav, z = lowered(early_stop="sav", iterations=1), 24
    sums = sav.code.parity_check().toarray().reshape(12, z, -1).sum(0) % 2
    first_parity = sums[:, 12 * z : 13 * z]
    soft = np.full((1, 576), 99, np.float32)
    soft[0, [0, *(12 * z + np.flatnonzero(sums[:, 0] @ first_parity))]] = -99
    outcome = sav.outcome(soft)
    assert outcome.accepted[0] and outcome.app[0, 0] < 0
    assert not lowered(iterations=1).outcome(soft).accepted[0]


def test_long_frames_give_the_same_counts_when_the_encoder_runs_apart(monkeypatch):
    decoder = lowered({"standard": "dvb-s2", "n": 64800, "rate": "1/2"})
    task, snr, cpu = task_of(decoder), Snr("ebn0", 1900), backend("cpu")
    assert _link._receiving_tile([task], cpu)
    monkeypatch.setattr(_link, "_BITS_PER_PASS", 1)
    apart = _link.simulate(task, snr, 5, 70, cpu)
    monkeypatch.setattr(_link, "_MOST_TILES_OF_SOFT", 1000)
    assert apart == _link.simulate(task, snr, 5, 70, cpu) and apart.bit_errors > 0
