"""Each kernel compiles for the GPUs and the Arm CPUs that are not here, within their limits."""

import pytest

from fec import _families
from feclab._link import recipes
from kernelkit.targets import CUDA_TARGETS
from tests.fec.ldpc.cases import LARGE, SEVEN_FIVE, SMALL, lowered, task_of
from tests.support import cross_compile, require_fit

HIGH_DEGREE = {"standard": "wifi-ldpc", "n": 648, "rate": "5/6"}
OTHER_DECODERS = {
    "float": (LARGE, "float", {}),
    "sum-product": (SMALL, "float", {"algorithm": "sum-product"}),
    "flooding": (SMALL, SEVEN_FIVE, {"schedule": "flooding"}),
    "long rows": (HIGH_DEGREE, SEVEN_FIVE, {"algorithm": "offset-min-sum"}),
    "table": (SMALL, {"llr_bits": 14, "table": [0, 1, 3]}, {"early_stop": "pass-parity"}),
}
ARCHITECTURES = [target.name for target in CUDA_TARGETS]


def uncoded():
    return _families.lower(_families.build_code({"standard": "uncoded", "k": 1000}), {}, "float")


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_a_whole_link_fits(name):
    for recipe in [*recipes(task_of(lowered(LARGE))), uncoded(), uncoded().code]:
        assert require_fit(recipe, name).stack_bytes == 0


@pytest.mark.parametrize("name", [ARCHITECTURES[0], ARCHITECTURES[-1]])
@pytest.mark.parametrize("case", OTHER_DECODERS)
def test_the_other_decoders_fit(case, name):
    code, word, keys = OTHER_DECODERS[case]
    assert require_fit(lowered(code, word, **keys), name).stack_bytes == 0


def test_a_whole_link_compiles_for_neon():
    for recipe in [*recipes(task_of(lowered())), lowered(quantization="float"), uncoded()]:
        library = cross_compile(recipe)
        assert (library[:4], library[18]) == (b"\x7fELF", 183)  # the machine number of AArch64


def test_a_decoder_compiles_for_macos():
    assert cross_compile(lowered(), "aarch64-macos").startswith(bytes.fromhex("cffaedfe"))
