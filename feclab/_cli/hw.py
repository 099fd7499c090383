"""feclab hw"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from feclab._cli.options import BackendName, Threads
from feclab._errors import FeclabError


def hw(
    sweep: Annotated[
        Path | None, Argument(metavar="SWEEP", help="A sweep file with a hardware section.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON list instead.")] = False,
    banks: Annotated[bool, Option("--banks", help="Also list the memory banks.")] = False,
    gantt: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw one iteration of each curve, as .png, .pdf or .svg."),
    ] = None,
    verify: Annotated[
        bool, Option("--verify", help="Run each schedule with real messages, and check it.")
    ] = False,
    reconfigure: Annotated[
        bool, Option("--reconfigure", help="Tell what each switch between the curves' codes costs.")
    ] = False,
    error_rate: Annotated[
        bool,
        Option("--error-rate", help="With --reconfigure, simulate the loss of dropped iterations."),
    ] = False,
    folder: Annotated[
        Path | None,
        Option(
            "--out",
            metavar="DIR",
            help="Folder for pictures of the networks, or for the files of --reconfigure.",
        ),
    ] = None,
    backend: BackendName = "auto",
    threads: Threads = None,
    template: Annotated[
        str | None, Option(metavar="NAME", help="Print this architecture's file, to copy.")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE",
            help="Override a key of the file, as in hardware.asips=4. May be repeated.",
        ),
    ] = None,
) -> None:
    """Model each curve's cycles, throughput, memory and area."""
    from feclab._noc import networks
    from feclab._output import hardware, terminal
    from feclab._sweep import load_sweep

    if (sweep is None) == (template is None):
        raise FeclabError("give either a SWEEP file or --template NAME")
    if sweep is None:
        print(_template(template), end="")
        return
    if gantt and gantt.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise FeclabError(f"--gantt {gantt}: should end in one of .png, .pdf, .svg")
    if error_rate and not reconfigure:
        raise FeclabError("--error-rate needs --reconfigure")
    loaded = load_sweep(sweep, assignments or (), needs_snrs=error_rate)
    plans = {curve.name: curve.plan for curve in loaded.curves if curve.plan}
    if not plans:
        example = "hardware: {architecture: decasip-v2, asips: 8}"
        raise FeclabError(f"{sweep}: no curve has hardware; add a section such as `{example}`")
    records, aside = [curve.record() for curve in loaded.curves], terminal.console(stderr=True)
    hardware.print_warnings(aside, loaded.warnings, records)
    out = aside if as_json else terminal.console()
    if reconfigure:
        from feclab._machine import Machine
        from feclab._noc import command

        machine = Machine.chosen(backend, threads) if error_rate else None
        command.reconfigure(loaded, folder, machine, as_json=as_json)
    elif as_json:
        print(hardware.as_json(records))
    else:
        hardware.print_costs(out, records, banks=banks)
        networks.print_networks(out, loaded.curves)
    if folder and not reconfigure:
        written = networks.write_networks(folder, loaded.curves)
        out.print(f"Wrote {', '.join(map(str, written))}")
    if verify:
        hardware.print_checks(out, plans)
    if gantt:
        from feclab._output.gantt import write_gantt

        write_gantt(gantt, plans)
        out.print(f"Wrote {gantt}")


def _template(name: str | None) -> str:
    from fec._settings import SettingError
    from hwmodel.catalogue import file_text

    try:
        return file_text(name)
    except SettingError as error:
        raise FeclabError(f"--template {name}: {error.problem}") from None
