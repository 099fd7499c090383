"""Settings as they were written: text, lists and mappings that remember where they came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from feclab._errors import FeclabError

_LONGEST_SHOWN = 80


@dataclass(frozen=True)
class Node:
    """`origin` reads like `sweep.yaml, line 4`."""

    value: "str | list[Node] | dict[str, Node]"
    origin: str

    @classmethod
    def of(cls, value: object, origin: str) -> "Node":
        """The node that a file with this Python value would give."""
        if isinstance(value, Mapping):
            return cls({str(key): cls.of(item, origin) for key, item in value.items()}, origin)
        if hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, Iterable) and not isinstance(value, str):
            return cls([cls.of(item, origin) for item in value], origin)
        text = str(value).lower() if isinstance(value, bool) else str(value)
        return cls("null" if value is None else text, origin)

    @property
    def keys(self) -> dict[str, "Node"]:
        """The entries of a mapping. Other values have none."""
        return self.value if isinstance(self.value, dict) else {}

    @property
    def is_null(self) -> bool:
        return self.value in ("null", "~")

    @property
    def size(self) -> int:
        """How many values it holds, itself among them."""
        inner = self.value if isinstance(self.value, list) else self.keys.values()
        return 1 + sum(node.size for node in inner)

    def raw(self) -> Any:
        """The value without its origins."""
        if isinstance(self.value, dict):
            return {key: node.raw() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.raw() for node in self.value]
        return self.value

    def nearest(self, dotted: str) -> "Node":
        """The node at a dotted key or, where it is absent, the one that should hold it."""
        node = self
        for key in dotted.split("."):
            if key not in node.keys:
                break
            node = node.keys[key]
        return node

    def error(self, key: str, problem: str) -> FeclabError:
        return refusal(self.origin, key, self.raw(), problem)


def flow(value: object) -> str:
    """A raw value on one line, as a user would type it.

    >>> flow({"llr_bits": "7", "table": ["0", "1"]})
    '{llr_bits: 7, table: [0, 1]}'
    """
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(flow, value)) + "]"
    return str(value)


def refusal(origin: str, key: str, value: object, problem: str) -> FeclabError:
    """The one form of every message about a setting: where, which key, its value, what is right."""
    shown = shortened(key)
    if value is not None and value != "":
        shown += f" = {shortened(flow(value))}"
    return FeclabError(f"{origin}: {shown}: {problem}")


def shortened(text: str) -> str:
    text = text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "..."
    return text if text.isprintable() else repr(text)
