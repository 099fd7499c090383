import json
import re
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

from feclab import _examples
from feclab._sweep import load_sweep
from tests.feclab.helpers import SMALL, command, counts_in, write

ROOT = Path(__file__).parents[2]
PACKAGES = ("kernelkit", "fec", "channels", "hwmodel", "feclab")


def files_in(folder):
    paths = (path for path in (ROOT / folder).rglob("*") if path.is_file())
    return {p.relative_to(ROOT).as_posix() for p in paths if "__pycache__" not in p.parts}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the sdist, so that it shows what either lacks."""
    folder = tmp_path_factory.mktemp("dist")
    with tarfile.open(next(SdistBuilder(str(ROOT)).build(directory=str(folder)))) as sdist:
        sdist.extractall(folder / "source", filter="data")
    (source,) = (folder / "source").iterdir()
    built = next(WheelBuilder(str(source)).build(directory=str(folder), versions=["standard"]))
    with zipfile.ZipFile(built) as archive:
        yield archive


def test_the_wheel_holds_every_file_of_the_packages_and_the_examples(wheel):
    due = {f"feclab/{name}" for name in files_in("configs")}.union(*map(files_in, PACKAGES))
    assert {Path(name).suffix for name in due} >= {".hpp", ".json", ".yaml", ".html", ".typed"}
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == due


def test_the_wheel_works_outside_the_checkout_with_nothing_on_the_path(
    wheel, tmp_path, monkeypatch
):
    wheel.extractall(tmp_path / "site")
    sweep = write(tmp_path, SMALL)
    assert command("run", sweep, "--out", tmp_path / "here", "--threads", 1).code == 0
    script = """if True:
        import contextlib, sys
        from feclab._cli import main
        for line in "examples demo", "run sweep.yaml --threads 1", "report results/sweep":
            with contextlib.suppress(SystemExit):
                main(line.split())
        print(*(sys.modules[name].__file__ for name in sys.argv[1:]), sep="\\n", file=sys.stderr)
    """
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    arguments = [sys.executable, "-c", script, *PACKAGES]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stderr.split("\n")[-6:-1] == [f"{tmp_path}/site/{x}/__init__.py" for x in PACKAGES]
    assert (tmp_path / "demo.yaml").read_text() == (ROOT / "configs/demo.yaml").read_text()
    assert counts_in(tmp_path / "results/sweep") == counts_in(tmp_path / "here")
    assert "<table" in (tmp_path / "results/sweep/report.html").read_text(encoding="utf-8")


def test_every_sweep_is_listed_with_its_purpose(monkeypatch):
    monkeypatch.setenv("COLUMNS", "500")
    rows = dict(line.split(None, 1) for line in command("examples").out.splitlines())
    shipped = [path for path in ROOT.glob("configs/**/*.yaml") if "architectures" not in path.parts]
    assert sorted(rows) == sorted(path.stem for path in shipped)
    assert rows["demo"] == "What do short words cost?"
    assert rows["martina2011-table3"].startswith("Martina et al. 2011, Table 3: ")


@pytest.mark.parametrize("name", _examples.sweeps())
def test_a_copied_example_loads_away_from_the_others(tmp_path, name):
    assert command("examples", name, "--out", tmp_path).code == 0
    copy = tmp_path / f"{name}.yaml"
    assert f"configs/{name}" not in copy.read_text()
    for file in re.findall(r"file: ([\w./-]+)", copy.read_text()):
        assert (tmp_path / file).read_bytes() == (
            _examples.sweeps()[name].parent / file
        ).read_bytes()
    # The papers' own tests load their many networks, which takes long.
    if not re.search("noc-|architectures/", copy.read_text()):
        assert load_sweep(copy, needs_snrs=False).warnings == ()


def test_copying_never_overwrites(tmp_path):
    arguments = "examples", "condo2013-table6", "--out", tmp_path
    assert [command(*arguments).code for _ in range(2)] == [0, 0]
    edited = tmp_path / "architectures/condo2013-b.yaml"
    edited.write_text("mine")
    (tmp_path / "condo2013-table6.yaml").unlink()
    result = command(*arguments)
    assert (result.code, f"{edited}: exists and differs" in result.err) == (2, True)
    assert (edited.read_text(), list(tmp_path.glob("*.yaml"))) == ("mine", [])


def test_mistakes_in_copying_are_named(tmp_path):
    assert "did you mean demo?" in command("examples", "dmeo").err
    assert "--out needs an example" in command("examples", "--out", tmp_path).err
    (tmp_path / "file").touch()
    assert "cannot write here" in command("examples", "demo", "--out", tmp_path / "file").err


def test_the_schema_command_prints_json():
    schema = json.loads(command("schema").out)
    assert "Default: 0.875." in schema["definitions"]["decoder.scale"]["description"]
