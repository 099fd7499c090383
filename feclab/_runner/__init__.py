"""The runner: takes points to their limits, and keeps the store up to date."""

import time
from collections.abc import Callable, Iterable, Sequence

from feclab._records import PointKey
from feclab._runner.plan import Plan, Result
from feclab._runner.schedule import Scheduler, point_key
from feclab._runner.workers import Workers
from feclab._store import Store
from feclab._sweep import Curve
from feclab._until import Count
from kernelkit import BackendError

SAVE_SECONDS = 1.0
POLL_SECONDS = 0.1


class Stopped(Exception):
    """The user asked to stop."""


class Runner:
    """The one way from curves to counts, for a grid, a target and a search alike.

    `show` is called after each step. `counts` holds all that has been asked for, and whoever makes
    a runner calls `save` however its work ends.
    """

    def __init__(
        self,
        store: Store,
        workers: Workers,
        show: Callable[[Scheduler], None],
        stopping: Callable[[], bool],
        warn: Callable[[Iterable[str]], None],
    ) -> None:
        self.counts: dict[PointKey, Count] = {}
        self._store, self._workers = store, workers
        self._show, self._stopping, self._warn = show, stopping, warn
        self._unsaved: set[PointKey] = set()
        self._saved_at = time.monotonic()

    def run(self, curves: Sequence[Curve], *, share_noise: bool = False) -> None:
        """Take all points of the curves to their limits. Raises Stopped."""
        keys = {point_key(curve, snr) for curve in curves for snr in curve.snrs}
        self.counts |= self._store.counts(keys - self.counts.keys())
        scheduler = Scheduler(curves, self.counts, self._workers, self._unsaved, share_noise)
        try:
            while not scheduler.done:
                if self._stopping():
                    raise Stopped
                self._warn([*self._store.news(), *self._workers.news()])
                scheduler.step(POLL_SECONDS)
                if time.monotonic() - self._saved_at >= SAVE_SECONDS:
                    self.save()
                self._show(scheduler)
        except BackendError:
            # Ctrl-C may also reach a compiler that is running, and its failure is no news.
            if self._stopping():
                raise Stopped from None
            raise

    def follow(self, plan: Plan[Result], note: Callable[[], None] = lambda: None) -> Result:
        """Carry out a plan's orders until it ends. `note` is called before each round of them."""
        try:
            orders = next(plan)
            while True:
                note()
                self.run(orders, share_noise=True)
                counts = [self.counts[point_key(curve, curve.snrs[0])] for curve in orders]
                orders = plan.send(
                    [c.until.within(n.tally) for c, n in zip(orders, counts, strict=True)]
                )
        except StopIteration as end:
            result: Result = end.value
            return result

    def save(self) -> None:
        self._store.save({key: self.counts[key] for key in self._unsaved})
        self._unsaved.clear()
        self._saved_at = time.monotonic()
