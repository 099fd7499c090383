"""Write the network papers' tables to results/, published beside computed, and the pictures.

python scripts/noc_tables.py [--figure8]

--figure8 also simulates the error rates with dropped iterations.
"""

import argparse
import csv
import shutil
import statistics
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

from feclab._machine import Machine
from feclab._noc import command, networks
from feclab._output.points import write_csv
from feclab._sweep import Sweep, load_sweep

ROOT = Path(__file__).parents[1]
Row = dict[str, Any]

# Published figures by curve and column. Martina et al. 2011, Tables 2 and 8:
MARTINA = {
    "butterfly": {"peak_mbps": 138, "area_mm2": 1.5},
    "Benes": {"peak_mbps": 152, "area_mm2": 0.96},
    "torus": {"throughput_mbps": 162, "area_mm2": 1.2},
    "Kautz": {"throughput_mbps": 164, "area_mm2": 1.1},
}
# Condo and Masera 2011, Table II and section VI-A:
CONDO_2011 = {
    f"{label}, n={n}": {"throughput_mbps": mbps}
    | ({"cycles_per_iteration": 421} if n == 2304 else {})
    for label in ("METIS", "random", "METIS without waiting")
    for n, mbps in ((576, 71), (1632, 78), (2304, 82))
}
# Condo et al. 2013, Tables VI to VIII:
_RATES = ("WiMAX 1/2", "WiMAX 2/3A", "WiMAX 3/4B", "WiMAX 5/6")
_RATES_WIFI = ("WiFi 1/2", "WiFi 2/3", "WiFi 3/4", "WiFi 5/6")
CONDO_2013: dict[str, Any] = {
    f"{chip} {code}": {"peak_mbps": mbps}
    for chip, figures in (
        ("A", (70, 88, 88, 110, 60, 88, 94, 110)),
        ("B", (289, 364, 364, 455, 248, 364, 406, 455)),
    )
    for code, mbps in zip(_RATES + _RATES_WIFI, figures, strict=True)
} | {
    "A WiMAX turbo": {"peak_mbps": 156, "area_efficiency": 5134, "energy_nj": 0.081},
    "A WiMAX 1/2": {"peak_mbps": 70, "area_efficiency": 2447, "energy_nj": 0.125},
    "A WiMAX 5/6": {"peak_mbps": 110, "area_efficiency": 3846},
    "B WiMAX turbo": {"peak_mbps": 292, "area_efficiency": 4598, "energy_nj": 0.078},
    "B LTE": {"peak_mbps": 150, "area_efficiency": 2362},
    "B WiMAX 1/2": {"peak_mbps": 289, "area_efficiency": 2188},
    "B WiFi 5/6": {"peak_mbps": 455, "area_efficiency": 3445, "energy_nj": 0.073},
    "C WiMAX turbo": {"peak_mbps": 156, "area_efficiency": 4124, "energy_nj": 0.097},
    "C LTE": {"peak_mbps": 78, "area_efficiency": 2062},
    "C WiMAX 1/2": {"peak_mbps": 70, "area_efficiency": 1966},
    "C WiMAX 5/6": {"peak_mbps": 110, "area_efficiency": 3090},
    "C CMMB 1/2": {"peak_mbps": 73},
    "C CMMB 3/4": {"peak_mbps": 110},
    "C DTMB 0.4": {"peak_mbps": 42},
    "C DTMB 0.6": {"peak_mbps": 55},
    "C DTMB 0.8": {"peak_mbps": 68},
}


def sweep(name: str) -> Sweep:
    return load_sweep(ROOT / "configs" / "papers" / f"{name}.yaml", needs_snrs=False)


def computed(name: str) -> dict[str, Row]:
    return {curve.name: curve.plan.cost().columns() for curve in sweep(name).curves if curve.plan}


def beside(published: float, value: float) -> Row:
    error = round(100 * (value / published - 1), 1) + 0.0
    return {"published": published, "computed": float(f"{value:.4g}"), "error_pct": error}


def by_figure(name: str, published: dict[str, Any]) -> list[Row]:
    return [
        {"curve": curve, "figure": column, **beside(value, figures[column])}
        | {"throughput_mbps": round(figures["throughput_mbps"], 1)}
        for curve, figures in computed(name).items()
        for column, value in published[curve].items()
    ]


def martina_table(table: int) -> list[Row]:
    keys = ("topology", "degree", "nodes", "routing")
    cells = {
        (*(str(figures[key]) for key in keys), round(1 / figures["injection_rate"])): figures
        for figures in computed(f"martina2011-table{table}").values()
    }
    text = (ROOT / "scripts" / "published" / "martina2011.csv").read_text(encoding="utf-8")
    rows = []
    for cell in csv.DictReader(text.splitlines()[1:]):
        if cell.pop("table") == str(table):
            figures = cells[*(cell[key] for key in keys), int(cell["injection_rate"][-1])]
            for column in ("throughput_mbps", "area_mm2"):
                compared = beside(float(cell.pop(column)), figures[column])
                cell |= {f"{column}_{kind}": value for kind, value in compared.items()}
            rows.append(cell)
    return rows


def tables() -> dict[str, list[Row]]:
    return {
        "martina2011-table3": martina_table(3),
        "martina2011-table4": martina_table(4),
        "martina2011-table8": by_figure("martina2011-table8", MARTINA),
        "condo2011-table2": by_figure("condo2011-torus", CONDO_2011),
        "condo2013-table6": by_figure("condo2013-table6", CONDO_2013),
    }


def keep(picture: Path, path: Path) -> None:
    """With a palette, which makes the file a third as large."""
    with Image.open(picture) as image:
        image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def pictures(out: Path, *, figure8: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        networks.write_networks(folder, sweep("martina2011-figure9").curves)
        keep(folder / "nodes.png", out / "martina2011-figure9.png")
        networks.write_networks(folder, sweep("martina2011-table8").curves)
        keep(folder / "network.png", out / "martina2011-networks.png")
        command.reconfigure(sweep("condo2013-reconfiguration"), folder, None, as_json=False)
        keep(folder / "reconfiguration.png", out / "condo2013-reconfiguration.png")
        if figure8:
            machine = Machine.chosen("auto", None)
            command.reconfigure(sweep("condo2013-figure8"), folder, machine, as_json=False)
            keep(folder / "reconfiguration-errors.png", out / "condo2013-figure8.png")
            shutil.copy(folder / "reconfiguration-errors.csv", out / "condo2013-figure8.csv")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure8", action="store_true")
    figure8 = parser.parse_args().figure8
    for name, rows in tables().items():
        write_csv(ROOT / "results" / f"{name}.csv", rows)
        for column in (column for column in rows[0] if column.endswith("error_pct")):
            errors = [abs(row[column]) for row in rows]
            print(f"{name}, {column}: median {statistics.median(errors):.1f}, most {max(errors)}")
    pictures(ROOT / "results", figure8=figure8)


if __name__ == "__main__":
    main()
