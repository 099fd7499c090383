"""The model's further rules and schedules against docs/arithmetic.md, one number at a time."""

import math
from collections import Counter
from fractions import Fraction
from functools import reduce
from itertools import count
from random import Random

import numpy as np
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from fec import Code, _families
from fec._ldpc.parts import LambdaMin, SumProduct
from tests.fec.ldpc import test_model
from tests.fec.ldpc.any_code import any_code, any_decoder, any_graph
from tests.fec.ldpc.cases import lowered, random_soft
from tests.fec.ldpc.test_model import sat, step_of


def check_rule(q, keys, word):
    if keys["algorithm"].endswith("min-sum"):
        return test_model.check_rule(q, keys, word)
    bits, step = word["message_bits"], float(step_of(word))

    def c(x):
        if "correction" in word:
            return word["correction"][min(x, len(word["correction"]) - 1)]
        return math.floor(math.log1p(math.exp(-x * step)) / step + 0.5)

    def join(a, b):
        return max(min(a, b) + c(a + b) - c(abs(a - b)), 0)

    m = [abs(x) if word["clamp"] == "after-scale" else sat(bits, abs(x)) for x in q]
    new = []
    for j in range(len(q)):
        if keys["algorithm"] == "lambda-min":
            least = sorted(m)[: keys["minima"]]
            if m[j] in least:
                least.remove(m[j])
            size = reduce(join, least)
        else:
            size = reduce(join, [reduce(join, side) for side in (m[:j], m[:j:-1]) if side])
        negative = sum(x < 0 for x in q[:j] + q[j + 1 :]) % 2
        new.append((-1) ** negative * sat(bits, size))
    return new


def layers_of(graph, keys):
    """Each layer's rows as lists of bits, turn by turn."""
    layers = []
    for index in keys.get("layer_order", range(len(graph.layers))):
        rows, turns, z = [], [], graph.z
        for t in range(z):
            blocks = enumerate(graph.layers[index], graph.first_blocks[index])
            row = [c * z + (t + s) % z for b, (c, s) in blocks if (b, t) not in graph.absent]
            taken = {turn for turn, other in zip(turns, rows, strict=True) if {*other} & {*row}}
            rows.append(row)
            turns.append(next(turn for turn in count() if turn not in taken))
        layers.append([rows[t] for t in sorted(range(z), key=turns.__getitem__)])
    return layers


