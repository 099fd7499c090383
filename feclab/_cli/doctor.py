"""feclab doctor"""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

import typer

import feclab

_SIBLINGS = ("fec", "channels", "kernelkit")


def doctor() -> None:
    """Show what this machine offers, and test the kernels on it."""
    healthy = True
    for name, text, sound in _findings():
        print(f"{name:<18}{text}", flush=True)
        healthy &= sound
    if not healthy:
        raise typer.Exit(1)


def package_clashes() -> list[str]:
    """Other projects install packages with the names of ours, and only one can be imported."""
    from importlib.metadata import packages_distributions

    home = Path(feclab.__file__).resolve().parents[1]
    owners = packages_distributions()
    advice = "install feclab in a virtual environment of its own"
    clashes = []
    for package in _SIBLINGS:
        spec = find_spec(package)
        place = Path(spec.origin).resolve() if spec and spec.origin else None
        if others := sorted(set(owners.get(package, [])) - {"feclab"}):
            clashes.append(f"{', '.join(others)} also installs a package {package}; {advice}")
        elif place is None:
            clashes.append(f"feclab's package {package} is missing; {advice}")
        elif place.parent != home / package:
            clashes.append(f"{place} hides feclab's package {package}; rename it, or {advice}")
    return clashes


def _findings() -> Iterator[tuple[str, str, bool]]:
    """Each is a name, what was found, and whether that is sound."""
    import platform

    yield "feclab", feclab.__version__, True
    yield "Python", f"{platform.python_version()} on {platform.platform(terse=True)}", True
    if clashes := package_clashes():
        yield from (("package clash", clash, False) for clash in clashes)
        return
    yield "package clash", "none", True

    from kernelkit import BackendError, machine_report

    try:
        yield from ((name, text, True) for name, text in machine_report())
    except BackendError as error:
        yield "machine", f"FAILED: {error}", False
    yield _self_test("cpu")
    yield _self_test("cuda")


def _self_test(name: Literal["cpu", "cuda"]) -> tuple[str, str, bool]:
    from feclab._link import self_test
    from kernelkit import BackendError, select_backend

    title = f"self-test, {name}"
    try:
        backend = select_backend(name)
    except BackendError as error:
        return title, f"skipped, as {error}", name != "cpu"
    try:
        return title, self_test(backend), True
    except BackendError as error:
        return title, f"FAILED: {error}", False
