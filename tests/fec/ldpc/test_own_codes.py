"""Any matrix: its rank, its information positions, its circulants and its stored runs."""

import json
import pickle
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import fec
from fec._ldpc import elimination, matrix
from fec._settings import SettingError
from tests.fec.ldpc.words import assert_codewords, built, encoded, messages, random_matrix
from tests.support import backend, encode

SINGULAR = [[1, 0, 1, 0, 1, 1], [0, 1, 1, 1, 1, 1], [1, 1, 0, 0, 0, 0]]


def plain_parity_columns(h):
    """By Gaussian elimination from the right."""
    h, chosen = h.copy(), []
    for column in reversed(range(h.shape[1])):
        if len(rows := np.flatnonzero(h[:, column])):
            h[rows] ^= h[rows[0]].copy()
            chosen.append(column)
    return sorted(chosen)


@st.composite
def matrices(draw):
    """Sparse and dense, with empty, repeated and dependent rows and columns."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    rows, more = draw(st.integers(1, 40)), draw(st.integers(2, 30))
    h = (rng.random((rows, rows + more)) < rng.choice([0.05, 0.15, 0.5])).astype(np.uint8)
    for lines in (h, h.T):
        for _ in range(rng.integers(4)):
            a, b, c = rng.integers(len(lines), size=3)
            lines[a] = lines[b] ^ lines[c] * rng.integers(2)
    h[h.sum(1) == 1] = 0
    h[0, :2] = 1
    return h


@settings(max_examples=150)
@given(matrices())
def test_any_matrix_has_the_plain_rank_and_positions_and_encodes(h):
    code = built(parity_check=h)
    information = sorted(set(range(h.shape[1])) - set(plain_parity_columns(h)))
    assert (code.parity_check().toarray() == h).all()
    assert code.columns_of(code.information).tolist() == information
    assert_codewords(code, messages(code), encoded(code, messages(code)))


@settings(max_examples=40)
@given(matrices(), st.data())
def test_shortening_and_puncturing(h, data):
    shorten, puncture = data.draw(st.permutations(range(h.shape[1])))[:2]
    whole = built(parity_check=h, shorten=[shorten])
    rank = len(plain_parity_columns(np.delete(h, shorten, 1)))
    assert (whole.n, whole.k) == (h.shape[1] - 1, h.shape[1] - 1 - rank)
    words = encoded(whole, messages(whole))
    assert not (h @ np.insert(words, shorten, 0, 1).T % 2).any()
    code = built(parity_check=h, shorten=[shorten], puncture=[puncture])
    assert (
        encoded(code, messages(code)) == np.delete(words, puncture - (puncture > shorten), 1)
    ).all()


@settings(max_examples=30)
@given(matrices())
def test_four_cycles_are_counted(h):
    shared = [int(a @ b) for a, b in combinations(h.astype(int), 2)]
    assert matrix.four_cycles(sparse.csr_array(h)) == sum(s * (s - 1) // 2 for s in shared)


def test_a_singular_parity_part_encodes_and_a_repeated_row_leaves_k():
    code = fec.code(parity_check=SINGULAR)
    message = np.unpackbits(np.arange(8, dtype=np.uint8)[:, None], axis=1)[:, 5:]
    words = code.encode(message)
    assert code.information_positions.tolist() == [0, 2, 4]
    assert (words[:, code.information_positions] == message).all()
    assert not (SINGULAR @ words.T % 2).any()
    assert fec.code(parity_check=[*SINGULAR, SINGULAR[0]]).k == 3


def test_a_long_unstructured_matrix_encodes():
    code = built(parity_check=random_matrix(0, 10_000, 20_000))
    assert code.graph.z == 1
    assert_codewords(code, messages(code, 40), encode(code, messages(code, 40), backend("cpu")))


def test_a_matrix_that_is_too_dense_for_the_encoder_is_refused(monkeypatch):
    monkeypatch.setattr(elimination, "LARGEST_GAP", 20)
    with pytest.raises(SettingError, match="too dense"):
        built(parity_check=random_matrix(0, 200, 400, 6))


@pytest.mark.parametrize(
    "form", [np.array, sparse.csr_matrix, sparse.coo_array, sparse.lil_array, sparse.dok_array]
)
@pytest.mark.parametrize("dtype", [bool, np.int8, float])
def test_arrays_of_any_kind_give_one_code(form, dtype):
    assert built(parity_check=form(np.array(SINGULAR, dtype))) == built(parity_check=SINGULAR)


@pytest.mark.parametrize(
    ("keys", "z", "is_reordered"),
    [
        ({"standard": "wimax-ldpc", "n": 576, "rate": "2/3A"}, 24, False),
        ({"standard": "nr-ldpc", "k": 40, "n": 200}, 7, False),
        ({"standard": "dvb-s2", "n": 16200, "rate": "1/4"}, 360, True),
        ({"standard": "cmmb", "rate": "1/2"}, 256, True),
    ],
)
def test_circulants_are_found(keys, z, is_reordered):
    standard = built(**keys)
    code = built(parity_check=standard.parity_check())
    assert (code.graph, code.graph.z) == (standard.graph, z)
    assert any("`z: 1`" in note for note in code.notes) == is_reordered
    assert (code.parity_check() != standard.parity_check()).nnz == 0


def test_z_can_be_set_and_a_stray_one_breaks_the_circulants():
    h = built(standard="wimax-ldpc", n=576, rate="1/2").parity_check().toarray()
    assert [built(parity_check=h, z=z).graph.z for z in (1, 24)] == [1, 24]
    h[5, 0] ^= 1
    assert built(parity_check=h).graph.z == 1


def test_columns_may_be_spelled_in_several_ways():
    ways = (["0-1", 3], "0..1, 3", np.array([3, 1, 0, 1]), ["0", "1", "3"])
    codes = [built(parity_check=random_matrix(0, 9, 20), puncture=way) for way in ways]
    assert [code.settings["puncture"] for code in codes] == [["0-1", "3"]] * 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"parity_check": [[1, 2, 0]]}, r"\[0, 1\] is 2, and should be 0 or 1"),
        ({"parity_check": [[0, -1, 5]]}, "goes into a .qc file"),
        ({"parity_check": [[1, np.nan]]}, "is nan"),
        ({"parity_check": [1, 1, 0]}, "2-D"),
        ({"parity_check": [[1, 1], [1]]}, "all of one length"),
        ({"parity_check": np.zeros((2, 4))}, "no ones"),
        ({"parity_check": [[1, 1, 0], [0, 0, 1]]}, "row 1 checks a single bit"),
        ({"parity_check": [[1, 1, 0], [0, 1, 1], [1, 1, 1]]}, "no message bits"),
        ({"parity_check": sparse.coo_array((10, 10**9))}, "1 to 131,072"),
        ({"parity_check": "h.alist"}, "give a file's name as `file`"),
        ({"file": SINGULAR}, "give an array as parity_check"),
        ({"parity_check": SINGULAR, "standard": "dtmb"}, "only one of"),
        ({"parity_check": SINGULAR, "file": "h.alist"}, "only one of"),
        ({"parity_check": SINGULAR, "z": 3}, "no circulants of this size"),
        ({"parity_check": SINGULAR, "puncture": 2}, "should list columns"),
        ({"parity_check": SINGULAR, "puncture": "2"}, "should list columns"),
        ({"parity_check": SINGULAR, "puncture": ["3-1"]}, "lower column first"),
        ({"parity_check": SINGULAR, "puncture": [6]}, "0 to 5"),
        ({"parity_check": SINGULAR, "puncture": range(4)}, "fewer than the 3"),
        ({"parity_check": SINGULAR, "shorten": range(6)}, "no message bits"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(SettingError, match=message):
        fec.code(**keys)


def test_a_code_is_its_matrix_and_outlives_its_file(tmp_path):
    fec.code(parity_check=SINGULAR).write_alist(path := tmp_path / "h.alist")
    code = built(file=path, puncture=[5])
    assert code == built(parity_check=SINGULAR, puncture=[5]) != built(parity_check=SINGULAR)
    fec.code(parity_check=SINGULAR[:2]).write_alist(path)
    assert built(file=path, puncture=[5]) != code
    path.unlink()
    assert (
        built(**json.loads(json.dumps(code.settings))) == code == pickle.loads(pickle.dumps(code))
    )
