"""One run of a sweep, from its checked settings to its files."""

import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from rich.console import Console

from fec._settings import choices
from feclab import __version__, _store
from feclab._errors import FeclabError, RunFailure
from feclab._output import terminal
from feclab._output.progress import progress
from feclab._output.summary import curve_warnings, print_plan, print_points
from feclab._records import PointKey, RunRecord
from feclab._results import Results
from feclab._runner import drive
from feclab._runner.schedule import Scheduler
from feclab._runner.signals import deferred_signals
from feclab._runner.workers import LocalWorkers
from feclab._sweep import Sweep
from feclab._until import Count
from kernelkit import Backend, BackendError, select_backend

BACKENDS = ("auto", "cpu", "cuda")
MAX_THREADS = 1024


def run_sweep(
    sweep: Sweep, out: Path | None, backend_name: str, threads: int | None, console: Console | None
) -> Results:
    """Without a `console` nothing is printed, and warnings are Python's."""
    folder = Path("results", sweep.path.stem) if out is None else out
    backend = _backend(backend_name)
    run = _record(sweep, backend, _threads(threads, backend))
    with _store.writing(folder) as store:
        counts = store.counts(run.point_keys())
        store.add_run(run)
        _announce(run, sweep, console)
        with deferred_signals() as signals:
            with closing(LocalWorkers(backend, run.threads)) as workers:
                scheduler = Scheduler(sweep.curves, counts, workers)
                try:
                    with _progress(console, run) as show:
                        drive(scheduler, store, show, lambda: bool(signals))
                except BackendError as error:
                    raise RunFailure(str(error)) from None
            return _write_outputs(folder, run, counts, console, stopped=bool(signals))


def _backend(name: Any) -> Backend:
    if name not in BACKENDS:
        raise FeclabError(f"backend = {name}: unknown name; {choices(name, BACKENDS, 'choices')}")
    try:
        return select_backend(name)
    except BackendError as error:
        raise FeclabError(str(error)) from None


def _threads(asked: int | None, backend: Backend) -> int:
    if asked is not None and not (isinstance(asked, int) and 1 <= asked <= MAX_THREADS):
        raise FeclabError(f"threads = {asked}: should be a whole number from 1 to {MAX_THREADS}")
    return asked if asked and backend.name == "cpu" else backend.default_threads


def _record(sweep: Sweep, backend: Backend, threads: int) -> RunRecord:
    return RunRecord(
        sweep=sweep.path.name,
        started=datetime.now(UTC).isoformat(timespec="seconds"),
        version=__version__,
        backend=backend.name,
        device=backend.device,
        threads=threads,
        seed=sweep.seed,
        curves=[curve.record() for curve in sweep.curves],
    )


def _announce(run: RunRecord, sweep: Sweep, console: Console | None) -> None:
    if console:
        print_plan(console, run)
    for warning in [*sweep.warnings, *curve_warnings(run)]:
        if console:
            terminal.console(stderr=True).print(f"warning: {warning}", style="yellow")
        else:
            warnings.warn(warning, stacklevel=4)


def _progress(
    console: Console | None, run: RunRecord
) -> AbstractContextManager[Callable[[Scheduler], None]]:
    return progress(console, run) if console else nullcontext(lambda scheduler: None)


def _write_outputs(
    folder: Path,
    run: RunRecord,
    counts: dict[PointKey, Count],
    console: Console | None,
    *,
    stopped: bool,
) -> Results:
    # SciPy and Matplotlib take a second to import, which the first counts should not wait for.
    from feclab._output.points import measure, rows, write_csv

    curves = measure(run, counts)
    results = Results(folder, rows(curves))
    write_csv(folder / "points.csv", results.points)
    if console and console.is_interactive:
        print_points(console, run, curves)
    if stopped:
        report = f"Stopped. The counts are saved in {folder}, and the same command resumes."
    else:
        from feclab._output.plot import write_plot

        write_plot(folder / "curves.png", {folder.name: curves})
        report = f"Wrote {folder / 'points.csv'} and {folder / 'curves.png'}"
    if console:
        console.out(report)
    return results
