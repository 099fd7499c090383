"""Turbo decoding on two groups of ASIPs, one for each component, which a network joins."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fec._turbo.decoder import TurboDecoder
from fec._turbo.interleavers import Indices
from hwmodel.architecture import Span
from hwmodel.asip import network
from hwmodel.asip.plan import Ledger
from hwmodel.asip.turbo import NetworkMode, TurboPlan
from hwmodel.chip import Chip
from hwmodel.cost import Column
from hwmodel.formula import Names


@dataclass(frozen=True)
class Traffic:
    """Each array is (2, bits), for each component's bits in its own order.

    An extrinsic is `made` at a tick. It is `ready` to leave, and `written` at the other side, in
    these cycles of the pass. `target` is its place there.
    """

    made: Indices
    ready: Indices
    written: Indices
    target: Indices


class NetworkPlan(TurboPlan):
    """The network sets the decoder's delays. A `delay` of the user's lengthens the pipeline."""

    mode: NetworkMode

    def __init__(self, chip: Chip, mode: NetworkMode, decoder: TurboDecoder, names: Names) -> None:
        if (asips := names["asips"]) % 2:
            problem = "each of the two component decoders needs half of the ASIPs"
            raise chip.refusal(decoder.code, problem, "asips")
        super().__init__(chip, mode, decoder, names, asips // 2)
        if decoder.schedule.shuffled:
            delays = self.delays
            summary = f"{decoder.summary}, mean network delay {delays.mean():.1f} ticks"
            self.decoder = replace(decoder.with_delays(delays), summary=summary)

    @cached_property
    def traffic(self) -> Traffic:
        code, schedule, mode = self.decoder.code, self.decoder.schedule, self.mode
        per_stage = code.block // schedule.stages
        made = np.tile(np.repeat(schedule.output_ticks, per_stage), (2, 1))
        target = np.stack([np.argsort(code.permutation), code.permutation])
        longer = self.decoder.settings["decoder"].get("delay", 0) * mode.step_cycles
        fetched = (self.starts() + self.lengths)[made] - mode.step_cycles
        ready = fetched + mode.pipeline_depth + longer
        owner, side = np.repeat(self.owners, per_stage), np.array([[0], [self.processors]])
        ends = np.stack([owner + side, owner[target] + side[::-1]], -1)
        # A bit takes a packet. A symbol takes one or two, which stand here for its two bits.
        stride = 2 if self.decoder.symbols and mode.symbol_packets == 1 else 1
        route, written = network.TOPOLOGIES[mode.network], np.zeros_like(made)
        for sending in [[0, 1]] if schedule.shuffled else [[0], [1]]:
            pairs = ends[sending, ::stride].reshape(-1, 2).tolist()
            routes = [route(2 * self.processors, *pair) for pair in pairs]
            cycles = network.deliver(ready[sending, ::stride].ravel().tolist(), routes)
            written[sending] = np.repeat(cycles, stride).reshape(len(sending), -1)
        return Traffic(made, ready, written, target)

    @property
    def delays(self) -> Indices:
        """The ticks that pass before the first whose fetch follows the write."""
        visible = np.searchsorted(self.starts(), self.traffic.written, side="right")
        return np.asarray(visible - self.traffic.made - 1)

    @cached_property
    def waits(self) -> list[int]:
        """After each pass, the cycles until the last extrinsic is written."""
        last = self.traffic.written.max(1) + 1 - int(self.starts()[0])
        waits = np.maximum(last - self.pass_cycles, 0).tolist()
        return [max(waits)] if self.decoder.schedule.shuffled else list(waits)

    @cached_property
    def ledger(self) -> Ledger:
        passes = len(self.waits)
        work = passes * self.pass_work
        return Ledger(
            work=work,
            fill=passes * self.pass_cycles - work,
            stall=sum(self.waits),
            idle_lanes=self.idle_lanes(work, 2 * self.processors),
            overhead=self.overhead,
            peak=passes * self.pass_peak,
        )

    def own_columns(self) -> dict[str, Column]:
        transit = self.traffic.written + 1 - self.traffic.ready
        return {
            "mean_network_cycles": float(transit.mean()),
            "max_network_cycles": int(transit.max()),
        }

    def spans(self) -> Iterator[Span]:
        for component in range(2):
            turn = component * (len(self.waits) - 1)
            offset = turn * (self.pass_cycles + self.waits[0])
            units = [f"ASIP {component * self.processors + n}" for n in range(self.processors)]
            spans = list(self.pass_spans(units, offset, 0 * self.lengths))
            end = offset + self.pass_cycles
            yield from spans
            for unit in dict.fromkeys(span.unit for span in spans):
                yield Span(unit, "stall", end, end + self.waits[turn])
        for component in range(2):
            offset = component * (len(self.waits) - 1) * (self.pass_cycles + self.waits[0])
            for cycle in np.unique(self.traffic.written[component]).tolist():
                yield Span(
                    f"packets from {component}", "written", offset + cycle, offset + cycle + 1
                )
