"""What a run and a search share: the back end, the folder's store, progress and signals."""

import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path

from rich.console import Console

from feclab import __version__, _store
from feclab._errors import RunFailure
from feclab._machine import Machine
from feclab._output import terminal
from feclab._output.progress import Progress, progress
from feclab._records import CurveRecord, RunRecord
from feclab._runner import Runner, Stopped
from feclab._runner.schedule import Scheduler
from feclab._runner.signals import Signals, deferred_signals
from feclab._runner.workers import Workers
from feclab._sweep import Curve, Sweep
from kernelkit import BackendError
from kernelkit.cpu import compiler

_LONG_RUN_SECONDS = 1.0


class Session:
    """Made by `session`. Without a `console` nothing is printed, and warnings are Python's."""

    def __init__(
        self,
        sweep: Sweep,
        workers: Workers,
        store: _store.Store,
        console: Console | None,
        signals: Signals,
        ending: ExitStack,
    ) -> None:
        self.store, self.console = store, console
        self.stopped = False
        self._ending = ending
        self._sweep, self._workers, self._signals = sweep, workers, signals
        self._started = datetime.now(UTC).isoformat(timespec="seconds")

    def record(self, curves: Sequence[Curve]) -> RunRecord:
        return RunRecord(
            sweep=self._sweep.path.name,
            started=self._started,
            version=__version__,
            backend=self._workers.name,
            device=self._workers.description,
            threads=self._workers.threads,
            seed=self._sweep.seed,
            curves=[_record(curve) for curve in curves],
        )

    def warn(self, texts: Iterable[str]) -> None:
        for text in texts:
            if self.console:
                terminal.console(stderr=True).print(f"warning: {text}", style="yellow")
            else:
                warnings.warn(text, stacklevel=4)

    @contextmanager
    def simulating(self) -> Iterator[tuple[Runner, Progress]]:
        """A request to stop leaves the block and sets `stopped`. The counts are always saved.

        A request that comes later has nothing left to save, and takes effect at once.
        """
        long_run = time.monotonic() + _LONG_RUN_SECONDS

        def show(scheduler: Scheduler) -> None:
            display.show(scheduler)
            if scheduler.counts and time.monotonic() > long_run:
                # A stop writes points.csv, and should not have to wait for SciPy then.
                import_module("feclab._statistics")

        with closing(self._workers), progress(self.console) as display:
            runner = Runner(self.store, self._workers, show, self._signals.caught, self.warn)
            try:
                yield runner, display
            except Stopped:
                self.stopped = True
                self._ending.enter_context(compiler.abandoned())
            except BackendError as error:
                raise RunFailure(str(error)) from None
            finally:
                runner.save()
        self._signals.release()
        self.stopped |= self._signals.caught()


@contextmanager
def session(
    sweep: Sweep, folder: Path, machine: Machine, console: Console | None
) -> Iterator[Session]:
    """Ctrl-C and SIGTERM take their course after the block, so that it can write its files."""
    with (
        ExitStack() as ending,  # lasts until a signal has taken its course
        deferred_signals() as signals,
        machine.workers() as workers,
        _store.writing(folder) as store,
    ):
        signals.defer()
        work = Session(sweep, workers, store, console, signals, ending)
        yield work
        if work.stopped:
            ending.enter_context(compiler.abandoned())


def _record(curve: Curve) -> CurveRecord:
    record = curve.record()
    return (
        replace(record, settings=record.settings | {"probes": True})
        if curve.task.probes
        else record
    )


def stop_notice(folder: Path) -> str:
    return f"Stopped. The counts are saved in {folder}, and the same command resumes."
