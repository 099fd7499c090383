"""Which worker does what next. Nothing here knows Dask, and one thread runs all of it."""

import math
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from channels import Snr
from feclab._runner.devices import joined
from feclab._runner.workers import Outcome
from feclab._tally import Tally
from feclab._task import Task


@dataclass(eq=False)
class Member:
    """A worker, as the client knows it. `slots` is 0 until it is accepted, and once it is out."""

    address: str
    slots: int = 0
    granules: dict[str, int] = field(default_factory=dict)  # of the tasks that it has compiled
    compiling: set[str] = field(default_factory=set)
    frames_per_second: dict[tuple[str, ...], float] = field(default_factory=dict)


@dataclass(eq=False)
class Batch:
    """`parts` holds the tallies that have come back, by their first frame."""

    keys: tuple[str, ...]
    snr: Snr
    count: int
    future: Future[Outcome]
    parts: dict[int, list[Tally]] = field(default_factory=dict)
    share: float = 0.0


@dataclass(eq=False)
class Piece:
    """Frames of a batch. `losses` counts the workers that have vanished with them."""

    batch: Batch
    first: int
    count: int
    losses: int = 0


class Backlog:
    """Batches are sized for the fastest worker, and slower ones each cut off a piece.

    A worker takes frames only of tasks that it has compiled, so that no batch waits for a compiler.
    """

    def __init__(self) -> None:
        self.members: set[Member] = set()
        self._tasks: dict[str, Task] = {}
        self._requests: dict[str, Future[int]] = {}
        self._pieces: list[Piece] = []
        self._holders: Counter[str] = Counter()  # members that have compiled a task, or are at it

    def request(self, task: Task, granule: Future[int]) -> None:
        self._tasks[task.key], self._requests[task.key] = task, granule

    def add(self, keys: Sequence[str], snr: Snr, first: int, count: int, to: Future[Any]) -> None:
        self._pieces.append(Piece(Batch(tuple(keys), snr, count, to), first, count))

    def take(self, member: Member, seconds: float) -> Task | Piece | None:
        """A task to compile, or about `seconds` of frames, or None if there is nothing to do."""
        useful = None
        may_compile = len(member.compiling) < member.slots
        if may_compile:
            for key in self._requests:
                if not self._holders[key]:
                    return self._compile(member, key)
        for piece in list(self._pieces):
            if piece.batch.future.cancelled():
                self._pieces.remove(piece)
                continue
            missing = [key for key in piece.batch.keys if key not in member.granules]
            if not missing:
                return self._cut(piece, member, seconds)
            if may_compile and (new := [key for key in missing if key not in member.compiling]):
                # Frames that no one else can run come before those that this member could.
                if len(piece.batch.keys) > 1 or not self._holders[new[0]]:
                    return self._compile(member, new[0])
                useful = useful or new[0]
        return self._compile(member, useful) if useful else None

    def compiled(self, member: Member, key: str, granule: int) -> None:
        member.compiling.remove(key)
        member.granules[key] = granule
        if key in self._requests:
            self._requests.pop(key).set_result(granule)

    def simulated(
        self, member: Member, piece: Piece, tallies: list[Tally], elapsed: float, share: float
    ) -> None:
        batch = piece.batch
        member.frames_per_second[batch.keys] = piece.count / max(elapsed, 1e-9)
        batch.parts[piece.first] = tallies
        batch.share += share
        if sum(part[0].frames for part in batch.parts.values()) == batch.count:
            whole = joined([batch.parts[first] for first in sorted(batch.parts)])
            at_best = batch.count / max(self._speeds(batch))
            with suppress(InvalidStateError):  # the runner may cancel it at any moment
                batch.future.set_result(Outcome(whole, at_best, batch.share))

    def put_back(self, piece: Piece) -> None:
        self._pieces.insert(0, piece)

    def forget(self, member: Member, keys: Sequence[str]) -> None:
        """The member no longer has these tasks."""
        for key in keys:
            if member.granules.pop(key, None):
                self._holders[key] -= 1

    def remove(self, member: Member) -> None:
        self.forget(member, list(member.granules))
        self._holders.subtract(member.compiling)
        self.members.discard(member)
        member.slots = 0

    def _compile(self, member: Member, key: str) -> Task:
        member.compiling.add(key)
        self._holders[key] += 1
        return self._tasks[key]

    def _speeds(self, batch: Batch) -> list[float]:
        known = (member.frames_per_second.get(batch.keys) for member in self.members)
        return [speed for speed in known if speed]

    def _cut(self, piece: Piece, member: Member, seconds: float) -> Piece:
        batch = piece.batch
        speed = member.frames_per_second.get(batch.keys) or min(self._speeds(batch), default=0)
        granule = max(member.granules[key] for key in batch.keys)
        size = math.ceil(speed * seconds / granule) * granule
        if not speed or piece.count <= 2 * size:
            self._pieces.remove(piece)
            return piece
        piece.first, piece.count = piece.first + size, piece.count - size
        return Piece(batch, piece.first - size, size, piece.losses)
