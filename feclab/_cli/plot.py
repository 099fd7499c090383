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
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="Folders that run wrote.")],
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
    """Redraw a run, or overlay several, as PNG, PDF or SVG."""
    from feclab import _store
    from feclab._output.plot import write_plot
    from feclab._output.points import measure

    folders = list({folder.resolve(): folder for folder in folders}.values())
    out = out or folders[0] / ("curves.png" if len(folders) == 1 else "overlay.png")
    if out.suffix.lower() not in _SUFFIXES:
        raise FeclabError(f"--out {out}: should end in one of {', '.join(_SUFFIXES)}")
    names = [folder.resolve().name for folder in folders]
    if len(set(names)) < len(names):
        names = [str(folder) for folder in folders]
    runs = {}
    for name, folder in zip(names, folders, strict=True):
        with _store.reading(folder) as store:
            run = store.last_run()
            runs[name] = measure(run, store.counts(run.point_keys()))
        if not any(curve.points for curve in runs[name]):
            raise FeclabError(f"{folder}: holds no results yet")
    write_plot(out, runs, [rate.value for rate in ([only] if only else Rate)])
    print(f"Wrote {out}")
