"""Oversized files are refused. `python -m scripts.input_limits` measures how soon."""

import os

import pytest

from feclab import FeclabError
from scripts.input_limits import REFUSED, load
from tests.feclab.helpers import BASE, refusal


@pytest.mark.parametrize("name", REFUSED)
def test_an_oversized_input_is_refused_briefly(tmp_path, name):
    files, message = REFUSED[name]
    with pytest.raises(FeclabError, match=message) as error:
        load(tmp_path, files())
    assert len(str(error.value)) < 1000


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize("key", ["hardware: {file: pipe}", "curves: [{code: {file: pipe}}]"])
def test_a_pipe_that_a_sweep_names_is_not_waited_for(tmp_path, key):
    os.mkfifo(tmp_path / "pipe")
    assert "pipe: this is not a regular file" in refusal(tmp_path, BASE + key)
