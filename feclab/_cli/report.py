"""feclab report"""

from pathlib import Path
from typing import Annotated

from typer import Option

from feclab._cli.options import Baseline, Ber, Fer, Folder, target_of


def report(
    folder: Folder,
    fer: Fer = None,
    ber: Ber = None,
    baseline: Baseline = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="The page. [default: report.html in DIR]")
    ] = None,
) -> None:
    """Write one offline HTML page of a run or a search."""
    from feclab._errors import FeclabError
    from feclab._output.files import write_whole
    from feclab._report import page

    out = out or folder / "report.html"
    if out.suffix.lower() not in (".html", ".htm"):
        raise FeclabError(f"--out {out}: should end in .html")
    write_whole(out, page(folder, target_of(fer, ber), baseline).encode())
    print(f"Wrote {out}")
