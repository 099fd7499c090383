"""The published figures, each computed by the model from its row's parameters."""

import csv
import json
import math
import statistics
from dataclasses import replace
from fractions import Fraction

import pytest

import feclab
from fec import _families
from hwmodel import catalogue
from hwmodel.area import normalized_area
from hwmodel.cost import throughput_mbps
from hwmodel.memory import row_message_bits, total_bits
from hwmodel.noc import ldpc_work, metrics, reconfiguration
from tests.hwmodel.noc.designs import COUPLES, HSDPA, LTE, WIMAX, columns, plan


def read(path):
    with path.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def test_martinas_throughput_tables(shared):
    errors = []
    for cell in read(shared("papers/noc-throughput.csv")):
        keys = ("topology", "degree", "nodes", "injection_rate", "routing", "node_type")
        hardware = {key: cell[key] for key in keys}
        if cell["table"] == "4":
            hardware |= {"interleaver": "circular-shift", "interleaver_size": cell["n"]}
            hardware["siso_latency"] = 48
        computed = plan("noc-turbo", HSDPA, **hardware).cost().throughput_mbps
        errors.append(100 * abs(computed / float(cell["throughput_mbps"]) - 1))
        assert errors[-1] <= float(cell["tolerance_pct"]), cell
    assert len(errors) > 200
    assert statistics.median(errors) < 2


def ldpc_code(given):
    rate, z = given["rate"], int(given["z"])
    return {"standard": f"{given['standard']}-ldpc", "n": 24 * z, "rate": rate}


class Figures:
    """One method for each `quantity`. `p` holds the row's parameters as numbers."""

    def __init__(self, row, shared, folder):
        self.row, self.shared, self.folder = row, shared, folder
        self.given = dict(pair.split("=") for pair in row["parameters"].split(";"))
        self.p = {k: float(v) for k, v in self.given.items() if v.replace(".", "").isdigit()}

    def __getattr__(self, name):
        return int(self.p[name])

    def throughput(self):
        given, p, architecture = self.given, self.p, self.row["architecture"]
        if architecture == "NoC-LDPC":
            cost = plan("noc-ldpc", ldpc_code(given), shape=given["mesh"]).cost()
            return replace(cost, cycles_per_iteration=p["cycles_per_iteration"]).throughput_mbps
        keys = {"decoder": {"iterations": self.iterations}}
        keys["clock_mhz"] = p.get("f_mhz") or p["f_core_mhz"]
        if "network" in given:
            keys |= {"topology": given["network"], "ports": self.ports}
            return columns("noc-turbo", HSDPA, injection_rate=p["injection_rate"], **keys)[PEAK]
        keys["nodes"] = self.nodes
        if architecture == "NoC-turbo":
            code = LTE | {"k": self.n}
            return columns("noc-turbo", code, siso_latency=self.l_siso, **keys)[PEAK]
        if "code" in given:
            return columns("noc-multimode", {"dbtc": COUPLES, "sbtc": LTE}[given["code"]], **keys)[
                PEAK
            ]
        if "z" in given:
            return columns("noc-multimode", ldpc_code(given), mapping="random", **keys)[PEAK]
        k, edges = SIZES[given["standard"], given["rate"]]
        assert f"{edges} edges" in self.row["note"]
        return throughput_mbps(k, keys["clock_mhz"], self.iterations * edges / self.nodes)

    def esb_latency(self):
        return ldpc_work.sav_latency(self.checks, self.nodes)

    def esb_latency_share(self):
        return 100 * self.esb_latency() / self.cycles_per_iteration

    def esb_memory(self):
        return total_bits(ldpc_work.sav_banks(self.checks, self.nodes)) / 1000

    def average_iterations(self):
        if "ideal_iterations" in self.p:
            return self.p["ideal_iterations"] + ldpc_work.sav_latency(1152, 25) / 421
        sweep = {"code": ldpc_code(self.given), "hardware": {"architecture": "noc-ldpc"}}
        sweep |= {"decoder": {"early_stop": self.given["stop"]}, "ebn0_db": self.p["ebn0_db"]}
        path = self.folder / "sweep.yaml"
        path.write_text(json.dumps(sweep | {"until": {"max_frames": 1000}}))
        return feclab.run(path, out=self.folder, threads=1).points[0]["mean_iterations"]

    def normalized_area_65nm(self):
        return normalized_area(self.p["area_mm2"], self.tech_nm)

    def chip(self, shape, sav):
        chips = catalogue.architecture({"architecture": "noc-ldpc"}).synthesis.chips
        return next(c for c in chips if ("{}x{}".format(*c.shape), c.sav) == (shape, sav))

    def area_saving(self):
        return 100 * (
            1 - self.chip(self.given["mesh"], True).area_mm2 / self.chip("5x5", False).area_mm2
        )

    def extra_area(self):
        return -self.area_saving()

    def energy_saving(self):
        new, old = self.chip(self.given["mesh"], True), self.chip("5x5", False)
        return 100 * (1 - sum(new.frame_energy_uj.values()) / sum(old.frame_energy_uj.values()))

    def destination_bits(self):
        return plan("noc-turbo", HSDPA, nodes=self.nodes).nodes().route_bits

    def address_bits(self):
        return plan("noc-turbo", HSDPA, nodes=self.nodes).nodes().tables()[0].width

    def noc_area(self):
        if "network" not in self.given:
            return sum(value for key, value in self.p.items() if key.endswith("_mm2"))
        both = columns("noc-turbo", HSDPA, topology=self.given["network"], ports=self.ports)
        return both["area_mm2"] / 2 * self.p.get("networks", 1)

    def crossbar_area(self):
        """What the other parts of that row of Table 7 leave of its total."""
        return 1.80 - (0.06 + 0.02 + 0.03 + 1.68)

    def throughput_per_area(self):
        return self.p["throughput_mbps"] / self.p["area_mm2"]

    def noc_overhead(self):
        return 100 * self.p["noc_mm2"] / self.p["decoder_mm2"]

    def energy_efficiency(self):
        return metrics.energy_nj(self.p["power_mw"], self.p["throughput_mbps"], self.iterations)

    def area_efficiency(self):
        names = ("throughput_mbps", "iterations", "f_mhz", "area_65nm_mm2")
        return metrics.area_efficiency(*(self.p[name] for name in names))

    def largest_codeword(self):
        assert _families.build_code(WIMAX).n == WIMAX["n"]
        with pytest.raises(ValueError, match="2304"):
            _families.build_code(WIMAX | {"n": 2400})
        return WIMAX["n"]

    def memory_saving(self):
        """The longest WiMAX rows of rate 3/4, as each of the two chips keeps them."""
        code, words = WIMAX | {"rate": "3/4B"}, {"llr_bits": 6, "message_bits": 5}
        made = plan("noc-multimode", code, quantization=words, mapping="random")
        plain = made.most_rows * made.network.nodes * row_message_bits(15, 6 + 5, "full")
        return 100 * (1 - total_bits(made.core_banks()) / plain)

    def state_metric_words(self):
        return 2 * self.windows * self.states * self.words_per_metric

    @property
    def buffers(self):
        buffers = catalogue.architecture({"architecture": "noc-multimode"}).buffers
        assert (buffers.nodes, buffers.buses, buffers.buffer_words) == (22, 5, 1771)
        return buffers

    def reconfiguration_bus_width(self):
        return self.buffers.bus_bits(addresses=2 ** int(self.p["address_bits"]), largest_degree=26)

    def buffer_size_B(self):
        words = math.floor(self.n * (1 - self.p["rate"]) * self.row_degree / self.nodes)
        assert words == self.buffers.buffer_words
        return words

    def l_th(self):
        return self.buffers.large_code_words(Fraction(self.iterations))

    def nf_max(self):
        return self.buffers.useful_frames(self.l_c1, Fraction(self.iterations))

    def l_c2_bound(self):
        if "nf" in self.p:
            return self.buffers.time_bound(self.l_c1, Fraction(self.iterations), self.nf)
        return self.buffers.room_bound(self.l_c1, self.n_stop)

    def smallest_n_stop(self):
        return self.buffers.switch(self.l_c1, self.l_c2, self.iterations).dropped_iterations

    def channel_change_rate(self):
        return reconfiguration.channel_change_hz(self.speed_kmh, self.p["carrier_ghz"])

    def reconfiguration_probability(self):
        mbps = self.p["throughput_mbps"]
        return 100 * reconfiguration.switch_probability(self.change_hz, self.k, mbps)


