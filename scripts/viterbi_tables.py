"""Print the tables of docs/convolutional.md.

Usage: python -m scripts.viterbi_tables [steps] [overlaps] [speed]
"""

import sys
from collections.abc import Iterable
from typing import Any

from channels import ChannelSettings, Snr
from fec import _families
from fec._convolutional.lowering import default_step
from feclab._link import simulate_many
from feclab._task import Task
from kernelkit import select_backend
from scripts.channel_tables import print_table, stage_mbps

WIFI = {"standard": "wifi-cc", "k": 1000}
LTE = {"standard": "lte-cc", "k": 40}
WIMAX = {"standard": "wimax-cc", "k": 288}
OVERLAPS = (0, 24, 48, 96)


def task(code_keys: dict[str, Any], keys: dict[str, Any], quantization: object = "float") -> Task:
    code = _families.build_code(code_keys)
    return Task(code, ChannelSettings(), _families.lower(code, keys, quantization), seed=1)


def relative_errors(tasks: Iterable[Task], millidb: int, frames: int) -> list[str]:
    """The first task's FER, then each other's frame errors over its own, on the same noise."""
    snr, backend = Snr("ebn0", millidb), select_backend("auto")
    first, *others = (t.frame_errors for t in simulate_many(list(tasks), snr, 0, frames, backend))
    return [f"{first / frames:.1e}", *(f"{errors / first:.3f}" for errors in others)]


def steps() -> None:
    rows = []
    for bits in (2, 3, 4, 5, 6):
        step = float(default_step(bits))
        words = ({"llr_bits": bits, "llr_step": step * factor} for factor in (0.75, 1, 1.25))
        tasks = [task(WIFI, {}), *(task(WIFI, {}, word) for word in words)]
        rows.append([str(bits), f"{step:g}", *relative_errors(tasks, 3500, 100_000)[1:]])
    print_table(["`llr_bits`", "Default step", "At 3/4 of it", "At it", "At 5/4 of it"], rows)


def overlaps() -> None:
    rows = []
    for keys, millidb, frames in (
        (LTE, 2000, 200_000),
        (LTE | {"n": 72}, 3000, 200_000),
        (WIMAX | {"k": 48}, 2500, 200_000),
        (WIMAX | {"rate": "3/4"}, 4000, 100_000),
    ):
        tasks = [task(keys, {}), *(task(keys, {"overlap": overlap}) for overlap in OVERLAPS)]
        name = tasks[0].code.name.replace(" convolutional", "")
        rows.append([name, f"{millidb / 1000} dB", *relative_errors(tasks, millidb, frames)])
    print_table(["Code", "Eb/N0", "Exact FER", *(f"Overlap {o}" for o in OVERLAPS)], rows)


def speed() -> None:
    four, six = {"llr_bits": 4}, {"llr_bits": 6}
    links = [
        task(WIFI, {}),
        task(WIFI, {}, six),
        task(WIFI, {}, four),
        task(WIFI, {}, four | {"normalization": "subtract", "metric_bits": 6}),
        task(WIFI, {"traceback": 35}, six),
        task(WIFI, {"traceback": 48, "traceback_block": 48}, six),
        task(WIMAX, {}, six),
        task(WIMAX, {"tail_biting": "wrap-around"}, six),
        task(LTE, {}),
    ]
    rows = []
    for link in links:
        encoder, decoder = (
            stage_mbps(link, 3000, r, link.code.k) for r in (link.code, link.decoder)
        )
        name, summary = link.code.name.replace(" convolutional", ""), link.decoder.summary
        summary = summary.removeprefix("viterbi, ").split(", llr_step")[0]
        rows.append([name, summary, f"{encoder:,.0f}", f"{decoder:,.0f}"])
    print_table(["Code", "Decoder", "Encoder, Mb/s", "Decoder, Mb/s"], rows)


if __name__ == "__main__":
    for table in (steps, overlaps, speed):
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            table()
