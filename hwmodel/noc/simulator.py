"""The compiled simulator. Network and traffic are run-time data, so it compiles once."""

import ctypes
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from hwmodel.noc.network import HOP_CYCLES, Ints, Network
from hwmodel.noc.routing import Routing
from hwmodel.noc.traffic import Delivery, Traffic
from kernelkit.cpu import compiler
from kernelkit.source import definitions, join_headers

STUCK = "some jobs of this traffic wait for each other"


def simulate(
    network: Network,
    routing: Routing,
    traffic: Traffic,
    injection_rate: Fraction = Fraction(1),
    hop_cycles: int = HOP_CYCLES,
) -> Delivery:
    """Run until the last message has arrived. A node has `injection_rate` slots a cycle."""
    _check(network, traffic, injection_rate)
    jobs, messages, nodes = len(traffic.job_node), traffic.messages, network.nodes

    def zeros(count: int, size: int) -> list[Ints]:
        return [np.zeros(size, np.int32) for _ in range(count)]

    results = [*zeros(4, messages), *zeros(2, network.channels), *zeros(1, network.routers)]
    results += zeros(1, jobs)
    # In the order of noc::Run.
    numbers = (
        *(network.routers, len(network.links), nodes, jobs, messages, routing.table.shape[-1]),
        *(routing.longest_first, routing.deflections, hop_cycles),
        *injection_rate.as_integer_ratio(),
    )
    arrays: list[ArrayLike] = [
        *_joined(network.inputs),
        *_joined(network.outputs),
        routing.table,
        traffic.job_node,
        traffic.job_slots,
        _starts(np.bincount(traffic.job, minlength=jobs)),
        _starts(np.bincount(traffic.job_node, minlength=nodes)),
        traffic.offset,
        traffic.destination,
        traffic.wakes,
        routing.tables_for(messages),
        np.bincount(traffic.wakes[traffic.wakes >= 0], minlength=jobs),
        *results,
        *zeros(3, messages),
        *zeros(7, network.channels),
        *zeros(1, jobs),
        *zeros(3, nodes),
    ]
    held = [np.ascontiguousarray(array, np.int32) for array in arrays]
    run = np.array([*numbers, *(array.ctypes.data for array in held)], np.uint64)
    cycles = _library().simulate(run.ctypes.data)
    if cycles < 0:
        raise ValueError(STUCK)
    return Delivery(cycles, *results)


def _check(network: Network, traffic: Traffic, injection_rate: Fraction) -> None:
    """Native code trusts these."""
    jobs = len(traffic.job_node)
    for name, low, high in (
        ("job_node", 0, network.nodes),
        ("destination", 0, network.nodes),
        ("job", 0, jobs),
        ("wakes", -1, jobs),
    ):
        values = getattr(traffic, name)
        if np.any((values < low) | (values >= high)):
            raise ValueError(f"the traffic's {name} should lie in {low}..{high - 1}")
    if not 0 < injection_rate <= 1 or injection_rate.denominator >= 1 << 31:
        raise ValueError(f"the injection rate {injection_rate} should be a simple ratio up to 1")


def _starts(sizes: ArrayLike) -> Ints:
    return np.append(0, np.cumsum(sizes)).astype(np.int32)


def _joined(lists: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    items = [item for items in lists for item in items]
    return _starts([len(items) for items in lists]), np.array(items, np.int32)


@cache
def _library() -> ctypes.CDLL:
    text = definitions({"kVectorBytes": 16}) + '\n#include "hwmodel/noc/simulator.hpp"\n'
    library = ctypes.CDLL(str(compiler.build(join_headers(text, "cpu"), ())))
    library.simulate.argtypes, library.simulate.restype = [ctypes.c_void_p], ctypes.c_int64
    return library
