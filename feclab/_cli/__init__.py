"""The command line. A command imports what it needs when it runs, so that help comes at once."""

import io
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

import feclab
from feclab._cli import (
    codes,
    compare,
    doctor,
    examples,
    hw,
    plot,
    report,
    run,
    schema,
    search,
    vectors,
)
from feclab._errors import DISK_FULL, FeclabError, RunFailure

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_INTERRUPTED = 130
_COMMANDS = (
    run.run,
    plot.plot,
    compare.compare,
    search.search,
    hw.hw,
    report.report,
    vectors.vectors,
    examples.examples,
    codes.codes,
    schema.schema,
    doctor.doctor,
)
for command in _COMMANDS:
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"feclab {feclab.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Monte Carlo simulation of bit-true LDPC and turbo decoders."""


def _exit_now(code: int) -> None:
    """Python itself would wait for each thread's batch, however slow."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(code)


def main(arguments: list[str] | None = None) -> None:
    """Exits with 2 for bad input, 1 where the machine fails, and 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A label that the terminal's encoding lacks should not end a run.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="feclab")
    except FeclabError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, RunFailure) else 2)
    except SystemExit as stop:
        if stop.code == _INTERRUPTED and arguments is None:
            _exit_now(_INTERRUPTED)
        raise
    except OSError as error:
        if error.errno not in DISK_FULL:
            raise
        with suppress(OSError):
            print(
                f"error: cannot write {error.filename or 'the output'}: {error.strerror}",
                file=sys.stderr,
            )
        if arguments is None:
            _exit_now(1)
        sys.exit(1)
    except ImportError:
        if not (clashes := doctor.package_clashes()):
            raise
        print(f"error: {clashes[0]}", file=sys.stderr)
        sys.exit(1)
