"""The errors that the agreement rule lets through."""

import numpy as np
import pytest

from channels import ChannelSettings, Snr
from feclab._link import replay, simulate
from feclab._task import Task
from tests.fec.turbo.formats import CODES, lowered
from tests.support import backend


@pytest.mark.parametrize("name", ["cpu", "sm_86"])
def test_wrong_frames_on_which_the_components_agree_count_as_undetected(name):
    def stopping(iterations):
        keys = {"early_stop": "agreement", "iterations": iterations}
        return lowered(CODES[6], keys, {"llr_bits": 5})

    decoder, snr = stopping(2), Snr("ebn0", 2000)
    task = Task(code=decoder.code, channel=ChannelSettings(), decoder=decoder, seed=1)
    message, soft = replay(task, snr, np.arange(200), backend("cpu"))
    wrong = (decoder.model(soft).bits != message).any(1)
    agreed = stopping(3).model(soft).iterations <= 2
    counted = simulate(task, snr, 0, 200, backend(name)).counters["undetected_errors"]
    assert 0 < counted == (wrong & agreed).sum() < wrong.sum()
