import json
from dataclasses import replace

import numpy as np
import pytest

from fec._families import build_code
from fec._settings import SettingError
from hwmodel import catalogue
from hwmodel.architecture import Activity, BrokenSchedule
from hwmodel.cost import Cost
from hwmodel.noc.plan import Phase
from tests.hwmodel.noc.designs import COUPLES, HSDPA, LTE, SHORT, WIMAX, columns, plan, with_keys

SMALL_LTE = LTE | {"k": 1024}


def banks(made):
    return {bank.name: bank for bank in made.cost().banks}


def test_a_lone_siso_takes_its_steps_its_window_and_the_pipeline():
    figures = columns("noc-turbo", SMALL_LTE, nodes=1, siso_latency=5, injection_rate="1/2")
    assert figures["cycles_per_iteration"] == 2 * (2 * (1024 + 5) + 4)
    assert figures["peak_mbps"] == pytest.approx(1024 * 200 / (16 * 2 * 1029))
    assert figures["remote_messages"] == 0


def test_a_couple_is_one_message_and_two_bits():
    couples = plan("noc-turbo", COUPLES | {"k": 960}, nodes=8)
    bits = plan("noc-turbo", LTE | {"k": 480}, nodes=8)
    assert couples.cost().peak_mbps == pytest.approx(2 * bits.cost().peak_mbps)
    assert couples.cost().extra["messages_per_iteration"] == 2 * 480
    assert (couples.nodes().packet_bits, bits.nodes().packet_bits) == (3 * 8 + 3, 8 + 3)


