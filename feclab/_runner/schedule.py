"""Which point gets the next batch."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple

from channels import Snr
from feclab._records import PointKey
from feclab._runner.point import ActivePoint
from feclab._runner.workers import Outcome, Workers
from feclab._sweep import Curve
from feclab._tally import Tally
from feclab._until import Count

# With a second batch queued for each slot, no worker waits while results are added or saved.
BATCHES_PER_SLOT = 2
# Beyond this many decoders on one noise, its cost no longer shows.
LARGEST_COMPANY = 8


def point_key(curve: Curve, snr: Snr) -> PointKey:
    return PointKey(curve.task.key, snr.axis, snr.millidb)


class Place(NamedTuple):
    """A point, as indices into the sweep. All curves advance together, from their lowest SNR."""

    snr: int
    curve: int


class Scheduler:
    """Takes `counts` up to the curves' limits, one `step` at a time.

    It adds the keys whose counts grow to `changed`, for the caller to save and clear.
    `finished` lists the points in the order of their end. With `share_noise`, points that need
    the same frames draw them once, and then no longer have a speed of their own.
    """

    def __init__(
        self,
        curves: Sequence[Curve],
        counts: dict[PointKey, Count],
        workers: Workers,
        changed: set[PointKey],
        share_noise: bool = False,
    ) -> None:
        self.curves, self.counts, self._changed = curves, counts, changed
        self.active: dict[Place, ActivePoint] = {}
        self.finished: list[Place] = []
        self.skipped = 0
        self.total = sum(len(curve.snrs) for curve in curves)
        self._workers, self._share_noise = workers, share_noise
        self._ready = [Place(0, index) for index in range(len(curves))]
        self._granules: dict[str, int] = {}
        self._compiling: dict[str, Future[int]] = {}
        # Points that wait for their task's kernels, or for an equal point of another curve.
        self._waiting: defaultdict[str | PointKey, list[Place]] = defaultdict(list)
        self._batches: set[Future[Outcome]] = set()

    @property
    def done(self) -> bool:
        return len(self.finished) + self.skipped == self.total

    @property
    def compiling(self) -> bool:
        return bool(self._compiling)

    def key(self, place: Place) -> PointKey:
        curve = self.curves[place.curve]
        return point_key(curve, curve.snrs[place.snr])

    def step(self, timeout: float) -> None:
        """Fill the workers' queue, wait up to `timeout` seconds for a result, and take it in."""
        self._fill()
        if self.done:
            return
        oldest_compile = next(iter(self._compiling.values()), None)
        pending: list[Future[Any]] = [*self._batches, *filter(None, [oldest_compile])]
        wait(pending, timeout, FIRST_COMPLETED)
        self._batches = {batch for batch in self._batches if not batch.done()}
        self._collect_batches()
        self._collect_kernels()
        self._batches = {batch for batch in self._batches if not batch.cancelled()}

    def _fill(self) -> None:
        while self._ready and self._share_noise:
            self._start(heapq.heappop(self._ready))
        for place in sorted(self.active):
            # A curve whose kernels came late catches up first.
            self._start_ready(before=place)
            self._feed(self.active[place])
        self._start_ready()

    def _start_ready(self, before: Place | None = None) -> None:
        while self._ready and self._has_room() and (before is None or self._ready[0] < before):
            self._start(place := heapq.heappop(self._ready))
            if place in self.active:
                self._feed(self.active[place])

    def _has_room(self) -> bool:
        return len(self._batches) < BATCHES_PER_SLOT * self._workers.slots

    def _feed(self, point: ActivePoint) -> None:
        while self._has_room() and (batch := point.submit(self._workers, self._joining(point))):
            self._batches.add(batch)

    def _joining(self, point: ActivePoint) -> list[ActivePoint]:
        if not self._share_noise:
            return []
        company = point.company
        others = [p for p in self.active.values() if p is not point and p.company == company]
        return others[: LARGEST_COMPANY - 1]

    def _start(self, place: Place) -> None:
        curve, key = self.curves[place.curve], self.key(place)
        count = self.counts.get(key) or Count(Tally())
        if key in self._waiting:
            self._waiting[key].append(place)
            return
        if curve.until.reached(count):
            self._finish(place)
        elif key.task in self._granules:
            snr, granule = curve.snrs[place.snr], self._granules[key.task]
            self.active[place] = ActivePoint(curve.task, snr, curve.until, count, granule)
            self._waiting[key] = []
        else:
            if key.task not in self._compiling:
                self._compiling[key.task] = self._workers.prepare(curve.task)
            self._waiting[key.task].append(place)
            return
        if curve.until.min_fer is None:
            self._allow_next(place)

    def _finish(self, place: Place) -> None:
        self.finished.append(place)
        curve = self.curves[place.curve]
        # Under min_fer the next point starts only now, so that timing cannot decide if it runs.
        if curve.until.ends_curve(self.counts[self.key(place)].tally):
            self.skipped += len(curve.snrs) - place.snr - 1
        elif curve.until.min_fer is not None:
            self._allow_next(place)

    def _allow_next(self, place: Place) -> None:
        if place.snr + 1 < len(self.curves[place.curve].snrs):
            heapq.heappush(self._ready, Place(place.snr + 1, place.curve))

    def _release(self, reason: str | PointKey) -> None:
        for place in self._waiting.pop(reason):
            heapq.heappush(self._ready, place)

    def _collect_batches(self) -> None:
        for place, point in sorted(self.active.items()):
            if not point.collect():
                continue
            key = self.key(place)
            self.counts[key] = point.count
            self._changed.add(key)
            if point.finished:
                del self.active[place]
                self._release(key)
                self._finish(place)

    def _collect_kernels(self) -> None:
        while self._compiling:
            task, granule = next(iter(self._compiling.items()))
            if not granule.done():
                return
            self._granules[task] = granule.result()
            del self._compiling[task]
            self._release(task)
