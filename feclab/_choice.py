"""Choosing one curve, one SNR and some frames of a sweep, for a replay or for test vectors."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from channels import Snr
from fec._settings import SettingError, choices
from feclab import _link, _store
from feclab._errors import FeclabError
from feclab._records import PointKey
from feclab._sweep import Curve, Sweep
from feclab._sweep.snrs import read_snrs
from feclab._tally import Tally
from feclab._task import Task
from kernelkit import select_backend

# How far a search for failed frames goes past those that a run has stored.
SEARCHED_FRAMES = 1_000_000
_LARGEST_BATCH = 2**14


def named_curve(sweep: Sweep, name: str) -> Curve:
    """By its name, or by its label where only one curve has that."""
    for same in ([c for c in sweep.curves if key(c) == name] for key in (_name, _label)):
        if len(same) == 1:
            return same[0]
    known = choices(name, map(_name, sweep.curves), "curves")
    raise FeclabError(f"{sweep.path}: has no curve named {name}; {known}")


def _name(curve: Curve) -> str:
    return curve.name


def _label(curve: Curve) -> str:
    return curve.label


def chosen_snr(curve: Curve, ebn0_db: object, esn0_db: object) -> Snr:
    """The curve's lowest SNR, unless one is given. It need not be among the curve's own."""
    given = {key: db for key, db in (("ebn0_db", ebn0_db), ("esn0_db", esn0_db)) if db is not None}
    try:
        snrs = read_snrs(given) if given else curve.snrs[:1]
    except SettingError as error:
        raise FeclabError(str(error).partition("; several SNRs")[0]) from None
    if len(snrs) != 1:
        raise FeclabError("give one SNR; each has noise of its own")
    return snrs[0]


def checked_frames(frames: Sequence[int]) -> list[int]:
    for frame in frames:
        whole = isinstance(frame, int | np.integer) and not isinstance(frame, bool)
        if not (whole and 0 <= frame < 2**48):
            raise FeclabError(f"frame {frame}: should be a whole number from 0 to 2^48 - 1")
    return [int(frame) for frame in frames]


def first_failures(curve: Curve, snr: Snr, count: int, folder: Path) -> tuple[list[int], int]:
    """Up to `count` failed frames, and the frames looked at. A run in `folder` saves the search."""
    task = replace(curve.task, probes=False)
    stored = _stored(task, snr, folder)
    failed = stored.failed_frames[:count].tolist()
    # A point that has more errors than it lists has looked no further than its list.
    seen = stored.frames if stored.frame_errors <= len(failed) else failed[-1] + 1
    end, batch, backend = seen + SEARCHED_FRAMES, 256, select_backend()
    while len(failed) < count and seen < end:
        _link.prepare(task, backend)
        size = min(batch, end - seen)
        failed += _link.simulate(task, snr, seen, size, backend).failed_frames.tolist()
        seen, batch = seen + size, min(2 * batch, _LARGEST_BATCH)
    return failed[:count], seen


def _stored(task: Task, snr: Snr, folder: Path) -> Tally:
    if not (folder / _store.STORE_NAME).is_file():
        return Tally()
    keys = [PointKey(replace(task, probes=on).key, snr.axis, snr.millidb) for on in (False, True)]
    with _store.reading(folder) as store:
        tallies = [count.tally for count in store.counts(keys).values()]
    return max(tallies, key=lambda tally: tally.frames, default=Tally())


def results_folder(sweep: Sweep, given: Path | None) -> Path:
    if given is not None and not (given / _store.STORE_NAME).is_file():
        raise FeclabError(f"{given}: holds no {_store.STORE_NAME}; name a folder that a run wrote")
    return Path("results", sweep.path.stem) if given is None else given
