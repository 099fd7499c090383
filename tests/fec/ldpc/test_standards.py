"""DVB-S2, NR, CMMB and DTMB against values from outside the project.

data/standards.csv holds the size of each H, before any puncturing, and the start of two SHA-256
digests. That of a codeword comes from xdsopl/LDPC, speak48/dcmmb or ningzichun/dtmb-sdr on GitHub.
"""

import csv
import hashlib
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fec
from fec._ldpc import matrix
from fec._ldpc.elimination import parity_columns
from fec._ldpc.tables import table
from tests.fec.ldpc.words import assert_codewords, bits_of, built, encoded, h_digest, messages
from tests.support import EVERY_BACKEND, backend, encode, require_fit

with (Path(__file__).parent / "data" / "standards.csv").open(encoding="ascii") as file:
    PINNED = {row["id"]: row for row in csv.DictReader(file)}
COMPILED = ("dvbs2-64800-1/2", "dvbs2-16200-8/9", "cmmb-9216-3/4", "dtmb-7493-0.4", "nr-bg1-z384")


def mother(name):
    """The code that sends every column of H."""
    standard, size, last = name.split("-")
    if standard == "nr":
        graph, z = int(size[2:]), int(last[1:])
        k, n = z * (22, 10)[graph - 1], z * (66, 50)[graph - 1]
        code = built(standard="nr-ldpc", base_graph=graph, z=z, k=k, n=n)
    elif standard == "dtmb":
        code = built(standard="dtmb", rate=last)
    else:
        names = {"dvbs2": "dvb-s2", "wimax": "wimax-ldpc", "wifi": "wifi-ldpc"}
        return built(standard=names.get(standard, standard), n=size, rate=last)
    return replace(code, n=code.length, sent=code.bit_order)


def word_digest(name, code):
    message = bits_of(hashlib.shake_256(name.encode()).digest(code.k), code.k)
    return hashlib.sha256(bytes(encoded(code, message, name in COMPILED)[0] + ord("0"))).hexdigest()


def test_all_codes_are_pinned():
    counts = [sum(name.startswith(s) for name in PINNED) for s in ("dvbs2", "nr", "cmmb", "dtmb")]
    assert counts == [21, 102, 2, 3]


@pytest.mark.parametrize("name", PINNED)
def test_the_matrix_is_the_pinned_one_and_encodes(name):
    code, pinned = mother(name), PINNED[name]
    h = code.parity_check()
    found = [code.n, code.k, h.nnz, matrix.four_cycles(h)]
    assert found == [int(pinned[key]) for key in ("n", "k", "edges", "four_cycles")]
    assert h_digest(h)[:16] == pinned["h_sha256"]
    # An encoder exists only if the n - k parity columns are independent, which proves the rank.
    assert h.shape == (code.n - code.k, code.n)
    if name.startswith("nr"):
        assert_codewords(code, messages(code), encoded(code, messages(code), name in COMPILED))
    else:
        assert word_digest(name, code)[:16] == pinned["codeword_sha256"]


@pytest.fixture(scope="module")
def tables(shared):
    names = ("checks", "vectors")
    return [json.loads(shared(f"standards/ldpc/{name}.json").read_text()) for name in names]


def test_the_pins_are_those_of_the_full_tables(tables):
    checks, vectors = tables
    digests = {entry["code"]: entry["codeword_sha256"] for entry in vectors["digests"]}
    for entry in checks["codes"]:
        name = entry["id"]
        if name.startswith("wi"):
            h = mother(name).parity_check()
            found = [len(parity_columns(h)), matrix.four_cycles(h)]
            assert found == [entry["rank"], entry["four_cycles"]], name
        else:
            row = [entry[key] for key in ("id", "n", "k", "edges", "four_cycles")]
            row += [entry["sha256"][:16], digests.get(name, "")[:16]]
            assert list(PINNED[name].values()) == list(map(str, row))
            assert entry["rank"] == entry["n"] - entry["k"]


