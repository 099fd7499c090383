"""The arithmetic that an architecture file may use for a size, such as `max(2 * lanes, 16)`."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator

from fec._settings import SettingError, choices, exact

_LONGEST = 200
_LARGEST = 10**12
_FINEST = 10**100
_TYPESET = str.maketrans({"\u2013": "-", "\u00d7": "*"})
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "max": lambda *values: max(values),
    "min": lambda *values: min(values),
    "ceil": math.ceil,
    "address_bits": lambda words: max(math.ceil(words) - 1, 0).bit_length(),
}
_GRAMMAR = f"should be a number, or a formula of names, + - * / and {', '.join(_FUNCTIONS)}"


@lru_cache(maxsize=1024)
def _parsed(text: str) -> ast.expr:
    try:
        return ast.Constant(str(exact(text)))
    except ValueError:
        pass
    try:
        tree = ast.parse(text, mode="eval").body if len(text) <= _LONGEST else None
    except (SyntaxError, ValueError):
        tree = None
    if tree is None or not _is_sound(tree):
        raise ValueError(_GRAMMAR)
    return tree


def _is_sound(node: ast.expr) -> bool:
    match node:
        case ast.Constant(value):
            return type(value) in (int, float) and abs(value) <= _LARGEST  # type: ignore[arg-type]
        case ast.Name() | ast.Attribute(ast.Name()):
            return True
        case ast.BinOp(left, sign, right):
            return type(sign) in _OPERATORS and _is_sound(left) and _is_sound(right)
        case ast.Call(ast.Name(name), [_, *more] as arguments, []) if name in _FUNCTIONS:
            return (name in ("max", "min") or not more) and all(map(_is_sound, arguments))
    return False


def _checked(value: object) -> str:
    if isinstance(value, list | dict):
        raise ValueError(_GRAMMAR)
    text = " ".join(str(value).translate(_TYPESET).split())
    _parsed(text)
    return text


Formula = Annotated[str, BeforeValidator(_checked)]


class Names:
    """The values that formulas may name. A text among them is itself a formula of the file.

    >>> Names({"lanes": 48, "ldpc.max_z": "2 * lanes"}).whole("ldpc.max_z / 5", "depth")
    20
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = dict(values)
        self._worked_out: dict[str, Fraction] = {}

    def __or__(self, more: Mapping[str, Any]) -> "Names":
        return Names({**self._values, **more})

    def whole(self, formula: str, key: str) -> int:
        """Rounded up. `key` is where the formula stands in the file."""
        return math.ceil(self.number(formula, key))

    def __getitem__(self, name: str) -> int:
        return self.whole(name, name)

    def number(self, formula: str, key: str, pending: tuple[str, ...] = ()) -> Fraction:
        try:
            result = self._value(_parsed(formula), pending)
        except SettingError:
            raise
        except ZeroDivisionError:
            raise SettingError(f"hardware.{key}", formula, "divides by zero") from None
        except ValueError as error:
            raise SettingError(f"hardware.{key}", formula, str(error)) from None
        if not 0 <= result <= _LARGEST:
            raise SettingError(f"hardware.{key}", formula, "should come to between 0 and 1e12")
        if result.denominator > _FINEST:
            raise SettingError(f"hardware.{key}", formula, "is too fine a fraction; use ceil")
        return result

    def _value(self, node: ast.expr, pending: tuple[str, ...]) -> Fraction:
        match node:
            case ast.Constant(value):
                return exact(value)
            case ast.BinOp(left, sign, right):
                sides = self._value(left, pending), self._value(right, pending)
                return Fraction(_OPERATORS[type(sign)](*sides))
            case ast.Call(ast.Name(function), arguments):
                return Fraction(_FUNCTIONS[function](*(self._value(a, pending) for a in arguments)))
        name = ast.unparse(node)
        if name not in self._values:
            raise ValueError(f"{name} is unknown; {choices(name, sorted(self._values), 'names')}")
        if name in pending:
            raise ValueError(f"{name} depends on itself")
        if not isinstance(known := self._values[name], str):
            return exact(known)
        # Formulas that name each other many times would otherwise take exponential time.
        if name not in self._worked_out:
            self._worked_out[name] = self.number(known, name, (*pending, name))
        return self._worked_out[name]
