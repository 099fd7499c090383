"""The WiMAX and WiFi codes against values from outside the project.

data/codes.csv holds the start of two SHA-256 digests for each code. That of H was compared between
public implementations. That of a codeword comes from the encoder in the last column: on GitHub,
myersw12/wimax_ldpc_lib, talenik/YALDPC or liuguangxi/wifi_ldpc_codec.
"""

import csv
import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

import fec
from tests.support import EVERY_BACKEND, backend, encode

with (Path(__file__).parent / "data" / "codes.csv").open(encoding="ascii") as file:
    PINNED = {row["id"]: row for row in csv.DictReader(file)}


def code_of(name):
    standard, n, rate = name.split("-")
    return fec.code(standard=f"{standard}-ldpc", n=n, rate=rate)


def bits_of(data, count):
    return np.unpackbits(np.frombuffer(data, np.uint8), count=count)


def h_digest(code):
    h = code.parity_check
    rows = np.split(h.indices, h.indptr[1:-1])
    text = "\n".join(" ".join(map(str, sorted(row.tolist()))) for row in rows)
    return hashlib.sha256(text.encode()).hexdigest()


def word_digest(name):
    code = code_of(name)
    word = code.encode(bits_of(hashlib.shake_256(name.encode()).digest(code.k), code.k))
    return hashlib.sha256(bytes(word + ord("0"))).hexdigest()


def test_all_codes_are_pinned():
    assert [sum(name.startswith(s) for name in PINNED) for s in ("wimax", "wifi")] == [114, 12]


@pytest.mark.parametrize("name", PINNED)
def test_the_matrix_and_a_codeword_are_the_pinned_ones(name):
    code, pinned = code_of(name), PINNED[name]
    assert [code.n, code.k, code.parity_check.nnz] == [int(pinned[x]) for x in ("n", "k", "edges")]
    assert h_digest(code)[:16] == pinned["h_sha256"]
    assert word_digest(name)[:16] == pinned["codeword_sha256"]


def test_every_entry_of_the_full_tables(shared):
    checks, vectors = (
        json.loads(shared(f"standards/ldpc/{name}.json").read_text())
        for name in ("checks", "vectors")
    )
    matrices = [entry for entry in checks["codes"] if entry["id"] in PINNED]
    digests = [entry for entry in vectors["digests"] if entry["code"] in PINNED]
    pairs = [entry for entry in vectors["vectors"] if entry["code"] in PINNED]
    assert (len(matrices), len(digests), len(pairs)) == (126, 126, 17)
    for entry in matrices:
        assert h_digest(code_of(entry["id"])) == entry["sha256"], entry["id"]
    for entry in digests:
        assert word_digest(entry["code"]) == entry["codeword_sha256"], entry["code"]
    for entry in pairs:
        word = code_of(entry["code"]).encode(bits_of(bytes.fromhex(entry["message"]), entry["k"]))
        assert np.packbits(word).tobytes().hex() == entry["codeword"], entry["code"]


@pytest.mark.parametrize("name", EVERY_BACKEND)
@pytest.mark.parametrize("code", ["wimax-576-1/2", "wifi-1944-5/6"])
def test_batches_encode_to_codewords_on_every_back_end(name, code):
    code = code_of(code)
    message = np.random.default_rng(0).integers(0, 2, (71, code.k))
    words = encode(code._spec, message, backend(name))
    assert (words[:, : code.k] == message).all()
    assert not (code.parity_check @ words.T % 2).any()
