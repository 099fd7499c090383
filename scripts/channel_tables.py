"""Print the tables of docs/channels.md.

Usage: python -m scripts.channel_tables [uncoded] [speed]
"""

import sys
import time
from collections.abc import Sequence
from typing import Any

from channels import ChannelSettings, Snr, uncoded_ber
from channels.constellations import CONSTELLATIONS
from fec import _families
from feclab._link import simulate, stages
from feclab._task import Task
from kernelkit import select_backend
from kernelkit.kernel import Recipe

_TIMED_BITS = 4_000_000


def print_table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print("\n".join(f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *rows)))
    print(flush=True)


def stage_mbps(task: Task, millidb: int, recipe: Recipe, bits: int) -> float:
    """The best of nine runs of one kernel on a tile of real frames, in CPU time."""
    backend, frames = select_backend("cpu"), _TIMED_BITS // bits
    link, tile = stages(task, Snr("ebn0", millidb), 0, frames, backend)
    backend.run(link, tile, tile)
    own, seconds = [stage for stage in link if stage.recipe == recipe], []
    for _ in range(9):
        start = time.thread_time()
        backend.run(own, frames, tile)
        seconds.append(time.thread_time() - start)
    return frames * bits / min(seconds) / 1e6


def _uncoded(modulation: str, **keys: Any) -> Task:
    code = _families.build_code({"standard": "uncoded", "k": 2304})
    channel = ChannelSettings.model_validate({"modulation": modulation, **keys})
    return Task(code, channel, _families.lower(code, {}, "float"), seed=1)


def uncoded() -> None:
    rows, frames = [], 40_000
    for modulation in CONSTELLATIONS:
        rows.append([modulation])
        for model, ebn0_db in (("awgn", 6), ("rayleigh", 20)):
            expected = float(uncoded_ber(_uncoded(modulation, model=model).channel, ebn0_db))
            rows[-1].append(f"{expected:.3e}")
            for demapper in ("max-log", "exact"):
                task = _uncoded(modulation, model=model, demapper=demapper)
                tally = simulate(
                    task, Snr("ebn0", 1000 * ebn0_db), 0, frames, select_backend("auto")
                )
                rows[-1].append(f"{tally.bit_errors / (frames * task.code.n) / expected:.3f}")
    ratios = ["max-log", "exact"]
    print_table(["Modulation", "AWGN, 6 dB", *ratios, "Rayleigh, 20 dB", *ratios], rows)


def speed() -> None:
    columns: dict[str, dict[str, str]] = {
        "AWGN": {},
        "Rayleigh": {"model": "rayleigh"},
        "Rayleigh, exact": {"model": "rayleigh", "demapper": "exact"},
        "Rayleigh, row-column": {"model": "rayleigh", "interleaver": "row-column"},
        "Rayleigh, random": {"model": "rayleigh", "interleaver": "random"},
    }
    rows = []
    for modulation in CONSTELLATIONS:
        tasks = (_uncoded(modulation, **keys) for keys in columns.values())
        rows.append([modulation, *(f"{stage_mbps(t, 0, t.medium, t.code.n):,.0f}" for t in tasks)])
    print_table(["Modulation", *columns], rows)


if __name__ == "__main__":
    for table in (uncoded, speed):
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            table()
