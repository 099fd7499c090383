"""Error rates of the whole link: against AFF3CT, and against counts that must never change."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy import stats

from channels import Snr, awgn
from fec._ldpc.decoder import REVISION
from feclab._link import replay, simulate
from feclab._tally import Tally
from tests.fec.ldpc.cases import SEVEN_FIVE, lowered, task_of
from tests.support import EVERY_BACKEND, backend

REFERENCES = yaml.safe_load((Path(__file__).parent / "data" / "curves.yaml").read_text())
ALLOWED_SHIFT_MILLIDB = 30
SNR = Snr("ebn0", 1750)


def counted(task, millidb, errors, most_frames):
    total = Tally()
    while total.frame_errors < errors and total.frames < most_frames:
        batch = min(max(total.frames // 4, 256), most_frames - total.frames)
        total += simulate(task, Snr("ebn0", millidb), total.frames, batch, backend("cpu"))
    return [total.frame_errors, total.frames - total.frame_errors]


def agrees(name, point, errors=200, most_frames=20_000):
    """Within the allowed shift, sampling error explains the difference at 99.9%."""
    task = task_of(lowered(REFERENCES[name]["code"], "float", **REFERENCES[name]["decoder"]))
    ebn0_db, frames, frame_errors = point
    for side, ours_is in ((-1, "less"), (1, "greater")):
        millidb = round(1000 * ebn0_db) + side * ALLOWED_SHIFT_MILLIDB
        table = [counted(task, millidb, errors, most_frames), [frame_errors, frames - frame_errors]]
        if stats.fisher_exact(table, ours_is).pvalue < 0.0005:
            return False
    return True


@pytest.mark.parametrize("name", REFERENCES)
def test_the_reference_curves_agree(name):
    assert [point for point in REFERENCES[name]["points"] if not agrees(name, point)] == []


@pytest.mark.parametrize("shift_db", [-0.1, 0.1])
def test_a_tenth_of_a_decibel_would_show(shift_db):
    name = next(iter(REFERENCES))
    ebn0_db, *counts = REFERENCES[name]["points"][1]
    assert not agrees(name, [ebn0_db + shift_db, *counts])


def golden(decoder, on):
    counters = simulate(task_of(decoder), SNR, 2**32 - 100, 200, on).counters
    return [counters[name] for name in ("frame_errors", "bit_errors", "half_iterations")]


GOLDEN = {
    "7/5 bits": (SEVEN_FIVE, {}, [41, 583, 2842]),
    "7/5 bits, flooding": (SEVEN_FIVE, {"schedule": "flooding"}, [108, 926, 3758]),
    "the keys for RTL": (
        {"llr_bits": 6, "app_bits": 7, "sample_step": 0.125, "scale_rounding": "nearest"}
        | {"clamp": "after-scale", "store": "applied", "q_bits": 7},
        {"early_stop": "pass-parity"},
        [35, 703, 2992],
    ),
    "float": ("float", {}, [28, 579, 2546]),
    "sum-product": ("float", {"algorithm": "sum-product", "schedule": "flooding"}, [64, 622, 3460]),
}


@pytest.mark.parametrize("case", GOLDEN)
def test_golden_counts(case):
    """Stored results rest on these. If they must change, raise the REVISION that is the cause."""
    word, keys, counts = GOLDEN[case]
    assert (REVISION, awgn.REVISION) == (1, 1)
    assert golden(lowered(quantization=word, **keys), backend("cpu")) == counts


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_counts_are_the_models_on_every_back_end_and_for_any_batches(name):
    task, first, on = task_of(lowered()), 2**32 - 100, backend(name)
    message, soft = replay(task, SNR, first + np.arange(200), backend("cpu"))
    expected = task.decoder.model(soft)
    errors = (expected.bits != message).sum(1)
    whole = simulate(task, SNR, first, 200, on)
    assert whole.failed_frames.tolist() == (first + np.flatnonzero(errors)).tolist()
    assert whole.failed_bit_errors.tolist() == errors[errors > 0].tolist()
    assert whole.counters["half_iterations"] == 2 * expected.iterations.sum()
    batches = [(0, 1), (1, 66), (67, 130), (197, 3)]
    assert sum((simulate(task, SNR, first + at, n, on) for at, n in batches), Tally()) == whole
