"""feclab codes"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from feclab._errors import FeclabError


def codes(
    code: Annotated[
        str | None, Argument(metavar="[CODE]", help="An alist or QC file, or a standard's name.")
    ] = None,
    keys: Annotated[
        list[str] | None,
        Argument(metavar="[KEY=VALUE]...", help="Its other keys, as in n=2304 rate=1/2."),
    ] = None,
    alist: Annotated[
        Path | None, Option(metavar="FILE", help="Write the code's matrix to this alist file.")
    ] = None,
) -> None:
    """List the standard codes, or describe a code and its matrix."""
    if code is not None:
        _describe(code, keys or [], alist)
    elif alist is not None:
        raise FeclabError("--alist needs a code, as in: feclab codes dtmb rate=0.4 --alist h.alist")
    else:
        _list()


def _print(title: str, facts: dict[str, str]) -> None:
    from feclab._output.terminal import console

    out, width = console(), 1 + max(map(len, facts))
    out.print(title, style="bold")
    for name, text in facts.items():
        if text:
            out.print(f"  {name:<{width}}{text}")


def _list() -> None:
    from fec._families import catalogue

    for entry in catalogue():
        facts = {
            "family": entry.family,
            "codes": f"{entry.count:,}" if entry.family != "uncoded" else "",
            "keys": entry.keys,
            "sizes": entry.sizes,
            "rates": entry.rates,
            "note": entry.note,
        }
        _print(f"{entry.standard}: {entry.title}", facts)


def _keys(name: str, assignments: list[str]) -> dict[str, str]:
    from fec._families import catalogue
    from fec._settings import spelling

    is_standard = spelling(name) in {entry.standard for entry in catalogue()}
    is_file = not is_standard and (Path(name).name != name or "." in name or Path(name).exists())
    keys = {"file" if is_file else "standard": name}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise FeclabError(f"{assignment}: should be KEY=VALUE, as in rate=1/2")
        keys[key.removeprefix("code.")] = value
    return keys


def _describe(name: str, assignments: list[str], alist: Path | None) -> None:
    from fec._families import build_code
    from fec._ldpc import description, files
    from fec._ldpc.code import LdpcCode
    from fec._settings import SettingError
    from feclab._output.files import write_whole

    try:
        code = build_code(_keys(name, assignments))
    except SettingError as error:
        message = error.problem if error.key == "code.file" else str(error).removeprefix("code.")
        raise FeclabError(message) from None
    facts = {"n": f"{code.n}", "k": f"{code.k}", "rate": f"{code.k / code.n:.4f}"}
    if isinstance(code, LdpcCode):
        facts |= description.facts(code)
    if alist is not None:
        if not isinstance(code, LdpcCode):
            raise FeclabError(f"--alist: {code.name} has no parity-check matrix; LDPC codes do")
        if alist.exists() and "file" in code.settings and alist.samefile(code.settings["file"]):
            raise FeclabError(f"--alist {alist}: this is the file that was read; name another")
        write_whole(alist, files.alist(code.parity_check()))
        facts["written to"] = str(alist)
    _print(code.name, facts | {"note": "; ".join(code.notes)})
