"""A matrix file in sweeps, and `feclab codes` on one code."""

import shutil
from pathlib import Path

import pytest

import fec
import feclab
from feclab._task import task_of
from tests.feclab.helpers import command, counts_in, curves, refusal, write

SAMPLE = Path(__file__).parents[2] / "configs" / "own-code.qc"
SWEEP = "code: {file: matrices/h.qc}\nebn0_db: 1.5\nuntil: {frame_errors: 10}\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "matrices").mkdir()
    shutil.copy(SAMPLE, tmp_path / "matrices" / "h.qc")
    return tmp_path


def test_a_run_is_found_by_its_matrix_and_outlives_the_file(folder):
    out, path = folder / "out", folder / "matrices" / "h.qc"
    assert command("run", write(folder, SWEEP), "--out", out).code == 0
    first, (curve,) = (out / "points.csv").read_text(), curves(folder, SWEEP)
    fec.code(file=path).write_alist(folder / "h.alist")
    path.unlink()
    assert task_of(curve.record().settings) == curve.task
    assert command("report", out).code == 0

    # Even the seconds are the same, so nothing ran again.
    sweep = write(folder, SWEEP.replace("matrices/h.qc", "h.alist"))
    assert command("run", sweep, "--out", out).code == 0
    assert (out / "points.csv").read_text().replace("h.alist", "h.qc") == first
    again = feclab.replay(sweep, failed=10, results=out)
    assert (again.bits != again.message).sum() == int(counts_in(out)[0]["bit_errors"])


def test_file_and_standard_replace_each_other(folder):
    text = """\
code: {standard: wimax-ldpc, n: 576, rate: 1/2}
ebn0_db: 2
curves: [{label: a}, {label: b, code: {file: matrices/h.qc, puncture: [0-63]}}]
"""
    assert [curve.task.code.n for curve in curves(folder, text)] == [576, 704]
    text = SWEEP.replace("h.qc", "h.qc, z: 1") + "curves: [{code: {standard: cmmb, rate: 1/2}}]"
    assert curves(folder, text)[0].task.code.n == 9216


def test_a_broken_matrix_names_both_files_and_lines(folder):
    (folder / "matrices" / "h.qc").write_text("2 1 4\n0 x\n")
    message = refusal(folder, "seed: 1\n" + SWEEP)
    assert "sweep.yaml, line 2" in message and "h.qc, line 2: 'x' is not a number" in message


def test_a_file_is_described():
    done = command("codes", SAMPLE, "puncture=0-63")
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert lines[0] == "own-code.qc (704, 384)"
    assert set(lines) >= {
        "matrix 384 rows, 768 columns, 1984 ones",
        "rank 384",
        "column degrees 2 (512), 3 (192), 6 (64)",
        "4-cycles 0",
        "structure quasi-cyclic, Z = 64, 6 by 12 blocks",
        "punctured 64 columns: 0-63",
    }


def test_a_standard_code_is_exported(tmp_path):
    keys = ("k=100", "n=300", "--alist", tmp_path / "h.alist")
    assert command("codes", "nr-ldpc", *keys).code == 0
    expected = fec.code(standard="nr-ldpc", k=100, n=300).parity_check
    assert (fec.code(file=tmp_path / "h.alist").parity_check != expected).nnz == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.alist"], "absent.alist: cannot read this file"),
        (["dvbs2"], "did you mean dvb-s2"),
        (["dvb-s2", "64800"], "should be KEY=VALUE"),
        (["--alist", "h.alist"], "needs a code"),
        (["lte-turbo", "k=40", "--alist", "h.alist"], "has no parity-check matrix"),
        (["matrices/h.qc", "--alist", "matrices/h.qc"], "the file that was read"),
    ],
)
def test_refusals(folder, monkeypatch, arguments, message):
    monkeypatch.chdir(folder)
    done = command("codes", *arguments)
    assert done.code == 2 and message in done.err
