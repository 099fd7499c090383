"""Arguments and options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from feclab._errors import FeclabError

if TYPE_CHECKING:
    from feclab._target import Target

SweepFile = Annotated[Path, Argument(metavar="SWEEP", help="The sweep file, in YAML.")]
Folder = Annotated[Path, Argument(metavar="DIR", help="A folder that run or search wrote.")]
BackendName = Annotated[
    str, Option("--backend", metavar="auto|cpu|cuda", help="auto takes the GPUs if there are any.")
]
Threads = Annotated[
    int | None, Option(metavar="N", help="Threads of the cpu back end. [default: all cores]")
]
Gpus = Annotated[
    str | None, Option(metavar="I,J", help="The GPUs to use, counted from 0. [default: all]")
]
SchedulerAddress = Annotated[
    str | None,
    Option(
        "--scheduler",
        metavar="ADDRESS",
        help="Simulate on the workers of this Dask scheduler, as in tcp://10.0.0.1:8786.",
    ),
]
Assignments = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a key of the file, as in decoder.iterations=20. May be repeated.",
    ),
]
Fer = Annotated[str | None, Option(metavar="X", help="The target frame error rate, as in 1e-3.")]
Ber = Annotated[str | None, Option(metavar="X", help="The target bit error rate, instead.")]
Baseline = Annotated[
    str | None,
    Option(
        metavar="LABEL",
        help="The curve that losses refer to. [default: the first with the same code and channel]",
    ),
]
Json = Annotated[bool, Option("--json", help="Print one JSON list and nothing else.")]


def target_of(fer: str | None, ber: str | None, precision_db: object = None) -> Target | None:
    """The target that the options name, if they name one."""
    from fec._settings import SettingError
    from feclab._target import Target

    if fer is not None and ber is not None:
        raise FeclabError("give --fer or --ber, not both")
    if fer is None and ber is None:
        return None
    keys = {"fer": fer, "ber": ber, "precision_db": precision_db}
    try:
        return Target.read({key: value for key, value in keys.items() if value is not None})
    except SettingError as error:
        option = error.key.removeprefix("target.").replace("_", "-")
        raise FeclabError(f"--{option} {error.value}: {error.problem}") from None
