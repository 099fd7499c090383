"""The course of `feclab hw --reconfigure`."""

from pathlib import Path

from feclab._errors import FeclabError
from feclab._machine import Machine
from feclab._noc import dropped, switching
from feclab._output import terminal
from feclab._sweep import Sweep


def reconfigure(sweep: Sweep, out: Path | None, machine: Machine | None, *, as_json: bool) -> None:
    """With a `machine`, the error rates are simulated too."""
    folder = Path("results", sweep.path.stem) if out is None else out
    console, modes = terminal.console(stderr=as_json), switching.modes_of(sweep)
    if not console.is_terminal:
        console.width = 400
    if len(modes) < 2 and not machine:
        problem = "--reconfigure needs two curves; list the codes under curves or vary"
        raise FeclabError(f"{sweep.path}: {problem}")
    written = dropped.simulate(sweep, modes, folder, machine, console) if machine else []
    if len(modes) > 1:
        written += switching.report(modes, folder, console, as_json=as_json)
    elif as_json:
        print("[]")
    if written:
        console.out(f"Wrote {', '.join(map(str, written))}")
