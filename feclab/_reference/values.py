"""What a key takes, read from the annotation of its field."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

_KINDS: dict[object, str] = {
    int: "integer",
    Fraction: "number",
    bool: "boolean",
    str: "string",
    tuple: "array",
}


@dataclass(frozen=True)
class Values:
    """`kinds` are JSON types, and `names` the words that are allowed besides.

    `lowest` and `highest` bound a whole number.
    """

    kinds: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    lowest: int | None = None
    highest: int | None = None

    def __or__(self, other: "Values") -> "Values":
        bounded = [each for each in (self, other) if "integer" in each.kinds]
        lows, highs = [each.lowest for each in bounded], [each.highest for each in bounded]
        return Values(
            tuple(dict.fromkeys(self.kinds + other.kinds)),
            tuple(dict.fromkeys(self.names + other.names)),
            None if None in lows else min((x for x in lows if x is not None), default=None),
            None if None in highs else max((x for x in highs if x is not None), default=None),
        )


def of_field(field: FieldInfo) -> Values:
    """
    >>> from feclab._until import Until
    >>> of_field(Until.model_fields["max_frames"])
    Values(kinds=('integer',), names=(), lowest=1, highest=281474976710656)
    """
    return _values(field.annotation, list(field.metadata))


def _values(annotation: Any, rules: list[Any]) -> Values:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _values(arguments[0], [*arguments[1:], *rules])
    if origin in (Union, UnionType):
        values = Values()
        for option in arguments:
            values |= Values() if option is NoneType else _values(option, rules)
        return values
    if origin is Literal:
        return Values(names=arguments)
    bounds = dict(_bounds(rules)) if annotation is int else {}
    return Values((_KINDS[origin or annotation],), (), bounds.get("ge"), bounds.get("le"))


def _bounds(rules: list[Any]) -> Iterator[tuple[str, int]]:
    for rule in rules:
        if isinstance(rule, FieldInfo):
            yield from _bounds(rule.metadata)
        yield from ((name, getattr(rule, name)) for name in ("ge", "le") if hasattr(rule, name))
