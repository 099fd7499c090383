"""What the tests of codes share: digests, and codewords with or without compiling."""

import hashlib
import os

import numpy as np

from fec import _families
from fec._ldpc import encoder
from tests.support import backend, encode

# Compiling some 150 encoders takes minutes, so by default NumPy runs most of their tables.
COMPILE_ALL = bool(os.environ.get("FECLAB_COMPILE_ALL"))


def built(**keys):
    return _families.build_code(keys)


def bits_of(data, count):
    return np.unpackbits(np.frombuffer(data, np.uint8), count=count)


def h_digest(h):
    indices, ends = list(map(str, h.indices.tolist())), h.indptr.tolist()
    text = "\n".join(" ".join(indices[ends[i] : ends[i + 1]]) for i in range(h.shape[0]))
    return hashlib.sha256(text.encode()).hexdigest()


def encoded(code, message, compiled=False):
    """The sent bits of up to 32 frames."""
    message = np.atleast_2d(message)
    if compiled or COMPILE_ALL:
        return encode(code, message, backend("cpu"))
    k, _ = encoder.prepare(code)
    zero, gap, starts, terms = k["kZero"], k["kGap"], k["kFirstSum"], np.array(k["kTerm"], int)
    slices = np.zeros((starts[-1], len(message)), np.uint8)
    slices[np.arange(code.k) % 32 * (zero // 32) + np.arange(code.k) // 32] = message.T
    if code.crc:
        slices[zero + 1 :][: code.crc.length] = code.crc.attach(message)[:, code.k :].T

    def run(phases):
        for i in phases:
            shape = (starts[i + 1] - starts[i], k["kDegree"][i])
            chosen = terms[k["kFirstTerm"][i] : k["kFirstTerm"][i + 1]].reshape(shape)
            slices[starts[i] : starts[i + 1]] = np.bitwise_xor.reduce(slices[chosen], axis=1)

    run(range(k["kPhases"]))
    if gap:
        strips = np.unpackbits(k["kInverse"].view(np.uint8), bitorder="little")
        inverse = np.hstack(list(strips.reshape(-1, gap, 32 * k["kStripWords"])))[:, :gap]
        slices[starts[0] - gap : starts[0]] = inverse @ slices[starts[-1] - gap :] % 2
        run(range(k["kFirstPivotPhase"], k["kFirstSyndromePhase"]))
    return slices[k["kSent"][: code.n]].T


def whole_words(code, message, sent):
    """In the order of H. Every parity bit must have been sent."""
    words = np.zeros((len(message), code.length), np.uint8)
    words[:, code.information] = code.crc.attach(message) if code.crc else message
    words[:, code.sent] = sent
    return words[:, code.bit_order]


def assert_codewords(code, message, sent):
    words = whole_words(code, message, sent)
    assert (words[:, code.columns_of(code.information[: code.k])] == message).all()
    assert (words[:, code.columns_of(code.sent)] == sent).all()
    assert not (code.parity_check() @ words.T % 2).any()


def messages(code, frames=8):
    return np.random.default_rng(0).integers(0, 2, (frames, code.k), np.uint8)


def random_matrix(seed, rows, columns, degree=3):
    """Without structure. Rows have about equally many ones."""
    from scipy.sparse import csr_array

    edges = np.arange(columns * degree)
    ones = np.random.default_rng(seed).permutation(edges % rows), edges // degree
    return (csr_array((np.ones(len(edges)), ones)) > 0).astype(np.uint8)
