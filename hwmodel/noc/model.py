"""The network's rules in plain Python: the specification of the compiled simulator."""

import itertools
import math
from collections import Counter, defaultdict, deque
from fractions import Fraction

import numpy as np

from hwmodel.noc.network import HOP_CYCLES, Network
from hwmodel.noc.routing import Routing
from hwmodel.noc.traffic import Delivery, Traffic


def simulate(
    network: Network, routing: Routing, traffic: Traffic, injection_rate: Fraction = Fraction(1)
) -> Delivery:
    sent, arrived, receiver, hops, deflected = np.zeros((5, traffic.messages), np.int32)
    load, depth = np.zeros((2, network.channels), np.int32)
    busy = np.zeros(network.routers, np.int32)
    start = np.zeros(len(traffic.job_node), np.int32)
    table_of = routing.tables_for(traffic.messages)
    fifos: list[deque[int]] = [deque() for _ in range(network.channels)]
    on_wire: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by cycle: (channel, message)
    missing = Counter(traffic.wakes.tolist())
    jobs = [np.flatnonzero(traffic.job_node == node).tolist() for node in range(network.nodes)]
    free_slot, send_slot = [0] * network.nodes, [0] * network.nodes

    def cycle_of(slot: int) -> int:
        return math.ceil(slot / injection_rate)

    def send(channel: int, message: int, arrival: int) -> None:
        on_wire[arrival].append((channel, message))
        load[channel] += 1

    def arrive(cycle: int) -> None:
        for channel, message in on_wire.pop(cycle, []):
            fifos[channel].append(message)
            depth[channel] = max(depth[channel], len(fifos[channel]))
            if channel >= network.way_out(0):
                arrived[message], receiver[message] = cycle, channel - network.way_out(0)
                missing[traffic.wakes[fifos[channel].pop()]] -= 1

    def start_job(node: int, slot: int) -> None:
        ready = [job for job in jobs[node] if not missing[job]]
        if slot < free_slot[node] or not ready:
            return
        jobs[node].remove(ready[0])
        start[ready[0]] = cycle_of(slot)
        free_slot[node] = slot + int(traffic.job_slots[ready[0]])
        for message in np.flatnonzero(traffic.job == ready[0]).tolist():
            send_slot[node] = max(send_slot[node], slot + int(traffic.offset[message]))
            sent[message] = cycle_of(send_slot[node])
            send(network.way_in(node), message, int(sent[message]))
            send_slot[node] += 1

    def serve(router: int, cycle: int, lengths: list[int]) -> None:
        inputs = network.inputs[router]
        if routing.longest_first:
            inputs = sorted(inputs, key=lambda channel: -lengths[channel])
        else:
            inputs = inputs[cycle % len(inputs) :] + inputs[: cycle % len(inputs)]
        taken: set[int] = set()
        for fifo in (fifos[channel] for channel in inputs if fifos[channel]):
            message = fifo[0]
            wanted = routing.table[table_of[message], router, traffic.destination[message]]
            free = [channel for channel in wanted.tolist() if channel not in {-1, *taken}]
            if not free and deflected[message] < routing.deflections:
                free = [link for link in network.outputs[router] if link not in taken]
                deflected[message] += bool(free)
            if free:
                output = min(free, key=lambda channel: (lengths[channel], load[channel]))
                taken.add(output)
                hops[message] += output < len(network.links)
                send(output, fifo.popleft(), cycle + HOP_CYCLES)
        busy[router] += bool(taken)

    slot = 0
    for cycle in itertools.count():
        if not (any(jobs) or on_wire or any(fifos)):
            break
        arrive(cycle)
        if cycle == cycle_of(slot):
            for node in range(network.nodes):
                start_job(node, slot)
            slot += 1
            arrive(cycle)  # a message can leave in the cycle in which it is made
        lengths = [len(fifo) for fifo in fifos]
        for router in range(network.routers):
            serve(router, cycle, lengths)
    cycles = max(int(arrived.max(initial=0)), cycle_of(max(free_slot)))
    return Delivery(cycles, sent, arrived, receiver, hops, load, depth, busy, start)
