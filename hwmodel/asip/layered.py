"""Block-serial LDPC decoders: the generic one, which is sized to its code, and LDecASIP."""

from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from fec._ldpc.code import LdpcCode
from fec._ldpc.combinations import MIN_SUMS
from fec._ldpc.decoder import LdpcDecoder
from fec._ldpc.graph import Layer
from fec._settings import Name, Section, SettingError, Whole
from fec._spec import CodeSpec
from hwmodel.architecture import Defaults, Span
from hwmodel.asip import shifter
from hwmodel.asip.plan import ChipPlan, Ledger, joined
from hwmodel.chip import Chip, Count, Memory, Mode
from hwmodel.formula import Names
from hwmodel.memory import Bank, Storage, ldpc_banks, word_lengths

Drain = Annotated[Literal["iteration", "frame"], Name]


def require_layered(chip: Chip, decoder: LdpcDecoder) -> None:
    if decoder.schedule != "layered":
        problem = f"{chip.title} runs only the layered schedule; leave out hardware for this curve"
        raise SettingError("decoder.schedule", decoder.schedule, problem)
    if decoder.graph.all_repeats and not decoder.differential:
        problem = (
            f"{chip.title} updates a layer's rows at once, and some of {decoder.code.name} share a"
            " bit; give differential"
        )
        raise SettingError("decoder.double_diagonals", "row-by-row", problem)


def require_at_most(chip: Chip, code: CodeSpec, names: Names, **needs: int) -> None:
    """`needs` are by the name of their limit, without its `max_`."""
    for name, need in needs.items():
        key = f"ldpc.max_{name}"
        if need > names[key]:
            what = f"Z = {need}" if name == "z" else f"{need} {name.replace('_', ' ')}"
            raise chip.refusal(code, f"the code has {what}, and {key} is {names[key]}")


class BlockSerial(Chip):
    FAMILIES: ClassVar = ("ldpc",)

    pipeline_depth: Annotated[Whole, Field(ge=0, le=1000)]
    block_order: Annotated[Literal["planned", "natural"], Name]
    drain: Drain

    def defaults(self, code: CodeSpec) -> Mode:
        mode = super().defaults(code)
        assert isinstance(code, LdpcCode)
        if not code.graph.all_repeats:
            return mode
        decoder = {"double_diagonals": "differential", **mode.decoder}
        return mode.model_copy(update={"decoder": decoder})


class Layered(BlockSerial):
    """Without `lanes` there is one for each row of a layer."""

    SECTION_KEYS: ClassVar = (
        *("lanes", "pipeline_depth", "message_storage", "block_order", "drain"),
        *("clock_mhz", "technology_nm"),
    )

    lanes: Count | None = None
    message_storage: Annotated[Storage, Name]
    ldpc: Mode

    def plan(self, decoder: LdpcDecoder) -> "ShifterPlan":
        require_layered(self, decoder)
        if self.message_storage == "two-min":
            _require_two_magnitudes(decoder)
        z = decoder.graph.z
        lanes = self.lanes or z
        split = shifter.Split.of(z, lanes, wide_words=True)
        names = self.names(decoder) | {"lanes": lanes}
        return SizedPlan(self, decoder, names, split, None, self.message_storage)


def _require_two_magnitudes(decoder: LdpcDecoder) -> None:
    algorithm, word = decoder.settings["decoder"]["algorithm"], decoder.settings["quantization"]
    stores_applied = word != "float" and word["store"] == "applied"
    if stores_applied or algorithm not in MIN_SUMS:
        cause = "store: applied" if stores_applied else algorithm
        problem = f"with {cause} a row's messages have more than two magnitudes; use full"
        raise SettingError("hardware.message_storage", "two-min", problem)


class Limits(Section):
    max_z: Count
    max_block_columns: Count
    max_blocks: Count


class LimitedMode(Mode, Limits):
    pass


class LargerBuild(Limits):
    """What changes at design time for codes whose Z is above the chip's own limit."""

    title: str
    lanes: Count
    drain: Drain
    defaults: Defaults
    memories: dict[str, Memory]


