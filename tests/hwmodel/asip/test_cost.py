import json

import pytest

from fec._families import build_code, lower
from fec._ldpc.code import LdpcCode
from fec._ldpc.graph import Graph
from fec._settings import SettingError
from hwmodel import catalogue
from hwmodel.architecture import Activity
from hwmodel.cost import Cost
from hwmodel.formula import Names
from hwmodel.memory import memory_bits
from scripts.asip_figures import dvb_s2_layers, dvb_s2_tables
from tests.hwmodel.asip.chips import banks, couples, figures, lte, plan, wifi, wimax

WORDS = {"llr_bits": 6, "app_bits": 8, "message_bits": 5}


def test_an_ldpc_decoder_keeps_a_posterior_for_each_bit_and_a_message_for_each_edge():
    code = build_code(wimax(2304))
    assert memory_bits(lower(code, {}, WORDS)) == 2304 * 8 + 7296 * 5
    # Flooding also keeps the channel, and sums of up to 31 + 6 * 15.
    flooding = lower(code, {"schedule": "flooding"}, WORDS)
    assert memory_bits(flooding) == 2304 * (8 + 6 + 8) + 7296 * 5
    assert memory_bits(lower(code, {}, "float")) is None


def test_a_turbo_decoder_keeps_the_channel_the_extrinsics_and_its_windows():
    words = {"llr_bits": 6, "extrinsic_bits": 8, "metric_bits": 11}
    whole = lower(build_code(lte(1024)), {}, words)
    assert memory_bits(whole) == 3084 * 6 + 1024 * 8 + 1024 * 88
    keys = {"window": 32, "sub_blocks": 2, "schedule": "shuffled"}
    cut = lower(build_code(couples(960) | {"rate": "1/3"}), keys, words)
    assert memory_bits(cut) == 2880 * 6 + 2 * (480 * 24 + 2 * 32 * 88 + (16 + 2) * 88)


def test_the_generic_decoder_has_the_same_state_and_a_fifo():
    made = plan("layered", wimax(2304), quantization=WORDS, lanes=48)
    fifo = made.cost().banks[-1]
    assert (fifo.name, fifo.width) == ("fifo", 48 * 9)
    assert made.cost().memory_bits == memory_bits(made.decoder) + fifo.bits


def test_two_min_keeps_two_magnitudes_a_position_and_the_signs():
    held = banks("layered", wimax(2304, "5/6"), message_storage="two-min")
    assert held["minima"] == (1, 4, 96 * (2 * 4 + 5))
    assert held["signs"] == (1, 80, 96)


def chain(layers, **keys):
    code = LdpcCode("chain", {}, (), 32, 8, Graph(4, 8, layers))
    design = catalogue.architecture({"architecture": "layered", **keys})
    return design.plan(lower(code, {}, WORDS)).cost()


@pytest.mark.parametrize("depth", [0, 1, 5])
def test_layers_on_the_same_columns_stall_for_the_whole_pipeline(depth):
    same = (((0, 0), (1, 1), (2, 2)), ((0, 1), (1, 0), (2, 3)))
    cost = chain(same, pipeline_depth=depth)
    assert (cost.extra["work_cycles"], cost.extra["stall_cycles"]) == (6, 2 * depth)
    assert cost.cycles_per_frame == 10 * (6 + 2 * depth) + 2


def test_layers_on_other_columns_hide_the_pipeline():
    apart = tuple(((column, 0), (column + 1, 1)) for column in (0, 2, 4, 6))
    stalls = [chain(apart, pipeline_depth=depth).extra["stall_cycles"] for depth in (6, 7)]
    assert stalls == [0, 1]


def test_a_planned_order_stalls_less_than_the_natural_one():
    planned, natural = (
        figures("layered", wimax(2304), block_order=o) for o in ("planned", "natural")
    )
    assert planned["stall_cycles"] < natural["stall_cycles"] / 2


def test_lanes_beyond_a_subgroup_are_idle():
    cost = figures("ldecasip", wifi(1944))
    assert cost["idle_lanes"] == pytest.approx(1 - 81 / 96)
    assert cost["utilization"] == pytest.approx(86 * 81 / 48 / cost["cycles_per_iteration"])