PEAK = "peak_mbps"
# Information bits and edges of the codes of two standards, from their parity-check matrices.
SIZES = {
    ("cmmb", "1/2"): (4608, 27648),
    ("cmmb", "3/4"): (6912, 27648),
    ("dtmb", "0.4"): (3048, 34925),
    ("dtmb", "0.6"): (4572, 37592),
    ("dtmb", "0.8"): (6096, 37338),
}


def holds(row, value):
    note, published = row["note"], row["published"]
    if row["status"] == "erratum":
        return value == pytest.approx(float(row["recomputed"]), rel=0.005)
    target = published or row["recomputed"]
    if note.startswith("tol "):
        return value == pytest.approx(float(target), rel=float(note[4 : note.index("%")]) / 100)
    if row["unit"] in ("bits", "count") or (row["unit"] == "words" and published):
        return value == int(target)
    last_digit = 10.0 ** -len(target.partition(".")[2])
    return abs(value - float(target)) <= max(last_digit, 0.01 * float(target))


def targets(shared):
    return [
        row
        for row in read(shared("papers/figures.csv"))
        if row["paper"].startswith(("martina", "condo"))
        and (row["status"] in ("derived", "erratum") or row["note"].startswith("tol "))
    ]


def wrong(rows, shared, folder):
    assert rows
    values = [float(getattr(Figures(row, shared, folder), row["quantity"])()) for row in rows]
    return {
        row["id"]: value for row, value in zip(rows, values, strict=True) if not holds(row, value)
    }


def test_the_computed_figures(shared, tmp_path):
    rows = [row for row in targets(shared) if row["status"] != "simulated"]
    # UDec's throughput, which Condo 2013 quotes, belongs to the tests of that architecture.
    rows = [row for row in rows if (row["architecture"], row["quantity"]) != ("UDec", "throughput")]
    assert wrong(rows, shared, tmp_path) == {}


@pytest.mark.parametrize("stop", ["syndrome", "sav"])
def test_the_mean_iterations(stop, shared, tmp_path):
    rows = [row for row in targets(shared) if row["status"] == "simulated"]
    assert {row["quantity"] for row in rows} == {"average_iterations"}
    assert (
        wrong([row for row in rows if f"stop={stop}" in row["parameters"]], shared, tmp_path) == {}
    )
