"""DecASIP's LDPC schedule: the posteriors stay where they are, and the checks go round a ring.

Each ASIP keeps a few block columns. A subgroup of a layer gives each ASIP `lanes` rows to start.
On the first lap their running vectors gather the two least magnitudes and the sign. On the second
they come back as update vectors, while the next subgroup makes its first lap. With fewer ASIPs a
bank holds several columns, and each lap is made once for each of them: these are the phases.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple


class Turn(NamedTuple):
    """What one ASIP does in one time step. `gather` or `update` is a range of a layer's rows."""

    cycle: int
    layer: int
    asip: int
    phase: int
    gather: range
    update: range


@dataclass(frozen=True)
class Ring:
    """`gap` is the cycles from a layer's last time step to the first of the next."""

    asips: int
    lanes: int
    step_cycles: int
    banks: int
    z: int
    columns: int
    layers: int
    gap: int

    @property
    def phases(self) -> int:
        return -(-self.columns // (self.banks * self.asips))

    @property
    def subgroups(self) -> int:
        return -(-self.z // (self.lanes * self.asips))

    @property
    def lap_cycles(self) -> int:
        return self.phases * self.asips * self.step_cycles

    @property
    def layer_cycles(self) -> int:
        """Equations 3.16 and 3.19 of the thesis."""
        return (self.subgroups + 1) * self.lap_cycles

    def column(self, asip: int, bank: int, phase: int) -> int:
        return (asip * self.banks + bank) * self.phases + phase

    def rows(self, subgroup: int, asip: int, step: int) -> range:
        """The rows that an ASIP holds are those that its predecessor held a step earlier."""
        if not 0 <= subgroup < self.subgroups:
            return range(0)
        first = self.lanes * (subgroup * self.asips + (asip - step) % self.asips)
        return range(min(first, self.z), min(first + self.lanes, self.z))

    def turns(self) -> Iterator[Turn]:
        """One iteration, in the order of time."""
        for layer in range(self.layers):
            start = layer * (self.layer_cycles + self.gap)
            for time_step in range(self.layer_cycles // self.step_cycles):
                lap, step = divmod(time_step, self.phases * self.asips)
                cycle, phase = start + time_step * self.step_cycles, step // self.asips
                for asip in range(self.asips):
                    gather, update = self.rows(lap, asip, step), self.rows(lap - 1, asip, step)
                    yield Turn(cycle, layer, asip, phase, gather, update)
