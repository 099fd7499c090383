"""Running one kernel on any back end, from and to NumPy's arrays."""

import numpy as np

from fec import Decoded
from kernelkit.kernel import Rows, Stage


def run(stage, frames, backend):
    """Run a stage whose Rows are NumPy arrays, which may be narrower than their strides.

    The result holds all of its Rows. One that is given as `...` starts as zeros.
    """
    values, names = dict(stage.values), []
    for name, kind in backend.load(stage.recipe).arguments.items():
        if isinstance(kind, Rows) and values[name] is not None:
            rows = np.zeros((frames, kind.stride), kind.dtype)
            if values[name] is not ...:
                rows[:, : values[name].shape[1]] = values[name]
            values[name] = _upload(rows, backend)
            names.append(name)
    backend.run([Stage(stage.recipe, values)], frames)
    return {name: backend.to_host(values[name]) for name in names}


def _upload(rows, backend):
    array = backend.zeros(rows.shape, rows.dtype)
    if isinstance(array, np.ndarray):
        array[...] = rows
    else:
        array.set(rows)
    return array


def pack(bits):
    padded = np.pad(np.asarray(bits, np.uint8), ((0, 0), (0, -bits.shape[1] % 32)))
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint32)


def unpack(words, count):
    return np.unpackbits(words.view(np.uint8), axis=1, count=count, bitorder="little")


def encode(code, bits, backend):
    """The sent bits of a CodeSpec's kernel."""
    return unpack(run(code.stage(pack(bits), ...), len(bits), backend)["sent"], code.n)


def decode(decoder, soft, backend):
    """What a DecoderSpec's kernel gives, in the form of its `model`."""
    rows = run(decoder.stage(soft, ..., ..., ...), len(soft), backend)
    halves = rows["half_iterations"][:, 0]
    return Decoded(
        unpack(rows["bits"], decoder.code.k),
        halves / 2 if decoder.counts_halves else halves // 2,
        rows["posterior"][:, : decoder.posterior_length],
    )


def assert_same(got, expected):
    """Two Decoded are equal, down to the sign of a zero."""
    np.testing.assert_array_equal(got.iterations, expected.iterations, "iterations")
    np.testing.assert_array_equal(got.posterior, expected.posterior, "posteriors")
    np.testing.assert_array_equal(np.signbit(got.posterior), np.signbit(expected.posterior))
    np.testing.assert_array_equal(got.bits, expected.bits, "bits")
