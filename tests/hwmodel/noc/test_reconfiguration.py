from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from hwmodel.noc.reconfiguration import Buffers, Switch


def arrives_in_time(buffers, old, new, iterations, dropped=0, earlier=0, pause=0):
    """Follow one node's buffer cycle by cycle, without the paper's equations."""
    speed, loaded = min(Fraction(buffers.buses, buffers.nodes), 1), 0
    decoding = (earlier * iterations + iterations - dropped) * old
    start = decoding + dropped * old + pause
    for cycle in range(1, start + new + 1):
        still_needed = min(max(decoding - cycle, 0), old)
        loaded = min(loaded + speed, buffers.buffer_words - still_needed)
        if loaded < cycle - start:
            return False
    return True


@settings(max_examples=150)
@given(st.integers(1, 24), st.integers(1, 60), st.integers(1, 60), st.integers(1, 6))
def test_a_switch_is_the_cheapest_that_a_real_buffer_allows(buses, old, new, iterations):
    buffers = Buffers(22, buses, 60, 3, 2)
    switch = buffers.switch(old, new, Fraction(iterations))

    def works(**how):
        return arrives_in_time(buffers, old, new, iterations, **how)

    if switch.fits:
        dropped, earlier = switch.dropped_iterations, switch.earlier_frames
        assert dropped < iterations
        assert works(dropped=dropped, earlier=earlier)
        assert not dropped or not works(dropped=dropped - 1, earlier=2)
        assert not earlier or not works(dropped=dropped, earlier=earlier - 1)
    else:
        assert not works(dropped=min(3, iterations - 1), earlier=2)
        assert works(earlier=2, pause=switch.pause_cycles)
        assert not works(earlier=2, pause=switch.pause_cycles - 1)


def test_a_code_larger_than_the_buffer_never_fits():
    buffers, ten = Buffers(22, 5, 1771, 3, 2), Fraction(10)
    assert buffers.switch(600, 1772, ten) == Switch(False, pause_cycles=None)
    assert buffers.switch(1772, 10, ten) == Switch(False, pause_cycles=None)


def test_the_bound_does_not_jump_where_codes_become_large():
    """Equation 24 alone allows 2224 words just above the threshold, and equation 22 1710 below."""
    buffers, ten = Buffers(22, 5, 1771, 3, 0), Fraction(10)
    assert 581 < buffers.large_code_words(ten) < 582
    largest = [
        max(new for new in range(1700, 1772) if buffers.switch(old, new, ten).fits)
        for old in (581, 582)
    ]
    assert largest == [1708, 1711]
