"""The scheduler, on workers whose failures are known and whose batches end in any order."""

import random
from concurrent.futures import Future

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feclab._runner.schedule import Scheduler
from feclab._runner.workers import BATCH_SECONDS, Outcome
from tests.feclab.helpers import CODE, curves, tally_of


def wrong_bits(millidb, first, count):
    """A pure function of the frame, with an FER of 10^-dB."""
    scrambled = np.arange(first + 1, first + count + 1, dtype=np.uint64)
    for _ in range(2):
        scrambled *= np.uint64(0x9E3779B97F4A7C15)
        scrambled ^= scrambled >> np.uint64(29)
    return (scrambled / 2.0**64 < 10 ** (-millidb / 1000)) * (1 + scrambled % 7).astype(np.int64)


def expected(millidb, frame_errors, max_frames):
    wrong = wrong_bits(millidb, 0, max_frames)
    failed = np.flatnonzero(wrong)
    return tally_of(wrong[: failed[frame_errors - 1] + 1] if len(failed) >= frame_errors else wrong)


class ShuffledWorkers:
    batch_seconds = BATCH_SECONDS

    def __init__(self, slots=2, granule=16, seed=0, frames_per_second=1e4):
        self.slots, self.granule, self.speed = slots, granule, frames_per_second
        self.random = random.Random(seed)
        self.queue, self.prepared, self.sizes, self.depths = [], [], [], []

    def prepare(self, task):
        self.prepared.append(task.key)
        self.queue.append((Future(), lambda: self.granule))
        return self.queue[-1][0]

    def simulate(self, tasks, snr, first, count):
        def outcome():
            self.sizes.append(count)
            tally = tally_of(wrong_bits(snr.millidb, first, count), first)
            return Outcome(
                [tally] * len(tasks), count / self.speed, count / self.speed / self.slots
            )

        self.queue.append((Future(), outcome))
        return self.queue[-1][0]

    def run(self, sweep, counts=None, steps=100_000, share_noise=False):
        scheduler = Scheduler(sweep, {} if counts is None else counts, self, set(), share_noise)
        for _ in range(steps):
            scheduler.step(0)
            if scheduler.done:
                break
            self.queue = [job for job in self.queue if not job[0].cancelled()]
            self.depths.append(len(self.queue))
            if self.queue:
                running = min(len(self.queue), self.slots)
                future, work = self.queue.pop(self.random.randrange(running))
                future.set_result(work())
        return scheduler


def finished(result):
    future = Future()
    future.set_result(result)
    return future


def sweep_of(folder, snrs, until, more=""):
    return curves(folder, f"{CODE}ebn0_db: {snrs}\nuntil: {{{until}}}\n{more}")


def by_snr(scheduler):
    return {key.millidb: count.tally for key, count in scheduler.counts.items()}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    errors=st.integers(1, 60),
    frames=st.integers(1, 5000),
    slots=st.integers(1, 5),
    granule=st.sampled_from([1, 7, 64, 4096]),
    stop_after=st.integers(0, 40),
)
def test_points_end_exactly_however_they_are_cut_up(
    tmp_path_factory, errors, frames, slots, granule, stop_after
):
    until = f"frame_errors: {errors}, max_frames: {frames}"
    sweep = sweep_of(tmp_path_factory.getbasetemp(), [0, 1, 2, 9], until)
    stopped = ShuffledWorkers(2, 5, stop_after).run(sweep, steps=stop_after)
    resumed = ShuffledWorkers(slots, granule, errors).run(sweep, stopped.counts)
    assert resumed.done
    assert by_snr(resumed) == {db: expected(db, errors, frames) for db in (0, 1000, 2000, 9000)}
    for count in resumed.counts.values():
        assert count.ended_at_error == (count.tally.frame_errors == errors)


def test_a_higher_limit_extends_and_a_lower_one_keeps_all(tmp_path):
    counts = ShuffledWorkers().run(sweep_of(tmp_path, 2, "frame_errors: 5")).counts
    raised = ShuffledWorkers().run(sweep_of(tmp_path, 2, "max_frames: 3000"), counts)
    assert by_snr(raised) == {2000: expected(2000, 10**6, 3000)}
    assert not any(count.ended_at_error for count in counts.values())
    idle = ShuffledWorkers()
    lowered = idle.run(sweep_of(tmp_path, 2, "max_frames: 10"), counts)
    assert lowered.done
    assert by_snr(lowered)[2000].frames == 3000
    assert idle.prepared == idle.sizes == []


