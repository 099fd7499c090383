import subprocess
import sys
from pathlib import Path

import pytest

import feclab
from feclab._sweep import load_sweep
from tests.feclab.helpers import SMALL, command, write

ROOT = Path(__file__).parents[2]


def test_the_public_names():
    assert feclab.__all__ == ["FeclabError", "Replay", "Results", "__version__", "replay", "run"]
    assert command("--version").out == f"feclab {feclab.__version__}\n"


def imported_by(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return set(done.stderr.split())


def test_slow_imports_wait_until_they_are_needed():
    for_help = imported_by("from feclab._cli import main; main(['--help'])")
    assert not for_help & {"numpy", "pydantic", "rich.console", "yaml"}
    assert not imported_by("import feclab._job") & {"matplotlib", "scipy.special"}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--set", "curves=[{label: a}, {decoder.scale: big}]"], "decoder.scale = big: should be"),
        (["--threads", "0"], "threads = 0: should be a whole number from 1"),
        (["--backend", "gpu"], "backend = gpu: unknown name"),
    ],
)
def test_bad_input_exits_with_2_before_any_folder_is_made(tmp_path, options, expected):
    result = command("run", write(tmp_path, SMALL), "--out", tmp_path / "out", *options)
    assert (result.code, result.out) == (2, "")
    assert expected in result.err
    assert not (tmp_path / "out").exists()


def test_bad_paths_exit_with_2(tmp_path):
    sweep = write(tmp_path, SMALL)
    for arguments, expected in [
        (["run", tmp_path / "absent.yaml"], "absent.yaml: cannot read this sweep file"),
        (["run", tmp_path], "cannot read this sweep file"),
        (["run", sweep, "--out", sweep], "cannot keep results here"),
        (["plot", tmp_path], "holds no store.sqlite"),
        (["plot", tmp_path, "--out", "curves.doc"], "should end in one of .png, .pdf, .svg"),
    ]:
        result = command(*arguments)
        assert (result.code, expected in result.err) == (2, True), result.err


def test_codes_lists_the_standards():
    result = command("codes")
    assert result.code == 0
    assert all(word in result.out for word in ("wimax-ldpc", "114", "2/3A", "wifi-ldpc", "1944"))


def test_doctor_runs_the_self_test():
    result = command("doctor")
    assert result.code == 0, result.out
    assert "self-test, cpu" in result.out
    assert "package clash     none" in result.out


def test_doctor_names_a_project_that_installs_a_package_of_ours(tmp_path, monkeypatch):
    record = tmp_path / "django_channels-4.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: django-channels\nVersion: 4.0\n")
    (record / "top_level.txt").write_text("channels\n")
    monkeypatch.syspath_prepend(tmp_path)
    result = command("doctor")
    assert result.code == 1
    assert "django-channels also installs a package channels" in result.out


def test_a_hidden_package_gives_a_message_and_no_traceback(tmp_path):
    (tmp_path / "fec.py").touch()
    words = [sys.executable, "-m", "feclab", "codes"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert done.stderr.startswith(f"error: {tmp_path / 'fec.py'} hides feclab's package fec")


# The papers' networks take a minute to plan, and hwmodel's tests have them.
SHIPPED = [
    path
    for path in sorted([*ROOT.glob("configs/*.yaml"), *ROOT.glob("configs/papers/*.yaml")])
    if path.parent.name != "papers" or "hardware" not in path.read_text()
]


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_the_shipped_sweeps_load_without_warnings(path):
    assert load_sweep(path, needs_snrs=False).warnings == ()
