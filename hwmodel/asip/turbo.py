"""A turbo decoder's recursions on processors that run in step, and the cycles that they take."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import asdict
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from fec._settings import Name, SettingError, Whole
from fec._turbo.code import TurboCode
from fec._turbo.decoder import TurboDecoder
from fec._turbo.interleavers import Indices
from fec._turbo.schedule import Role
from hwmodel.architecture import Span
from hwmodel.asip.addresses import generators
from hwmodel.asip.plan import ChipPlan, joined
from hwmodel.chip import Chip, Count, Cycles, Mode
from hwmodel.formula import Formula, Names


class TurboMode(Mode):
    """The files explain each key. A stage is what a recursion unit takes in one step."""

    standards: tuple[Annotated[str, Name], ...] | None = None
    address_steps: Count | None = None
    max_frame_bits: Formula
    window: Count
    bits_per_stage: Annotated[Whole, Field(ge=1, le=2)]
    recursion_units: Count
    step_cycles: Count
    window_cycles: Cycles
    pass_cycles: Cycles
    frame_cycles: Cycles
    tail_cycles: Cycles
    peak_cycles: Formula

    def for_code(self, chip: Chip, code: TurboCode, processors: int) -> "TurboMode":
        """With the defaults that follow from the chip's shape."""
        if self.standards is not None and code.settings.get("standard") not in self.standards:
            raise chip.refusal(code, f"its trellises are those of {', '.join(self.standards)}")
        paired = code.trellis.inputs == 1 and self.bits_per_stage == 2 and code.steps % 2 == 0
        shape = {
            "radix": 4 if paired or code.trellis.inputs == 2 else 2,
            "window": self.window * (1 + paired),
            "sub_blocks": min(processors, code.steps // (1 + paired)),
        }
        return self.model_copy(update={"decoder": shape | self.decoder})


class NetworkMode(TurboMode):
    network: Annotated[Literal["butterfly", "de-bruijn"], Name]
    pipeline_depth: Cycles
    symbol_packets: Annotated[Whole, Field(ge=1, le=2)]


class TurboPlan(ChipPlan):
    """`processors` serve one component, a sub-block each. In a pass it decodes the frame once."""

    decoder: TurboDecoder

    def __init__(
        self, chip: Chip, mode: TurboMode, decoder: TurboDecoder, names: Names, processors: int
    ) -> None:
        code, schedule = decoder.code, decoder.schedule
        if (used := schedule.sub_blocks) > processors:
            problem = f"should be at most {processors}, the processors that {chip.title} has for it"
            raise SettingError("decoder.sub_blocks", used, problem)
        if decoder.trellis.inputs > max(code.trellis.inputs, mode.bits_per_stage):
            problem = (
                f"{chip.title} takes one step of a single-binary code at a time; a design that"
                " takes two needs an architecture file with turbo.bits_per_stage: 2"
            )
            raise SettingError("decoder.radix", 4, problem)
        if code.block > (most := names["turbo.max_frame_bits"] * used // processors):
            where = f" on {used} of its {processors} sub-blocks" if used < processors else ""
            problem = f"the frame has {code.block} bits, and its memories hold {most}{where}"
            raise chip.refusal(code, f"{problem} (turbo.max_frame_bits)")
        period = max(len(generator.steps) for generator in generators(code))
        if period > (mode.address_steps or period):
            problem = f"its address generators hold {mode.address_steps} steps, not {period}"
            raise chip.refusal(code, f"{problem} (turbo.address_steps)")
        window = schedule.window or mode.window
        sizes = {"stages": schedule.stages, "sub_blocks": used, "turbo.window": window}
        super().__init__(chip, decoder, names | sizes)
        self.mode, self.processors = mode, processors

    @cached_property
    def owners(self) -> Indices:
        """The sub-block of each stage."""
        windows = np.array(self.decoder.schedule.windows)
        return np.repeat(windows[:, 0], windows[:, 2] - windows[:, 1])

    @cached_property
    def busy(self) -> Indices:
        """(sub-blocks, ticks): the recursions that take a step."""
        schedule = self.decoder.schedule
        busy = np.zeros((schedule.sub_blocks, schedule.ticks), np.int64)
        for run in schedule.recursions:
            busy[run.sub_block, run.tick : run.tick + run.count] += 1
        return busy

    @cached_property
    def lengths(self) -> Indices:
        """The cycles of each tick. Recursions that outnumber the units take turns."""
        return np.asarray(-(-self.busy.max(0) // self.mode.recursion_units) * self.mode.step_cycles)

    @cached_property
    def steering(self) -> Indices:
        """The cycles that the program spends on a new window, before each tick."""
        schedule, cycles = self.decoder.schedule, np.zeros_like(self.lengths)
        openings = {run.tick for run in schedule.recursions if run.role == Role.KEEP}
        cycles[list(openings)] = self.mode.window_cycles
        return cycles

    def starts(self, stalls: Indices | int = 0) -> Indices:
        """The cycle of a pass at which each tick fetches its operands."""
        spent = self.lengths + stalls
        return np.asarray(np.cumsum(self.steering + spent) - spent)

    @property
    def pass_cycles(self) -> int:
        """Without stalls."""
        return int(self.lengths.sum() + self.steering.sum()) + self.mode.pass_cycles

    @property
    def pass_work(self) -> int:
        """The cycles in which the busiest processor would finish with all its units in use."""
        steps = int(self.busy.sum(1).max())
        return -(-steps // self.mode.recursion_units) * self.mode.step_cycles

    def idle_lanes(self, work: int, units: int) -> float:
        """Of `units` processors in an iteration's `work` cycles. An acquisition is of no use."""
        useful = 2 * 2 * self.decoder.schedule.stages * self.mode.step_cycles
        return 1 - useful / (work * units * self.mode.recursion_units)

    @property
    def overhead(self) -> int:
        return self.mode.frame_cycles + (0 if self.decoder.code.circular else self.mode.tail_cycles)

    @property
    def pass_peak(self) -> float:
        peak = float(self.names.number(self.mode.peak_cycles, "turbo.peak_cycles"))
        if not peak:
            raise SettingError("hardware.turbo.peak_cycles", None, "should come to more than 0")
        return peak

    def details(self) -> dict[str, Any]:
        """What each sub-block's address generators are loaded with."""
        if self.mode.address_steps is None:
            return {}
        code, firsts = self.decoder.code, np.unique(self.owners, return_index=True)[1]
        loaded = []
        for first in (firsts * (code.steps // len(self.owners))).tolist():
            forward, inverse = map(asdict, generators(code, first))
            loaded.append({"first_step": first, "interleaver": forward, "inverse": inverse})
        return {"address_generators": loaded}

    def pass_spans(self, units: list[str], offset: int, stalls: Indices) -> Iterator[Span]:
        """`units` name the processors of the sub-blocks."""
        schedule, starts = self.decoder.schedule, self.starts(stalls) + offset
        ends, shared = starts + self.lengths, self.busy.max() == 1
        for run in sorted(schedule.recursions, key=lambda run: (run.sub_block, run.forward)):
            direction = "forward" if run.forward else "backward"
            unit = units[run.sub_block] + ("" if shared else f" {direction}")
            kind = {Role.ACQUIRE: "acquisition", Role.KEEP: "metrics"}.get(run.role, "extrinsics")
            for tick in range(run.tick, run.tick + run.count):
                start, end = int(starts[tick]), int(ends[tick])
                if self.steering[tick]:
                    yield Span(unit, "fill", start - int(self.steering[tick]), start)
                yield Span(unit, kind, start, end)
                yield Span(unit, "stall", end, end + int(stalls[tick]))
        end = offset + self.pass_cycles + int(stalls.sum())
        for unit in units[: schedule.sub_blocks]:
            for side in [""] if shared else [" backward", " forward"]:
                yield Span(unit + side, "fill", end - self.mode.pass_cycles, end)

    @abstractmethod
    def spans(self) -> Iterator[Span]: ...

    def timeline(self) -> list[Span]:
        return joined(self.spans())

    def verify(self) -> str:
        from hwmodel.replay.turbo import verify

        return verify(self)
