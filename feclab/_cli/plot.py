"""feclab plot"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from feclab._errors import FeclabError

_SUFFIXES = (".png", ".pdf", ".svg")


class Rate(StrEnum):
    BER = "ber"
    FER = "fer"


def plot(
    sources: Annotated[
        list[Path],
        Argument(
            metavar="DIR...",
            help="Folders that run wrote, CSV files of points, and AFF3CT's text output.",
        ),
    ],
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="A .png, .pdf or .svg file. [default: curves.png in DIR; for several, overlay.png"
            " in the first]",
        ),
    ] = None,
    only: Annotated[Rate | None, Option(case_sensitive=False, help="Draw one panel.")] = None,
) -> None:
    """Redraw a run, or overlay runs and other curves."""
    from feclab import _store
    from feclab._output.plot import write_plot
    from feclab._output.points import measure
    from feclab._output.throughput import write_throughput
    from feclab._overlay import read_overlays

    sources = list({source.resolve(): source for source in sources}.values())
    files = [source for source in sources if source.exists() and not source.is_dir()]
    folders = [source for source in sources if source not in files]
    if missing := [folder for folder in folders if not folder.exists()]:
        raise FeclabError(f"{missing[0]}: there is no such folder or file")
    home = folders[0] if folders else files[0].parent
    out = out or home / ("curves.png" if sources == [home] else "overlay.png")
    if out.suffix.lower() not in _SUFFIXES:
        raise FeclabError(f"--out {out}: should end in one of {', '.join(_SUFFIXES)}")
    names = [folder.resolve().name for folder in folders]
    if len(set(names)) < len(names):
        names = [str(folder) for folder in folders]
    runs = {
        name: measure(*_store.latest(folder)) for name, folder in zip(names, folders, strict=True)
    }
    overlays = [overlay for file in files for overlay in read_overlays(file)]
    rates = [rate.value for rate in ([only] if only else Rate)]
    if not runs:
        given = {key for overlay in overlays for point in overlay.points for key in point}
        if not (rates := [rate for rate in rates if rate in given]):
            raise FeclabError(f"--only {only}: no file has this rate")
    write_plot(out, runs, rates, overlays)
    print(f"Wrote {out}")
    if sources == [home] and any(curve.hardware for curve in runs[names[0]]):
        stem = "throughput" if out.stem == "curves" else f"{out.stem}-throughput"
        write_throughput(out.with_stem(stem), runs[names[0]])
        print(f"Wrote {out.with_stem(stem)}")
