"""The convolutional codes and their encoder."""

import json

import numpy as np
import pytest

from fec import _families
from fec._settings import SettingError
from tests.support import CPU_NAMES, backend, encode, require_fit

DELAYS = {0o133: (0, 2, 3, 5, 6), 0o171: (0, 1, 2, 3, 6), 0o165: (0, 1, 2, 4, 6)}


def code(standard, k, **keys):
    return _families.build_code({"standard": f"{standard}-cc", "k": k, **keys})


def by_equations(spec, bits):
    """Output g at step t is the sum of u[t - d]. The tail's zeros also serve as the start's."""
    inputs = np.pad(bits, ((0, 0), (0, spec.steps - spec.k)))
    outputs = [sum(np.roll(inputs, d, 1) for d in DELAYS[g]) % 2 for g in spec.generators]
    return np.stack(outputs, 2).reshape(len(bits), -1)[:, np.resize(spec.turn, spec.n)]


def bits_of(text, count):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))[None, :count]


def test_the_signal_field_of_802_11a():
    """Annex G, tables G.7 and G.8: 18 bits and the tail."""
    sent = encode(code("wifi", 18), bits_of("b13000", 18), backend("cpu"))
    np.testing.assert_array_equal(sent, bits_of("d1a1023e7000", 48))


def test_the_vectors_of_other_implementations(shared):
    vectors = json.loads(shared("standards/turbo/vectors.json").read_text())
    for vector in vectors["codewords"]["convolutional"]:
        keys = {"n": vector["E"]} if "E" in vector else {"rate": vector["rate"]}
        ending = "zero-tail" if vector["start"] == "zero" else "tail-biting"
        spec = code(vector["code"], vector["in_bits"], termination=ending, **keys)
        sent = by_equations(spec, bits_of(vector["in"], spec.k))
        expected = bits_of(vector["out"], vector["out_bits"])
        # The vectors have no tail.
        np.testing.assert_array_equal(
            sent if spec.tail_biting else sent[:, : expected.size], expected
        )


@pytest.mark.parametrize(
    ("spec", "name"),
    [
        *((("wifi", 601, "5/6"), name) for name in (CPU_NAMES[0], CPU_NAMES[-1], "sm_86")),
        pytest.param(("wifi", 601, "5/6"), "cuda", marks=pytest.mark.gpu),
        (("lte", 43, "1/9"), "cpu"),
        (("wimax", 6, "2/3"), "cpu"),
    ],
)
def test_the_kernel_follows_the_equations(spec, name):
    spec = code(*spec[:2], rate=spec[2])
    bits = np.random.default_rng(1).integers(0, 2, (37, spec.k))
    np.testing.assert_array_equal(encode(spec, bits, backend(name)), by_equations(spec, bits))


def test_the_encoder_fits_a_gpu():
    require_fit(code("wifi", 601, rate="5/6"), "sm_75")


@pytest.mark.parametrize(
    ("standard", "rate", "distance"),
    [
        ("lte", "1/3", 15),
        *(
            (standard, rate, distance)
            for standard in ("wifi", "wimax")
            for rate, distance in (("1/2", 10), ("2/3", 6), ("3/4", 5), ("5/6", 4))
        ),
    ],
)
def test_the_free_distances_are_the_known_ones(standard, rate, distance):
    spec = code(standard, 15, rate=rate, termination="zero-tail")
    messages = np.arange(1, 2**15)[:, None] >> np.arange(15) & 1
    assert by_equations(spec, messages.astype(np.uint8)).sum(1).min() == distance


def test_sizes():
    assert [code("wifi", 114, rate=r).n for r in ("1/2", "2/3", "3/4", "5/6")] == [
        240,
        180,
        160,
        144,
    ]
    assert code("wimax", 288, n=384) == code("wimax", 288, rate=0.75)
    assert (code("lte", 40).n, code("lte", 40, rate="1/2").n) == (120, 80)
    # Rate matching sends the same bits in another order.
    assert sorted(code("lte", 40, n=120).turn) == list(code("lte", 40).turn)


@pytest.mark.parametrize(
    ("standard", "k", "keys", "message"),
    [
        ("wifi", 100, {"rate": "7/8"}, "the nearest is 5/6"),
        ("wifi", 100, {"n": 200}, "the nearest are 159 and 212"),
        ("wifi", 100, {"n": 200, "rate": "1/2"}, "rate 1/2 gives 212"),
        ("wifi", 10**6, {}, "between 1 and 100000"),
        ("wimax", 5, {}, "between 6 and 20000 for a tail-biting code"),
        ("lte", 40, {"n": 39}, "n should be between k = 40"),
        ("lte", 40, {"n": 72, "rate": "1/3"}, "rate 1/3 gives 120"),
        ("lte", 40, {"rate": "2/3A"}, "no letter"),
    ],
)
def test_refusals(standard, k, keys, message):
    with pytest.raises(SettingError, match=message):
        code(standard, k, **keys)
