"""95% confidence intervals of error rates."""

from scipy.special import betainccinv, betaincinv, ndtri, stdtrit

from feclab._tally import Tally

TAIL = 0.025


def fer_interval(errors: int, frames: int, *, ended_at_error: bool) -> tuple[float, float]:
    """The exact interval: negative binomial or, for a fixed number of frames, Clopper-Pearson.

    The two differ in the upper end only. A run that ends at an error is as long as this one or
    longer just when the frames before the last hold at most `errors` - 1 errors.

    >>> [round(end, 5) for end in fer_interval(0, 1000, ended_at_error=False)]
    [0.0, 0.00368]
    """
    certain = int(ended_at_error)
    return _lower_end(errors, frames), _upper_end(errors - certain, frames - certain)


def ber_interval(tally: Tally, k: int) -> tuple[float, float]:
    """The interval of the mean share of wrong bits in a frame of `k` information bits.

    Bit errors come in bursts, so this is a Clopper-Pearson interval on an effective number of
    trials: that of independent bits whose mean would scatter as the frames' mean does. Student's
    t allows for a variance that rests on few failed frames. The number is at least that of the
    frames, which is the case where a frame's bits all fail together.
    """
    frames, wrong = tally.frames, tally.bit_errors
    ber = wrong / (frames * k)
    scatter = frames * tally.counters["bit_errors_squared"] - wrong**2
    trials = float(frames)
    if scatter > 0 and tally.frame_errors > 1:
        variance = scatter / (frames**2 * (frames - 1) * k**2)
        widening = float(stdtrit(tally.frame_errors - 1, TAIL) / ndtri(TAIL))
        trials = max(trials, ber * (1 - ber) / (variance * widening**2))
    return _lower_end(ber * trials, trials), _upper_end(ber * trials, trials)


def _lower_end(errors: float, trials: float) -> float:
    return float(betaincinv(errors, trials - errors + 1, TAIL)) if errors > 0 else 0.0


def _upper_end(errors: float, trials: float) -> float:
    return float(betainccinv(errors + 1, trials - errors, TAIL)) if errors < trials else 1.0
