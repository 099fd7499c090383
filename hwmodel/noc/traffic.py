"""What the nodes compute and send, and what the network made of it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hwmodel.noc.network import Ints


@dataclass(frozen=True, eq=False)
class Traffic:
    """Jobs that send messages. Times are in slots, the cycles of a node's own clock.

    A node that is free starts the first of its jobs for which every message has come.
    """

    job_node: Ints
    job_slots: Ints  # until the node can start another
    job: Ints  # for each message, ascending: the job that sends it
    offset: Ints  # slots after that job's start; a node sends one message a slot, in order
    destination: Ints
    wakes: Ints  # the job that waits for it, or -1

    @property
    def messages(self) -> int:
        return len(self.job)

    @property
    def source(self) -> Ints:
        return self.job_node[self.job]

    @property
    def remote(self) -> int:
        """Messages for another node."""
        return int(np.count_nonzero(self.source != self.destination))

    def only(self, sent: NDArray[np.bool_]) -> "Traffic":
        """The jobs take as long as before, but neither send nor wait for the other messages."""
        kept = {name: getattr(self, name)[sent] for name in ("job", "offset", "destination")}
        return replace(self, **kept, wakes=self.wakes[sent])


@dataclass(frozen=True, eq=False)
class Delivery:
    """Times are in cycles of the network's clock, from the start of the first job."""

    cycles: int  # until every job has ended and every message has arrived
    sent: Ints  # for each message
    arrived: Ints
    receiver: Ints
    hops: Ints
    load: Ints  # messages through each channel
    depth: Ints  # the most that each channel's FIFO held
    busy: Ints  # cycles in which each router moved a message
    start: Ints  # of each job

    @property
    def latency(self) -> Ints:
        return self.arrived - self.sent


def interleaved(
    target: NDArray[np.integer], nodes: int, slots_per_step: int = 1, messages_per_step: int = 1
) -> Traffic:
    """Half a turbo iteration, in which trellis step i has values for step `target[i]`.

    The nodes own consecutive steps, cut as the decoder cuts its sub-blocks.

    >>> interleaved(np.array([3, 0, 4, 2, 1]), 2).destination.tolist()
    [1, 0, 1, 0, 0]
    """
    steps = np.arange(len(target))
    owner = (steps * min(nodes, len(steps)) // len(steps)).astype(np.int32)
    place = steps - np.searchsorted(owner, owner)
    step, part = np.divmod(np.arange(len(steps) * messages_per_step), messages_per_step)
    return Traffic(
        job_node=np.arange(nodes, dtype=np.int32),
        job_slots=(np.bincount(owner, minlength=nodes) * slots_per_step).astype(np.int32),
        job=owner[step],
        offset=(place[step] * slots_per_step + part).astype(np.int32),
        destination=owner[target[step]],
        wakes=np.full(len(step), -1, np.int32),
    )