class LDecAsip(BlockSerial):
    SECTION_KEYS: ClassVar = (
        *("lanes", "pipeline_depth", "block_order", "clock_mhz", "technology_nm"),
    )

    lanes: Count
    fifo_depth: Count
    ldpc: LimitedMode
    larger_build: LargerBuild | None = None

    def build_for(self, z: int) -> "LDecAsip":
        if (build := self.larger_build) is None or z <= self.ldpc.max_z:
            return self
        mode = {key: getattr(build, key) for key in Limits.model_fields}
        mode |= {"decoder": build.defaults.decoder, "quantization": build.defaults.quantization}
        changes = {
            "title": build.title,
            "lanes": min(self.lanes, build.lanes),
            "drain": build.drain,
            "ldpc": self.ldpc.model_copy(update=mode),
            "memories": self.memories | build.memories,
            "larger_build": None,
        }
        return self.model_copy(update=changes)

    def defaults(self, code: CodeSpec) -> Mode:
        chip = self.build_for(code.graph.z) if isinstance(code, LdpcCode) else self
        return BlockSerial.defaults(chip, code)

    def plan(self, decoder: LdpcDecoder) -> "ShifterPlan":
        require_layered(self, decoder)
        code, graph = decoder.code, decoder.graph
        chip = self.build_for(graph.z)
        names = chip.names(decoder)
        needs = {"z": graph.z, "block_columns": graph.columns, "blocks": len(graph.blocks)}
        require_at_most(chip, code, names, **needs)
        if (degree := max(map(len, graph.layers))) > chip.fifo_depth:
            raise chip.refusal(code, f"a row of {degree} blocks overflows the FIFO", "fifo_depth")
        split = shifter.Split.of(graph.z, chip.lanes, wide_words=False)
        return ShifterPlan(chip, decoder, names, split, chip.fifo_depth, "full")


def equation_cycles(layers: Sequence[Layer], split: shifter.Split, drain: str) -> int:
    """An iteration without stalls: a cycle for each block and subgroup, and a row to drain."""
    degrees = [len(layer) for layer in layers]
    return split.count * sum(degrees) + (max(degrees) if drain == "iteration" else 0)


class ShifterPlan(ChipPlan):
    chip: BlockSerial
    decoder: LdpcDecoder

    def __init__(
        self,
        chip: BlockSerial,
        decoder: LdpcDecoder,
        names: Names,
        split: shifter.Split,
        fifo_depth: int | None,
        storage: Storage,
    ) -> None:
        super().__init__(chip, decoder, names | {"blocks": len(decoder.graph.blocks)})
        self.split, self.fifo_depth, self.storage = split, fifo_depth, storage

    @cached_property
    def schedule(self) -> shifter.ShifterSchedule:
        return shifter.schedule(
            self.decoder.graph.layers,
            self.split,
            self.chip.pipeline_depth,
            fifo_depth=self.fifo_depth,
            reorder=self.chip.block_order == "planned",
            drain=self.chip.drain == "iteration",
        )

    @cached_property
    def ledger(self) -> Ledger:
        schedule, split, accesses = self.schedule, self.split, self.schedule.accesses
        fill = schedule.period - 1 - accesses[-1].read if self.chip.drain == "iteration" else 0
        equation = equation_cycles(self.decoder.graph.layers, split, self.chip.drain)
        return Ledger(
            work=len(accesses),
            fill=fill,
            stall=schedule.period - len(accesses) - fill,
            idle_lanes=1 - split.z / (split.count * self.names["lanes"]),
            overhead=max(schedule.span - schedule.period, 0),
            peak=min(equation, schedule.period),
        )

    def banks(self) -> list[Bank]:
        return [*super().banks(), *self._spare_banks()]

    def _spare_banks(self) -> list[Bank]:
        """The banks of idle lanes serve first."""
        missing = self.split.rows + self.split.spare_banks - self.names["lanes"]
        depth = 2 * self.decoder.graph.columns
        return [Bank("spare", missing, depth, self.names["ldpc.app_bits"], 2)] * (missing > 0)

    def timeline(self) -> list[Span]:
        spans, clock = [], 0
        for visit in self.schedule.visits:
            kind = "odd layers" if visit.layer % 2 else "even layers"
            for _, read, write in visit.accesses:
                spans.append(Span("read", "stall", clock, read))
                spans.append(Span("read", kind, read, clock := read + 1))
                spans.append(Span("write", kind, write, write + 1))
        rest = "fill" if self.chip.drain == "iteration" else "stall"
        return joined([*spans, Span("read", rest, clock, self.schedule.period)])

    def verify(self) -> str:
        from hwmodel.replay.shifter import verify

        return verify(self)


class SizedPlan(ShifterPlan):
    """Its memories are just large enough for the code."""

    def banks(self) -> list[Bank]:
        words, lanes = word_lengths(self.decoder) or {}, self.names["lanes"]
        posteriors, *messages = ldpc_banks(self.decoder, words, lanes, self.storage)
        if self.split.strided:
            posteriors = Bank(posteriors.name, 1, posteriors.depth, lanes * posteriors.width, 2)
        q_bits = words.get("q_bits", max(words["app_bits"], words["message_bits"]) + 1)
        fifo = Bank("fifo", 1, self.schedule.fifo_words, lanes * q_bits, 2)
        return [posteriors, *messages, fifo, *super().banks()]