def test_equal_curves_run_once_to_the_higher_limit(tmp_path):
    more = "curves: [{label: a}, {label: b}, {label: c, until: {max_frames: 900}}]"
    workers = ShuffledWorkers()
    scheduler = workers.run(sweep_of(tmp_path, [1, 2], "max_frames: 500", more))
    assert len(scheduler.finished) == 6
    assert (len(workers.prepared), sum(workers.sizes)) == (1, 2 * 900)


@pytest.mark.parametrize("slots", [1, 8])
def test_min_fer_leaves_higher_snrs_untouched(tmp_path, slots):
    sweep = sweep_of(tmp_path, [0, 1, 2, 3, 4], "frame_errors: 50, max_frames: 1e6, min_fer: 0.03")
    scheduler = ShuffledWorkers(slots).run(sweep)
    assert scheduler.done
    assert by_snr(scheduler) == {db: expected(db, 50, 10**5) for db in (0, 1000, 2000)}


@pytest.mark.parametrize("limit", ["frame_errors: 2", "max_frames: 25"])
@pytest.mark.parametrize("min_fer", [0.05, 0.07, 0.09, 0.11, 0.15, 0.2])
def test_min_fer_decides_as_a_fresh_run_would(tmp_path, limit, min_fer):
    longer = ShuffledWorkers().run(sweep_of(tmp_path, 1, "max_frames: 5000")).counts
    sweep = sweep_of(tmp_path, [1, 1.001], f"max_seconds: 99, {limit}, min_fer: {min_fer}")
    assert ShuffledWorkers().run(sweep, longer).skipped == ShuffledWorkers().run(sweep).skipped


def test_a_curve_that_compiles_late_does_not_wait_for_a_long_point(tmp_path):
    sweep = sweep_of(tmp_path, [0, 9], "frame_errors: 5", "vary: {decoder.iterations: [1, 2]}")
    workers, late = ShuffledWorkers(), Future()
    workers.prepare = lambda task: finished(16) if task == sweep[0].task else late
    scheduler = Scheduler(sweep, {}, workers, set())
    for step in range(60):
        if step == 30:
            late.set_result(16)
        scheduler.step(0)
        workers.queue = [job for job in workers.queue if not job[0].cancelled()]
        if workers.queue:
            future, work = workers.queue.pop(0)
            future.set_result(work())
    assert scheduler.finished == [(0, 0), (0, 1)]


def test_max_seconds_ends_a_point(tmp_path):
    scheduler = ShuffledWorkers().run(sweep_of(tmp_path, 9, "max_seconds: 3"))
    (count,) = scheduler.counts.values()
    assert 3 <= count.seconds < 3.1
    assert count.tally.frames == pytest.approx(2 * 1e4 * count.seconds)


def test_batches_reach_their_target_time_waste_little_and_keep_the_workers_busy(tmp_path):
    workers = ShuffledWorkers(slots=4)
    scheduler = workers.run(sweep_of(tmp_path, [2, 2.5, 3], "frame_errors: 100"))
    useful = sum(tally.frames for tally in by_snr(scheduler).values())
    assert 0.1 <= max(workers.sizes) / workers.speed <= 0.2
    assert sum(workers.sizes) < 1.05 * useful
    assert np.mean(np.array(workers.depths) >= workers.slots) > 0.85


@pytest.mark.parametrize(("until", "draws"), [("", 2), (", frame_errors: 1e6", 10)])
def test_points_that_need_the_same_frames_can_draw_them_once(tmp_path, until, draws):
    more = f"vary: {{decoder.iterations: {list(range(1, 11))}}}"
    workers = ShuffledWorkers(slots=3)
    workers.prepare = lambda task: finished(16)
    sweep = sweep_of(tmp_path, 1, "max_frames: 5000" + until, more)
    scheduler = workers.run(sweep, share_noise=True)
    assert [n.tally for n in scheduler.counts.values()] == [expected(1000, 10**6, 5000)] * 10
    assert sum(workers.sizes) == draws * 5000
