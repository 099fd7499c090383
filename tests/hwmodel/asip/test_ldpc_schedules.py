"""The schedules are shown to be valid by running them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fec
from fec._families import lower
from fec._ldpc.code import LdpcCode
from fec._ldpc.graph import Graph
from hwmodel import catalogue
from hwmodel.architecture import BrokenSchedule
from hwmodel.asip.shifter import Split
from hwmodel.replay import ring, shifter
from hwmodel.replay.ram import Ram
from tests.hwmodel.asip.chips import edited, plan, wifi, wimax

TWICE = {"iterations": 2, "early_stop": "none"}


def samples(made):
    """Noisy words, some of them at full scale."""
    received = np.random.default_rng(5).normal(1, 0.9, (3, made.decoder.code.n))
    return (np.array([[1], [1], [6]]) * received).astype(np.float32)


def replayed(made, soft, schedule=None, iterations=2):
    channel = made.decoder.quantizer(soft)
    if hasattr(made, "ring"):
        return ring.run(made, schedule or made.ring.turns(), channel, iterations)
    return shifter.run(made, schedule or made.schedule, channel, iterations)


@pytest.mark.parametrize("code", [wimax(2304), wifi(1944, "5/6")], ids=["z96", "z81"])
@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("udec", {}),
        ("decasip-v2", {"asips": 2}),
        ("decasip-v2", {"asips": 4}),
        ("decasip-v2", {"asips": 8}),
        ("ldecasip", {}),
        ("layered", {"lanes": 32, "message_storage": "two-min"}),
    ],
)
def test_real_messages_give_the_kernels_posteriors(code, name, keys):
    made = plan(name, code, TWICE, {"sample_step": 0.125}, **keys)
    soft = samples(made)
    kernel = fec.Decoder(made.decoder).decode(soft).posterior
    assert np.abs(kernel).max() == 63
    assert np.array_equal(replayed(made, soft), kernel)


@st.composite
def decoders(draw, most_columns):
    z, columns = draw(st.integers(1, 23)), draw(st.integers(2, most_columns))
    block = st.dictionaries(st.integers(0, columns - 1), st.integers(0, z - 1), min_size=2)
    layers = tuple(
        tuple(sorted(layer.items())) for layer in draw(st.lists(block, min_size=1, max_size=4))
    )
    code = LdpcCode("random", {}, (), columns * z, z, Graph(z, columns, layers))
    words = {
        "llr_bits": draw(st.integers(4, 8)),
        "message_bits": draw(st.integers(3, 5)),
        "clamp": draw(st.sampled_from(["before-scale", "after-scale"])),
    }
    algorithm = draw(st.sampled_from(["normalized-min-sum", "offset-min-sum"]))
    return lower(code, {"algorithm": algorithm}, words)


@settings(max_examples=150)
@given(
    decoders(8),
    st.sampled_from(["layered", "ldecasip"]),
    st.integers(1, 25),
    st.integers(0, 12),
    st.sampled_from(["planned", "natural"]),
    st.sampled_from(["frame", "iteration"]),
    st.booleans(),
)
def test_any_block_serial_schedule_is_valid(decoder, name, lanes, depth, order, drain, tight):
    keys = {"lanes": lanes, "pipeline_depth": depth, "block_order": order, "drain": drain}
    if tight and name == "layered":
        keys["message_storage"] = "two-min"
    elif tight:
        keys["fifo_depth"] = max(map(len, decoder.code.graph.layers))
    made = catalogue.architecture({}, edited(name, keys)).plan(decoder)
    assert made.verify().startswith("valid")
    cost = made.cost()
    assert cost.extra["stall_cycles"] >= 0
    assert cost.throughput_mbps <= cost.peak_mbps
    assert made.schedule.fifo_words <= (made.fifo_depth or np.inf)


@settings(max_examples=80)
@given(decoders(12), *(st.integers(1, 4) for _ in range(5)), st.integers(0, 9))
def test_any_ring_schedule_is_valid(decoder, half, lanes, cycles, banks, per_word, depth):
    keys = {"lanes": lanes, "step_cycles": cycles, "banks": banks, "llrs_per_word": per_word}
    keys |= {"pipeline_depth": depth, "layer_cycles": 2}
    file = edited("decasip-v2", {f"ldpc.{key}": value for key, value in keys.items()})
    made = catalogue.architecture({"asips": half + 1}, file).plan(decoder)
    assert made.verify().startswith("valid")


def test_a_wrapped_subgroup_overlaps_just_the_subgroups_that_hold_its_rows():
    for z, lanes, wide in np.ndindex(14, 8, 2):
        split = Split.of(z + 1, lanes + 1, wide_words=bool(wide))
        owner = {row: g for g in range(split.count) for row in split.rows_of(g)}
        assert sorted(owner) == list(range(split.z))
        for g, rotation in np.ndindex(split.count, split.z):
            rows = {owner[(row + rotation) % split.z] for row in split.rows_of(g)}
            assert split.overlapped(g, rotation) == rows


def retimed(schedule, change):
    visits = (
        visit._replace(accesses=tuple(change(visit, access) for access in visit.accesses))
        for visit in schedule.visits
    )
    return replace(schedule, visits=tuple(visits))


def test_a_shifter_schedule_without_its_stalls_is_caught():
    made = plan("layered", wifi(648, "5/6"), TWICE, pipeline_depth=6, block_order="natural")
    hurried = plan("layered", wifi(648, "5/6"), TWICE, pipeline_depth=5, block_order="natural")
    late = retimed(hurried.schedule, lambda visit, access: access._replace(write=access.write + 1))
    with pytest.raises(BrokenSchedule, match="read before its value is written"):
        replayed(made, samples(made), late)
    with pytest.raises(BrokenSchedule, match="before its minima are known"):
        replayed(made, samples(made), hurried.schedule)


def test_an_iteration_that_starts_too_soon_is_caught():
    made = plan("layered", wifi(648, "5/6"), TWICE, block_order="natural")
    with pytest.raises(BrokenSchedule, match="read before its value is written"):
        replayed(made, samples(made), replace(made.schedule, period=made.schedule.period - 1))


def test_two_blocks_in_one_cycle_are_caught():
    made = plan("ldecasip", wimax(), TWICE)
    crowded = retimed(
        made.schedule, lambda visit, access: access._replace(read=access.read // 2 * 2)
    )
    with pytest.raises(BrokenSchedule, match="two blocks use the ports"):
        replayed(made, samples(made), crowded)


def test_an_uneven_split_needs_its_spare_banks(monkeypatch):
    made = plan("ldecasip", wifi(1944), TWICE)
    assert (made.split.rows, made.split.spare_banks) == (41, 2)
    monkeypatch.setattr(Split, "spare_banks", 0)
    with pytest.raises(BrokenSchedule, match="more accesses than it has ports"):
        replayed(made, samples(made))


def test_a_fifo_that_is_too_shallow_is_caught():
    made = plan("layered", wimax(1152), TWICE, lanes=24, pipeline_depth=6)
    made.fifo_depth = made.schedule.fifo_words
    replayed(made, samples(made))
    made.fifo_depth -= 1
    with pytest.raises(BrokenSchedule, match="FIFO"):
        replayed(made, samples(made))


def test_a_ring_that_runs_backwards_is_caught():
    """Figure 3.23 of the thesis adds the time step to the ASIP's number."""
    made = plan("decasip-v1", wimax(1152), TWICE)
    turns = []
    for turn in made.ring.turns():
        within = turn.cycle % (made.ring.layer_cycles + made.ring.gap)
        lap, step = divmod(within // made.ring.step_cycles, 8)
        rows = (made.ring.rows(subgroup, turn.asip, -step) for subgroup in (lap, lap - 1))
        turns.append(turn._replace(gather=next(rows), update=next(rows)))
    with pytest.raises(BrokenSchedule, match="other rows' vectors"):
        replayed(made, samples(made), turns)


def test_a_ring_without_its_flush_is_caught():
    made = plan("decasip-v2", wimax(576, "5/6"), TWICE, asips=8, file={"ldpc.pipeline_depth": 12})
    made.ring = replace(made.ring, gap=0)
    with pytest.raises(BrokenSchedule, match="read before its value is written"):
        replayed(made, samples(made))


def test_a_ring_with_too_few_sub_banks_is_caught(monkeypatch):
    made = plan("decasip-v2", wimax(), TWICE)
    monkeypatch.setattr(type(made.mode), "sub_banks", 1)
    made.column_words *= 2
    with pytest.raises(BrokenSchedule, match="more accesses than it has ports"):
        replayed(made, samples(made))


def test_wrong_posteriors_are_caught(monkeypatch):
    made = plan("ldecasip", wimax())
    run = shifter.run
    monkeypatch.setattr(shifter, "run", lambda *given: run(*given[:-1], given[-1] - 1))
    with pytest.raises(BrokenSchedule, match="posteriors differ"):
        made.verify()


def test_a_single_port_takes_one_access_in_a_cycle():
    ram = Ram("bank", 4, ports=1)
    ram.write(0, 1, "value", 1)
    assert ram.read(1, 1, 1) == "value"
    with pytest.raises(BrokenSchedule, match="ports"):
        ram.write(1, 2, "other", 1)
    with pytest.raises(BrokenSchedule, match="no word 4"):
        ram.read(2, 4, 1)
