"""One run of a sweep, from its checked settings to its files."""

import json
import time
from collections.abc import Mapping
from pathlib import Path

from rich.console import Console

from feclab._errors import FeclabError
from feclab._machine import Machine
from feclab._output.summary import curve_warnings, print_plan, print_points
from feclab._records import PointKey, RunRecord
from feclab._results import Results
from feclab._runner import SAVE_SECONDS
from feclab._runner.plan import together
from feclab._session import Session, session, stop_notice
from feclab._store import Store
from feclab._study.locate import Locator
from feclab._sweep import Sweep
from feclab._until import Count


def run_sweep(sweep: Sweep, out: Path | None, machine: Machine, console: Console | None) -> Results:
    folder = Path("results", sweep.path.stem) if out is None else out
    with session(sweep, folder, machine, console) as work:
        run = work.record(sweep.curves)
        outdated = _outdated(work.store, run)
        work.store.save_run(run)
        if console:
            print_plan(console, run)
        work.warn([*sweep.warnings, *curve_warnings(run), *outdated])
        run = _simulate(work, sweep) or run
        counts = work.store.counts(run.point_keys())
        results = write_points(folder, run, counts, plot=not work.stopped)
        if console:
            _print_results(console, run, counts, losses=not work.stopped)
            names = ["points.csv", "curves.png"]
            names += ["throughput.png"] * any(curve.hardware for curve in run.curves)
            wrote = f"Wrote {', '.join(str(folder / name) for name in names)}"
            console.out(stop_notice(folder) if work.stopped else wrote)
        return results


def _outdated(store: Store, run: RunRecord) -> list[str]:
    """Warnings for curves that the last run had with the same settings, but as another task."""
    try:
        before = {curve.name: curve for curve in store.last_run().curves}
    except FeclabError:
        return []
    return [
        f"{curve.name}: starts anew, as a file that it reads has changed or feclab's arithmetic"
        " has been corrected; the earlier counts stay in the store"
        for curve in run.curves
        if (old := before.get(curve.name))
        and old.task != curve.task
        and json.dumps(old.settings) == json.dumps(curve.settings)
        and not store.counts(map(curve.key, curve.snrs))
    ]


def _simulate(work: Session, sweep: Sweep) -> RunRecord | None:
    """Returns the run's record if the runner has chosen SNRs, which change it."""
    locators = {
        curve.name: Locator(curve, curve.target, curve.snrs[0].millidb)
        for curve in sweep.curves
        if curve.target
    }
    noted = time.monotonic()

    def record() -> RunRecord:
        curves = [locators[c.name].curve if c.target else c for c in sweep.curves]
        work.store.save_run(run := work.record(curves))
        return run

    def note() -> None:
        # Other commands read the SNRs from the record while the run goes on.
        nonlocal noted
        if time.monotonic() - noted > SAVE_SECONDS:
            record()
            noted = time.monotonic()

    with work.simulating() as (runner, progress):
        runner.run([curve for curve in sweep.curves if not curve.target])
        progress.stage = "Closing in on the target"
        runner.follow(together([locator.locate() for locator in locators.values()]), note)
    return record() if locators else None


def write_points(
    folder: Path, run: RunRecord, counts: Mapping[PointKey, Count], *, plot: bool
) -> Results:
    # SciPy and Matplotlib take a second to import, which the first counts should not wait for.
    from feclab._output.points import measure, rows, write_csv

    curves = measure(run, counts)
    results = Results(folder, rows(curves))
    write_csv(folder / "points.csv", results.points)
    if plot:
        from feclab._output.plot import write_plot
        from feclab._output.throughput import write_throughput

        write_plot(folder / "curves.png", {folder.name: curves})
        write_throughput(folder / "throughput.png", curves)
    return results


def _print_results(
    console: Console, run: RunRecord, counts: Mapping[PointKey, Count], *, losses: bool
) -> None:
    from feclab._output.losses import print_losses
    from feclab._output.points import measure
    from feclab._study.compare import compare, own_target

    if console.is_interactive:
        print_points(console, run, measure(run, counts))
    if losses and (target := own_target(run)):
        console.print()
        print_losses(console, target, compare(run, counts, target))
