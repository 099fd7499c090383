"""The Python interface."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from feclab._results import Results


def run(
    sweep: str | PathLike[str],
    *,
    out: str | PathLike[str] | None = None,
    backend: str = "auto",
    threads: int | None = None,
    gpus: Sequence[int] | None = None,
    scheduler: object = None,
    overrides: Mapping[str, object] | None = None,
    progress: bool = False,
) -> Results:
    """Run or resume a sweep file, as `feclab run` does, and write the same files.

    `out` defaults to `results/<the file's stem>`. `backend` is "auto", "cpu" or "cuda".
    `gpus` lists the GPUs to use, by default all. `scheduler` is the address of a Dask scheduler,
    or a `distributed.Client`, whose workers then do the simulating.
    `overrides` stands for `--set`, as in `{"decoder.iterations": 20, "ebn0_db": [1, 2]}`.
    With `progress`, the command's output is printed.

    Raises FeclabError for input that cannot be used, before any work starts. KeyboardInterrupt
    arrives once the counts are saved.
    """
    # Imported here, so that `import feclab` and `feclab --help` stay quick.
    from feclab._job import run_sweep
    from feclab._machine import Machine
    from feclab._output.terminal import console
    from feclab._sweep import load_sweep

    loaded = load_sweep(Path(sweep), overrides or {})
    folder = None if out is None else Path(out)
    machine = Machine.chosen(backend, threads, gpus, scheduler)
    return run_sweep(loaded, folder, machine, console() if progress else None)
