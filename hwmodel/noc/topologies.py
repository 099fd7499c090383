"""The topologies, and the refusal of sizes that they cannot have."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache

from fec._settings import SettingError
from hwmodel.noc.network import Network

MOST_NODES = 256
MOST_DEGREE = 8
GRIDS = ("torus", "honeycomb")
INDIRECT = ("butterfly", "benes")
FIXED_DEGREE = {"ring": 2, "honeycomb": 3, "torus": 4, "butterfly": 2, "benes": 2}

Shape = tuple[int, int]


@lru_cache(maxsize=64)
def build(topology: str, nodes: int, degree: int = 4, shape: Shape | None = None) -> Network:
    """Raises SettingError, with the nearest choice that is valid.

    >>> build("kautz", 6, 2).neighbours
    ((5, 4), (3, 2), (1, 0), (5, 4), (3, 2), (1, 0))
    """
    if shape:
        _check_shape(topology, shape)
        nodes = shape[0] * shape[1]
    _check_nodes(topology, nodes)
    if topology in INDIRECT:
        return _multistage(topology, nodes)
    everyone = range(nodes)
    neighbours: Iterable[Iterable[int]]
    if topology in GRIDS:
        shape = shape or squarest(nodes)
        rule = _torus if topology == "torus" else _honeycomb
        neighbours = (
            [r % shape[0] * shape[1] + c % shape[1] for r, c in rule(*divmod(i, shape[1]), shape)]
            for i in everyone
        )
    elif topology == "ring":
        neighbours = (((i - 1) % nodes, (i + 1) % nodes) for i in everyone)
    else:
        _check_degree(topology, nodes, degree)
        if topology == "de-bruijn":
            neighbours = ([(i * degree + k) % nodes for k in range(degree)] for i in everyone)
        else:
            neighbours = ([(-i * degree - k - 1) % nodes for k in range(degree)] for i in everyone)
    return Network(topology, tuple(map(tuple, neighbours)), (*everyone,), (*everyone,), shape)


def squarest(nodes: int) -> Shape:
    """Rows and columns, with no more rows than columns."""
    rows = max(r for r in range(1, math.isqrt(nodes) + 1) if nodes % r == 0)
    return rows, nodes // rows


def _torus(row: int, column: int, shape: Shape) -> list[Shape]:
    return [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]


def _honeycomb(row: int, column: int, shape: Shape) -> list[Shape]:
    side = -1 if (row + column) % 2 else 1
    if shape[1] % 2:  # an odd row cannot be cut into pairs, so the pattern turns by a quarter
        return [(row, column - 1), (row, column + 1), (row + side, column)]
    return [(row - 1, column), (row + 1, column), (row, column + side)]


def _multistage(topology: str, ports: int) -> Network:
    """Stages of 2x2 routers, each a row of `shape`. Output b sets one bit of the next index."""
    width = ports // 2
    bits = list(reversed(range(width.bit_length() - 1)))
    if topology == "benes":
        bits += reversed(bits)
    neighbours: list[tuple[int, ...]] = [
        tuple((stage + 1) * width + (index & ~(1 << bit) | b << bit) for b in (0, 1))
        for stage, bit in enumerate(bits)
        for index in range(width)
    ]
    entries = tuple(port // 2 for port in range(ports))
    exits = tuple(len(bits) * width + router for router in entries)
    return Network(topology, (*neighbours, *[()] * width), entries, exits, (len(bits) + 1, width))


def _possible(topology: str, nodes: int) -> bool:
    if not 1 <= nodes <= MOST_NODES:
        return False
    if topology in INDIRECT:
        return nodes > 1 and nodes & (nodes - 1) == 0
    if topology in GRIDS:
        return squarest(nodes)[0] > 1 and (topology == "torus" or nodes % 2 == 0)
    return True


def _check_nodes(topology: str, nodes: int) -> None:
    if _possible(topology, nodes):
        return
    key = "ports" if topology in INDIRECT else "nodes"
    reason = {
        "torus": "a torus fills a grid of at least 2x2",
        "honeycomb": "a honeycomb has an even number of nodes, at least 4",
        "butterfly": "a butterfly has a power of two of ports",
        "benes": "a Benes network has a power of two of ports",
    }.get(topology, "a network needs a node")
    if nodes > MOST_NODES:
        reason = f"the model takes at most {MOST_NODES} {key}"
    valid = [n for n in range(MOST_NODES + 1) if _possible(topology, n)]
    spell: Callable[[int], str] = (
        (lambda n: "{} ({}x{})".format(n, *squarest(n))) if topology in GRIDS else str
    )
    around = [n for n in valid if n < nodes][-1:] + [n for n in valid if n > nodes][:1]
    around.sort(key=lambda n: abs(n - nodes))
    raise SettingError(f"hardware.{key}", nodes, f"{reason}; {_nearest(map(spell, around))}")


def _check_shape(topology: str, shape: Shape) -> None:
    def valid(rows: int, columns: int) -> bool:
        return min(rows, columns) > 1 and _possible(topology, rows * columns)

    spelt = "{}x{}".format(*shape)
    if topology not in GRIDS:
        problem = f"only a torus or a honeycomb has a shape; give nodes: {shape[0] * shape[1]}"
        raise SettingError("hardware.shape", spelt, problem)
    if valid(*shape):
        return
    nodes = shape[0] * shape[1]
    if nodes > MOST_NODES:
        reason = f"the model takes at most {MOST_NODES} nodes"
    elif min(shape) > 1:
        reason = "a honeycomb has an even number of nodes"
    elif topology == "honeycomb" and nodes > 2 and nodes % 2 == 0:
        reason = "a honeycomb one node wide is disconnected: it falls apart into pairs"
    else:
        reason = f"a {topology} has at least 2 rows and 2 columns"
    sides = range(2, MOST_NODES // 2 + 1)
    best = min(
        ((r, c) for r in sides for c in range(2, MOST_NODES // r + 1) if valid(r, c)),
        key=lambda s: (abs(s[0] * s[1] - nodes), abs(s[0] - shape[0]) + abs(s[1] - shape[1])),
    )
    raise SettingError("hardware.shape", spelt, f"{reason}; {_nearest(['{}x{}'.format(*best)])}")


def _check_degree(topology: str, nodes: int, degree: int) -> None:
    most = MOST_DEGREE if nodes == 1 else min(MOST_DEGREE, max(nodes - 1, 2))
    if degree < 2:
        problem = f"this {topology} network is disconnected; {_nearest(['2'])}"
    elif degree <= most:
        return
    elif degree > MOST_DEGREE:
        problem = f"the model takes at most {MOST_DEGREE} links a node; {_nearest([str(most)])}"
    else:
        problem = f"a node has only {nodes - 1} others to link to; {_nearest([str(most)])}"
        problem += f", or {degree + 1} nodes"
    raise SettingError("hardware.degree", degree, problem)


def _nearest(choices: Iterable[str]) -> str:
    return "the nearest valid choice is " + ", then ".join(choices)
