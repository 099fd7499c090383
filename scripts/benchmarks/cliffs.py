"""The speed of many codes and schedules, to show any that falls far behind."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from feclab import _link
from kernelkit import Backend
from scripts.benchmarks.limit import work
from scripts.benchmarks.timing import batch_frames, seconds
from scripts.benchmarks.workloads import WORKLOADS, Workload

# An Eb/N0 at which each rate converges in a few iterations.
_WIMAX_RATES = {"1/2": 2.5, "2/3A": 3.2, "2/3B": 3.2, "3/4A": 3.7, "3/4B": 3.7, "5/6": 4.4}
_WIFI_RATES = {"1/2": 2.5, "2/3": 3.2, "3/4": 3.7, "5/6": 4.4}
_CUTS: list[dict[str, object]] = [
    {},
    {"window": 64},
    {"window": 16},
    {"window": 32, "boundary": "acquisition", "acquisition": 32},
    {"sub_blocks": 4, "window": 64},
    {"sub_blocks": 32},
]


def ldpc_codes(*, converging: bool) -> dict[str, Workload]:
    """Unless they are `converging`, the noise is such that every frame takes all its iterations."""
    sizes = [("wimax-ldpc", n, _WIMAX_RATES) for n in range(576, 2305, 96)]
    sizes += [("wifi-ldpc", n, _WIFI_RATES) for n in (648, 1296, 1944)]
    return {
        f"{standard} {n} {rate}": replace(
            WORKLOADS["A"],
            code={"standard": standard, "n": n, "rate": rate},
            ebn0_db=ebn0_db if converging else -2,
        )
        for standard, n, rates in sizes
        for rate, ebn0_db in rates.items()
    }


def _schedules() -> Iterator[dict[str, object]]:
    for cut in _CUTS:
        yield cut
        for order in ("backward-forward", "butterfly"):
            yield cut | {"schedule": "shuffled", "window_order": order}


def turbo_schedules(workload: Workload) -> dict[str, Workload]:
    """The serial full-block decoder comes first."""
    return {
        ", ".join(f"{key} {value}" for key, value in keys.items()) or "serial": replace(
            workload, decoder=workload.decoder | keys
        )
        for keys in _schedules()
    }


def speeds(
    workloads: Mapping[str, Workload], backend: Backend, rounds: int = 5
) -> dict[str, float]:
    """Edges or trellis steps per second of the whole link, counting the iterations really run.

    The workloads take turns, and each one's best round counts.
    """
    frames = {name: batch_frames(each, backend, 0.03) for name, each in workloads.items()}
    best = dict.fromkeys(workloads, 0.0)
    for _ in range(rounds):
        for name, each in workloads.items():
            task = each.task
            simulate = partial(_link.simulate, task, each.snr, 0, frames[name], backend)
            units = simulate().counters["half_iterations"] * work(task.decoder)[1]
            best[name] = max(best[name], units / seconds(simulate))
    return best