def test_the_published_codewords(tables):
    pairs = [entry for entry in tables[1]["vectors"] if entry["code"] in PINNED]
    assert len(pairs) == 27
    for entry in pairs:
        message = bits_of(bytes.fromhex(entry["message"]), entry["k"])
        word = encoded(mother(entry["code"]), message, entry["code"] in COMPILED)
        assert np.packbits(word).tobytes().hex() == entry["codeword"], entry["code"]


def test_the_published_rate_matched_words(tables):
    for entry in tables[1]["nr_rate_matched"]:
        code = built(standard="nr-ldpc", k=entry["message_bits"], n=entry["output_bits"])
        word = encoded(code, bits_of(bytes.fromhex(entry["message"]), code.k))
        assert code.graph.z == int(entry["code"].rpartition("z")[2])
        assert np.packbits(word).tobytes().hex() == entry["output"], entry["code"]


def test_the_variants_of_wimax_load_as_qc_files(tables, tmp_path):
    bases = {entry["rate"]: np.array(entry["base"]) for entry in table("wimax")["codes"]}
    for entry in tables[0]["variants"]:
        z, is_legacy = entry["n"] // 24, entry["id"].endswith("legacy50")
        base = bases["5/6" if is_legacy else "1/2"].copy()
        if is_legacy:
            base[3, 0] = 50
        shifts = np.where(base < 0, -1, base * z // 96 * (1 if is_legacy else -1) % z)
        np.savetxt(tmp_path / "h.qc", shifts, "%d", header=f"24 {len(base)} {z}", comments="")
        code = fec.code(file=tmp_path / "h.qc")
        found = [code.k, matrix.four_cycles(code.parity_check), h_digest(code.parity_check)]
        assert found == [entry[key] for key in ("k", "four_cycles", "sha256")], entry["id"]
        if entry["id"] == "wimax-576-5/6-legacy50":
            pair, digest = (
                next(each for each in tables[1][kind] if each["code"] == entry["id"])
                for kind in ("vectors", "digests")
            )
            word = code.encode(bits_of(bytes.fromhex(pair["message"]), code.k))
            assert np.packbits(word).tobytes().hex() == pair["codeword"]
            assert word_digest(entry["id"], code._spec) == digest["codeword_sha256"]


@pytest.mark.parametrize("name", EVERY_BACKEND)
def test_batches_encode_to_codewords_on_every_back_end(name):
    """This code has a CRC, filler bits, repetition and a gap of more than one strip."""
    code = built(standard="nr-ldpc", k=301, n=2400, crc="24A", rv=2, modulation_order=4)
    message = messages(code, 71)
    assert_codewords(code, message, encode(code, message, backend(name)))
    code = mother("cmmb-9216-3/4")
    message = messages(code, 33)
    assert_codewords(code, message, encode(code, message, backend(name)))


def test_the_largest_encoder_fits_a_gpu():
    require_fit(mother("dvbs2-64800-1/2"), "sm_75")


def test_dtmb_leaves_out_its_first_five_bits_and_ends_with_the_message():
    code = fec.code(standard="dtmb", rate="0.6")
    assert (code.n, code.k) == (7488, 4572)
    assert code.sent_positions.tolist() == list(range(5, 7493))
    assert code.information_positions.tolist() == list(range(7493 - 4572, 7493))


@pytest.mark.parametrize("standard", ["cmmb", "dtmb"])
def test_codes_that_rest_on_one_source_say_so(standard):
    code = built(standard=standard, rate={"cmmb": "1/2", "dtmb": "2/5"}[standard])
    assert "one source" in code.notes[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"standard": "dvb-s2", "n": 16200, "rate": "9/10"}, "n = 16200 has no such rate.*8/9"),
        ({"standard": "dvb-s2", "n": 32400, "rate": "1/2"}, "16200 and 64800"),
        ({"standard": "dtmb", "n": 7493, "rate": "0.4"}, "7488"),
        ({"standard": "cmmb", "rate": "2/3"}, "nearest is 3/4"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(ValueError, match=message):
        fec.code(**keys)


def test_wimax_keeps_the_identity_that_stored_results_have():
    assert sorted(mother("wimax-576-1/2").identity()) == ["k", "ldpc", "n"]
