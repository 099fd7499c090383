"""What a run and a search share: the back end, the folder's store, progress and signals."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from rich.console import Console

from fec._settings import choices
from feclab import __version__, _store
from feclab._errors import FeclabError, RunFailure
from feclab._output import terminal
from feclab._output.progress import Progress, progress
from feclab._records import CurveRecord, RunRecord
from feclab._runner import Runner, Stopped
from feclab._runner.signals import deferred_signals
from feclab._runner.workers import LocalWorkers
from feclab._sweep import Curve, Sweep
from kernelkit import Backend, BackendError, select_backend

BACKENDS = ("auto", "cpu", "cuda")
MAX_THREADS = 1024


@dataclass(frozen=True)
class Machine:
    """Where the batches run."""

    backend: Backend
    threads: int

    @classmethod
    def chosen(cls, backend_name: Any, threads: int | None) -> "Machine":
        if backend_name not in BACKENDS:
            known = choices(backend_name, BACKENDS, "choices")
            raise FeclabError(f"backend = {backend_name}: unknown name; {known}")
        if threads is not None and not (isinstance(threads, int) and 1 <= threads <= MAX_THREADS):
            problem = f"should be a whole number from 1 to {MAX_THREADS}"
            raise FeclabError(f"threads = {threads}: {problem}")
        try:
            backend = select_backend(backend_name)
        except BackendError as error:
            raise FeclabError(str(error)) from None
        return cls(
            backend, threads if threads and backend.name == "cpu" else backend.default_threads
        )

    def workers(self) -> LocalWorkers:
        return LocalWorkers(self.backend, self.threads)


class Session:
    """Made by `session`. Without a `console` nothing is printed, and warnings are Python's."""

    def __init__(
        self,
        sweep: Sweep,
        machine: Machine,
        store: _store.Store,
        console: Console | None,
        stopping: Callable[[], bool],
    ) -> None:
        self.store, self.console = store, console
        self.stopped = False
        self._sweep, self._machine, self._stopping = sweep, machine, stopping
        self._started = datetime.now(UTC).isoformat(timespec="seconds")

    def record(self, curves: Sequence[Curve]) -> RunRecord:
        return RunRecord(
            sweep=self._sweep.path.name,
            started=self._started,
            version=__version__,
            backend=self._machine.backend.name,
            device=self._machine.backend.device,
            threads=self._machine.threads,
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
        """A request to stop leaves the block and sets `stopped`. The counts are always saved."""
        with closing(self._machine.workers()) as workers, progress(self.console) as display:
            runner = Runner(self.store, workers, display.show, self._stopping)
            try:
                yield runner, display
            except Stopped:
                self.stopped = True
            except BackendError as error:
                raise RunFailure(str(error)) from None
            finally:
                runner.save()


@contextmanager
def session(
    sweep: Sweep, folder: Path, machine: Machine, console: Console | None
) -> Iterator[Session]:
    """Ctrl-C and SIGTERM take their course after the block, so that it can write its files."""
    with _store.writing(folder) as store, deferred_signals() as signals:
        yield Session(sweep, machine, store, console, lambda: bool(signals))


def _record(curve: Curve) -> CurveRecord:
    record = curve.record()
    return (
        replace(record, settings=record.settings | {"probes": True})
        if curve.task.probes
        else record
    )


def stop_notice(folder: Path) -> str:
    return f"Stopped. The counts are saved in {folder}, and the same command resumes."
