"""Every part of the table-driven decoder equals the NumPy model, bit for bit, on every target."""

from random import Random

import numpy as np
import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from fec import _api, _families
from fec._ldpc.kernel import is_unrolled
from kernelkit.targets import CUDA_TARGETS
from tests.fec.ldpc.any_code import any_code, any_decoder, any_graph, require_model
from tests.fec.ldpc.cases import SEVEN_FIVE, lowered, random_code, random_soft
from tests.support import CPU_NAMES, backend, cross_compile, require_fit

DVB_S2 = {"standard": "dvb-s2", "n": 64800, "rate": "1/2"}
NR = {"standard": "nr-ldpc", "k": 8448, "n": 25344}
WIDE = {"llr_bits": 8, "app_bits": 10, "message_bits": 8, "llr_step": 0.125}
LAMBDA, SUM_PRODUCT = {"algorithm": "lambda-min"}, {"algorithm": "sum-product"}
DIFFERENTIAL, VERTICAL = {"double_diagonals": "differential"}, {"schedule": "vertical"}

# z, the rows' degrees, and the settings. A degree of 45 is too large to be unrolled.
CASES = {
    "row by row": (120, (2, 3, 5), {"early_stop": "crc", "message_stop": 9}, SEVEN_FIVE),
    "differential": (72, (3, 4), LAMBDA | DIFFERENTIAL | {"early_stop": "pass-parity"}, SEVEN_FIVE),
    "unstructured": (1, (3, 4, 45), SUM_PRODUCT | {"early_stop": "crc"}, WIDE),
    "vertical": (12, (3, 5), VERTICAL | LAMBDA | {"minima": 4}, "float"),
    "flooding": (7, (2, 4), {"schedule": "flooding"}, "float"),
}


def decoder_of(case):
    z, degrees, keys, word = CASES[case]
    random = Random(case)
    code = any_code(random, any_graph(random, z, degrees, layers=30 if z == 1 else 5))
    assert not is_unrolled(code.graph, keys.get("schedule"))
    return _families.lower(code, {"iterations": 4, **keys}, word)


def check(decoder, on, seed=1):
    frames = on.load(decoder).layout.frames + 11
    return require_model(decoder, random_soft(Random(seed), decoder.code.n, frames), on)


@pytest.mark.parametrize(
    "name", [CPU_NAMES[0], "sm_86", pytest.param("cuda", marks=pytest.mark.gpu)]
)
@pytest.mark.parametrize("case", CASES)
def test_each_part(case, name):
    assert len(set(check(decoder_of(case), backend(name)).iterations)) > 1


@pytest.mark.parametrize("name", [*CPU_NAMES, "sm_86"])
@settings(max_examples=max(settings().max_examples // 30, 2), phases=[Phase.generate])
@given(seed=st.integers(0, 2**32))
def test_random_codes_and_settings(name, seed):
    random = Random(f"{name} {seed}")
    graph = any_graph(random, random.choice([1, 2, 5, 24, 52, 127, 360]), layers=5)
    if random.random() < 0.2:
        graph = random_code(random, sizes=(24, 27, 96)).graph  # small enough to be unrolled
    decoder = any_decoder(random, any_code(random, graph, mapped=random.random() < 0.6))
    note(f"{graph}\n{decoder.settings}")
    check(decoder, backend(name), seed)


@pytest.mark.parametrize("name", [CPU_NAMES[0], "sm_86"])
def test_message_stopping_and_sav_on_a_standard_code(name):
    decoder = lowered(message_stop=10, early_stop="sav")
    outcome = check(decoder, backend(name))
    assert outcome.accepted.any() and not outcome.accepted.all()
    assert 0 < outcome.sent.sum() < outcome.iterations.sum() * decoder.graph.ones


@pytest.mark.parametrize("case", ["row by row", "differential", "vertical"])
def test_traces_equal_the_models(case):
    decoder = decoder_of(case)
    soft = random_soft(Random(2), decoder.code.n, 5)
    out = _api.decode(decoder, np, soft, trace=True)
    for name, expected in decoder.model_trace(soft).items():
        np.testing.assert_array_equal(out.trace[name], expected, name)
    last = decoder.arranged(out)["posterior"][np.arange(5), out.iterations - 1]
    np.testing.assert_array_equal(last[:, decoder.code.bit_order], out.posterior)


def test_quantized_input_decodes_as_its_soft_values_do():
    decoder = decoder_of("row by row")
    soft = random_soft(Random(3), decoder.code.n, 6)
    out = _api.decode(decoder, np, decoder.quantized_input(soft), quantized=True)
    np.testing.assert_array_equal(out.posterior, decoder.model(soft).posterior)


@pytest.mark.parametrize("case", CASES)
def test_each_part_compiles_for_a_gpu(case):
    require_fit(decoder_of(case), "sm_75" if case == "row by row" else "sm_90")


@pytest.mark.parametrize("name", [target.name for target in CUDA_TARGETS])
@pytest.mark.parametrize("code", [DVB_S2, NR], ids=["DVB-S2", "NR"])
def test_the_largest_codes_fit_every_gpu(code, name):
    require_fit(lowered(code), name)


@pytest.mark.parametrize("code", [DVB_S2, NR], ids=["DVB-S2", "NR"])
def test_the_largest_codes(code):
    decoder = lowered(code, iterations=3)
    require_model(decoder, random_soft(Random(4), decoder.code.n, 3), backend("cpu"))


def test_the_tables_compile_for_neon():
    assert cross_compile(decoder_of("row by row"))
