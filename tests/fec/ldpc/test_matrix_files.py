"""Alist and QC files as people save them, and as they break."""

import codecs
import random

import numpy as np
import pytest

import fec
from fec import _text
from fec._settings import SettingError
from tests.fec.ldpc.words import built, random_matrix

H = [[1, 1, 0, 1, 0, 0, 0], [0, 1, 1, 0, 1, 0, 0], [1, 1, 1, 0, 0, 1, 0]]
ALIST = """\
7 3
3 4
2 3 2 1 1 1 0
3 3 4
1 3 0
1 2 3
2 3 0
1 0 0
2 0 0
3 0 0
0 0 0
1 2 4 0
2 3 5 0
1 2 3 6
"""
QC = "4 2 3\n\n0 4 -1 0\n2 -1 0 1\n\n0 1 1 1\n"

SAVED = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "spaces": lambda text: text.replace(" ", "   ").replace("\n", " \n\n  ").encode(),
    "commas": lambda text: text.replace(" ", ",").replace("\n", ",,\n").encode(),
    "semicolons": lambda text: text.replace(" ", "; ").encode(),
    "typeset": lambda text: text.replace(" ", "\xa0").replace("-", "\u2212").encode(),
    "comments": lambda text: ("# 1 2\n" + text.replace("\n", " % 5 é\n// 3\n")).encode("latin-1"),
    "floats": lambda text: text.replace(" ", ".0e+00 ").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


def loaded(tmp_path, content, name="h.alist", **keys):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return fec.code(file=tmp_path / name, **keys)


@pytest.mark.parametrize("form", SAVED)
def test_any_way_of_saving_gives_the_same_matrix(tmp_path, form):
    assert loaded(tmp_path, SAVED[form](ALIST)).parity_check.toarray().tolist() == H
    assert loaded(tmp_path, SAVED[form](QC), "h.qc")._spec == loaded(tmp_path, QC, "h.txt")._spec


@pytest.mark.parametrize(
    "text",
    [
        ALIST.replace("1 1 0\n", "1 1 0@").replace(" 0", "").replace("@", " 0\n"),
        ALIST.replace("\n", " "),
        ALIST.replace(" ", "\n"),
        ALIST.replace("1 2 3 6", "6 3 1 2"),
    ],
    ids=["unpadded", "one line", "a line for each number", "unsorted"],
)
def test_alist_dialects(tmp_path, text):
    assert loaded(tmp_path, text).parity_check.toarray().tolist() == H


def test_a_qc_file_rotates_right_wraps_its_shifts_and_marks_what_is_sent(tmp_path):
    code = loaded(tmp_path, QC, "h.qc")
    blocks = [[0, 1, None, 0], [2, None, 0, 1]]
    expected = [[np.roll(np.eye(3), s or 0, 1) * (s is not None) for s in row] for row in blocks]
    assert (code.parity_check.toarray() == np.block(expected)).all()
    assert (code.n, code.k, code.sent_positions.tolist()) == (9, 6, list(range(3, 12)))
    assert loaded(tmp_path, QC, "h.qc", puncture=[]).n == 12


def changed(line, text, source=ALIST):
    lines = source.split("\n")
    lines[line - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("name", "text", "line", "problem"),
    [
        ("h.alist", "", 1, "no numbers"),
        ("h.alist", "7 3\n", 1, "an alist starts with"),
        ("h.alist", ALIST[:-8], 13, "ends within the list of row 3"),
        ("h.alist", ALIST + "1 2\n", 15, "should hold 20 entries"),
        ("h.alist", changed(1, "7 3 64"), 1, "header .* should be 2 numbers; this line has 3"),
        ("h.alist", changed(1, "999999999 3"), 1, "1 to 131,072"),
        ("h.alist", changed(3, "2 3 2 1 1 1 0 1"), 3, "should be 7 numbers; this line has 8"),
        ("h.alist", changed(4, "3 3 3"), 4, "add up to 9, and the columns' to 10"),
        ("h.alist", changed(4, "3 3 -4"), 4, "between 0 and 7"),
        ("h.alist", changed(6, "1 2 4"), 6, "column 2 lists row 4; there are 1 to 3"),
        ("h.alist", changed(6, "1 2 2"), 6, "lists row 2 twice"),
        ("h.alist", changed(5, "1 0 0"), 5, "column 1 should be 2 numbers; this line has 1"),
        ("h.alist", changed(7, "1 2 3"), 7, "column 3 should be 2 numbers; this line has 3"),
        ("h.alist", changed(13, "2 3 7"), 9, "column 5 lists row 2, whose list in line 13 lacks"),
        ("h.alist", "# c\n" + changed(8, "l 0 0"), 9, "'l' is not a number"),
        ("h.alist", changed(8, "1.5"), 8, "1.5 should be a whole number"),
        ("h.alist", changed(8, "1e999"), 8, "whole number of at most 9 digits"),
        ("h.alist", "3 2\n2 2\n1 2 1\n2 2\n0\n0 1\n1\n0 1\n1 2\n", 9, "counts from 1"),
        ("h.alist", "2 3\n3 2\n3 3\n2 2 2\n1 2 3\n1 2 3\n1 2\n1 2\n1 2\n", 1, "transpose: true"),
        ("h.alist", "3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n1 2\n3\n", 9, "row 2 checks a single bit"),
        ("h.qc", changed(1, "4 2", QC), 1, "should be 3 numbers; this line has 2"),
        ("h.qc", changed(1, "4 2 0", QC), 1, "at least 1"),
        ("h.qc", changed(1, "4 2 999999", QC), 1, "1 to 131,072"),
        ("h.qc", changed(3, "0 4 -1", QC), 3, "base row 1 should be 4 numbers; this line has 3"),
        ("h.qc", changed(4, "2 -11 0 1", QC), 4, "-11 should be a shift"),
        ("h.qc", changed(6, "0 2 1 1", QC), 6, "only a line of 1"),
        ("h.qc", QC + "1 1 1 1\n", 7, "end before here"),
        ("h.qc", "4 2 3\n0 4 -1 0\n", 2, "ends within base row 2"),
    ],
)
def test_a_broken_file_is_refused_with_its_name_and_line(tmp_path, name, text, line, problem):
    with pytest.raises(SettingError, match=f"{name}, line {line}: .*{problem}"):
        loaded(tmp_path, text, name)


