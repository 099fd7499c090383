import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from feclab._tally import Tally
from tests.feclab.helpers import tally_of

frames = st.lists(st.integers(0, 3), max_size=20).map(lambda wrong: np.array(wrong, np.int64))


@settings(derandomize=True, max_examples=50)
@given(frames, frames)
def test_the_sum_is_the_tally_of_both_ranges(head, tail):
    assert tally_of(head) + tally_of(tail, len(head)) == tally_of(np.concatenate([head, tail]))


def test_a_sum_keeps_the_first_100_000_failures_and_counts_all():
    wrong = np.arange(1, 70_001)
    total = tally_of(wrong) + tally_of(wrong, 70_000) + tally_of(wrong, 140_000)
    assert total.frame_errors == 210_000
    assert total.failed_frames.tolist() == list(range(100_000))
    assert total.failed_bit_errors.tolist() == [*range(1, 70_001), *range(1, 30_001)]


def test_names_and_bins_that_one_side_lacks_count_as_zero():
    one = Tally({"clipped": 2}, {"a": np.array([1, 2, 3])})
    other = Tally({"frames": 5}, {"a": np.array([10]), "b": np.array([7])})
    total = one + other
    assert (total.counters["clipped"], total.frames) == (2, 5)
    assert {name: bins.tolist() for name, bins in total.histograms.items()} == {
        "a": [11, 2, 3],
        "b": [7],
    }
    assert total != one


def test_counters_do_not_overflow():
    big = Tally({"bit_errors_squared": np.int64(2**62)})
    assert (big + big + big + big).counters["bit_errors_squared"] == 2**64
