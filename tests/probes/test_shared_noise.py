from dataclasses import replace

import pytest

from feclab import _link
from tests.probes.formats import CPU, SNR, task


def test_tasks_that_run_together_count_what_each_counts_alone(monkeypatch):
    tasks = [task(name) for name in ("plain", "rtl", "float")]
    _link.prepare_many(tasks, CPU)
    alone = [_link.simulate(each, SNR, 7, 301, CPU) for each in tasks]
    assert len({tally.bit_errors for tally in alone}) == 3
    assert _link.simulate_many(tasks, SNR, 7, 301, CPU) == alone
    monkeypatch.setattr(_link, "_FRAMES_PER_CALL", 100)
    assert _link.simulate_many(tasks, SNR, 7, 301, CPU) == alone


def test_tasks_with_other_noise_cannot_run_together():
    with pytest.raises(ValueError, match="share code, channel, seed and stream"):
        _link.simulate_many([task("plain"), replace(task("plain"), stream=1)], SNR, 0, 1, CPU)
