"""feclab run"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def run(
    sweep: Annotated[Path, Argument(metavar="SWEEP", help="The sweep file, in YAML.")],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Folder for the results. [default: results/<SWEEP's stem>]"),
    ] = None,
    backend: Annotated[
        str, Option(metavar="auto|cpu|cuda", help="auto takes a GPU where there is one.")
    ] = "auto",
    threads: Annotated[
        int | None, Option(metavar="N", help="Threads of the cpu back end. [default: all cores]")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE",
            help="Override a key of the file, as in decoder.iterations=20. May be repeated.",
        ),
    ] = None,
) -> None:
    """Run or resume a sweep, and write points.csv and curves.png."""
    from feclab._job import run_sweep
    from feclab._output.terminal import console
    from feclab._sweep import load_sweep

    run_sweep(load_sweep(sweep, assignments or ()), out, backend, threads, console())
