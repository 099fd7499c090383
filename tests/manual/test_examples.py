"""The manual's YAML is loaded, its Python is run, and its commands are parsed."""

import ast
import inspect
import re
import shlex
import textwrap
from pathlib import Path

import numpy as np
import pytest
import typer
import yaml
from jsonschema import Draft7Validator

import fec
import feclab
from feclab._cli import app
from feclab._reference.schema import sweep_schema
from feclab._sweep import load_sweep, read_settings
from tests.feclab.helpers import CODE, FIXED, SMALL, command, write
from tests.manual.pages import PAGES, ROOT, blocks, pages_with, prose

COMMANDS = typer.main.get_command(app).commands
SHELL = ("sh", "console", "")


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    """A folder that looks like the checkout, with the files that the examples take as given."""
    monkeypatch.chdir(tmp_path)
    for name in ("configs", "examples"):
        Path(name).symlink_to(ROOT / name)
    Path("matrices").mkdir()
    fec.code(**yaml.safe_load(CODE)["code"]).write_alist("matrices/mine.alist")


def completed(text):
    """A fragment of a sweep or of an architecture file, as a whole sweep."""
    keys = yaml.safe_load(text)
    if keys.keys() & {"memories", "synthesis"}:
        Path("mine.yaml").write_text(f"architecture: ldecasip\n{text}")
        return CODE + "hardware: {file: mine.yaml}\n"
    return text if "code" in keys else CODE + text


@pytest.mark.parametrize("page", pages_with("yaml"))
def test_yaml_loads_and_fits_the_schema(tmp_path, page):
    for block in blocks(page, "yaml"):
        text = completed(textwrap.dedent(block))
        Draft7Validator(sweep_schema()).validate(yaml.safe_load(text))
        assert load_sweep(write(tmp_path, text), needs_snrs=False).warnings == ()


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_runs(tmp_path, page):
    """`sweep.yaml` is the page's own, if it has one. `decoder` and its inputs are given."""
    own = [block for block in blocks(page, "yaml") if "code:" in block and "ebn0_db:" in block]
    write(tmp_path, own[0] if own else SMALL)
    code = fec.code(**yaml.safe_load(CODE)["code"])
    names = {
        "decoder": fec.decoder(code, quantization=yaml.safe_load(FIXED)),
        "llr": np.full(code.n, 2.5),
        "capture": np.full(code.n, 4),
    }
    for block in map(textwrap.dedent, blocks(page, "python")):
        if re.search(r"\b(dask|distributed|scheduler|gpus|cupy)", block):
            check_calls_of_run(block)
        else:
            exec(compile(block, page, "exec"), names)


def check_calls_of_run(block):
    """For an example that needs a cluster or a device."""
    for node in ast.walk(ast.parse(block)):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "feclab.run":
            inspect.signature(feclab.run).bind(*node.args, **{k.arg: k for k in node.keywords})


def command_lines(text):
    for line in re.findall(r"^ *(?:\$ )?(?:\S*/)?feclab (.*)", text.replace("\\\n", ""), re.M):
        yield shlex.split(re.split(r" [>|&]", line)[0], comments=True)


@pytest.mark.parametrize("page", pages_with(*SHELL))
def test_commands_parse_and_their_sweeps_load(page):
    for name, *arguments in command_lines("".join(blocks(page, *SHELL))):
        given = COMMANDS[name].make_context(name, arguments).params
        if given.get("sweep") and Path(given["sweep"]).exists():
            # The file itself is loaded where it is copied as an example.
            load = load_sweep if given["assignments"] else read_settings
            load(Path(given["sweep"]), given["assignments"] or ())


def test_the_commands_and_flags_in_the_text_exist():
    unknown = []
    for page in PAGES:
        for name, rest in re.findall(r"`feclab\s([a-z]+)([^`]*)`", prose(page)):
            options = COMMANDS[name].params
            flags = {flag for option in options for flag in option.opts + option.secondary_opts}
            named = set(re.findall(r"--[\w-]+", rest))
            unknown += [f"{page}: {name} {flag}" for flag in named - flags - {"--help"}]
    assert unknown == []


def test_every_flag_is_in_the_manual():
    text = "".join(PAGES.values())
    options = [(name, option) for name, each in COMMANDS.items() for option in each.params]
    flags = [(name, (o.secondary_opts or o.opts)[0]) for name, o in options if o.opts[0][0] == "-"]
    assert [(name, flag) for name, flag in flags if flag not in text] == []
    assert [name for name in COMMANDS if f"`feclab {name}" not in PAGES["docs/results.md"]] == []


def test_the_output_of_quick_commands_is_as_shown():
    sessions = "".join(block for page in PAGES for block in blocks(page, "console"))
    for line, shown in re.findall(
        r"^\$ feclab ((?:codes|examples) .*)\n((?:[^$].*\n)*)", sessions, re.M
    ):
        result = command(*shlex.split(line))
        assert result.code == 0
        assert not shown or result.out.split() == shown.split()
