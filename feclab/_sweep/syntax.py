"""YAML text to a tree of nodes.

The tree is built from the parser's events, because a loader would guess the scalars' types, lose
the line numbers, let a repeated key win and expand aliases without a limit.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

import yaml

from feclab._errors import FeclabError
from feclab._sweep.tree import Node, refusal

MAX_BYTES = 1_000_000
MAX_DEPTH = 12
MAX_VALUES = 200_000
MAX_CHARACTERS = 4 * MAX_BYTES

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_STANDARD_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|seq|map)")
_DECIMAL_COMMA_ITEM = r"\s*[+-]?\d+(,\d+)?\s*"
_DECIMAL_COMMA_LIST = re.compile(rf"\[{_DECIMAL_COMMA_ITEM}(,\s{_DECIMAL_COMMA_ITEM})+\]")
_COMMA_HINT = "write 1.5 with a decimal point, not a decimal comma"


def parse(text: str, origin: Callable[[int], str]) -> Node:
    """`origin` names a line, counted from 1. An empty text gives an empty scalar."""
    try:
        return _Builder(text, origin).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        lines = text.split("\n")
        line = min(line, len(text.rstrip().split("\n")) - 1)
        problem = f"this is not valid YAML: {error.problem}"
        if error.context and error.context_mark:
            problem += f" ({error.context} from line {error.context_mark.line + 1})"
        if re.match(r" *\t", lines[line]):
            problem = "a tab indents this line; YAML allows only spaces there"
        elif lines[line].startswith("```"):
            problem = "this Markdown fence is no part of the YAML; remove it and the closing one"
        raise FeclabError(f"{origin(line + 1)}: {problem}") from None
    except (yaml.YAMLError, UnicodeError):
        found = re.search(r"[^\t\n -~\x85\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]", text)
        where = origin(text.count("\n", 0, found.start() if found else 0) + 1)
        raise FeclabError(f"{where}: holds a control character; is this a text file?") from None


class _Builder:
    def __init__(self, text: str, origin: Callable[[int], str]) -> None:
        self._text, self._origin = text, origin
        self._events: Iterator[Any] = yaml.parse(text, _LOADER)
        self._anchors: dict[str, tuple[Node, int, int, int]] = {}
        self._values = 0
        self._characters = 0
        self._deepest = 0

    def document(self) -> Node:
        root = Node("", self._origin(1))
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, ())
                if root.value and node.value:
                    raise FeclabError(f"{node.origin}: a second document starts; remove the ---")
                root = node if node.value else root
        return root

    def _where(self, event: Any) -> str:
        return self._origin(event.start_mark.line + 1)

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event

    def _count(self, values: int, characters: int, depth: int, where: str) -> None:
        self._values += values
        self._characters += characters
        self._deepest = max(self._deepest, depth)
        if self._values > MAX_VALUES:
            raise FeclabError(f"{where}: more than {MAX_VALUES:,} values, with aliases expanded")
        if self._characters > MAX_CHARACTERS:
            problem = f"more than {MAX_CHARACTERS:,} characters, with aliases expanded"
            raise FeclabError(f"{where}: {problem}")
        if depth > MAX_DEPTH:
            raise FeclabError(f"{where}: values are nested more than {MAX_DEPTH} deep")

    def _node(self, event: Any, path: tuple[str, ...]) -> Node:
        where, depth = self._where(event), len(path)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise FeclabError(f"{where}: no complete &{event.anchor} comes before this alias")
            node, values, characters, height = self._anchors[event.anchor]
            self._count(values, characters, depth + height, where)
            return node
        if event.tag and not _STANDARD_TAG.fullmatch(event.tag):
            raise FeclabError(f"{where}: the tag {event.tag} is not supported; remove or quote it")
        values_before, deepest_outside, self._deepest = self._values, self._deepest, 0
        characters_before = self._characters
        self._count(1, len(getattr(event, "value", "")), depth, where)
        if isinstance(event, yaml.MappingStartEvent):
            node = Node(self._mapping(path), where)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(self._sequence(event, path), where)
        else:
            node = Node(event.value.strip(), where)
        if event.anchor:
            size = self._values - values_before, self._characters - characters_before
            self._anchors[event.anchor] = node, *size, self._deepest - depth
        self._deepest = max(self._deepest, deepest_outside)
        return node

    def _sequence(self, start: Any, path: tuple[str, ...]) -> list[Node]:
        written = _DECIMAL_COMMA_LIST.match(self._text, start.start_mark.index)
        if written and re.search(r"\d,\d", written[0]):
            problem = f"{_COMMA_HINT}; between numbers, put a space after every comma"
            raise refusal(self._where(start), _dotted(path), written[0], problem)
        return [self._node(event, (*path, "")) for event in self._until(yaml.SequenceEndEvent)]

    def _mapping(self, path: tuple[str, ...]) -> dict[str, Node]:
        own: dict[str, Node] = {}
        for event in self._until(yaml.MappingEndEvent):
            where, key = self._where(event), self._node(event, (*path, "")).value
            if not isinstance(key, str):
                raise FeclabError(f"{where}: a key should be a name, not a list or a mapping")
            node = Node(self._node(next(self._events), (*path, key)).value, where)
            if node.value == "" and key.isdigit() and own:
                # In braces, `scale: 0,875` reads as `scale: 0` and a key `875`.
                last = next(reversed(own))
                problem = f"a comma splits this number; {_COMMA_HINT}, and 1000 without a comma"
                raise refusal(where, _dotted((*path, last)), f"{own[last].raw()},{key}", problem)
            if node.value == "" and ":" in key:
                raise refusal(where, _dotted((*path, key)), None, "put a space after the colon")
            if key in own:
                first = own[key].origin.rpartition(", ")[2]
                problem = f"this key is repeated (see {first}); give it once"
                raise node.error(_dotted((*path, key)), problem)
            own[key] = node
        return _merged_in(own.pop("<<")) | own if "<<" in own else own


def _merged_in(merge: Node) -> dict[str, Node]:
    """What YAML's `<<` key stands for. Of several mappings, the first wins."""
    keys: dict[str, Node] = {}
    for source in merge.value if isinstance(merge.value, list) else [merge]:
        if not isinstance(source.value, dict):
            raise merge.error("<<", "should be a mapping or a list of mappings")
        keys = source.value | keys
    return keys


def _dotted(path: tuple[str, ...]) -> str:
    return ".".join(filter(None, path)) or "the value"
