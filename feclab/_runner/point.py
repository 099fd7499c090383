"""One point under way: the batches that it asks for, and their results taken in frame order."""

import math
from collections import deque
from collections.abc import Hashable, Sequence
from concurrent.futures import Future
from dataclasses import replace

from channels import Snr
from feclab._runner.workers import BATCH_SECONDS, Outcome, Workers
from feclab._task import Task
from feclab._until import Count, Until

GROWTH = 4
# Near the end of a point batches shrink, but not to where handing them out is most of the work.
SMALLEST_SHARE = 1 / 32
# While batches are still growing, more of them would only swamp a large cluster with short ones.
MOST_GROWING = 16


class ActivePoint:
    """`count` always covers frames 0 to n - 1 for some n within the limits, so it may be saved."""

    def __init__(self, task: Task, snr: Snr, until: Until, count: Count, granule: int) -> None:
        self.count = count
        self._task, self._snr, self._until, self._granule = task, snr, until, granule
        self._batches: deque[tuple[Future[Outcome], int]] = deque()
        self._next_frame = count.tally.frames
        self._end_frame = until.frame_limit
        self._end_is_last_error = False
        self._full_size, self._batch_seconds = float(granule), BATCH_SECONDS
        self._growing = True
        if count.seconds:
            # A point that is extended starts with the batches that it had grown to, or near them.
            self._full_size += count.tally.frames * min(BATCH_SECONDS / count.seconds, 1) / 16

    @property
    def finished(self) -> bool:
        return self._until.reached(self.count) is not None

    @property
    def seconds_left(self) -> float:
        """An estimate. Until an error is seen, only the other limits are known to end the point."""
        until, tally = self._until, self.count.tally
        if tally.frame_errors == 0 and (until.max_frames or until.max_seconds):
            until = until.model_copy(update={"frame_errors": None})
        return until.frames_left(self.count) * self.count.seconds / max(tally.frames, 1)

    @property
    def company(self) -> Hashable:
        """Equal for points that can share their next batch, as they are sure to need all of it."""
        if self._until.frame_errors or self._until.max_seconds:
            return self
        return self._task.noise_key, self._snr, self._next_frame, self._end_frame

    def submit(self, workers: Workers, others: Sequence["ActivePoint"]) -> Future[Outcome] | None:
        """Start another batch, also for `others` of this company, unless enough are under way."""
        size = self._next_size(workers.slots)
        if size == 0:
            return None
        points = [self, *others]
        batch = workers.simulate([p._task for p in points], self._snr, self._next_frame, size)
        for seat, point in enumerate(points):
            point._batches.append((batch, seat))
            point._next_frame += size
            point._batch_seconds = workers.batch_seconds
        return batch

    def collect(self) -> bool:
        """Add the finished batches that have no unfinished one before them. True if any was."""
        before = self.count
        while self._batches and self._batches[0][0].done():
            batch, seat = self._batches.popleft()
            self._add(batch.result(), seat)
            if self.finished:
                self.cancel()
        return self.count is not before

    def cancel(self) -> None:
        """Forget the batches under way."""
        while self._batches:
            self._batches.pop()[0].cancel()
        self._next_frame = self.count.tally.frames

    def _next_size(self, slots: int) -> int:
        room = self._end_frame - self._next_frame
        left = self._until.frames_left(self.count)
        if self._end_is_last_error:
            left = self._end_frame - self.count.tally.frames
        if self._batches and self._next_frame - self.count.tally.frames >= left:
            return 0
        size = min(self._full_size, max(left / (2 * slots), self._full_size * SMALLEST_SHARE))
        if self._growing and size == self._full_size and len(self._batches) >= MOST_GROWING:
            return 0
        return min(room, math.ceil(size / self._granule) * self._granule)

    def _add(self, outcome: Outcome, seat: int) -> None:
        batch, tally = outcome.tallies[seat], self.count.tally
        self._resize(outcome)
        seconds = self.count.seconds + outcome.share / len(outcome.tallies)
        wanted = (self._until.frame_errors or math.inf) - tally.frame_errors
        if batch.frame_errors < wanted:
            self.count = Count(tally + batch, seconds)
            return
        end = int(batch.failed_frames[int(wanted) - 1]) + 1
        if end == tally.frames + batch.frames:
            self.count = Count(tally + batch, seconds, ended_at_error=True)
            return
        # A tally cannot be cut, so the frames up to the last error are simulated once more.
        self.count = replace(self.count, seconds=seconds)
        self._end_frame, self._end_is_last_error = end, True
        self.cancel()

    def _resize(self, outcome: Outcome) -> None:
        """Batches grow until one takes its due time. A short one is no reason to shrink."""
        frames = outcome.tallies[0].frames
        fitting = frames * self._batch_seconds / max(outcome.elapsed, 1e-9)
        if outcome.elapsed > self._batch_seconds:
            self._full_size = fitting
        else:
            growth = GROWTH * self._batch_seconds / BATCH_SECONDS
            self._full_size = max(self._full_size, min(fitting, frames * growth))
        self._growing = fitting > GROWTH * self._full_size