def test_the_ring_adds_the_flush_and_the_decisions_to_the_equation():
    cost = figures("decasip-v2", wimax(2304, "5/6"))
    assert cost["cycles_per_iteration"] == 4 * (104 + 9) + 7
    assert cost["cycles_per_frame"] == 10 * cost["cycles_per_iteration"] + 3 * 96
    assert cost["latency_us"] == cost["cycles_per_frame"] / 510
    assert cost["utilization"] == pytest.approx(80 * 96 / (4 * 6 * cost["cycles_per_iteration"]))


def test_cost_follows_the_measured_iterations_and_survives_json():
    made = plan("decasip-v2", wimax())
    limit, measured = made.cost(), made.cost(Activity(2.5))
    assert limit.cycles_per_frame - measured.cycles_per_frame == 7.5 * limit.cycles_per_iteration
    assert Cost.from_json(json.loads(json.dumps(limit.to_json()))) == limit


@pytest.mark.parametrize(
    ("name", "code", "changes"),
    [
        ("ldecasip", wimax(), {"quantization": {"message_bits": 6}}),
        ("ldecasip", wimax(), {"lanes": 96}),
        ("decasip-v2", wimax(), {"quantization": {"llr_bits": 8}}),
        ("decasip-v2", lte(), {"decoder": {"window": 256}}),
        ("decasip-v1", lte(), {"quantization": {"extrinsic_bits": 9}}),
        ("tdecasip", lte(), {"quantization": {"metric_bits": 12}}),
        ("turbasip", lte(), {"technology_nm": 90}),
    ],
)
def test_a_larger_design_has_a_larger_area_which_is_an_estimate(name, code, changes):
    published, larger = figures(name, code), figures(name, code, **changes)
    assert (published["area_kind"], larger["area_kind"]) == ("published", "estimated")
    assert published["area_mm2"] < larger["area_mm2"] < 2.2 * published["area_mm2"]


def test_area_scales_with_the_square_of_the_technology_and_efficiency_does_not():
    old, new = figures("udec", lte()), figures("udec", lte(), technology_nm=45)
    assert new["area_mm2"] == pytest.approx(old["area_mm2"] / 4)
    assert new["architecture_efficiency"] == pytest.approx(old["architecture_efficiency"])


def test_the_scaled_area_of_four_cores_is_close_to_the_published_one():
    design = catalogue.architecture({"architecture": "tdecasip"})
    only_two = {"synthesis": {"two cores": design.resolved()["synthesis"]["two cores"]}}
    scaled = figures("tdecasip", lte(), cores=4, file=only_two)
    assert scaled["area_kind"] == "estimated"
    assert scaled["area_mm2"] == pytest.approx(0.65, rel=0.02)


def test_float_leaves_memory_and_area_empty():
    cost = figures("decasip-v2", wimax(), quantization="float")
    assert [cost[key] for key in ("memory_bits", "area_mm2", "architecture_efficiency")] == [
        None
    ] * 3
    assert cost["throughput_mbps"] == figures("decasip-v2", wimax())["throughput_mbps"]


def test_two_asips_need_deeper_banks_for_a_long_code():
    made = plan("decasip-v2", wimax(2304), asips=2)
    assert "extrinsic banks of 432 words in place of 256" in made.notes[0]
    assert banks("decasip-v2", wimax(2304), asips=2)["extrinsic"] == (12, 432, 12)
    assert not plan("decasip-v2", wimax(768), asips=2).notes


def test_a_code_with_a_larger_z_takes_the_dvb_s2_build():
    table = next(t for t in dvb_s2_tables() if (t["n"], t["rate"]) == (16200, "1/4"))
    layers = tuple(tuple(dict(layer).items()) for layer in dvb_s2_layers(table))
    code = LdpcCode("short", {}, (), 16200, 3240, Graph(360, 45, layers))
    design = catalogue.architecture({"architecture": "ldecasip"})
    assert int(design.defaults(code).decoder["iterations"]) == 25
    cost = design.plan(lower(code, {}, {"llr_bits": 7})).cost()
    assert cost.peak_cycles == 9 * sum(map(len, layers))
    assert [(bank.count, bank.depth) for bank in cost.banks[:2]] == [(40, 1620), (8, 5940)]
    assert not cost.area.published


