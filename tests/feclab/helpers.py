"""What the tests of the application share. Each new decoder here costs a compile."""

import csv
import io
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from feclab import FeclabError
from feclab._cli import main
from feclab._sweep import Curve, load_sweep
from feclab._tally import Tally

CODE = "code: {standard: wimax-ldpc, n: 576, rate: 1/2}\n"
BASE = CODE + "ebn0_db: 2\n"
FIXED = "{llr_bits: 7, message_bits: 5, llr_step: 0.625}"
SMALL = f"""\
seed: 3
{CODE}decoder: {{algorithm: normalized-min-sum, iterations: 10, scale: 0.875}}
quantization: {FIXED}
ebn0_db: [1, 2]
until: {{frame_errors: 20, max_frames: 5000}}
"""


class Exit(NamedTuple):
    code: int
    out: str
    err: str


def command(*arguments: object) -> Exit:
    """Run the command line in this process. A traceback fails the test."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return Exit(stop.value.code, out.getvalue(), err.getvalue())


def write(folder: Path, text: str | bytes) -> Path:
    path = folder / "sweep.yaml"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def curves(folder: Path, text: str | bytes, *assignments: str) -> tuple[Curve, ...]:
    return load_sweep(write(folder, text), assignments).curves


def refusal(folder: Path, text: str | bytes, *assignments: str) -> str:
    with pytest.raises(FeclabError) as error:
        curves(folder, text, *assignments)
    return str(error.value)


def read_points(folder: Path) -> list[dict[str, str]]:
    with (folder / "points.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def counts_in(folder: Path) -> list[dict[str, str]]:
    """The rows of points.csv without the columns that depend on the clock."""
    timed = ("seconds", "sim_mbps")
    return [{k: v for k, v in row.items() if k not in timed} for row in read_points(folder)]


def tally_of(bit_errors: np.ndarray, first: int = 0) -> Tally:
    """The tally of frames with these numbers of wrong bits, each after one iteration."""
    failed = np.flatnonzero(bit_errors)
    counters = {
        "frames": len(bit_errors),
        "frame_errors": len(failed),
        "bit_errors": bit_errors.sum(),
        "bit_errors_squared": (bit_errors**2).sum(),
        "half_iterations": 2 * len(bit_errors),
    }
    histograms = {"half_iterations": np.array([0, 0, len(bit_errors)])}
    return Tally(counters, histograms, first + failed, bit_errors[failed])
