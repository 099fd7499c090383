"""The figures of Murugappa's thesis (2012) and DATE paper (2011), computed by the hardware model.

asip_figures.csv lists them, with the values as printed and, for a slip, as corrected. Nothing here
reads those values. An area or a clock among a row's parameters is used only for other authors'
designs, and a cycle count only where the thesis derives a throughput from its measured cycles.
"""

import csv
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from importlib.resources import files
from pathlib import Path
from typing import Any

from channels import ChannelSettings, Snr
from fec._families import build_code
from fec._ldpc.graph import Block, Layer
from fec._ldpc.standards import WIMAX_SIZES
from hwmodel import area, catalogue
from hwmodel.asip.addresses import generators
from hwmodel.asip.layered import equation_cycles
from hwmodel.asip.shifter import Split
from hwmodel.cost import Cost, throughput_mbps
from hwmodel.formula import Names

Row = Mapping[str, str]

_DVB_S2_Z = 360
_RATES = {
    "wimax": ("1/2", "2/3A", "2/3B", "3/4A", "3/4B", "5/6"),
    "wifi": ("1/2", "2/3", "3/4", "5/6"),
}
_DEPTHS = {
    "input_bank_depth": "input",
    "systematic_bank_depth": "systematic",
    "boundary_state_depth": "boundary",
    "channel_bank_depth": "channel",
    "extrinsic_bank_depth": "extrinsic",
}


def rows() -> list[dict[str, str]]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def holds(row: Row, value: float) -> bool:
    """A printed figure may be cut off, so it holds within a unit of its last digit, or 1%."""
    if row["status"] == "erratum":
        return math.isclose(value, float(row["corrected"]), rel_tol=0.005)
    printed, unit = float(row["published"]), 10.0 ** -len(row["published"].partition(".")[2])
    if row["tolerance_pct"]:
        return abs(value - printed) <= printed * float(row["tolerance_pct"]) / 100
    if row["unit"] in ("count", "index", "words", "bits", "cycles"):
        return value == printed
    return abs(value - printed) <= max(unit, printed / 100)


def dvb_s2_tables() -> list[dict[str, Any]]:
    text = (files("fec._ldpc") / "tables" / "dvbs2.json").read_text(encoding="utf-8")
    return list(json.loads(text)["codes"])


