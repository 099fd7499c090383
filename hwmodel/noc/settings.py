"""The keys that every network-on-chip architecture takes."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, model_validator

from fec._settings import Exact, Name, SettingError, Whole, spelling
from hwmodel.architecture import Architecture
from hwmodel.noc import topologies
from hwmodel.noc.network import Network
from hwmodel.noc.topologies import FIXED_DEGREE, GRIDS, INDIRECT

SLOWEST_RATE = Fraction(1, 100)


def _shape(value: object) -> tuple[int, int]:
    if found := re.fullmatch(r"\s*(\d{1,6})\s*[xX\u00d7]\s*(\d{1,6})\s*", str(value)):
        return int(found[1]), int(found[2])
    raise ValueError("should be rows x columns, such as 6x3")


def _rate(rate: Fraction) -> Fraction:
    """The papers print a third as 0.33.

    >>> _rate(Fraction("0.33")), _rate(Fraction("0.667")), _rate(Fraction("0.3"))
    (Fraction(1, 3), Fraction(2, 3), Fraction(3, 10))
    """
    if not SLOWEST_RATE <= rate <= 1:
        raise ValueError("should be between 0.01 and 1: a port takes one message a cycle")
    for third in (Fraction(1, 3), Fraction(2, 3)):
        if any(rate == round(third, places) for places in range(2, 7)):
            return third
    return rate.limit_denominator(10**6)


def _topology(value: object) -> object:
    if not isinstance(value, str):
        return value
    name = str(spelling(value)).replace(" ", "-")
    return {"toroidal-mesh": "torus", "debruijn": "de-bruijn"}.get(name, name)


Topology = Literal["ring", "torus", "honeycomb", "de-bruijn", "kautz", "butterfly", "benes"]
RoutingName = Literal["ssp-rr", "ssp-fl", "asp-ft", "o1turn"]
NodeType = Literal["fa", "pp", "ap"]
Rate = Annotated[Exact, AfterValidator(_rate)]
Steps = Annotated[Whole, Field(ge=0, le=100_000)]
Shape = Annotated[
    tuple[int, int], BeforeValidator(_shape), PlainSerializer(lambda shape: "{}x{}".format(*shape))
]


class NocArchitecture(Architecture):
    """A key that is None takes a default that depends on the others."""

    NETWORK_KEYS: ClassVar[tuple[str, ...]] = (
        *("clock_mhz", "topology", "degree", "nodes", "shape", "ports"),
        *("routing", "collision", "injection_rate", "node_type"),
    )
    DEFAULT_NODES: ClassVar[int]
    DEFAULT_DEGREE: ClassVar[int] = 4

    topology: Annotated[Topology, BeforeValidator(_topology)]
    degree: Whole | None = None
    nodes: Whole | None = None
    shape: Shape | None = None
    ports: Whole | None = None
    routing: Annotated[RoutingName, Name] | None = None
    collision: Annotated[Literal["delay", "deflect"], Name] = "delay"
    injection_rate: Rate | None = None
    node_type: Annotated[NodeType, Name] | None = None

    @classmethod
    def applies(cls, key: str, keys: Mapping[str, Any]) -> bool:
        topology = _topology(keys.get("topology"))
        return {
            "degree": topology not in tuple(FIXED_DEGREE),
            "shape": topology in GRIDS,
            "ports": topology in INDIRECT,
            "routing": topology != "benes",
            "collision": topology not in INDIRECT,
            "node_type": topology not in INDIRECT,
        }.get(key, True)

    @cached_property
    def network(self) -> Network:
        given = [size for size in (self.ports, self.nodes) if size is not None]
        nodes = given[0] if given else 16 if self.topology in INDIRECT else self.DEFAULT_NODES
        if not given and self.topology == "honeycomb":
            nodes -= nodes % 2
        try:
            return topologies.build(self.topology, nodes, self.links_per_node, self.shape)
        except SettingError as error:
            if error.key == "hardware.ports" and self.ports is None:
                raise SettingError("hardware.nodes", error.value, error.problem) from None
            raise

    @property
    def links_per_node(self) -> int:
        if self.degree is not None:
            return self.degree
        return FIXED_DEGREE.get(self.topology, self.DEFAULT_DEGREE)

    @property
    def routing_name(self) -> str:
        return self.routing or ("ssp-rr" if self.topology == "butterfly" else "ssp-fl")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        topology, indirect = self.topology, self.topology in INDIRECT
        if self.links_per_node != (fixed := FIXED_DEGREE.get(topology, self.links_per_node)):
            problem = f"a {topology} has degree {fixed}; kautz and de-bruijn take others"
            raise self._refuse("degree", problem)
        if self.ports is not None and not indirect:
            problem = f"it sizes a butterfly or a Benes network; give nodes: {self.ports}"
            raise self._refuse("ports", problem)
        if self.nodes not in (None, self.network.nodes):
            other = f"shape has {self.network.nodes}" if self.shape else f"ports is {self.ports}"
            raise self._refuse("nodes", f"{other}; give only one, or nodes: {self.network.nodes}")
        if self.routing and topology == "benes":
            raise self._refuse("routing", "a Benes network has precomputed paths; leave it out")
        if self.routing == "o1turn" and topology != "torus":
            nearest = "ssp-fl" if indirect else "asp-ft"
            problem = f"it needs the rows and columns of a torus; the nearest choice is {nearest}"
            raise self._refuse("routing", problem)
        if indirect and self.collision == "deflect":
            problem = f"a message cannot turn back in a {topology} network; the choice is delay"
            raise self._refuse("collision", problem)
        if indirect and self.node_type:
            problem = f"the packets of a {topology} network carry their whole route; leave it out"
            raise self._refuse("node_type", problem)
        return self

    def _refuse(self, key: str, problem: str) -> SettingError:
        return SettingError(f"hardware.{key}", self.resolved()[key], problem)
