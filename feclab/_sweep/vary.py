"""The `vary` section: keys that take each value of a list in turn."""

from dataclasses import dataclass
from pathlib import Path

from feclab._sweep.merge import override
from feclab._sweep.sections import SECTIONS, applies, checked_layer, rivals
from feclab._sweep.tree import Node, flow


@dataclass(frozen=True)
class Choice:
    """One value of one varied key. `key` is empty where the whole section is varied."""

    section: str
    key: str
    value: Node

    @property
    def dotted(self) -> str:
        return f"{self.section}.{self.key}" if self.key else self.section

    @property
    def text(self) -> str:
        return flow(self.value.raw())

    @property
    def layer(self) -> Node:
        return checked_layer(Node({self.dotted: self.value}, self.value.origin))

    @property
    def is_selector(self) -> bool:
        return self.key in SECTIONS[self.section].selectors

    def is_set_by(self, layer: Node) -> bool:
        section = layer.keys.get(self.section)
        return section is not None and (not self.key or self.key in section.keys)


def flattened(vary: Node) -> Node:
    """Spell `{decoder: {scale: [...]}}` as `{decoder.scale: [...]}`."""
    if vary.value == "" or vary.is_null:
        return Node("null", vary.origin)
    if not isinstance(vary.value, dict):
        raise vary.error("vary", "should be a mapping such as {decoder.iterations: [10, 15]}")
    flat: dict[str, Node] = {}
    for name, node in vary.value.items():
        nested = {f"{name}.{key}": inner for key, inner in node.keys.items() if "." not in name}
        for dotted, values in (nested or {name: node}).items():
            if dotted in flat:
                raise values.error(f"vary.{dotted}", "this key is repeated; give it once")
            flat[dotted] = values
    return Node(flat, vary.origin)


def read_axes(vary: Node) -> list[list[Choice]]:
    """The choices of each key of a flattened `vary`."""
    axes = []
    for dotted, node in vary.keys.items():
        if not node.value or isinstance(node.value, dict):
            raise node.error(f"vary.{dotted}", "should be a list of one or more values")
        section, _, key = dotted.partition(".")
        for rival in rivals(section, key) if key else rivals("", section):
            if (other := f"{section}.{rival}" if key else rival) in vary.keys:
                raise node.error(f"vary.{dotted}", f"excludes {other}; vary only one of the two")
        axis: dict[str, Choice] = {}
        for value in node.value if isinstance(node.value, list) else [node]:
            choice = Choice(section, key, value)
            if not choice.layer.keys:
                raise node.error(f"vary.{dotted}", "one of these values is empty")
            if axis.setdefault(choice.text, choice) is not choice:
                raise node.error(f"vary.{dotted}", f"lists {choice.text} twice; give it once")
        axes.append(list(axis.values()))
    return axes


def apply_choices(
    settings: Node, combination: tuple[Choice, ...], folder: Path
) -> tuple[Node, list[Choice]]:
    """The settings under one combination, and those of its choices that could apply."""
    applied: list[Choice] = []
    for choice in sorted(combination, key=_deciding_first):
        if any(choice.is_set_by(other.layer) for other in applied if not other.key):
            problem = f"the varied values of {choice.section} also set it; give it in one place"
            raise choice.value.error(f"vary.{choice.dotted}", problem)
        names_code = choice.section == "code" and choice.is_selector
        if not choice.key or names_code or applies(choice.section, choice.key, settings, folder):
            settings = override(settings, choice.layer, folder)
            applied.append(choice)
    lengths = {choice.dotted: choice for choice in applied}
    if {"code.n", "code.rate"} <= lengths.keys() and "k" in settings.keys["code"].keys:
        problem = "beside k, it excludes code.rate; vary only one of the two"
        raise lengths["code.n"].value.error("vary.code.n", problem)
    return settings, [choice for choice in combination if choice in applied]


def _deciding_first(choice: Choice) -> tuple[int, bool, bool]:
    return list(SECTIONS).index(choice.section), bool(choice.key), not choice.is_selector
