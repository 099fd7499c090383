"""Finding a standard's size or rate, or naming the nearest that it has."""

from collections.abc import Iterable
from fractions import Fraction
from string import ascii_uppercase
from typing import Annotated

from pydantic import BeforeValidator

from fec._settings import SettingError, exact


def _rate(value: object) -> str:
    """A ratio in lowest terms, with its letter if it has one: 0.5 is 1/2, and 2/3a is 2/3A."""
    text = str(value).strip().upper()
    number, letter = (text[:-1], text[-1]) if text.endswith(tuple(ascii_uppercase)) else (text, "")
    try:
        ratio = exact(number)
    except ValueError:
        raise ValueError("should be a rate such as 1/2, 0.5 or 2/3A") from None
    if not 0 < ratio <= 1:
        raise ValueError("should be above 0 and at most 1")
    return f"{ratio}{letter}"


Rate = Annotated[str, BeforeValidator(_rate)]


def rate_value(rate: str) -> Fraction:
    return Fraction(rate.rstrip(ascii_uppercase))


def require_size(key: str, size: int, sizes: Iterable[int], owner: str) -> None:
    known = sorted(set(sizes))
    if size not in known:
        nearest = [s for s in known if s < size][-1:] + [s for s in known if s > size][:1]
        verb = "is" if len(nearest) == 1 else "are"
        problem = f"{owner} has no such size; the nearest {verb} {' and '.join(map(str, nearest))}"
        raise SettingError(f"code.{key}", size, problem)


def require_rate(rate: str, rates: Iterable[str], owner: str) -> None:
    known = list(dict.fromkeys(rates))
    if rate not in known:
        distance = {name: abs(rate_value(name) - rate_value(rate)) for name in known}
        nearest = " or ".join(name for name in known if distance[name] == min(distance.values()))
        problem = f"{owner} has no such rate; the nearest is {nearest}, of {', '.join(known)}"
        raise SettingError("code.rate", rate, problem)
