"""NR's choice of graph and lifting size, and its rate matching.

data/nr_matching.csv holds the start of a SHA-256 digest of the columns that are sent, in order,
as nrRateMatchLDPC of py3gpp 0.6.0 selects them.
"""

import csv
import hashlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fec
from tests.fec.ldpc.words import assert_codewords, built, encoded, messages

with (Path(__file__).parent / "data" / "nr_matching.csv").open(encoding="ascii") as file:
    MATCHED = list(csv.DictReader(file))


def nr(**keys):
    return built(standard="nr-ldpc", **keys)


@pytest.mark.parametrize(
    ("k", "n", "graph", "z"),
    [
        (1, 30, 2, 2),
        (192, 400, 2, 32),
        (193, 400, 2, 26),
        (292, 300, 2, 40),
        (293, 300, 1, 14),
        (560, 1200, 2, 72),
        (561, 1200, 2, 64),
        (640, 1300, 2, 72),
        (641, 1300, 2, 72),
        (670, 1000, 2, 72),
        (671, 1000, 1, 32),
        (3824, 8000, 2, 384),
        (3825, 8000, 1, 176),
        (3840, 15360, 2, 384),
        (3841, 20000, 1, 176),
        (8448, 9000, 1, 384),
    ],
)
def test_each_threshold_of_the_standards_rule(k, n, graph, z):
    code = nr(k=k, n=n)
    assert (code.graph.z, len(code.information) + len(code.zeros)) == (z, z * (22, 10)[graph - 1])
    whole = nr(k=k, n=66 * z, base_graph=graph)
    words = encoded(whole, messages(whole))
    assert_codewords(whole, messages(whole), words)
    assert (
        encoded(code, messages(code)) == words[:, np.arange(n) % (66 * z - len(code.zeros))]
    ).all()


@pytest.mark.parametrize("row", MATCHED, ids=lambda row: " ".join(list(row.values())[:-1]))
def test_rate_matching_sends_what_another_implementation_does(row):
    keys = {key: value for key, value in row.items() if key not in ("z", "sha256")}
    sent = fec.code(standard="nr-ldpc", **keys).sent_positions
    assert hashlib.sha256(" ".join(map(str, sent)).encode()).hexdigest()[:16] == row["sha256"]


def test_a_limited_buffer_moves_the_start_and_wraps_early():
    code = nr(k=1056, n=2000, base_graph=1, rv=2, buffer_bits=1500)
    start = 33 * 1500 // (66 * 48) * 48
    assert code.sent.tolist() == [96 + (start + i) % 1500 for i in range(2000)]


@settings(max_examples=25)
@given(st.integers(1, 500), st.integers(0, 3), st.sampled_from(["none", "24B", "16"]), st.data())
def test_any_size_sends_bits_of_the_mother_word(k, rv, crc, data):
    keys = {"k": k, "crc": crc, "base_graph": data.draw(st.integers(1, 2))}
    code = nr(n=data.draw(st.integers(k + 24, 8 * k + 24)), rv=rv, **keys)
    whole = nr(n=66 * code.graph.z, **keys)
    message, by_position = messages(code), np.full((8, whole.length), 2)
    by_position[:, whole.sent] = words = encoded(whole, message)
    assert_codewords(whole, message, words)
    assert (encoded(code, message) == by_position[:, code.sent]).all()


def test_the_crc_counts_for_the_lifting_size_and_not_for_k():
    plain, checked = nr(k=176, n=400), nr(k=176, n=400, crc="crc24b")
    assert [(code.k, code.graph.z) for code in (plain, checked)] == [(176, 30), (176, 26)]
    assert checked != nr(k=176, n=400, crc="24A")
    assert plain == nr(k=176, n=400, crc="none", rv=0, modulation_order=1)


def test_a_rate_gives_whole_symbols():
    assert [nr(k=1000, rate="2/3", modulation_order=q).n for q in (1, 8)] == [1500, 1504]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"k": 100}, "code.n: this key is required"),
        ({"k": 8449, "n": 20000}, "at most 8448"),
        ({"k": 8448, "n": 20000, "crc": "24B"}, "at most 8424 bits beside this CRC"),
        ({"k": 4000, "n": 20000, "base_graph": 2}, "at most 3840"),
        ({"k": 100, "n": 99}, "at least the 100"),
        ({"k": 100, "n": 201, "modulation_order": 4}, "such as 204"),
        ({"k": 100, "n": 200, "modulation_order": 16}, "bits of a symbol"),
        ({"k": 100, "n": 200, "rate": "1/3"}, "gives 300"),
        ({"k": 100, "n": 200, "z": 9}, "nearest is 10"),
        ({"k": 100, "n": 200, "buffer_bits": 10}, "between 180 and 900"),
        ({"k": 100, "n": 200, "crc": "24D"}, "24A, 24B"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(ValueError, match=message):
        nr(**keys)
