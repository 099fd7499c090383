"""The product against a decoder that was written from the arithmetic page alone."""

import json
import os
import random
from types import SimpleNamespace

import numpy as np
import pytest

import fec
from tests.fec.turbo.formats import CODES, lowered
from tests.fec.turbo.from_the_page import PageDecoder
from tests.hwmodel.asip.chips import couples, lte, plan

CASES = int(os.environ.get("FECLAB_TEST_EXAMPLES", "12")) * 4


def draw(seed):
    """A code's keys, a decoder's and word lengths, which are often too narrow."""
    pick = random.Random(seed).choice
    code = CODES[seed % len(CODES)]
    couples = code["standard"] not in ("lte-turbo", "umts-turbo")
    keys = {
        "algorithm": pick(["max-log-map", "log-map"]),
        "scale": pick([0.75, 0.875, 0.7, 1]),
        "iterations": pick([0.5, 2, 2.5, 3]),
        "early_stop": pick(["none", "agreement"]),
        "schedule": pick(["serial", "shuffled", "shuffled"]),
        "sub_blocks": pick([1, 2, 3, 7]),
        "window": pick([None, 2, 6, 10, 64]),
        "window_order": pick(["backward-forward", "sequential", "butterfly"]),
    }
    if couples:
        keys["extrinsic"] = pick(["symbol", "bit"])
    elif (code["k"] + code.get("filler_bits", 0)) % 2 == 0:
        keys["radix"] = pick([2, 4])
    if couples or keys["window"] or keys["sub_blocks"] > 1:
        keys["boundary"] = pick(["message-passing", "acquisition", "uniform"])
    if keys.get("boundary") == "acquisition":
        keys["acquisition"] = pick([2, 6, 30])
    if keys["schedule"] == "shuffled":
        keys["delay"] = pick([0, 0, 1, 5, 1000])
    word = {
        "llr_bits": pick([3, 4, 6]),
        pick(["llr_step", "sample_step"]): pick([0.25, 0.3, 0.625]),
        "extrinsic_bits": pick([3, 5, 8]),
        "metric_bits": pick([4, 6, 7, 8, 12]),
        "posterior_bits": pick([None, None, 5, 8]),
        "normalization": pick(["modulo", "subtract"]),
        "scale_rounding": pick(["floor", "nearest"]),
    }
    if keys.get("extrinsic") == "symbol":
        word["extrinsic_reference"] = pick(["symbol-00", "likeliest"])
    if keys["algorithm"] == "log-map":
        word["correction"] = pick([None, (3, 2, 1)])
    return code, keys, word


def check(out, code, keys, word, llr):
    page = PageDecoder(code["standard"], fec.code(**code)._spec, keys | word)
    posteriors, iterations = zip(*map(page.decode, llr), strict=True)
    assert out.iterations.tolist() == list(iterations), (code, keys, word)
    assert out.posterior.tolist() == list(posteriors), (code, keys, word)
    assert (out.bits == (np.array(posteriors) < 0)).all()


def noisy(code, seed):
    """A frame that is hard to decode, and one that is easy."""
    sigma = np.array([[1.1], [0.6]])
    noise = np.random.default_rng(seed).normal(size=(2, fec.code(**code).n))
    return ((1 + sigma * noise) * 2 / sigma**2).astype(np.float32)


@pytest.mark.parametrize("seed", range(CASES))
def test_the_model_follows_the_page(seed):
    code, keys, word = draw(seed)
    llr = noisy(code, seed)
    check(lowered(code, keys, word).model(llr), code, keys, word, llr)


@pytest.mark.parametrize("code", [CODES[0], CODES[5]], ids=["terminated", "circular"])
def test_an_acquisition_may_be_longer_than_the_block(code):
    keys = {"schedule": "shuffled", "iterations": 1.5, "scale": 0.75, "sub_blocks": 2}
    keys |= {"boundary": "acquisition", "acquisition": 57}
    # Metrics that wrap never forget where they started.
    word = {"llr_bits": 5, "llr_step": 0.25, "extrinsic_bits": 6, "metric_bits": 5}
    llr = noisy(code, 0)
    check(lowered(code, keys, word).model(llr), code, keys, word, llr)
    if code == CODES[5]:
        with pytest.warns(UserWarning, match="can wrap"):
            decoder = fec.decoder(fec.code(**code), quantization=word, **keys)
        check(decoder.decode(llr), code, keys, word, llr)


@pytest.mark.parametrize(("name", "code"), [("decasip-v1", lte(64)), ("turbasip", couples(96))])
def test_the_manifest_of_a_chips_vectors_is_enough_to_reproduce_them(name, code):
    decoder = plan(name, code, {"iterations": 2.5}).decoder
    settings, structure = json.loads(json.dumps([decoder.settings, decoder.structure()]))
    keys = settings["decoder"] | settings["quantization"]
    order = {"permutation": np.array(structure["permutation"]), "turn": structure["sent"]}
    listed, llr = SimpleNamespace(**order, k=code["k"], filler=0), noisy(code, 0)[:1] / 2

    def reproduces(delays):
        page = PageDecoder(code["standard"], listed, keys | {"delays": delays})
        return page.decode(llr[0])[0] == decoder.model(llr).posterior[0].tolist()

    assert reproduces(structure["delays"])
    assert not reproduces(None)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", [1])
def test_the_kernel_follows_the_page(seed):
    code, keys, word = draw(seed)
    llr = noisy(code, seed)
    decoder = fec.decoder(fec.code(**code), quantization=word, **keys)
    check(decoder.decode(llr), code, keys, word, llr)