@pytest.mark.parametrize(
    ("name", "code", "changes", "message"),
    [
        ("decasip-v2", lte(3136), {}, "the frame has 3136 bits, and its memories hold 3072"),
        ("decasip-v2", lte(2048), {"decoder": {"sub_blocks": 1}}, "hold 1536 on 1 of its 2"),
        ("decasip-v2", lte(), {"decoder": {"sub_blocks": 3}}, "should be at most 2"),
        ("decasip-v2", lte(), {"asips": 3}, "needs half of the ASIPs"),
        ("decasip-v2", {"standard": "umts-turbo", "k": 100}, {}, "trellises are those of lte"),
        (
            "decasip-v2",
            {"standard": "umts-turbo", "k": 100},
            {"file": {"turbo.standards": ["umts-turbo"]}},
            "generators hold 8 steps, not 100",
        ),
        ("decasip-v1", wimax(), {"asips": 4}, "24 block columns, and ldpc.max_block_columns is 12"),
        ("decasip-v2", wimax(2304), {"file": {"bank_depth": 64}}, "take 96 words of a bank"),
        ("udec", wimax(), {"file": {"ldpc.max_layers": 8}}, "12 layers, and ldpc.max_layers is 8"),
        ("udec", wifi(1944), {"file": {"ldpc.max_z": 80}}, "Z = 81, and ldpc.max_z is 80"),
        ("ldecasip", wifi(648, "5/6"), {"file": {"fifo_depth": 16}}, "a row of 22 blocks"),
        ("ldecasip", lte(), {}, "it decodes only LDPC codes"),
        ("tdecasip", wimax(), {}, "it decodes only turbo codes"),
        ("udec", {"standard": "uncoded", "k": 8}, {}, "only turbo and LDPC codes"),
        ("tdecasip", lte(), {"decoder": {"schedule": "shuffled"}}, "take turns"),
        ("layered", wimax(), {"decoder": {"schedule": "flooding"}}, "only the layered schedule"),
        ("layered", wimax(), {"decoder": {"iterations": 0}}, "should be above 0"),
        (
            "layered",
            wimax(),
            {"quantization": {"store": "applied"}, "message_storage": "two-min"},
            "more than two magnitudes",
        ),
    ],
)
def test_what_cannot_be_held_is_refused_with_the_limit(name, code, changes, message):
    with pytest.raises(SettingError, match=message):
        plan(name, code, **changes)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("lane * 2", "did you mean lanes"),
        ("lanes / (lanes - 48)", "divides by zero"),
        ("3 - lanes", "between 0 and 1e12"),
        ("2 ** lanes", "should be a number, or a formula"),
        ("open(lanes)", "should be a number, or a formula"),
        ("ceil(lanes, 2)", "should be a number, or a formula"),
        ("lanes +", "should be a number, or a formula"),
    ],
)
def test_a_faulty_formula_is_refused_with_its_key(formula, message):
    with pytest.raises(SettingError, match=message) as error:
        figures("ldecasip", wimax(), file={"memories.fifo.depth": formula})
    assert error.value.key == "hardware.memories.fifo.depth"


def test_a_formula_may_be_pasted_from_typeset_text():
    pasted = {"memories.fifo.depth": "2 \u00d7 lanes \u2013 1"}
    assert banks("ldecasip", wimax(), file=pasted)["fifo"][1] == 95


def test_formulas_are_exact_and_may_not_be_circular():
    assert Names({"a": 30}).whole("0.1 * a + address_bits(1024) + min(1, 2 / 3) * 3", "") == 15
    with pytest.raises(SettingError, match="depends on itself"):
        Names({"a": "b + 1", "b": "a"})["a"]
