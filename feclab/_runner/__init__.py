"""The runner: takes a sweep's points to their limits, and keeps the store up to date."""

import time
from collections.abc import Callable

from feclab._runner.schedule import Scheduler
from feclab._store import Store
from kernelkit import BackendError

SAVE_SECONDS = 1.0
POLL_SECONDS = 0.1


def drive(
    scheduler: Scheduler,
    store: Store,
    show: Callable[[Scheduler], None],
    stopping: Callable[[], bool],
) -> None:
    """Step until all is done or `stopping` says so. However it ends, the counts are saved."""
    saved = time.monotonic()
    try:
        while not scheduler.done and not stopping():
            scheduler.step(POLL_SECONDS)
            if time.monotonic() - saved >= SAVE_SECONDS:
                _save(scheduler, store)
                saved = time.monotonic()
            show(scheduler)
    except BackendError:
        # Ctrl-C also reaches a compiler that is running, and its failure is no news.
        if not stopping():
            raise
    finally:
        _save(scheduler, store)


def _save(scheduler: Scheduler, store: Store) -> None:
    store.save({key: scheduler.counts[key] for key in scheduler.changed})
    scheduler.changed.clear()
