"""The examples of docs/codes.md and docs/extending.md."""

import re
from pathlib import Path

from fec import _families
from tests.fec.ldpc.words import built, encoded, messages

DOCS = Path(__file__).parents[3] / "docs"


def example(page):
    names = {}
    exec(re.search(r"```python\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)[1], names)
    return names


def test_the_new_standard_builds_and_encodes(monkeypatch):
    monkeypatch.setitem(_families._STANDARDS, "array", example("extending.md")["STANDARD"])
    code = built(standard="array", z=17)
    assert (code.n, code.k) == (11 * 17, 9 * 17 + 2)
    word = [*messages(code)[0, :17], *encoded(code, messages(code))[0]]
    assert not (code.parity_check() @ word % 2).any()


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = example("codes.md")
    assert names["word"][[0, 2, 4]].tolist() == [1, 0, 1]
    assert built(file="mine.alist") == names["code"]._spec
