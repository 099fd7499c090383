import numpy as np
import pytest
from scipy import stats

from feclab._statistics import ber_interval, fer_interval
from tests.feclab.helpers import tally_of


@pytest.mark.parametrize(("errors", "frames"), [(0, 1), (0, 1000), (1, 7), (100, 54321), (9, 9)])
def test_fixed_frames_give_clopper_pearson(errors, frames):
    expected = stats.binomtest(errors, frames).proportion_ci(0.95, "exact")
    assert fer_interval(errors, frames, ended_at_error=False) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("errors", "frames"), [(1, 50), (5, 6), (100, 54321), (10, 10**11)])
def test_fixed_errors_leave_the_tails_of_the_negative_binomial(errors, frames):
    low, high = fer_interval(errors, frames, ended_at_error=True)
    good = frames - errors
    assert stats.nbinom.cdf(good, errors, low) == pytest.approx(0.025, rel=1e-3)
    assert stats.nbinom.sf(good - 1, errors, high) == pytest.approx(0.025, rel=1e-3)


def test_only_errors_leave_the_upper_end_at_one():
    assert fer_interval(1, 1, ended_at_error=True) == pytest.approx((0.025, 1))


@pytest.mark.parametrize(
    ("fer", "max_errors", "max_frames"),
    [(1e-9, 3, 2**48), (1e-3, 100, 10**7), (1e-3, 10, 10**4), (1e-4, 100, 10**5), (0.4, 30, 100)],
)
def test_fer_intervals_cover_under_both_limits(fer, max_errors, max_frames):
    rng = np.random.default_rng(1)
    covered = 0
    for failed in rng.geometric(fer, (4000, max_errors)).cumsum(axis=1):
        errors, frames = int((failed <= max_frames).sum()), int(min(failed[-1], max_frames))
        low, high = fer_interval(errors, frames, ended_at_error=errors == max_errors)
        covered += low <= fer <= high
    assert 0.94 <= covered / 4000 <= 0.985


@pytest.mark.parametrize(
    ("fer", "frames", "most"),
    [(0.05, 2000, 0.98), (0.01, 1000, 1), (0.003, 1000, 1), (1, 100, 0.98)],
)
def test_ber_intervals_cover_when_errors_come_in_bursts(fer, frames, most):
    rng = np.random.default_rng(2)
    k, burst = 1000, 25
    covered = 0
    for _ in range(1500):
        wrong = (rng.random(frames) < fer) * rng.geometric(1 / burst, frames)
        low, high = ber_interval(tally_of(wrong), k)
        covered += low <= fer * burst / k <= high
    assert 0.93 <= covered / 1500 <= most


def test_independent_bits_give_the_binomial_interval():
    wrong = np.random.default_rng(3).binomial(500, 0.02, 20_000)
    expected = stats.binomtest(int(wrong.sum()), 500 * 20_000).proportion_ci(0.95, "exact")
    low, high = ber_interval(tally_of(wrong), 500)
    assert high - low == pytest.approx(expected.high - expected.low, rel=0.02)


@pytest.mark.parametrize("wrong", [[0], [0, 0, 0], [3], [8], [8, 8], [3, 3], [0, 1], [1, 8]])
def test_ber_intervals_of_tiny_samples_hold_the_estimate(wrong):
    low, high = ber_interval(tally_of(np.array(wrong)), 8)
    assert 0 <= low <= np.mean(wrong) / 8 <= high <= 1
    assert high - low > 0.3
