"""What a search found, as the store keeps it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from feclab._target import Target


class Cost(NamedTuple):
    column: str
    title: str
    form: str
    more_is_better: bool = False


COSTS = {
    "memory": Cost("memory_bits", "memory (bits)", "{:,.0f}"),
    "area": Cost("area_mm2", "modelled area (mm²)", "{:.4f}"),
    "efficiency": Cost("architecture_efficiency", "architecture efficiency", "{:.3f}", True),
}


class Outcome(StrEnum):
    WINNER = "winner"
    FRONT = "front"
    BEATEN = "beaten"
    POOR = "poor"
    NOT_TRIED = "not tried"


@dataclass(frozen=True)
class Finding:
    """One format. With `confirmed`, its loss is from frames that had no part in choosing it."""

    curve: str
    outcome: str
    cost: float
    loss_db: float | None
    loss_low: float | None
    loss_high: float | None
    confirmed: bool
    frames: int
    settings: dict[str, Any]


@dataclass(frozen=True)
class Findings:
    """`formats` start with the cheapest. `frames` include the baseline's.

    `sweep_file` is the file with its overrides, and the command as a comment.
    """

    target: dict[str, Any]
    max_loss_db: float
    cost: str
    baseline: str
    frames: int
    formats: list[Finding]
    sweep_file: str = ""

    @classmethod
    def from_json(cls, keys: dict[str, Any]) -> "Findings":
        known: dict[str, Any] = keys | {"formats": [Finding(**one) for one in keys["formats"]]}
        return cls(**known)

    @property
    def goal(self) -> str:
        target = Target.model_validate(self.target)
        return f"within {self.max_loss_db:g} dB of {self.baseline} at {target}"

    @property
    def front(self) -> list[Finding]:
        return [one for one in self.formats if one.outcome in (Outcome.WINNER, Outcome.FRONT)]

    @property
    def winner(self) -> Finding | None:
        return next((one for one in self.formats if one.outcome == Outcome.WINNER), None)

    def row(self, one: Finding) -> dict[str, Any]:
        """The columns of `search.csv`."""
        keys = {
            COSTS[self.cost].column if key == "cost" else key: v for key, v in vars(one).items()
        }
        return {key: value for key, value in keys.items() if key != "settings"} | one.settings
