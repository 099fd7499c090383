"""feclab examples"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from feclab._errors import FeclabError


def examples(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="The example to copy, such as demo.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Folder for the copy. [default: the current one]")
    ] = None,
) -> None:
    """List the example sweeps, or copy one with its files."""
    import shutil
    import textwrap

    from feclab import _examples

    if name is not None:
        print(f"Wrote {', '.join(map(str, _examples.copy(name, out or Path())))}")
        return
    if out is not None:
        raise FeclabError("--out needs an example, as in: feclab examples demo --out study")
    sweeps = _examples.sweeps()
    indent, width = 2 + max(map(len, sweeps)), max(shutil.get_terminal_size().columns, 60)
    for each, path in sweeps.items():
        line = f"{each:<{indent}}{_examples.purpose(path)}"
        print(textwrap.fill(line, width, subsequent_indent=" " * indent))
