"""The tables from which `tabled.hpp` and the schedules take the order of their work.

Work is moved only past work that it does not depend on, so the results are those of the model.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from fec._ldpc.graph import Band, Graph
from kernelkit.source import Constant

MOST_MINIMA = 8  # degrees up to this are always unrolled, as `lambda_min.hpp` needs
_LARGEST_UNROLLED = 40
_UNROLLED_EDGES = 128  # of all kinds together, which bounds the time to compile


class Kind(NamedTuple):
    """Bands of one kind share their code."""

    degree: int  # or 0, for a loop over the edges
    whole: bool  # it has all rows of a layer that repeats no column
    listed: bool  # it lacks some of its layer's blocks


def levels(users: Iterable[Iterable[int]]) -> list[list[int]]:
    """Group the indices, so that each follows all earlier ones that use one of its things.

    >>> levels([[0, 1], [1, 2], [3], [2, 3], [0]])
    [[0, 2], [1, 4], [3]]
    """
    free_from: dict[int, int] = {}
    grouped = defaultdict(list)
    for index, used in enumerate(map(list, users)):
        level = max((free_from.get(thing, 0) for thing in used), default=0)
        free_from |= dict.fromkeys(used, level + 1)
        grouped[level].append(index)
    return [grouped[level] for level in range(len(grouped))]


def _starts(groups: Iterable[Sequence[object]]) -> list[int]:
    return list(accumulate(map(len, groups), initial=0))


class Program:
    """`steps` holds the bands in the order of the tables. Those of one step share no column.

    With `turns`, rows that share a bit are taken in turn. Otherwise a layer is taken at once.
    """

    def __init__(self, graph: Graph, turns: bool) -> None:
        self.graph = graph
        bands = graph.turns if turns else graph.bands
        grouped = levels((graph.blocks[block][0] for block in band.blocks) for band in bands)
        self.steps = [sorted((bands[i] for i in step), key=self._shape) for step in grouped]
        self.bands = list(chain(*self.steps))

    @property
    def width(self) -> int:
        """The bands of an average step."""
        return len(self.bands) // len(self.steps)

    def _shape(self, band: Band) -> Kind:
        listed = len(band.blocks) < len(self.graph.layers[band.layer])
        whole = len(band.rows) == self.graph.z and not (listed or self.graph.repeats(band.layer))
        return Kind(len(band.blocks), whole, listed)

    def _kinds(self) -> list[Kind]:
        """Of each band. The shapes that do the most work are unrolled."""
        shapes = [self._shape(band) for band in self.bands]
        counts, room, kind_of = Counter(shapes), _UNROLLED_EDGES, {}
        for shape in sorted(counts, key=lambda s: (s[0] > MOST_MINIMA, -counts[s] * s[0])):
            most = 0 if shape.listed else min(room, _LARGEST_UNROLLED)
            degree = shape.degree if shape.degree <= max(MOST_MINIMA, most) else 0
            kind_of[shape] = shape._replace(degree=degree)
            room -= degree
        return [kind_of[shape] for shape in shapes]

    def constants(self) -> dict[str, Constant]:
        kinds = self._kinds()
        distinct = sorted(set(kinds))
        listed: list[int] = []
        firsts, sets = [], []
        row_sets: dict[tuple[int, ...], int] = {}
        for band, (_, whole, lacks) in zip(self.bands, kinds, strict=True):
            firsts.append(len(listed) if lacks else band.blocks[0])
            sets.append(0 if whole else row_sets.setdefault(band.rows, len(row_sets)))
            listed += band.blocks if lacks else ()
        flags = np.zeros((max(len(row_sets), 1), -(-self.graph.z // 16) * 16), bool)
        for rows, index in row_sets.items():
            flags[index, list(rows)] = True
        return {
            "kSteps": len(self.steps),
            "kFirstBand": _starts(self.steps),
            "kBands": len(self.bands),
            "kBandFirst": firsts,
            "kBandKind": [distinct.index(kind) for kind in kinds] if distinct[1:] else [0],
            "kBandDegree": [len(b.blocks) for b in self.bands] if distinct[0][0] == 0 else [],
            "kBandRows": sets if row_sets else [],
            "kListed": listed,
            "kRowSets": np.packbits(flags, axis=1, bitorder="little").view("<u2"),
            "kKinds": len(distinct),
            "kKindDegree": [kind.degree for kind in distinct],
            "kKindWhole": [int(kind.whole) for kind in distinct],
            "kKindListed": [int(kind.listed) for kind in distinct],
            "kLargestDegree": max(len(band.blocks) for band in self.bands),
        }

    def differential_constants(self) -> dict[str, Constant]:
        """A layer's repeated columns are summed after the step of its last band."""
        last = {band.layer: index for index, step in enumerate(self.steps) for band in step}
        sums: list[list[list[int]]] = [[] for _ in self.steps]
        for layer, step in last.items():
            sums[step] += self.graph.repeats(layer)
        edges = list(chain(*chain(*sums)))
        slot_of = np.full(len(self.graph.blocks), len(edges))
        slot_of[edges] = range(len(edges))
        return {
            "kSlots": len(edges),
            "kSlotOf": slot_of,
            "kSlotEdge": edges,
            "kFirstSum": _starts(sums),
            "kFirstSlot": _starts(chain(*sums)),
        }

    def vertical_constants(self) -> dict[str, Constant]:
        visits = defaultdict(list)
        for index, band in enumerate(self.bands):
            for place, block in enumerate(band.blocks):
                visits[self.graph.blocks[block][0]].append((index, place))
        columns, terms = sorted(visits), self.graph.column_blocks
        grouped = levels((self.bands[band].layer for band, _ in visits[c]) for c in columns)
        stages = [[columns[index] for index in stage] for stage in grouped]
        staged_visits = [[visit for c in stage for visit in visits[c]] for stage in stages]
        return {
            "kStages": len(stages),
            "kFirstVisit": _starts(staged_visits),
            "kVisitBand": [band for band, _ in chain(*staged_visits)],
            "kVisitPlace": [place for _, place in chain(*staged_visits)],
            "kFirstSum": _starts(stages),
            "kFirstTerm": _starts(terms[column] for column in chain(*stages)),
            "kTermEdge": [block for column in chain(*stages) for block in terms[column]],
        }
