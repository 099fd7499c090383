import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

import fec
from fec._families import build_code
from fec._settings import SettingError
from fec._turbo import interleavers, matching
from fec._turbo.interleavers import table
from tests.support import CPU_NAMES, backend, encode

VECTORS = Path(__file__).parents[4] / "shared/standards/turbo/vectors.json"
STANDARDS = {
    "lte": "lte-turbo",
    "lte_rate_matched": "lte-turbo",
    "umts": "umts-turbo",
    "wimax_ctc": "wimax-turbo",
    "dvb_rcs": "dvb-rcs",
    "homeplug_av": "homeplug-av",
}
needs_vectors = pytest.mark.skipif(not VECTORS.exists(), reason="no file of known answers")


def unhex(text, count):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8), count=count)


def sha(values):
    return hashlib.sha256(",".join(map(str, values.tolist())).encode()).hexdigest()


def keys_of(family, entry):
    filler = entry.get("filler", 0)
    keys = {"standard": STANDARDS[family], "k": entry["in_bits"] - filler}
    if family == "lte_rate_matched":
        keys |= {
            "n": entry["E"],
            "rv": entry["rv"],
            "buffer_bits": entry["Ncb"],
            "filler_bits": filler,
        }
    return keys | ({"rate": entry["rate"]} if "rate" in entry else {})


def shift_register(code, message):
    """The sent bits of one frame, one trellis step at a time."""
    trellis = code.trellis
    checked = code.crc.attach(message) if code.crc else message
    block = np.concatenate([np.zeros(code.filler, int), checked])
    data, parity, tails = code.positions()
    mother = np.zeros(code.block + parity.size + tails.size, int)
    mother[data[0]] = block
    for encoder, bits in enumerate((block, block[code.permutation])):
        words = bits.reshape(code.steps, -1) @ (1 << np.arange(trellis.inputs))[::-1]
        for start in range(trellis.states):
            state, made = start, []
            for word in words:
                made += f"{trellis.parity[state][word]:0{trellis.parities}b}"
                state = trellis.next_state[state][word]
            if state == start or not code.circular:
                break
        mother[parity[encoder]] = made
        mother[tails[encoder]] = [] if code.circular else trellis.tail(state)
    return np.resize(mother[code.turn], code.n)


def known_words():
    words = json.loads(VECTORS.read_text())["codewords"]
    for family in STANDARDS:
        for entry in words[family]:
            keys = keys_of(family, entry)
            message = unhex(entry["in"], entry["in_bits"])[-keys["k"] :]
            yield keys, message, unhex(entry["out"], entry["out_bits"])


@needs_vectors
def test_every_known_codeword_follows_from_the_tables():
    for keys, message, word in known_words():
        assert np.array_equal(shift_register(build_code(keys), message), word), keys


@needs_vectors
def test_the_kernel_gives_every_known_codeword():
    for keys, message, word in known_words():
        assert np.array_equal(fec.code(**keys).encode(message), word), keys


