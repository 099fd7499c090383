"""The workers of a Dask cluster, as they come and go.

The client picks the worker for each Dask task itself. Dask knows neither which worker has compiled
what nor how fast each is, and would lose a scattered task with the last worker that holds it.
"""

import asyncio
import pickle
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from typing import Any
from uuid import uuid4

from distributed import KilledWorker
from distributed.comm.core import CommClosedError

import feclab
from channels import Snr
from feclab._cluster import remote
from feclab._cluster.backlog import Backlog, Member, Piece
from feclab._runner.workers import Outcome, SharedClock
from feclab._task import Task
from kernelkit import BackendError

WATCH_SECONDS = 0.5
# A thread's next piece is already on its worker while the last one's result travels.
PIECES_PER_SLOT = 2
# Dask spends milliseconds on each task. Batches are long enough to hide that, and on a large
# cluster longer still, so that the scheduler and the client see no more pieces than they can take.
PIECES_PER_SECOND = 50
SHORTEST_BATCH_SECONDS = 0.5
LONGEST_BATCH_SECONDS = 10.0
MOST_LOSSES = 10


class ClusterWorkers:
    """The runner's thread calls the public methods. All else runs on the client's event loop."""

    name = "dask"

    def __init__(self, client: Any, backend: str) -> None:
        self._client, self._loop = client, client.loop.asyncio_loop
        self._terms = (feclab.__version__, backend)
        self.description = self._address = client.scheduler.address
        self.threads = sum(client.nthreads().values())
        self.slots = 1
        self._backlog, self._clock = Backlog(), SharedClock()
        self._prepared: dict[str, Future[int]] = {}
        self._parcels: dict[str, bytes] = {}
        self._serving: dict[str, asyncio.Task[None]] = {}
        self._idle: deque[asyncio.Future[None]] = deque()
        self._news: deque[str] = deque()
        self._failure: str | None = None
        self._any_counts = False
        self._watching = asyncio.run_coroutine_threadsafe(self._watch(), self._loop)

    @property
    def batch_seconds(self) -> float:
        needed = self.slots / PIECES_PER_SECOND
        return min(max(needed, SHORTEST_BATCH_SECONDS), LONGEST_BATCH_SECONDS)

    def prepare(self, task: Task) -> Future[int]:
        if task.key not in self._prepared:
            self._prepared[task.key], self._parcels[task.key] = Future(), remote.packed(task)
            self._tell(self._backlog.request, task, self._prepared[task.key])
        return self._prepared[task.key]

    def simulate(self, tasks: Sequence[Task], snr: Snr, first: int, count: int) -> Future[Outcome]:
        outcome: Future[Outcome] = Future()
        self._tell(self._backlog.add, [task.key for task in tasks], snr, first, count, outcome)
        return outcome

    def news(self) -> list[str]:
        if self._client.status != "running" or self._watching.done():
            raise BackendError(
                f"the Dask scheduler at {self._address} is gone. The counts so far are saved, and"
                " the same command resumes."
            )
        if self._failure:
            raise BackendError(self._failure)
        return [self._news.popleft() for _ in range(len(self._news))]

    def close(self) -> None:
        with suppress(RuntimeError):  # the loop may have closed with the client
            self._watching.cancel()

    def _tell(self, change: Callable[..., None], *arguments: Any) -> None:
        def apply() -> None:
            change(*arguments)
            self._wake()

        with suppress(RuntimeError):  # `news` reports a loop that has closed
            self._loop.call_soon_threadsafe(apply)

    def _wake(self) -> None:
        """Let the idle feeders look for work."""
        while self._idle:
            if not (sleeper := self._idle.popleft()).done():
                sleeper.set_result(None)

    async def _watch(self) -> None:
        had_workers = True
        try:
            while True:
                present = await self._client.nthreads()
                for address in self._serving.keys() - present.keys():
                    self._serving.pop(address).cancel()
                for address in present.keys() - self._serving.keys():
                    newcomer = self._serve(Member(address), present[address])
                    self._serving[address] = asyncio.create_task(newcomer)
                has_workers = any(not serving.done() for serving in self._serving.values())
                if had_workers and not has_workers:
                    self._news.append(f"{self._address} has no workers; waiting for one to join")
                had_workers = has_workers
                await asyncio.sleep(WATCH_SECONDS)
        finally:
            for serving in self._serving.values():
                serving.cancel()

    async def _serve(self, member: Member, threads: int) -> None:
        """Keep one worker busy until it leaves, which cancels this, or fails."""
        feeders = []
        try:
            member.slots = await self._call(member, remote.greet, threads)
            self._backlog.members.add(member)
            self._count_slots()
            for _ in range(PIECES_PER_SLOT * member.slots):
                feeders.append(asyncio.create_task(self._feed(member)))
            await asyncio.gather(*feeders)
        except (KilledWorker, CancelledError, CommClosedError):
            # Dask has dropped the call. If the worker is still there, it is greeted afresh.
            self._serving.pop(member.address, None)
        except Exception as error:
            self._leave_out(member, error)
        finally:
            for feeder in feeders:
                feeder.cancel()
            self._backlog.remove(member)
            self._count_slots()
            self._wake()

    def _count_slots(self) -> None:
        self.slots = max(sum(member.slots for member in self._backlog.members), 1)

    def _leave_out(self, member: Member, error: Exception) -> None:
        """The last worker's failure ends the run. One that only turns up unfit does not, later."""
        reason = str(error) if isinstance(error, BackendError) else repr(error)
        if isinstance(error, ImportError):
            reason = f"{error}; install the same feclab everywhere"
        problem = f"the worker at {member.address} cannot be used: {reason}"
        alone = sum(not serving.done() for serving in self._serving.values()) <= 1
        if alone and (member.frames_per_second or not self._any_counts):
            self._failure = problem
        else:
            self._news.append(problem)

    async def _feed(self, member: Member) -> None:
        while True:
            work = self._backlog.take(member, self.batch_seconds)
            if work is None:
                self._idle.append(sleeper := self._loop.create_future())
                await sleeper
            elif isinstance(work, Piece):
                await self._run(member, work)
            else:
                parcel = self._parcels[work.key]
                granule = await self._call(member, remote.prepare, work.key, parcel)
                self._backlog.compiled(member, work.key, granule)
                self._wake()

    async def _run(self, member: Member, piece: Piece) -> None:
        batch, answer = piece.batch, None
        start = self._clock.read(joining=1)[1]
        try:
            frames = (batch.snr, piece.first, piece.count)
            answer = await self._call(member, remote.simulate, batch.keys, *frames)
        finally:
            share = self._clock.read(joining=-1)[1] - start
            if answer is None:
                self._put_back(member, piece)
        if answer is not None:
            self._any_counts = True
            tallies, elapsed = answer
            self._backlog.simulated(member, piece, tallies, elapsed, share)

    def _put_back(self, member: Member, piece: Piece) -> None:
        piece.losses += 1
        if piece.losses >= MOST_LOSSES:
            self._failure = (
                f"{piece.losses} workers in turn were lost with the same frames, the last at"
                f" {member.address}; see their logs, and their memory limit"
            )
        self._backlog.forget(member, piece.batch.keys)
        self._backlog.put_back(piece)
        self._wake()

    async def _call(self, member: Member, function: Callable[..., Any], *arguments: Any) -> Any:
        future = self._client.submit(
            pickle.loads,
            remote.call(function, *self._terms, *arguments),
            key=f"feclab_{function.__name__}-{uuid4().hex}",
            workers=[member.address],
        )
        # The client fetches several results at once, and cancelling one would cancel all. So a
        # call that is given up runs out by itself, and its error is dropped.
        answer = asyncio.ensure_future(future)
        answer.add_done_callback(lambda done: done.cancelled() or done.exception())
        try:
            return await asyncio.shield(answer)
        finally:
            future.release()
