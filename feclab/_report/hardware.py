"""The hardware table, and the throughput that early stopping gives."""

from collections.abc import Sequence
from functools import partial

from feclab._hardware import columns
from feclab._output import throughput
from feclab._output.points import MeasuredCurve
from feclab._report.blocks import Block, Table, picture

_SHOWN = {
    "clock_mhz": ("MHz", "g"),
    "cycles_per_frame": ("cycles a frame", ",.0f"),
    "throughput_mbps": ("Mb/s", ",.1f"),
    "peak_mbps": ("peak Mb/s", ",.1f"),
    "memory_bits": ("memory (bits)", ","),
    "area_mm2": ("area (mm²)", ".3f"),
    "area_kind": ("area is", ""),
    "architecture_efficiency": ("efficiency", ".2f"),
}


def hardware(curves: Sequence[MeasuredCurve]) -> list[Block]:
    rows = []
    for record in (curve.record for curve in curves):
        if record.hardware:
            known = columns(record)
            cells = (
                "" if known[k] is None else format(known[k], f) for k, (_, f) in _SHOWN.items()
            )
            rows.append([record.name, record.hardware["architecture"], *cells])
    if not rows:
        return []
    blocks: list[Block] = [
        Table(["curve", "architecture", *(title for title, _ in _SHOWN.values())], rows, 2),
        "The modelled hardware at the iteration limit. Efficiency is in bits per cycle, iteration"
        " and mm² at 65 nm, from the peak throughput.",
    ]
    if any(curve.hardware for curve in curves):
        blocks.append([picture(partial(throughput.draw, curves), "Throughput against SNR")])
    return blocks
