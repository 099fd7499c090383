import numpy as np
import pytest

from fec import _families
from fec._settings import SettingError
from fec._turbo import interleavers
from tests.fec.turbo.formats import soft_values
from tests.fec.turbo.test_turbo_codes import shift_register
from tests.support import assert_same, backend, decode, encode

QPP = interleavers.lte(40)


def build(**keys):
    return _families.build_code({"standard": "custom-turbo", **keys})


@pytest.mark.parametrize(
    "data",
    [
        " ".join(map(str, QPP)).encode(),
        ("# from MATLAB\r\n" + "\r\n".join(map(str, QPP + 1))).encode("utf-8-sig"),
        ";\t".join(f"{entry:.3e}" for entry in QPP).encode("utf-16"),
    ],
)
def test_lte_given_as_a_file_is_lte(data, tmp_path):
    (tmp_path / "pi.txt").write_bytes(data)
    code = build(interleaver=tmp_path / "pi.txt", feedback=13, parity="015")
    assert code == _families.build_code({"standard": "lte-turbo", "k": 40})
    assert _families.build_code(code.settings) == code


@pytest.mark.parametrize(("feedback", "parity", "name"), [(7, 5, "sm_86"), (23, 33, "cpu")])
def test_other_polynomials_encode_and_decode(feedback, parity, name):
    code = build(interleaver=QPP, feedback=feedback, parity=parity, rate="1/2")
    message = np.random.default_rng(0).integers(0, 2, (3, 40))
    words = encode(code, message, backend(name))
    assert code.n == 80 + 4 * code.trellis.memory
    assert np.array_equal(words[0], shift_register(code, message[0]))
    decoder = _families.lower(code, {"iterations": 3, "window": 16}, {"llr_bits": 6})
    soft = np.vstack([np.float32(3 - 6.0 * words), soft_values(code, 8, 0)])
    out = decode(decoder, soft, backend(name))
    assert_same(out, decoder.model(soft))
    assert np.array_equal(out.bits[:3], message)


def test_the_parity_is_the_quotient_of_the_polynomials():
    code = build(interleaver=QPP, feedback=23, parity=33)
    message = np.random.default_rng(1).integers(0, 2, 40)
    parity = shift_register(code, message)[1:120:3]
    products = np.convolve(parity, [1, 0, 0, 1, 1]), np.convolve(message, [1, 1, 0, 1, 1])
    assert np.array_equal(products[0][:40] % 2, products[1][:40] % 2)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"feedback": 12}, "first and the last set"),
        ({"feedback": 19}, "octal"),
        ({"parity": 33}, "at most its 4 bits"),
        ({"k": 48}, "has 40 entries"),
        ({"interleaver": [0, 1]}, "8 to 32768 entries"),
        ({"interleaver": [*range(9), 3]}, "entry 9: 3 occurs twice"),
        ({"interleaver": "absent.txt"}, "absent.txt: cannot read"),
    ],
)
def test_bad_keys_are_refused(keys, words):
    with pytest.raises(SettingError, match=words):
        build(**{"interleaver": QPP} | keys)


def test_a_broken_file_is_refused_with_its_line(tmp_path):
    (tmp_path / "pi.txt").write_text("0 1 2 3\n4 5 6 70\n")
    with pytest.raises(SettingError, match=r"pi.txt, line 2: 70 is outside 0 to 7"):
        build(interleaver=str(tmp_path / "pi.txt"))
