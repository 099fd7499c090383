"""A turbo schedule's accesses to its metrics and extrinsics, cycle by cycle."""

from collections import Counter
from itertools import groupby

import numpy as np

from fec._turbo.schedule import Role
from hwmodel.architecture import BrokenSchedule
from hwmodel.asip.serial import SharedMemoryPlan
from hwmodel.asip.shuffled import NetworkPlan
from hwmodel.asip.turbo import TurboPlan
from hwmodel.replay.ram import Ram


def verify(plan: TurboPlan) -> str:
    _metrics(plan)
    if isinstance(plan, SharedMemoryPlan):
        _shared_banks(plan)
        return "valid; no bank is used beyond its ports"
    assert isinstance(plan, NetworkPlan)
    _packets(plan)
    if not plan.decoder.schedule.shuffled:
        return "valid; each extrinsic is written before the next pass"
    _visibility(plan)
    return "valid; each read finds the extrinsic that the simulated decoder uses"


def _metrics(plan: TurboPlan) -> None:
    """State metrics are kept before they are used, and a window's memory holds them.

    A tick keeps the metrics that the tick before it made, so the other unit may take them at once.
    """
    schedule, room = plan.decoder.schedule, plan.names["turbo.window"]
    steps = sorted(
        (run.sub_block, run.tick + done, run.role, stage)
        for run in schedule.recursions
        if run.role != Role.ACQUIRE
        for done, stage in enumerate(run.stages(schedule.stages).tolist())
    )
    kept: set[int] = set()
    for (_, tick), accesses in groupby(steps, key=lambda step: step[:2]):
        for *_, role, stage in accesses:
            if role == Role.OUTPUT and stage not in kept:
                raise BrokenSchedule(f"tick {tick}: metrics are read before they are written")
            kept ^= {stage}
        if len(kept) > room:
            raise BrokenSchedule(f"tick {tick}: the metrics of {room} stages overflow")


def _shared_banks(plan: SharedMemoryPlan) -> None:
    """A tick's accesses to a bank follow one another, and must end with the tick."""
    block, offset = plan.decoder.code.block, 0
    banks = [Ram(f"extrinsic bank {bank}", block) for bank in range(2 * plan.processors)]
    for bit, bank in enumerate(plan.bank_of(np.arange(block))):
        banks[bank].load(bit, None)
    for component, stalls in enumerate(plan.stalls):
        starts, lengths, events = plan.starts(stalls) + offset, plan.lengths + stalls, []
        for writes in (False, True):
            ticks, bits = plan.accesses(component, writes=writes).T
            turns: Counter[tuple[int, int]] = Counter()
            for tick, bit, bank in zip(ticks, bits, plan.bank_of(bits), strict=True):
                cycle = starts[tick] + min(turns[tick, bank], lengths[tick] - 1)
                turns[tick, bank] += 1
                events.append((int(cycle), writes, int(bank), int(bit)))
        acquires = plan.decoder.schedule.acquisition > 0
        for cycle, writes, bank, bit in sorted(events):
            if writes:
                banks[bank].write(cycle, bit, None, component + 1)
            else:
                banks[bank].read(cycle, bit, None if acquires else component)
        offset += plan.pass_cycles + int(stalls.sum())


def _packets(plan: NetworkPlan) -> None:
    """An ASIP writes one word in a cycle, and has written all before its next pass fetches."""
    traffic, schedule = plan.traffic, plan.decoder.schedule
    per_stage = plan.decoder.code.block // schedule.stages
    if (traffic.written < traffic.ready).any():
        raise BrokenSchedule("an extrinsic is written before it is made")
    for component in range(2):
        banks = [
            Ram(f"the extrinsics of ASIP {n}", schedule.stages) for n in range(plan.processors)
        ]
        written, stages = traffic.written[component], traffic.target[component] // per_stage
        for cycle, stage in sorted(zip(written.tolist(), stages.tolist(), strict=True)):
            banks[plan.owners[stage]].write(cycle, stage, None, 1)
        wait = plan.waits[component % len(plan.waits)]
        if written.max() >= plan.pass_cycles + wait + plan.starts()[0]:
            raise BrokenSchedule("the next pass reads an extrinsic before it is written")


def _visibility(plan: NetworkPlan) -> None:
    """A fetch finds the new extrinsic just where the decoder's delays say that it does."""
    traffic, decoder, starts = plan.traffic, plan.decoder, plan.starts()
    schedule = decoder.schedule
    assert schedule.delays is not None
    for component in range(2):
        source = np.argsort(traffic.target[component]).reshape(schedule.stages, -1)
        written = traffic.written[component][source]
        written = written.max(1, keepdims=True) if decoder.symbols else written
        due = (traffic.made[component] + schedule.delays[component])[source]
        for run in schedule.recursions:
            ticks, stages = run.tick + np.arange(run.count)[:, None], run.stages(schedule.stages)
            if ((starts[ticks] > written[stages]) != (ticks > due[stages])).any():
                raise BrokenSchedule(
                    f"window {run.window}: the decoder and the chip read different extrinsics"
                )
