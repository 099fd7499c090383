"""Writing vectors, and reading them back as a test bench would."""

import json
from pathlib import Path

import numpy as np
import typer
from typer.testing import CliRunner

from feclab._cli.vectors import vectors

EXAMPLE = Path(__file__).parents[2] / "examples" / "verilog"
SWEEP = EXAMPLE / "sweep.yaml"
# Formats of formats.py, as overrides of the example's sweep.
FLOODING = "{llr_bits: 10, app_bits: 11, message_bits: 8, llr_step: 0.03125}"
RTL = [
    *("--set", "decoder={algorithm: offset-min-sum, offset: 0.125, early_stop: pass-parity}"),
    *("--set", "quantization={llr_bits: 5, app_bits: 6, message_bits: 4, q_bits: 6}"),
    *("--set", "quantization={sample_step: 0.125, store: applied, clamp: after-scale}"),
]


def export(folder, *options, sweep=SWEEP):
    """Run `feclab vectors`, and return what it printed. Its errors are raised."""
    app = typer.Typer()
    app.command()(vectors)
    arguments = [str(word) for word in (sweep, *(("--out", folder) if folder else ()), *options)]
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


def arrays(folder):
    with np.load(folder / "vectors.npz") as file:
        return dict(file)


def read_hex(text, shape, bits, signed, lanes, **_):
    words = [int(line, 16) for line in text.splitlines() if not line.startswith("//")]
    assert all(word >> bits * lanes == 0 for word in words)
    values = np.array(
        [word >> bits * lane & 2**bits - 1 for word in words for lane in range(lanes)]
    )
    rows = values.reshape(*shape[:-1], -(-shape[-1] // lanes) * lanes)
    assert not rows[..., shape[-1] :].any()
    rows = rows[..., : shape[-1]]
    return rows - (rows >> bits - 1 << bits) if signed else rows