@needs_vectors
def test_every_known_permutation():
    known = json.loads(VECTORS.read_text())["permutations"]
    for family, make in (("lte", interleavers.lte), ("umts", interleavers.umts)):
        assert {size: sha(make(int(size))) for size in known[family]["pi"]} == known[family]["pi"]
    for family in ("wimax_ctc", "dvb_rcs", "homeplug_av"):
        for size, digest in known[family]["bit_pi"].items():
            bits = build_code({"standard": STANDARDS[family], "k": 2 * int(size)}).permutation
            assert (sha(bits), sha(bits[::2] // 2)) == (digest, known[family]["pi"][size])
    for size, digest in known["wimax_ctc"]["subblock"].items():
        assert sha(matching.wimax_sub_block(int(size))) == digest


@pytest.mark.parametrize("name", ["cpu", "avx2", "sm_86"])
@pytest.mark.parametrize(
    "keys",
    [
        {"standard": "lte-turbo", "k": 997, "crc": "24B", "filler_bits": 3, "n": 4000, "rv": 2},
        {"standard": "homeplug-av", "k": 1088, "rate": "16/21"},
    ],
)
def test_a_batch_equals_the_shift_register_on_every_back_end(keys, name):
    code = build_code(keys)
    messages = np.random.default_rng(0).integers(0, 2, (35, code.k))
    words = encode(code, messages, backend(name if name in (*CPU_NAMES, "sm_86") else "cpu"))
    for frame in (0, 17, 31, 34):
        assert np.array_equal(words[frame], shift_register(code, messages[frame]))


def test_every_shipped_code_is_pinned():
    sizes = [("lte-turbo", k) for k in table("lte")]
    sizes += [("umts-turbo", k) for k in range(40, 5115, 59)]
    for standard, name in (("wimax-turbo", "wimax"), ("dvb-rcs", "dvb_rcs")):
        sizes += [(standard, 2 * couples) for couples in table(name)]
    sizes += [("homeplug-av", 2 * couples) for couples in table("homeplug")]
    codes = [build_code({"standard": standard, "k": k}) for standard, k in sizes]
    for code in codes:
        assert np.array_equal(np.sort(code.permutation), np.arange(code.k))
    digest = hashlib.sha256("".join(code.digest for code in codes).encode()).hexdigest()
    assert (len(codes), digest[:16]) == (307, "63ebcbbde8d4959b")


@pytest.mark.parametrize(
    ("keys", "n"),
    [
        ({"standard": "lte-turbo", "k": 40}, 132),
        ({"standard": "lte-turbo", "k": 40, "rate": "1/3"}, 132),
        ({"standard": "lte-turbo", "k": 40, "rate": "3/4"}, 54),
        ({"standard": "lte-turbo", "k": 36, "filler_bits": 4}, 124),
        ({"standard": "umts-turbo", "k": 41, "n": 135}, 135),
        ({"standard": "wimax-turbo", "k": 240, "rate": "5/6"}, 288),
        ({"standard": "dvb-rcs", "k": 424, "n": 848}, 848),
        ({"standard": "homeplug-av", "k": 128}, 256),
    ],
)
def test_lengths(keys, n):
    assert build_code(keys).n == n


def test_sub_packets_follow_each_other_round_the_word():
    keys = {"standard": "wimax-turbo", "k": 96, "rate": "1/2"}
    packets = np.concatenate([build_code(keys | {"spid": spid}).turn for spid in range(3)])
    assert np.array_equal(packets, np.tile(build_code(keys | {"rate": "1/3"}).turn, 2))


def test_the_reverse_order_sends_the_data_last():
    natural, reverse = (
        build_code({"standard": "dvb-rcs", "k": 96, "order": order}).turn
        for order in ("natural", "reverse")
    )
    assert np.array_equal(np.roll(natural, -96), reverse)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"standard": "lte-turbo", "k": 1000}, "nearest are 992 and 1008"),
        ({"standard": "lte-turbo", "k": 40, "filler_bits": 3}, "nearest are 37 and 45"),
        ({"standard": "lte-turbo", "k": 40, "n": 39}, "between k = 40 and"),
        ({"standard": "lte-turbo", "k": 40, "n": 90, "rate": "1/2"}, "rate 1/2 gives 80"),
        ({"standard": "lte-turbo", "k": 40, "rate": "2/3A"}, "no letter"),
        ({"standard": "lte-turbo", "k": 40, "buffer_bits": 10}, "between 64"),
        ({"standard": "umts-turbo", "k": 5115}, "nearest is 5114"),
        ({"standard": "umts-turbo", "k": 40, "rate": "1/2"}, "nearest is 1/3"),
        ({"standard": "wimax-turbo", "k": 2400}, "2400 couples are 4800"),
        ({"standard": "wimax-turbo", "k": 48, "rate": "5/6"}, "nearest is 3/4"),
        ({"standard": "dvb-rcs", "k": 424, "rate": "5/6"}, "nearest is 6/7"),
        ({"standard": "dvb-rcs", "k": 424, "n": 900}, "nearest are 848 and 1060"),
        ({"standard": "homeplug-av", "k": 1000}, "nearest are 128 and 1088"),
    ],
)
def test_what_a_standard_lacks_is_refused_with_the_nearest(keys, words):
    with pytest.raises(SettingError, match=words):
        build_code(keys)
