"""What the plans of all these architectures share: the books of an iteration, and its cost."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fec._settings import spelling
from fec._spec import DecoderSpec
from hwmodel.architecture import Activity, Plan, Span
from hwmodel.area import Area
from hwmodel.chip import Chip
from hwmodel.cost import Column, Cost
from hwmodel.formula import Names
from hwmodel.memory import Bank, word_lengths


@dataclass(frozen=True)
class Ledger:
    """The cycles of one iteration.

    In `work` cycles the datapath takes operands at its full rate, though `idle_lanes` of its lanes
    get none. In `fill` cycles a pipeline fills or drains, or the program steers. In `stall` cycles
    it waits for a value or a port. `overhead` is spent once a frame, and `peak` is the paper's
    count for an iteration.
    """

    work: int
    fill: int
    stall: int
    idle_lanes: float
    overhead: int
    peak: float

    @property
    def cycles(self) -> int:
        return self.work + self.fill + self.stall


class ChipPlan(Plan):
    def __init__(self, chip: Chip, decoder: DecoderSpec, names: Names) -> None:
        self.chip, self.decoder, self.names = chip, decoder, names

    @property
    @abstractmethod
    def ledger(self) -> Ledger: ...

    def banks(self) -> list[Bank]:
        return self.chip.banks(self.names)

    def own_columns(self) -> dict[str, Column]:
        return {}

    def cost(self, activity: Activity | None = None) -> Cost:
        return replace(self._cost, iterations=self.iterations(activity))

    @cached_property
    def _cost(self) -> Cost:
        ledger = self.ledger
        banks = tuple(self.banks()) if word_lengths(self.decoder) else None
        names = self.names | {"cycles_per_iteration": ledger.cycles}
        return Cost(
            k=self.decoder.code.k,
            clock_mhz=float(self.chip.clock_mhz),
            iterations=self.iterations(None),
            cycles_per_iteration=ledger.cycles,
            overhead_cycles=ledger.overhead,
            peak_cycles=ledger.peak,
            utilization=ledger.work * (1 - ledger.idle_lanes) / ledger.cycles,
            banks=banks,
            area=None if banks is None else self._area(names, banks),
            extra={
                "work_cycles": ledger.work,
                "fill_cycles": ledger.fill,
                "stall_cycles": ledger.stall,
                "idle_lanes": ledger.idle_lanes,
                **self.chip.switching(self.decoder.code.family, names),
                **self.own_columns(),
            },
        )

    def _area(self, names: Names, banks: Sequence[Bank]) -> Area:
        """The logic of another algorithm is not modelled, but is not the published one either."""
        area, own = self.chip.area(names, banks), self.chip.defaults(self.decoder.code).decoder
        algorithm = self.decoder.settings["decoder"]["algorithm"]
        same = spelling(own.get("algorithm", algorithm)) == algorithm
        return replace(area, published=area.published and same)


def joined(spans: Iterable[Span]) -> list[Span]:
    """Without empty spans, and with those that continue one another as one."""
    bars: dict[str, list[Span]] = {}
    for span in spans:
        row = bars.setdefault(span.unit, [])
        if row and (row[-1].kind, row[-1].end) == (span.kind, span.start):
            row[-1] = row[-1]._replace(end=span.end)
        elif span.end > span.start:
            row.append(span)
    return [span for row in bars.values() for span in row]
