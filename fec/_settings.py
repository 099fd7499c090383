"""What every section of a sweep file shares: number spellings, and errors that name the key."""

import difflib
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    ValidationError,
)

_NUMBER = re.compile(r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_LONGEST_NUMBER = 60


class SettingError(ValueError):
    """A setting that cannot be used.

    `key` is its dotted path, `value` is None where the key is absent, and `problem` says what
    would be right.
    """

    def __init__(self, key: str, value: object, problem: str) -> None:
        super().__init__(key, value, problem)
        self.key, self.value, self.problem = key, value, problem

    def __str__(self) -> str:
        shown = "" if self.value is None else f" = {self.value}"
        return f"{self.key}{shown}: {self.problem}"


def exact(value: object) -> Fraction:
    """Read a decimal or a ratio exactly. A float counts as the decimal that it prints as.

    >>> exact("0.7"), exact(0.7), exact("7/8"), exact("1e3")
    (Fraction(7, 10), Fraction(7, 10), Fraction(7, 8), Fraction(1000, 1))
    """
    if isinstance(value, Fraction):
        return value
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise ValueError("should be a number")
    text = str(value).strip()
    parts = [part.strip() for part in text.split("/")]
    if len(text) > _LONGEST_NUMBER or len(parts) > 2 or not all(map(_NUMBER.fullmatch, parts)):
        comma = re.fullmatch(r"[+-]?\d+,\d+", text)
        raise ValueError("should be a number" + (", with a decimal point" if comma else ""))
    top, bottom = Fraction(parts[0]), Fraction(parts[1]) if parts[1:] else 1
    if bottom == 0:
        raise ValueError("divides by zero")
    return top / bottom


def whole(value: object) -> int:
    """Read a whole number, also as `1e7`, `1_000_000` or `0042`."""
    number = exact(value)
    if number.denominator != 1:
        raise ValueError("should be a whole number")
    return int(number)


def plain(number: Fraction) -> int | float | str:
    """The JSON value that `exact` reads back as `number`."""
    if number.denominator == 1:
        return int(number)
    near = float(number)
    return near if math.isfinite(near) and exact(near) == number else str(number)


def spelling(value: object) -> object:
    """Names match in any letter case, and with `_` for `-`."""
    return value.strip().lower().replace("_", "-") if isinstance(value, str) else value


def _sound_scale(scale: Fraction) -> Fraction:
    if not Fraction(1, 1000) <= scale <= 1:
        raise ValueError("should be between 0.001 and 1")
    return scale


Whole = Annotated[int, BeforeValidator(whole)]
Exact = Annotated[Fraction, BeforeValidator(exact), PlainSerializer(plain)]
Scale = Annotated[Exact, AfterValidator(_sound_scale)]
Name = BeforeValidator(spelling)


class Section(BaseModel):
    """One mapping of a sweep file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def resolved(self) -> dict[str, Any]:
        """The keys that have a value, as JSON."""
        return self.model_dump(mode="json", exclude_none=True)


def choices(given: object, known: Iterable[str], what: str) -> str:
    """Say what would be right in place of an unknown name."""
    names = list(known)
    close = difflib.get_close_matches(str(given).lower(), names, n=1)
    if not names:
        return f"there are no {what}"
    start = f"did you mean {close[0]}? The" if close else "the"
    return f"{start} {what} are {', '.join(names)}"


Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], section: str, keys: object) -> Model:
    """Check one section, whose dotted path is `section`. Raises SettingError."""
    prefix = f"{section}." if section else ""
    known = [field.alias or name for name, field in model.model_fields.items()]
    if not isinstance(keys, Mapping):
        raise SettingError(section, keys, f"should be a mapping with keys from {', '.join(known)}")
    for key, value in keys.items():
        if key not in known:
            problem = "unknown key; " + choices(key, known, "keys here")
            raise SettingError(f"{prefix}{key}", value, problem)
    try:
        return model.model_validate(dict(keys))
    except ValidationError as errors:
        error = errors.errors()[0]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, SettingError):
        raise cause from None
    key = prefix + ".".join(part for part in error["loc"] if isinstance(part, str))
    if error["type"] == "missing":
        raise SettingError(key, None, "this key is required")
    value = keys.get(error["loc"][0]) if len(error["loc"]) == 1 else error["input"]
    if error["type"] == "literal_error":
        names = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        raise SettingError(key, value, "unknown name; " + choices(value, names, "choices"))
    problem = str(cause) if cause else error["msg"].removeprefix("Input ")
    raise SettingError(key.rstrip("."), value, problem)