class Page:
    def __init__(self, graph, channel, keys, word):
        self.graph, self.channel, self.keys, self.word = graph, channel, keys, word
        self.layers = layers_of(graph, keys)
        self.rows = [row for layer in self.layers for row in layer]
        self.app, self.r, self.frozen, self.sent = list(channel), Counter(), set(), 0
        self.read_odd = False

    def is_odd(self, row):
        return sum(self.app[n] < 0 for n in row) % 2

    def ask(self, row, order=None):
        """The row's q and its new messages, by bit."""
        order = order or row
        self.read_odd |= self.is_odd(row)
        q = [sat(self.word.get("q_bits", 99), self.app[n] - self.r[id(row), n]) for n in order]
        new = check_rule(q, self.keys, self.word)
        return dict(zip(order, q, strict=True)), dict(zip(order, new, strict=True))

    def layered(self):
        keys, word, app = self.keys, self.word, self.app
        for layer in self.layers:
            uses, change = Counter(n // self.graph.z for n in max(layer, key=len)), Counter()
            for row in layer:
                q, new = self.ask(row)
                for n in row:
                    if keys.get("double_diagonals") and uses[n // self.graph.z] > 1:
                        change[n] += new[n] - self.r[id(row), n]
                    elif n not in self.frozen:
                        app[n] = sat(word["app_bits"], q[n] + new[n])
                        self.sent += 1
                    if abs(app[n]) * step_of(word) > Fraction(keys.get("message_stop", 10**12)):
                        self.frozen.add(n)
                    applied = sat(word["message_bits"], app[n] - q[n])
                    self.r[id(row), n] = applied if word["store"] == "applied" else new[n]
            for n in change:
                app[n] = sat(word["app_bits"], app[n] + change[n])

    def renew(self, bits):
        """The rows of these bits answer them, and then the bits sum their messages."""
        answers = {}
        for row in self.rows:
            for n in {*row} & {*bits}:
                own_last = sorted(row, key=lambda other, n=n: other == n)
                order = own_last if self.keys["schedule"] == "vertical" else row
                answers[id(row), n] = self.ask(row, order)[1][n]
        dict.update(self.r, answers)
        for n in bits:
            total = self.channel[n] + sum(r for (_, bit), r in answers.items() if bit == n)
            self.app[n] = sat(self.word["app_bits"], total)

    def flooding(self):
        self.renew(range(len(self.app)))

    def vertical(self):
        for first in range(0, len(self.app), self.graph.z):
            self.renew(range(first, first + self.graph.z))


def passes_crc(bits, polynomial):
    remainder = 0
    for bit in bits:
        remainder = 2 * remainder + bit
        remainder = min(remainder, remainder ^ polynomial)
    return remainder == 0


@settings(max_examples=settings().max_examples)
@given(seed=st.integers(0, 2**32))
def test_the_model_follows_the_page(seed):
    random = Random(seed)
    code = any_code(random, any_graph(random, random.choice([1, 2, 5, 6]), layers=4))
    decoder = any_decoder(random, code, floats=0)
    keys, word = decoder.settings["decoder"], decoder.settings["quantization"]
    note(f"{code.graph}\n{keys}\n{word}")
    soft = random_soft(random, code.n, 1).clip(-1e6, 1e6)
    total = np.zeros(code.length, np.float32)
    np.add.at(total, code.sent, soft[0])
    total[code.zeros] = np.inf
    page = Page(code.graph, decoder.quantizer(total).tolist(), keys, word)
    for iterations in count(1):
        page.read_odd = False
        getattr(page, keys["schedule"])()
        stops = {
            "syndrome": not any(map(page.is_odd, page.rows)),
            "pass-parity": not page.read_odd,
            "crc": passes_crc([page.app[n] < 0 for n in code.information], code.crc.polynomial),
            "none": False,
        }
        if stops[keys["early_stop"]] or iterations == keys["iterations"]:
            break
    outcome = decoder.outcome(soft)
    assert (outcome.app[0].tolist(), outcome.iterations[0]) == (page.app, iterations)
    assert outcome.accepted[0] == stops[keys["early_stop"]]
    assert outcome.sent.sum() == page.sent * ("message_stop" in keys)


def tanh_rule(q):
    tanh = np.tanh(q.astype(np.float64) / 2)
    return 2 * np.arctanh(tanh.prod(1, keepdims=True) / tanh)


@pytest.mark.parametrize("minima", [2, 3, 5])
def test_float_lambda_min_is_the_tanh_rule_on_the_least_magnitudes(minima):
    q = np.random.default_rng(minima).normal(1, 3, (500, 7)).astype(np.float32)
    among_least = np.abs(q).argsort(1).argsort(1) < minima
    expected = tanh_rule(np.where(among_least, q, np.sign(q) * np.inf))
    np.testing.assert_allclose(LambdaMin(minima, SumProduct())(q), expected, rtol=1e-5, atol=2e-6)


def test_bit_true_sum_product_nears_the_tanh_rule():
    word = {"llr_bits": 14, "message_bits": 13, "llr_step": "1/128"}
    q = np.random.default_rng(1).integers(-1000, 1000, (500, 6))
    got = lowered(quantization=word, algorithm="sum-product").rule(q)
    # Each of the four joins rounds two entries.
    np.testing.assert_allclose(got, 128 * tanh_rule(q / 128 + 1e-12), atol=4)


def test_the_worked_join_of_the_page():
    word = {"llr_bits": 7, "message_bits": 5, "llr_step": 0.25}
    rule = lowered(quantization=word, algorithm="lambda-min").rule
    assert rule.joining.correction == (3, 2, 2, 2, 1, 1, 1, 1, 1, 0)
    assert rule(np.array([4, -6, 9, 20])).tolist() == [-4, 3, -2, -1]


PARTS = [
    {"algorithm": "lambda-min"},
    {"algorithm": "sum-product", "layer_order": "reverse"},
    {"schedule": "vertical"},
    {"message_stop": 12},
]


@pytest.mark.parametrize("keys", PARTS)
@pytest.mark.parametrize("word", ["float", {"llr_bits": 8, "llr_step": 0.375}])
def test_each_decoder_corrects_noise_and_keeps_a_clean_word(keys, word):
    decoder, rng = lowered(quantization=word, **keys), np.random.default_rng(0)
    bits = rng.integers(0, 2, (12, decoder.code.k))
    sigma = np.repeat([0.68, 0.3, 0.1, 0.01], 3)[:, None]  # Eb/N0 of 3.3, 10, 20 and 40 dB
    sent = 1 - 2.0 * Code(decoder.code).encode(bits)
    soft = np.float32(2 * (sent + sigma * rng.normal(size=sent.shape)) / sigma**2)
    assert (soft * sent < 0).sum() > 100 and np.array_equal(decoder.model(soft).bits, bits)


@pytest.mark.parametrize(
    "keys",
    [{"algorithm": "lambda-min"}, {"schedule": "vertical"}, {"double_diagonals": "differential"}],
)
def test_floats_stay_finite(keys):
    code = any_code(Random(0), any_graph(Random(0), 5, layers=4))
    decoder = _families.lower(code, {"iterations": 200, "early_stop": "none", **keys}, "float")
    soft = np.random.default_rng(0).choice(np.float32([1e30, -1e30, np.inf, -np.inf]), (3, code.n))
    assert np.isfinite(decoder.model(np.vstack([soft, np.abs(soft)])).posterior).all()