@pytest.mark.parametrize("code", [HSDPA, COUPLES])
def test_turbo_messages_go_where_the_decoder_puts_its_extrinsics(code):
    made = plan("noc-turbo", code, topology="torus", shape="6x3")
    owner = np.concatenate([[block] * (end - a) for block, a, end in made.decoder.schedule.windows])
    for phase, routes in zip(made.phases, made.decoder.routes, strict=True):
        assert phase.traffic.source.tolist() == owner.tolist()
        assert phase.traffic.destination.tolist() == owner[routes[:, 0] // routes.shape[1]].tolist()


def test_the_three_node_types_trade_packet_bits_for_tables():
    made = {kind: plan("noc-turbo", HSDPA, nodes=64, node_type=kind) for kind in ("FA", "PP", "AP")}
    fa, pp, ap = map(banks, made.values())
    assert [own["FIFOs of all ports"].width for own in (fa, pp, ap)] == [8 + 6 + 7, 8 + 6, 8]
    assert (pp["identifiers"].bits, pp["locations"].bits) == (64 * 160 * 6, 64 * 160 * 7)
    assert "identifiers" not in ap and "routing" not in pp
    assert ap["routing"].width == 5 + 7  # five FIFOs to read, and one of 5! crossbar settings
    assert len({own.cost().throughput_mbps for own in made.values()}) == 1
    assert made["PP"].cost().area.mm2 < made["FA"].cost().area.mm2


def test_deflection_costs_throughput_on_a_busy_kautz_network():
    delay, deflect = (
        columns("noc-turbo", HSDPA, nodes=64, collision=c) for c in ("delay", "deflect")
    )
    assert 0.6 < deflect["throughput_mbps"] / delay["throughput_mbps"] < 0.8  # the paper: 0.7
    assert deflect["mean_hops"] > delay["mean_hops"]


@pytest.mark.parametrize("topology", ["butterfly", "benes"])
def test_an_indirect_decoder_is_shuffled_with_the_delays_of_its_network(topology):
    keys = {"topology": topology, "injection_rate": "0.2"}
    both = plan("noc-turbo", HSDPA, **keys)
    serial = plan("noc-turbo", HSDPA, decoder={"schedule": "serial"}, **keys)
    assert 0.85 * both.cost().peak_mbps < both.cost().throughput_mbps < both.cost().peak_mbps
    assert serial.cycles == pytest.approx(2 * both.cycles, rel=0.01)
    assert both.cost().area.mm2 == pytest.approx(2 * serial.cost().area.mm2)
    assert both.cost().area.published
    # Either network takes 7 or 8 cycles when it is empty, and a trellis step takes 5.
    assert both.decoder.schedule.delays.min() == 2
    slower = plan("noc-turbo", HSDPA, topology=topology, injection_rate=1)
    assert slower.decoder.schedule.delays.max() > 10 * both.decoder.schedule.delays.max()


def test_waiting_for_earlier_layers_bounds_a_short_code():
    waits, ignores = plan("noc-ldpc", SHORT), plan("noc-ldpc", SHORT, dependencies="ignore")
    # Each of 12 layers shares a parity bit with the last: 6 reads, 2 stages and 2 cycles to return.
    assert waits.cycles > 12 * (6 + 2 + 2) > ignores.cycles > 1824 / 25
    assert not waits.notes and "stale" in ignores.notes[0]


def sent(made, share, frames=100, iterations=5):
    graph = made.code.graph
    edges = graph.z * np.bincount([column for column, _ in graph.blocks])
    counts = np.round(edges * share * frames * iterations).astype(int)
    return Activity(iterations, frames, histograms={"messages_sent": counts})


def test_stopped_messages_thin_the_traffic_and_shorten_an_iteration():
    made = with_keys(plan("noc-ldpc", SHORT, shape="3x3"), message_stop=4)
    assert made.uses_traffic and made.node_type == "fa"
    assert made.nodes().payload_bits == 9
    assert made.cost(sent(made, 1)).cycles_per_iteration == made.cost().cycles_per_iteration
    costs = [made.cost(sent(made, share)) for share in (1, 0.6, 0)]
    messages = [cost.extra["messages_per_iteration"] for cost in costs]
    assert messages == pytest.approx([1824, 0.6 * 1824, 0], rel=0.03)
    assert costs[0].throughput_mbps < costs[1].throughput_mbps < costs[2].throughput_mbps
    assert costs[2].throughput_mbps <= costs[2].peak_mbps
    parity_only = made.cost(sent(made, np.arange(24) >= 12))
    assert parity_only.extra["messages_per_iteration"] == 24 * 25


def test_the_sav_block_adds_its_latency_and_its_bits():
    plain = plan("noc-ldpc", WIMAX, shape="4x4", mapping="random")
    without, with_sav = plain.cost(), with_keys(plain, early_stop="sav").cost()
    assert with_sav.cycles_per_frame - without.cycles_per_frame == 2 * 1152 / 16
    assert with_sav.memory_bits - without.memory_bits == 1152 * (3 + 7 + 4)


def test_published_areas_are_labelled_and_the_estimate_comes_near_them():
    for chip in catalogue.architecture({"architecture": "noc-ldpc"}).synthesis.chips:
        made = with_keys(
            plan("noc-ldpc", WIMAX | {"rate": "3/4B"}, shape="{}x{}".format(*chip.shape)),
            message_stop=4 if chip.message_stop else None,
            early_stop="sav" if chip.sav else "syndrome",
        )
        area = made.cost().area
        assert (area.mm2, area.published) == (float(chip.area_mm2), True)
        assert made.estimated_mm2() == pytest.approx(area.mm2, rel=0.12)
    assert columns("noc-ldpc", SHORT)["energy_nj"] == pytest.approx(1140 / (288 * 2.9))
    other = columns("noc-ldpc", SHORT, quantization={"llr_bits": 6})
    assert (other["area_kind"], other["energy_nj"]) == ("estimated", None)


def test_the_multimode_decoder_takes_the_layout_and_the_clock_of_its_code():
    ldpc, couples, lte = (columns("noc-multimode", code) for code in (SHORT, COUPLES, LTE))
    assert [own["clock_mhz"] for own in (ldpc, couples, lte)] == [200, 170, 170]
    assert [own["area_mm2"] for own in (ldpc, couples, lte)] == [2.75, 2.75, 3.42]
    assert (ldpc["noc_clock_mhz"], ldpc["energy_kind"]) == (300, "published")
    assert ldpc["energy_nj"] == pytest.approx(0.125, rel=0.015)
    assert ldpc["area_efficiency"] == pytest.approx(2447, rel=0.015)
    assert couples["messages_per_iteration"] == 2 * 2 * 2400
    slow = columns("noc-multimode", COUPLES, clock_mhz=85, nodes=11)
    assert (slow["clock_mhz"], slow["area_kind"], slow["energy_kind"]) == (
        85,
        "estimated",
        "estimated",
    )
    assert 2.75 / 2 < slow["area_mm2"] < 2.75  # half the nodes, but all of the memory


def test_a_slower_network_holds_the_cores_back():
    fast, slow = (columns("noc-multimode", SHORT, noc_clock_mhz=mhz) for mhz in (600, 200))
    assert fast["peak_mbps"] == slow["peak_mbps"] > fast["throughput_mbps"]
    assert fast["throughput_mbps"] > 1.1 * slow["throughput_mbps"]


DESIGNS = [
    ("noc-turbo", SMALL_LTE, {"topology": "honeycomb", "injection_rate": "0.33"}),
    ("noc-turbo", SMALL_LTE, {"topology": "benes", "nodes": 8}),
    ("noc-turbo", LTE | {"k": 40}, {"nodes": 64}),
    ("noc-turbo", SMALL_LTE, {"interleaver": "s-random", "interleaver_size": 300}),
    ("noc-ldpc", SHORT, {"shape": "6x3", "collision": "deflect"}),
    ("noc-ldpc", SHORT, {"topology": "benes"}),
    ("noc-ldpc", SHORT, {"topology": "butterfly", "ports": 2}),
    ("noc-ldpc", SHORT, {"topology": "ring", "nodes": 1}),
    ("noc-multimode", SHORT, {"topology": "De Bruijn", "injection_rate": "1/2"}),
    ("noc-multimode", COUPLES | {"k": 48}, {}),
]


@pytest.mark.parametrize(("name", "code", "keys"), DESIGNS)
def test_a_design_is_sound_and_can_be_stored(name, code, keys):
    made = plan(name, code, **keys)
    cost = made.cost()
    assert 0 < cost.throughput_mbps < cost.peak_mbps
    assert 0 < cost.utilization < 1 and cost.memory_bits > cost.extra["network_memory_bits"]
    assert "exactly once" in made.verify()
    assert max(span.end for span in made.timeline()) == made.cycles
    assert Cost.from_json(json.loads(json.dumps(cost.to_json()))) == cost
    stored = catalogue.architecture({}, json.loads(json.dumps(made.design.resolved())))
    assert catalogue.plan(stored, build_code(code), made.decoder.settings).cost() == cost
    floating = columns(name, code, quantization="float", **keys)
    assert floating.keys() == cost.columns().keys()
    assert floating["throughput_mbps"] == cost.throughput_mbps
    assert floating["memory_bits"] is floating["area_mm2"] is floating["energy_nj"] is None


def test_the_check_of_a_schedule_can_fail():
    made = plan("noc-ldpc", SHORT)
    traffic, delivery, *_ = made.phases[0]
    made.phases = [Phase(traffic, replace(delivery, start=delivery.start // 2))]
    with pytest.raises(BrokenSchedule, match="before one of its bits"):
        made.verify()


@pytest.mark.parametrize(
    ("name", "code", "keys", "key", "words"),
    [
        ("noc-turbo", SHORT, {}, "hardware.architecture", "noc-ldpc takes"),
        ("noc-ldpc", LTE, {}, "hardware.architecture", "noc-turbo takes"),
        ("noc-ldpc", SHORT, {"nodes": 23}, "hardware.nodes", "22 (2x11)"),
        ("noc-ldpc", SHORT, {"topology": "honeycomb", "nodes": 25}, "hardware.nodes", "24 (4x6)"),
        ("noc-ldpc", SHORT, {"shape": "6x3", "nodes": 25}, "hardware.nodes", "nodes: 18"),
        ("noc-ldpc", SHORT, {"shape": "6 by 3"}, "hardware.shape", "such as 6x3"),
        ("noc-ldpc", SHORT, {"degree": 3}, "hardware.degree", "a torus has degree 4"),
        ("noc-ldpc", SHORT | {"rate": "5/6"}, {"nodes": 100}, "hardware.nodes", "at most 96"),
        ("noc-ldpc", SHORT, {"decoder": {"schedule": "flooding"}}, "decoder.schedule", "layered"),
        ("noc-turbo", LTE, {"degree": 1}, "hardware.degree", "disconnected"),
        ("noc-turbo", LTE, {"topology": "benes", "nodes": 12}, "hardware.nodes", "8, then 16"),
        ("noc-turbo", LTE, {"topology": "torsu"}, "hardware.topology", "did you mean torus"),
        ("noc-turbo", LTE, {"ports": 8}, "hardware.ports", "nodes: 8"),
        ("noc-turbo", LTE, {"routing": "o1turn"}, "hardware.routing", "torus"),
        (
            "noc-turbo",
            LTE,
            {"topology": "benes", "collision": "deflect"},
            "hardware.collision",
            "delay",
        ),
        ("noc-turbo", LTE, {"injection_rate": 2}, "hardware.injection_rate", "0.01 and 1"),
        ("noc-turbo", LTE, {"interleaver_size": 99}, "hardware.interleaver_size", "s-random"),
        ("noc-turbo", LTE, {"decoder": {"sub_blocks": 4}}, "decoder.sub_blocks", "give 16"),
        ("noc-turbo", LTE, {"decoder": {"schedule": "shuffled"}}, "decoder.schedule", "serial"),
        ("noc-turbo", LTE, {"decoder": {"radix": 4}}, "decoder.radix", "give 2"),
        ("noc-multimode", LTE, {"noc_clock_mhz": 100}, "hardware.noc_clock_mhz", "170 MHz"),
        ("noc-multimode", LTE, {"topology": "benes"}, "hardware.topology", "kautz"),
    ],
)
def test_refusals(name, code, keys, key, words):
    with pytest.raises(SettingError) as refusal:
        plan(name, code, **keys)
    assert refusal.value.key == key
    assert words in refusal.value.problem


def test_precomputed_routing_cannot_stop_messages():
    with pytest.raises(SettingError, match="give fa"):
        with_keys(plan("noc-ldpc", SHORT, node_type="ap"), message_stop=4)
