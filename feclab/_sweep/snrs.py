"""The `ebn0_db` and `esn0_db` sections."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from channels import Snr
from fec._settings import Section, SettingError, exact, validate

MAX_DB = 100
MAX_SNRS = 2_000
AXES: dict[str, Literal["ebn0", "esn0"]] = {"ebn0_db": "ebn0", "esn0_db": "esn0"}


def _millidb(value: object) -> int:
    db = exact(value)
    if abs(db) > MAX_DB:
        raise ValueError(f"should be between -{MAX_DB} and {MAX_DB} dB")
    if (db * 1000).denominator != 1:
        raise ValueError("should have at most three decimals")
    return int(db * 1000)


Millidb = Annotated[int, BeforeValidator(_millidb)]


class SnrRange(Section):
    start: Millidb = Field(alias="from")
    to: Millidb
    step: Millidb


def read_snrs(sections: Mapping[str, object]) -> tuple[Snr, ...]:
    """A curve's SNRs in ascending order."""
    given = [key for key in AXES if key in sections]
    if not given:
        problem = "this key, or esn0_db, is required: a number, a list or {from: , to: , step: }"
        raise SettingError("ebn0_db", None, problem)
    key, value = given[-1], sections[given[-1]]
    if len(given) > 1:
        raise SettingError(key, value, "give either ebn0_db or esn0_db, not both")
    millidbs = _expanded(key, value) if isinstance(value, Mapping) else _listed(key, value)
    if not 1 <= len(millidbs) <= MAX_SNRS:
        raise SettingError(key, value, f"gives {len(millidbs):,} SNRs; use 1 to {MAX_SNRS:,}")
    return tuple(Snr(AXES[key], millidb) for millidb in sorted(millidbs))


def _expanded(key: str, keys: Mapping[str, object]) -> range:
    span = validate(SnrRange, key, keys)
    if span.step == 0:
        raise SettingError(f"{key}.step", keys["step"], "should not be 0")
    if (span.to - span.start) * span.step < 0:
        problem = f"steps of {keys['step']} from {keys['from']} never get there"
        raise SettingError(f"{key}.to", keys["to"], problem)
    return range(span.start, span.to + (1 if span.step > 0 else -1), span.step)


def _listed(key: str, value: object) -> list[int]:
    millidbs = []
    for item in value if isinstance(value, list) else [value]:
        try:
            millidbs.append(_millidb(item))
        except ValueError as error:
            forms = "; several SNRs are written [1, 1.5, 2] or {from: 1, to: 2, step: 0.5}"
            raise SettingError(key, item, f"{error}{forms if item is value else ''}") from None
    for millidb, times in Counter(millidbs).items():
        if times > 1:
            problem = f"lists {millidb / 1000:g} dB twice; for a decimal comma, write a point"
            raise SettingError(key, value, problem)
    return millidbs
