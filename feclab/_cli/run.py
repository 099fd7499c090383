"""feclab run"""

from pathlib import Path
from typing import Annotated

from typer import Option

from feclab._cli.options import Assignments, BackendName, Gpus, SchedulerAddress, SweepFile, Threads


def run(
    sweep: SweepFile,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Folder for the results. [default: results/<SWEEP's stem>]"),
    ] = None,
    backend: BackendName = "auto",
    threads: Threads = None,
    gpus: Gpus = None,
    scheduler: SchedulerAddress = None,
    assignments: Assignments = None,
) -> None:
    """Run or resume a sweep, and write points.csv and curves.png."""
    from feclab._job import run_sweep
    from feclab._machine import Machine
    from feclab._output.terminal import console
    from feclab._sweep import load_sweep

    loaded = load_sweep(sweep, assignments or ())
    run_sweep(loaded, out, Machine.chosen(backend, threads, gpus, scheduler), console())
