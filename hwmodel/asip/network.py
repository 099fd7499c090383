"""The networks that carry extrinsics between the ASIPs of two component decoders.

ASIPs 0 to n/2 - 1 form one component. Each link passes one packet in a cycle, which takes that
cycle to cross. Packets wait for a link in the order of their arrival, in a queue without a limit.
"""

import heapq
from collections import deque
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from itertools import pairwise

Route = tuple[Hashable, ...]


@cache
def butterfly(asips: int, source: int, target: int) -> Route:
    """One butterfly for each direction. Each stage settles one bit of the target's number."""
    ports = asips // 2
    side, stages = source // ports, (ports - 1).bit_length()
    links = []
    for settled in range(stages + 1):
        low = (1 << stages - settled) - 1
        links.append((side, settled, target % ports & ~low | source % ports & low))
    return tuple(links)


@cache
def de_bruijn(asips: int, source: int, target: int) -> Route:
    """A shortest path in the graph whose node i sends to 2i and 2i + 1."""
    paths = deque([[source]])
    while (path := paths.popleft())[-1] != target:
        paths += [[*path, (2 * path[-1] + bit) % asips] for bit in (0, 1)]
    return (("from", source), *pairwise(path), ("to", target))


TOPOLOGIES: dict[str, Callable[[int, int, int], Route]] = {
    "butterfly": butterfly,
    "de-bruijn": de_bruijn,
}


def deliver(ready: Sequence[int], routes: Sequence[Route]) -> list[int]:
    """The cycle in which each packet crosses its last link, and is written.

    >>> deliver([0, 0], [("a", "shared"), ("b", "shared")])
    [1, 2]
    """
    waiting = [(cycle, packet, 0) for packet, cycle in enumerate(ready)]
    heapq.heapify(waiting)
    free: dict[Hashable, int] = {}
    written = [0] * len(ready)
    while waiting:
        cycle, packet, hop = heapq.heappop(waiting)
        link = routes[packet][hop]
        written[packet] = crossing = max(cycle, free.get(link, 0))
        free[link] = crossing + 1
        if hop + 1 < len(routes[packet]):
            heapq.heappush(waiting, (crossing + 1, packet, hop + 1))
    return written
