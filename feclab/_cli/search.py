"""feclab search"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from feclab._cli.options import (
    Assignments,
    BackendName,
    Ber,
    Fer,
    Gpus,
    Json,
    SchedulerAddress,
    SweepFile,
    Threads,
    target_of,
)
from feclab._errors import FeclabError


class Cost(StrEnum):
    MEMORY = "memory"
    AREA = "area"
    EFFICIENCY = "efficiency"


def search(
    sweep: SweepFile,
    max_loss_db: Annotated[
        str, Option(metavar="Y", help="The loss that a format may have, in dB.")
    ],
    fer: Fer = None,
    ber: Ber = None,
    baseline: Annotated[
        str | None,
        Option(metavar="LABEL", help="The curve that losses refer to. [default: floating point]"),
    ] = None,
    cost: Annotated[
        Cost | None,
        Option(
            case_sensitive=False, help="What counts. [default: area with hardware, else memory]"
        ),
    ] = None,
    precision_db: Annotated[
        str | None,
        Option(metavar="DB", help="Half the width of the winner's interval. [default: Y / 5]"),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Folder for the results. [default: results/<stem>-search]"),
    ] = None,
    backend: BackendName = "auto",
    threads: Threads = None,
    gpus: Gpus = None,
    scheduler: SchedulerAddress = None,
    assignments: Assignments = None,
    json: Json = False,
) -> None:
    """Find the cheapest word lengths within a loss."""
    from json import dumps

    from feclab._machine import Machine
    from feclab._output.terminal import console
    from feclab._search.job import run_search
    from feclab._search.space import load_space

    limit = _loss_limit(max_loss_db)
    space = load_space(sweep, assignments or (), baseline, cost and cost.value)
    own = space.sweep.curves[0].target
    if own and fer is None and ber is None:
        fer, ber = (own.resolved().get(rate) for rate in ("fer", "ber"))
    usual = own.precision_db if own and "precision_db" in own.model_fields_set else None
    precision = precision_db or usual or min(max(round(limit / 5, 3), 0.005), 0.05)
    if (target := target_of(fer, ber, precision)) is None:
        raise FeclabError("give the error rate to search at, as in --fer 1e-3 or --ber 1e-5")
    machine = Machine.chosen(backend, threads, gpus, scheduler)
    found = run_search(space, target, limit, out, machine, console(stderr=json))
    if json and found:
        print(dumps([found.row(one) for one in found.front], indent=2))


def _loss_limit(text: str) -> float:
    from fec._settings import exact

    try:
        if not 0 <= exact(text) <= 10:
            raise ValueError("should be between 0 and 10")
    except ValueError as error:
        raise FeclabError(f"--max-loss-db {text}: {error}") from None
    return float(exact(text))
