"""What a run records about itself: enough to redraw and to repeat it without the sweep file."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple


class PointKey(NamedTuple):
    """Where counts are kept: a task's hash and an SNR."""

    task: str
    axis: str
    millidb: int


class SnrRecord(NamedTuple):
    axis: str
    millidb: int
    ebn0_db: float
    esn0_db: float


@dataclass(frozen=True)
class CurveRecord:
    """`settings` holds the seed, the stream and each section with its defaults filled in.

    `hardware` holds the architecture and its cost; `feclab._hardware` writes and reads it.
    """

    name: str
    label: str
    varied: dict[str, str]
    task: str
    code_name: str
    n: int
    k: int
    summary: str
    warnings: list[str]
    settings: dict[str, Any]
    until: dict[str, Any]
    snrs: list[SnrRecord]
    target: dict[str, Any] | None = None
    hardware: dict[str, Any] | None = None

    @classmethod
    def from_json(cls, keys: dict[str, Any]) -> "CurveRecord":
        """Keys that a later release has added are passed over."""
        known = {field.name: keys[field.name] for field in fields(cls) if field.name in keys}
        known["snrs"] = [SnrRecord(*snr) for snr in keys["snrs"]]
        return cls(**known)

    def key(self, snr: SnrRecord) -> PointKey:
        return PointKey(self.task, snr.axis, snr.millidb)


@dataclass(frozen=True)
class RunRecord:
    """`started` is in UTC, as ISO 8601."""

    sweep: str
    started: str
    version: str
    backend: str
    device: str
    threads: int
    seed: int
    curves: list[CurveRecord]

    @classmethod
    def from_json(cls, keys: dict[str, Any]) -> "RunRecord":
        known = {field.name: keys[field.name] for field in fields(cls)}
        known["curves"] = [CurveRecord.from_json(curve) for curve in keys["curves"]]
        return cls(**known)

    def point_keys(self) -> list[PointKey]:
        return [curve.key(snr) for curve in self.curves for snr in curve.snrs]
