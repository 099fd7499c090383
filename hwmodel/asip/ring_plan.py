"""DecASIP's LDPC mode: its limits, and the cycles of the ring."""

from functools import cached_property

from fec._ldpc.combinations import MIN_SUMS
from fec._ldpc.decoder import LdpcDecoder
from fec._settings import SettingError
from hwmodel.architecture import Span
from hwmodel.asip.layered import require_at_most, require_layered
from hwmodel.asip.plan import ChipPlan, Ledger, joined
from hwmodel.asip.ring import Ring
from hwmodel.chip import Chip, Count, Cycles, Mode
from hwmodel.cost import Column
from hwmodel.formula import Formula, Names


class RingMode(Mode):
    """The file explains each key."""

    lanes: Count
    step_cycles: Count
    banks: Count
    llrs_per_word: Count
    pipeline_depth: Cycles
    layer_cycles: Cycles
    iteration_cycles: Cycles
    decision_cycles: Formula
    ring_bits: Formula
    max_z: Formula
    max_layers: Formula
    max_block_columns: Formula

    @property
    def sub_banks(self) -> int:
        """Enough to fetch `lanes` consecutive values in a time step, wherever they start."""
        words = -(-(self.lanes - 1) // self.llrs_per_word) + 1
        return -(-words // self.step_cycles)

    def ring(self, asips: int, z: int, columns: int, layers: int) -> Ring:
        gap = max(self.layer_cycles, self.pipeline_depth)
        return Ring(asips, self.lanes, self.step_cycles, self.banks, z, columns, layers, gap)


class RingPlan(ChipPlan):
    decoder: LdpcDecoder

    def __init__(self, chip: Chip, mode: RingMode, decoder: LdpcDecoder, names: Names) -> None:
        code, graph = decoder.code, decoder.graph
        if graph.all_repeats or graph.absent:
            raise chip.refusal(code, "its ring takes only blocks that are one rotated identity")
        require_layered(chip, decoder)
        algorithm = decoder.settings["decoder"]["algorithm"]
        if algorithm not in MIN_SUMS and not decoder.quantizer.is_float:
            problem = f"the checks of {chip.title} carry only two minima; give a min-sum algorithm"
            raise SettingError("decoder.algorithm", algorithm, problem)
        needs = {"z": graph.z, "block_columns": graph.columns, "layers": len(graph.layers)}
        require_at_most(chip, code, names, **needs)
        self.mode = mode
        self.ring = ring = mode.ring(names["asips"], graph.z, graph.columns, len(graph.layers))
        depth = names["bank_depth"]
        self.column_words = -(-graph.z // (mode.sub_banks * mode.llrs_per_word))
        if (need := ring.phases * self.column_words) > depth:
            raise chip.refusal(code, f"its posteriors take {need} words of a bank", "bank_depth")
        columns = [column // ring.phases for column, _ in graph.blocks]
        # The messages of a bank's columns, a word for each time step, lie in two halves.
        self.message_words = -(
            -max(map(columns.count, set(columns))) * -(-graph.z // ring.lanes) // 2
        )
        if self.message_words > depth:
            self.notes = (
                f"the messages of this code need extrinsic banks of {self.message_words} words in"
                f" place of {depth}; the memory and the area count the deeper banks",
            )
        used = {"z": graph.z, "phases": ring.phases, "message_words": self.message_words}
        super().__init__(chip, decoder, names | used)

    @cached_property
    def ledger(self) -> Ledger:
        ring, mode = self.ring, self.mode
        work = ring.layers * ring.subgroups * ring.lap_cycles
        slots = work // ring.step_cycles * ring.asips * ring.banks * ring.lanes
        decisions = self.names["ldpc.decision_cycles"]
        return Ledger(
            work=work,
            fill=ring.layers * (ring.lap_cycles + mode.layer_cycles) + mode.iteration_cycles,
            stall=ring.layers * (ring.gap - mode.layer_cycles),
            idle_lanes=1 - len(self.decoder.graph.blocks) * ring.z / slots,
            overhead=decisions,
            peak=ring.layers * ring.layer_cycles,
        )

    def own_columns(self) -> dict[str, Column]:
        return {"ring_bits": self.names["ldpc.ring_bits"]}

    def timeline(self) -> list[Span]:
        ring, spans = self.ring, []
        used = [{column for column, _ in layer} for layer in self.decoder.graph.layers]
        for cycle, layer, asip, phase, gather, update in ring.turns():
            unit, end = f"ASIP {asip}", cycle + ring.step_cycles
            kind = " and ".join(["gather"] * bool(gather) + ["update"] * bool(update))
            if kind and used[layer].isdisjoint(
                ring.column(asip, b, phase) for b in range(ring.banks)
            ):
                kind = "pass on"
            if kind:
                spans.append(Span(unit, kind, cycle, end))
            if end % (ring.layer_cycles + ring.gap) == ring.layer_cycles % (
                ring.layer_cycles + ring.gap
            ):
                steered = end + self.mode.layer_cycles
                spans += [
                    Span(unit, "fill", end, steered),
                    Span(unit, "stall", steered, end + ring.gap),
                ]
        total = self.ledger.cycles
        closing = total - self.mode.iteration_cycles
        spans += [Span(f"ASIP {asip}", "fill", closing, total) for asip in range(ring.asips)]
        return sorted(joined(spans), key=lambda span: int(span.unit.split()[1]))

    def verify(self) -> str:
        from hwmodel.replay.ring import verify

        return verify(self)