def test_the_transpose_can_be_taken(tmp_path):
    text = "3 7\n4 3\n3 3 4\n2 3 2 1 1 1 0\n" + "".join(np.roll(ALIST.splitlines(True)[4:], 3))
    assert loaded(tmp_path, text, transpose=True).parity_check.toarray().tolist() == H


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (lambda: b" " * (_text.MOST_BYTES + 1), "at most 32,000,000 bytes"),
        (lambda: b"#\n" * (_text.MOST_LINES + 1), "at most 1,000,000 lines"),
        (lambda: b"1 " * (_text.MOST_NUMBERS + 1), "at most 4,000,000 numbers"),
        (lambda: b"32 8 4096\n" + (b"0 " * 32 + b"\n") * 8, "at most 1,000,000 ones"),
        (lambda: b"513 1 1\n" + b"0 " * 513, "513 ones; the most is 512"),
        (lambda: b"\x1f\x8b\x08", "compressed"),
    ],
)
def test_limits(tmp_path, content, problem):
    with pytest.raises(SettingError, match=problem):
        loaded(tmp_path, content(), "h.qc")


def test_what_is_no_file_is_refused(tmp_path):
    for path, problem in ((tmp_path, "not a regular file"), (tmp_path / "no", "cannot read")):
        with pytest.raises(SettingError, match=problem):
            fec.code(file=path)


def mutated(rng, data):
    words = [b"0", b"-1", b"7", b"\n", b" ", b"#", b"\0", b"\xff", b"1e9", b".", b"-", b"nan", b""]
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(data) + 1)
        word = rng.choice(
            [*words, str(rng.randrange(9)).encode(), data[rng.randrange(at + 1) : at]]
        )
        data = data[:at] + word + data[at + rng.choice([0, 1, 1, 3, 999]) :]
    return data


@pytest.mark.parametrize("name", ["h.alist", "h.qc", "h"])
def test_mutated_files_load_or_are_refused_by_name(tmp_path, name):
    rng, outcomes = random.Random(name), set()
    for _ in range(500):
        text = {"h.alist": ALIST, "h.qc": QC}.get(name) or rng.choice([ALIST, QC])
        try:
            code = loaded(tmp_path, mutated(rng, rng.choice(list(SAVED.values()))(text)), name)
            outcomes.add(0 < code.k <= code.n)
        except SettingError as error:
            assert str(tmp_path / name) in str(error) or error.key == "code.puncture"
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_no_text_of_a_file_reaches_the_compiler(tmp_path):
    from kernelkit import select_backend

    spec = loaded(tmp_path, "# marker\n" + ALIST, "marker.alist")._spec
    for recipe in (spec, fec.decoder(fec.Code(spec))._spec):
        assert "marker" not in recipe.kernel(select_backend("cpu").target).source


@pytest.mark.parametrize(
    "keys",
    [
        {"standard": "wifi-ldpc", "n": 648, "rate": "3/4"},
        {"standard": "dvb-s2", "n": 16200, "rate": "5/6"},
        {"parity_check": random_matrix(1, 30, 70)},
    ],
    ids=["wifi", "dvb-s2", "unstructured"],
)
def test_an_exported_code_comes_back_as_the_same_code(tmp_path, keys):
    code = fec.code(**keys)
    code.write_alist(tmp_path / "h.alist")
    assert built(file=tmp_path / "h.alist") == code._spec


def test_an_export_is_a_padded_alist(tmp_path):
    fec.code(parity_check=H).write_alist(tmp_path / "h.alist")
    assert (tmp_path / "h.alist").read_text() == ALIST
