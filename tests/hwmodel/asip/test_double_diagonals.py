"""The block-serial chips with DVB-S2's double diagonals, its absent one, and three minima."""

from random import Random

import pytest

from fec._settings import SettingError
from hwmodel import catalogue
from tests.fec.ldpc.any_code import any_code, any_graph
from tests.hwmodel.asip.chips import plan, wimax

DVB_S2 = {"standard": "dvb-s2", "n": 16200, "rate": "1/2"}


def test_ldecasip_takes_three_minima_and_the_differential_update_for_dvb_s2():
    decoder = plan("ldecasip", DVB_S2).decoder
    assert decoder.differential and decoder.rule.minima == 3 and decoder.half_iterations == 50
    assert plan("ldecasip", DVB_S2, {"algorithm": "min-sum"}).decoder.differential


@pytest.mark.parametrize(
    ("keys", "storage"),
    [
        ({"algorithm": "lambda-min"}, "full"),
        ({"algorithm": "sum-product", "layer_order": "reverse"}, "full"),
        ({}, "two-min"),
    ],
)
@pytest.mark.parametrize("lanes", [4, 12])
def test_the_schedule_gives_the_decoders_posteriors(keys, storage, lanes):
    random = Random(lanes)
    code = any_code(random, any_graph(random, 12))
    design = {"architecture": "layered", "lanes": lanes, "message_storage": storage}
    sections = {"decoder": keys, "quantization": {"llr_bits": 7, "llr_step": 0.5}}
    made = catalogue.plan(catalogue.architecture(design), code, sections)
    assert made.decoder.differential and made.verify().startswith("valid")


@pytest.mark.parametrize(
    ("name", "code", "keys", "hint"),
    [
        ("ldecasip", DVB_S2, {"double_diagonals": "row-by-row"}, "give differential"),
        ("noc-ldpc", DVB_S2, {"double_diagonals": "differential"}, "give row-by-row"),
        ("decasip-v2", wimax(), {"algorithm": "lambda-min"}, "two minima"),
    ],
)
def test_an_update_that_the_chip_cannot_make_is_refused(name, code, keys, hint):
    with pytest.raises(SettingError, match=hint):
        plan(name, code, keys, {"llr_step": 0.5})