def dvb_s2_layers(table: Mapping[str, Any], *, parity: bool = True) -> list[Layer]:
    """Check x is row x // q of layer x % q. A layer may hold one column twice."""
    columns = len(table["addresses"])
    q = table["n"] // _DVB_S2_Z - columns
    layers: list[list[Block]] = [[] for _ in range(q)]
    for column, addresses in enumerate(table["addresses"]):
        for address in addresses:
            layers[address % q].append((column, -(address // q) % _DVB_S2_Z))
    for index, layer in enumerate(layers if parity else ()):
        layer += [(columns + (index - 1) % q, 0 if index else _DVB_S2_Z - 1), (columns + index, 0)]
    return [tuple(layer) for layer in layers]


def compute(row: Row) -> float | None:
    """None for a synthesis figure of another author's design."""
    keys = dict(pair.split("=", 1) for pair in row["parameters"].split(";"))
    name, quantity = row["architecture"].lower(), row["quantity"]
    if name == "cited":
        return _cited(quantity, keys)
    if name == "codes":
        return _of_codes(quantity, keys)
    if "sequence" in keys:
        return _of_generator(quantity, keys)
    if row["status"] == "synthesis":
        return _synthesized(name, quantity, keys) / (1e6 if row["unit"] == "mm2" else 1)
    if keys.get("standard") == "dvbs2":
        return _of_dvb_s2(quantity, keys)
    if quantity in _DEPTHS:
        return _depth(_plan(name, keys).cost().banks, quantity)
    value = _FIGURES[quantity](name, keys)
    return value * 1e6 if row["unit"] == "um2" else value


def _ldpc(standard: str, n: int, rate: str) -> Any:
    return build_code({"standard": f"{standard}-ldpc", "n": n, "rate": rate})


def _plan(name: str, keys: Row, family: str = "") -> Any:
    """On the row's code, or on a long one of the family that the row is about."""
    section = {key: keys[key] for key in ("asips", "cores") if key in keys}
    section |= {"clock_mhz": keys["f_mhz"]} if "f_mhz" in keys else {}
    design: Any = catalogue.architecture({"architecture": name, **section})
    if "rate" in keys or family == "ldpc" or name == "ldecasip":
        size = 24 * int(keys.get("z", 96))
        code = _ldpc(keys.get("standard", "wimax"), size, keys.get("rate", "1/2"))
    elif "k" in keys:
        code = build_code({"standard": "lte-turbo", "k": keys["k"]})
    else:
        code = build_code({"standard": "wimax-turbo", "k": 960})
    decoder = {"iterations": keys["iterations"]} if "iterations" in keys else {}
    return catalogue.plan(design, code, {"decoder": decoder})


def _cost(name: str, keys: Row) -> Cost:
    cost: Cost = _plan(name, keys).cost()
    return replace(cost, peak_cycles=float(keys.get("cycles_per_iteration", cost.peak_cycles)))


def _area(name: str, keys: Row) -> float:
    return float(_cost(name, keys).columns()["area_mm2"] or 0)


def _depth(banks: Any, quantity: str) -> int:
    return int(next(bank.depth for bank in banks if bank.name == _DEPTHS[quantity]))


def _time_steps(name: str, keys: Row) -> float:
    asips, mode = int(keys["asips"]), _plan(name, {}).chip.ldpc
    ring = mode.ring(asips, int(keys["z"]), mode.banks * asips, 1)
    return float(ring.layer_cycles / ring.step_cycles)


def _switch(name: str, keys: Row) -> float:
    column = "switch_cycles" if keys["from"] == keys["to"] else "family_switch_cycles"
    return float(_plan(name, keys, keys["to"]).cost().extra[column])


def _longest_ldpc(name: str, keys: Row) -> float:
    names = _plan(name, keys).names
    return float(names["ldpc.max_z"] * names["ldpc.max_block_columns"])


def _synthesized(name: str, quantity: str, keys: Row) -> float:
    """In um2: an input, read back from the architecture file."""
    design: Any = catalogue.architecture({"architecture": name})
    cores = {"4": "four cores"}.get(keys.get("system_cores", ""), next(iter(design.synthesis)))
    known = design.synthesis[cores]
    part = {"logic": "logic", "memory": "memory", "noc": "network"}[quantity.split("_")[0]]
    total = Names({}).number(getattr(known, f"{part}_um2"), "")
    for_one = keys.get("cores") == "1" or quantity.endswith("per_asip")
    return float(
        total / known.design.get("asips", known.design.get("cores", 1)) if for_one else total
    )


_FIGURES: dict[str, Callable[[str, Row], float]] = {
    "throughput": lambda name, keys: _cost(name, keys).peak_mbps,
    "architecture_efficiency": lambda name, keys: float(
        _cost(name, keys).columns()["architecture_efficiency"] or 0
    ),
    "cycles_per_iteration": lambda name, keys: _cost(name, keys).cycles_per_iteration,
    "total_area": _area,
    "area_per_core": lambda name, keys: _area(name, {}) / _plan(name, {}).chip.cores,
    "area_ratio": lambda name, keys: _area(name, {"cores": "4"}) / _area(name, {"cores": "2"}),
    "noc_area": lambda name, keys: _synthesized(name, "noc_area", keys) / 1e6,
    "time_steps_per_layer": _time_steps,
    "max_turbo_frame": lambda name, keys: _plan(name, keys).names["turbo.max_frame_bits"],
    "max_ldpc_frame": _longest_ldpc,
    "ldpc_input_words_per_bank": lambda name, keys: _plan(name, keys, "ldpc").column_words,
    "ring_width": lambda name, keys: _plan(name, keys, "ldpc").cost().extra["ring_bits"],
    "ldpc_gain_over_v1": lambda name, keys: (
        100 * (_cost(name, keys).peak_mbps / _cost("decasip-v1", keys).peak_mbps - 1)
    ),
    "reconfiguration_time": _switch,
}


def _of_codes(quantity: str, keys: Row) -> float:
    if quantity == "codeword_length":
        return float(min(table["n"] for table in dvb_s2_tables()))
    if quantity == "noise_port_value":
        snr = Snr("ebn0", round(1000 * float(keys["ebn0_db"])))
        esn0_db = snr.esn0_db(Fraction(keys["rate"]), ChannelSettings())
        return math.floor(2**16 * math.sqrt(0.5 / 10 ** (esn0_db / 10)))
    standard = keys["standard"]
    sizes = WIMAX_SIZES if standard == "wimax" else (648, 1296, 1944)
    graphs = [_ldpc(standard, n, rate).graph for n in sizes for rate in _RATES[standard]]
    return float((min if quantity == "edges_min" else max)(len(g.blocks) * g.z for g in graphs))


def _of_generator(quantity: str, keys: Row) -> int:
    bits = int(keys.get("k") or 2 * int(keys["couples"]))
    code: Any = build_code({"standard": f"{keys['standard']}-turbo", "k": bits})
    generator = generators(code)[keys["sequence"] == "inverse"]
    values = generator.seeds if quantity.startswith("seed") else generator.steps
    return values[int(quantity[4:] or 0)]


def _of_dvb_s2(quantity: str, keys: Row) -> float:
    plan = _plan("ldecasip", {})
    chip = plan.chip.build_for(_DVB_S2_Z)
    layers = {
        table["rate"]: dvb_s2_layers(table, parity=keys.get("blocks") != "information")
        for table in dvb_s2_tables()
        if table["n"] == chip.ldpc.max_block_columns * _DVB_S2_Z
    }
    if quantity in _DEPTHS:
        most = max(sum(map(len, code)) for code in layers.values())
        return _depth(chip.banks(chip.names(plan.decoder) | {"ldpc.max_blocks": most}), quantity)
    code = layers[keys["rate"]]
    cycles = equation_cycles(code, Split.of(_DVB_S2_Z, chip.lanes, wide_words=False), chip.drain)
    k = (chip.ldpc.max_block_columns - len(code)) * _DVB_S2_Z
    frame = int(chip.ldpc.decoder["iterations"]) * cycles
    return throughput_mbps(k, float(chip.clock_mhz), frame) if quantity == "throughput" else cycles


def _cited(quantity: str, keys: Row) -> float | None:
    number = {key: float(value) for key, value in keys.items() if key != "code"}
    if quantity == "extra_area":
        return 100 * (number["area_mm2"] / _area("udec", {}) - 1)
    if quantity.startswith("normalized_area"):
        to_nm, laid_out = int(quantity[-4:-2]), bool(number.get("post_layout"))
        return area.normalized_area(
            number["area_mm2"], number["tech_nm"], to_nm, post_layout=laid_out
        )
    if "iterations" not in number:
        return None
    inputs = ("throughput_mbps", "iterations", "f_mhz", "area_mm2")
    return area.efficiency(*(number[key] for key in inputs))
