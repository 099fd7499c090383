"""Codes with puncturing, repetition and reordering through the decoder and the whole link."""

import json
from fractions import Fraction

import numpy as np
import pytest

import fec
from channels import ChannelSettings
from tests.fec.ldpc import test_curves
from tests.fec.ldpc.words import messages

# The sent bits, the message bits, the rows, and the size of the circulants.
REFERENCE_FILES = {
    "10GBPS-ETHERNET_1723_2048.alist": (2048, 1723, 384, 1),
    "AR4JA_4096_8192.qc": (8192, 4096, 6144, 512),
    "DEBUG_6_3.alist": (6, 3, 3, 1),
    "MACKAY_504_1008.alist": (1008, 504, 504, 1),
    "WIMAX_288_576.alist": (576, 288, 288, 24),
}


def assert_decodes(code, sigma):
    """The posteriors are a codeword in the order of H, punctured bits included."""
    spec, message = code._spec, messages(code, 40)
    sent = code.encode(message)
    received = 1 - 2.0 * sent + np.random.default_rng(1).normal(0, sigma, sent.shape)
    assert ((received < 0) != sent).any() == (sigma > 0)
    out = fec.decoder(code, iterations=30).decode(8 * received)
    words = (out.posterior < 0).astype(np.uint8)
    assert (out.bits == message).all()
    assert not (code.parity_check @ words.T % 2).any()
    assert (words[:, code.sent_positions] == sent).all()
    assert (words[:, code.information_positions] == message).all()
    assert not words[:, spec.columns_of(spec.zeros)].any()


@pytest.mark.parametrize("name", REFERENCE_FILES)
def test_each_reference_matrix_loads_encodes_and_decodes(shared, name):
    code = fec.code(file=shared(f"reference/matrices/{name}"))
    assert (code.n, code.k, code.parity_check.shape[0], code._spec.graph.z) == REFERENCE_FILES[name]
    assert_decodes(code, 0 if code.n == 6 else 0.4)


def test_punctured_bits_do_not_count_for_the_rate(shared):
    code = fec.code(file=shared("reference/matrices/AR4JA_4096_8192.qc"))
    assert ChannelSettings().rate(code.k, code.n) == Fraction(1, 2)


@pytest.mark.parametrize(
    "keys",
    [
        {"standard": "dvb-s2", "n": 16200, "rate": "8/9"},
        {"standard": "cmmb", "rate": "3/4"},
        {"standard": "dtmb", "rate": "0.4"},
    ],
    ids=lambda keys: keys["standard"],
)
def test_a_standards_noisy_words_decode(keys):
    assert_decodes(fec.code(**keys), 0.38)


def test_nr_adds_repeated_llrs_through_its_interleaver():
    code = fec.code(standard="nr-ldpc", k=301, n=2400, crc="24A", rv=2, modulation_order=4)
    assert_decodes(code, 0.7)
    llr = np.random.default_rng(0).integers(-9, 10, code.n).astype(np.float32)
    posterior = fec.decoder(code, iterations=0).decode(llr).posterior
    sums, is_filler = np.bincount(code.sent_positions, llr), np.zeros(len(posterior), bool)
    is_filler[code._spec.zeros] = True
    assert np.bincount(code.sent_positions).max() == 2
    assert (posterior[~is_filler] == sums[~is_filler]).all() and (posterior[is_filler] > 0).all()


@pytest.mark.parametrize(
    "name",
    ["dvb-s2-16200-r89-flooding-sum-product-i10", "file-10gbase-t-flooding-normalized-min-sum-i30"],
)
def test_the_reference_curves_agree(shared, monkeypatch, name):
    curves = json.loads(shared("reference/curves.json").read_text())
    curve = next(each for each in curves if each["id"] == name)
    sweep = curve["sweep"]
    if "file" in sweep["code"]:
        sweep["code"]["file"] = shared(f"reference/{sweep['code']['file']}")
    monkeypatch.setitem(test_curves.REFERENCES, name, sweep)
    points = [[p[key] for key in ("ebn0_db", "frames", "frame_errors")] for p in curve["points"]]
    most_frames = 2000 if "dvb" in name else 10_000
    assert [p for p in points if not test_curves.agrees(name, p, 100, most_frames)] == []
