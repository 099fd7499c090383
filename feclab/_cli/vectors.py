"""feclab vectors"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def vectors(
    sweep: Annotated[Path, Argument(metavar="SWEEP", help="The sweep file, in YAML.")],
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="Folder for the files. [default: vectors, in that of --results]"
        ),
    ] = None,
    curve: Annotated[
        str | None, Option(metavar="NAME", help="The decoder. [default: the first quantized curve]")
    ] = None,
    ebn0_db: Annotated[
        str | None, Option(metavar="DB", help="The frames' SNR. [default: the curve's lowest]")
    ] = None,
    esn0_db: Annotated[str | None, Option(metavar="DB", help="The same, as Es/N0.")] = None,
    frames: Annotated[
        str | None,
        Option(metavar="LIST", help="Frame indices, as in 0-3,17. [default: 0-3 without --failed]"),
    ] = None,
    failed: Annotated[int, Option(metavar="N", help="Add the first N frames that fail.")] = 0,
    results: Annotated[
        Path | None,
        Option(metavar="DIR", help="A run that lists failed frames. [default: results/<stem>]"),
    ] = None,
    corners: Annotated[bool, Option(help="Add cases of full scale, ties and zeros.")] = True,
    per: Annotated[
        str, Option(metavar="iteration|layer", help="How often all posteriors are recorded.")
    ] = "iteration",
    lanes: Annotated[int, Option(metavar="N", help="Values in each word of a .hex file.")] = 1,
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Override a key of the file. May be repeated."),
    ] = None,
) -> None:
    """Write test vectors for RTL, and the decoder for DPI-C."""
    from feclab._output.terminal import console
    from feclab._sweep import load_sweep
    from feclab._vectors import Request, write_vectors

    request = Request(out, curve, ebn0_db, esn0_db, frames, failed, results, corners, per, lanes)
    loaded = load_sweep(sweep, assignments or (), needs_snrs=ebn0_db is None and esn0_db is None)
    write_vectors(loaded, request, console())
