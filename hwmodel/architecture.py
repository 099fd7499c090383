"""What every architecture provides: defaults for the decoder, and a plan for a lowered one."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Any, ClassVar, NamedTuple

from numpy.typing import NDArray
from pydantic import AfterValidator

from fec._settings import Exact, Section, SettingError
from fec._spec import CodeSpec, DecoderSpec
from hwmodel.cost import Cost


def _positive(number: Fraction) -> Fraction:
    if not Fraction(1, 1000) <= number <= 10**9:
        raise ValueError("should be between 0.001 and 1e9")
    return number


Positive = Annotated[Exact, AfterValidator(_positive)]


class Defaults(Section):
    """The raw `decoder` and `quantization` keys that lie beneath the user's."""

    decoder: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies defaults)
    quantization: dict[str, Any]


@dataclass(frozen=True)
class Activity:
    """What was measured at one point: the mean iterations, and the tally's sums over `frames`."""

    iterations: float
    frames: int = 1
    counters: Mapping[str, int] = field(default_factory=dict)
    histograms: Mapping[str, NDArray[Any]] = field(default_factory=dict)


class Span(NamedTuple):
    """One bar of a Gantt chart: what a unit does from cycle `start` up to cycle `end`."""

    unit: str
    kind: str
    start: int
    end: int


class Plan(ABC):
    """A decoder mapped on to an architecture.

    `decoder` is the one to simulate, which the mapping may have changed (its delays, say).
    `notes` are warnings for the user.
    """

    decoder: DecoderSpec
    notes: tuple[str, ...] = ()

    @abstractmethod
    def cost(self, activity: Activity | None = None) -> Cost:
        """Without `activity`, at full traffic and the iteration limit."""

    @property
    def uses_traffic(self) -> bool:
        """Whether `cost` takes more than the iterations from its activity."""
        return False

    def iterations(self, activity: Activity | None) -> float:
        return activity.iterations if activity else self.decoder.half_iterations / 2

    def details(self) -> dict[str, Any]:
        """What `feclab hw --json` adds that fits no column."""
        return {}

    def timeline(self) -> list[Span]:
        """One iteration. The kinds `stall` and `fill` are drawn as lost time."""
        return []

    def verify(self) -> str | None:
        """Run the schedule, and say what held. Raises BrokenSchedule. None if there is no check."""
        return None


class BrokenSchedule(Exception):
    """A schedule that does not give the decoder's results on the memories that it has."""


class Architecture(Section):
    """An architecture file, under the keys of a sweep's `hardware` section.

    `SECTION_KEYS` are the fields that a sweep may set. Only a file sets the others.
    """

    SECTION_KEYS: ClassVar[tuple[str, ...]] = ("clock_mhz",)

    architecture: str
    title: str
    clock_mhz: Positive

    @classmethod
    def applies(cls, key: str, keys: Mapping[str, Any]) -> bool:
        """Whether one of `SECTION_KEYS` has a meaning beside these raw keys."""
        return True

    @abstractmethod
    def defaults(self, code: CodeSpec) -> Defaults:
        """Raises SettingError for a code of a family that it cannot decode."""

    @abstractmethod
    def plan(self, decoder: Any) -> Plan:
        """Raises SettingError, which names the limit that the decoder or its code exceeds."""

    def refusal(self, code: CodeSpec, problem: str, key: str = "") -> SettingError:
        """`key` is the field that sets the limit, if a single one does."""
        value = self.resolved().get(key)
        problem = f"{self.title} cannot hold {code.name}: {problem}"
        return SettingError(f"hardware.{key}".rstrip("."), value, problem)
