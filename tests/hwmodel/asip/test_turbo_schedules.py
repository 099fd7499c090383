from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fec._settings import SettingError
from hwmodel.architecture import BrokenSchedule
from hwmodel.asip import network
from tests.hwmodel.asip.chips import couples, figures, lte, plan


@pytest.mark.parametrize("code", [lte(40), lte(1440), couples(216), couples(960)], ids=str)
@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("turbasip", {}),
        ("udec", {}),
        ("decasip-v2", {"asips": 2}),
        ("decasip-v2", {"asips": 6}),
        ("tdecasip", {"cores": 3}),
        ("tdecasip", {"cores": 4}),
    ],
)
def test_the_chips_schedules_are_valid(code, name, keys):
    assert plan(name, code, **keys).verify().startswith("valid")


@settings(max_examples=80)
@given(
    st.sampled_from(["turbasip", "decasip-v1", "decasip-v2", "tdecasip"]),
    st.sampled_from([lte(40), lte(104), couples(72), couples(144)]),
    st.integers(1, 4),
    st.fixed_dictionaries(
        {"window": st.integers(1, 20).map(lambda half: 2 * half)},
        optional={
            "window_order": st.sampled_from(["backward-forward", "sequential", "butterfly"]),
            "boundary": st.sampled_from(["acquisition", "uniform"]),
            "schedule": st.just("serial"),
            "extrinsic": st.just("bit"),
        },
    ),
)
def test_any_decoder_that_a_user_sets_is_mapped_validly(name, code, blocks, decoder):
    made = plan(
        name, code, decoder, **({"cores": blocks} if name == "tdecasip" else {"asips": 2 * blocks})
    )
    assert made.verify().startswith("valid")
    cost = made.cost()
    assert 0 < cost.utilization <= 1
    assert min(cost.extra[key] for key in ("fill_cycles", "stall_cycles", "idle_lanes")) >= 0
    ends = [span.end for span in made.timeline() if not span.unit.startswith("packets")]
    assert max(ends) == cost.cycles_per_iteration


def test_decasip_takes_four_cycles_a_symbol_and_its_programs_other_instructions():
    cost = figures("decasip-v2", lte(6144), asips=8)
    assert cost["cycles_per_iteration"] == 4 * 768 + 12 * 12
    assert cost["cycles_per_frame"] == 6.5 * cost["cycles_per_iteration"] + 18


def test_tdecasip_follows_its_state_machine():
    """360 symbols a core are five windows of 64 and one of 40, which the forward unit ends with."""
    assert figures("tdecasip", lte(1440))["cycles_per_iteration"] == 2 * (6 * 64 + 40 + 5)


def test_cores_that_divide_the_frame_never_meet_in_a_bank():
    for code in (lte(40), lte(1440), lte(6144), couples(960), couples(4800)):
        assert figures("tdecasip", code, cores=4)["stall_cycles"] == 0
    assert figures("tdecasip", lte(1024), cores=3)["stall_cycles"] > 0


def test_radix_4_needs_a_datapath_that_has_it():
    with pytest.raises(SettingError, match="radix = 4: TurbASIP takes one step"):
        plan("turbasip", lte(960), {"radix": 4})
    own = figures("turbasip", lte(960), {"radix": 4}, file={"turbo.bits_per_stage": 2})
    assert own["peak_mbps"] == figures("turbasip", couples(960), {"radix": 4})["peak_mbps"]


def test_the_area_of_another_algorithm_is_not_the_published_one():
    assert figures("tdecasip", lte(), {"algorithm": "max-log-map"})["area_kind"] == "published"
    assert figures("tdecasip", lte(), {"algorithm": "log-map"})["area_kind"] == "estimated"


def test_turbasip_has_no_radix_4():
    assert figures("turbasip", lte(960))["peak_mbps"] == pytest.approx(
        figures("turbasip", couples(960))["peak_mbps"] / 2
    )


def test_a_lone_pair_of_asips_has_only_the_pipelines_delay():
    """The two bits of a stage are written 7 and 8 cycles after its fetch, and a tick takes 2."""
    made = plan("decasip-v2", lte(512), asips=2)
    assert made.decoder.schedule.delays[:, :100].tolist() == [[3, 4] * 50] * 2


def test_contention_sets_the_delays_of_the_simulated_decoder():
    butterfly, de_bruijn = (plan(f"decasip-{v}", lte(), asips=8) for v in ("v2", "v1"))
    assert (
        de_bruijn.cost().extra["mean_network_cycles"]
        > 3 * butterfly.cost().extra["mean_network_cycles"]
    )
    assert de_bruijn.decoder.schedule.delays.mean() > 2 * butterfly.decoder.schedule.delays.mean()
    soft = np.random.default_rng(2).normal(0.3, 1, (1, butterfly.decoder.code.n)).astype(np.float32)
    first, second = (
        replace(made.decoder, half_iterations=2).model(soft).posterior
        for made in (butterfly, de_bruijn)
    )
    assert (first != second).any()


def test_a_users_delay_adds_to_the_networks():
    plain, later = (plan("decasip-v2", lte(512), {"delay": delay}, asips=2) for delay in (0, 20))
    assert (later.decoder.schedule.delays - plain.decoder.schedule.delays)[:, :50].min() == 20
    assert later.cost().extra["stall_cycles"] > plain.cost().extra["stall_cycles"] == 0


def test_a_serial_schedule_leaves_half_of_the_asips_idle():
    shuffled, serial = (
        figures("decasip-v2", lte(), {"schedule": s}) for s in ("shuffled", "serial")
    )
    assert serial["cycles_per_iteration"] == 2 * shuffled["cycles_per_iteration"]
    assert (shuffled["idle_lanes"], serial["idle_lanes"]) == (0, 0.5)


def test_delays_that_differ_from_the_networks_are_caught():
    made = plan("decasip-v1", lte())
    made.decoder = made.decoder.with_delays(0)
    with pytest.raises(BrokenSchedule, match="read different extrinsics"):
        made.verify()


def test_packets_that_ignore_contention_are_caught():
    made = plan("decasip-v1", lte())
    made.traffic = replace(made.traffic, written=made.traffic.ready + 1)
    with pytest.raises(BrokenSchedule, match="more accesses than it has ports"):
        made.verify()


def test_a_pass_that_does_not_wait_for_the_network_is_caught():
    made = plan("decasip-v1", lte())
    made.waits = [made.waits[0] - 1]
    with pytest.raises(BrokenSchedule, match="before it is written"):
        made.verify()


def test_cores_that_ignore_a_bank_conflict_are_caught():
    made = plan("tdecasip", lte(1024), cores=3)
    made.stalls = 0 * made.stalls
    with pytest.raises(BrokenSchedule, match="more accesses than it has ports"):
        made.verify()


@pytest.mark.parametrize("asips", [2, 4, 6, 8, 16])
def test_routes_join_up_and_end_in_the_targets_only_port(asips):
    half = asips // 2
    for target in range(half, asips):
        routes = [network.butterfly(asips, source, target) for source in range(half)]
        assert len({route[0] for route in routes}) == half
        assert {route[-1][-1] for route in routes} == {target - half}
        for source in range(half):
            _, *hops, _ = network.de_bruijn(asips, source, target)
            assert (hops[0][0], hops[-1][1]) == (source, target)
            assert all(to in (2 * node % asips, (2 * node + 1) % asips) for node, to in hops)
            assert len(hops) <= (asips - 1).bit_length()


def test_a_link_passes_one_packet_in_each_cycle():
    assert network.deliver([0, 0, 0, 1, 9], [("a", "b")] * 5) == [1, 2, 3, 4, 10]
