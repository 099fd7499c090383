"""Decoders whose error rates are known in closed form, in place of the runner and the kernels."""

import math
import zlib
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from feclab._study.series import Series
from feclab._tally import Tally

DB_PER_SIGMA = 0.4
WRONG_BITS = 10


def waterfall(db, loss_db=0.0, floor=0.0):
    return min(float(ndtr((1.2 + loss_db - db) / DB_PER_SIGMA)) + floor, 1.0)


def true_crossing(fer, loss_db=0.0):
    return 1.2 + loss_db - DB_PER_SIGMA * float(ndtri(fer))


def counted(frames, errors, failed=None):
    """The tally of failed frames that have WRONG_BITS each. By default they are spread evenly."""
    if failed is None:
        failed = np.linspace(0, frames, errors, endpoint=False).astype(np.int64)
    counters = {
        "frames": frames,
        "frame_errors": errors,
        "bit_errors": WRONG_BITS * errors,
        "bit_errors_squared": WRONG_BITS**2 * errors,
    }
    return Tally(counters, {}, failed, np.full(len(failed), WRONG_BITS))


def series(points, name="a", rate="fer"):
    """`points` are (frames, errors) by dB."""
    tallies = {round(1000 * db): counted(*counts) for db, counts in points.items()}
    return Series(name, "ebn0", 100, rate, tallies)


@lru_cache(maxsize=64)
def _draws(key, size):
    return np.random.default_rng(zlib.crc32(repr(key).encode())).random(size, np.float32)


def tally(curve, fer):
    """Nine frames in ten are as hard for one decoder as for another."""
    until, task = curve.until, curve.task
    frames = until.frame_limit
    size = 2 ** math.ceil(math.log2(max(frames, 1024)))
    link = (task.seed, task.stream, curve.snrs[0].millidb)
    hardness = _draws(link, size)[:frames].copy()
    hardness[::10] = _draws((link, task.key), size // 8)[: len(hardness[::10])]
    failed = np.flatnonzero(hardness < fer)
    return until.within(counted(frames, len(failed), failed))


def follow(plan, fer_of, log=None):
    """Carry out a plan. `fer_of` takes a curve and an SNR in dB."""
    try:
        orders = next(plan)
        while True:
            if log is not None:
                log += orders
            orders = plan.send([tally(c, fer_of(c, c.snrs[0].millidb / 1000)) for c in orders])
    except StopIteration as end:
        return end.value
