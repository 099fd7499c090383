import csv
import re

import pytest

from hwmodel.asip import shifter
from scripts import asip_figures, asip_tables
from tests.hwmodel.asip.chips import banks, couples, figures, plan, wimax

ROWS = [
    row
    for row in asip_figures.rows()
    if (row["architecture"], row["status"]) != ("cited", "synthesis")
]


def name_of(row):
    return f"{row['architecture']}-{row['quantity']}-{row['parameters']}"


@pytest.mark.parametrize("row", ROWS, ids=name_of)
def test_a_published_figure_holds(row):
    blind = row | {"published": "", "corrected": ""}
    assert asip_figures.holds(row, asip_figures.compute(blind))


def test_a_wrong_figure_would_not_hold():
    for row in ROWS:
        assert not asip_figures.holds(row, 1.5 * float(row["corrected"] or row["published"]) + 1)


def test_the_listed_figures_are_those_of_the_source(shared):
    with shared("papers/figures.csv").open(encoding="utf-8") as file:
        source = [row for row in csv.DictReader(file) if row["paper"].startswith("murugappa")]
    for theirs, ours in zip(source, asip_figures.rows(), strict=True):
        for column in ("architecture", "parameters", "quantity", "unit", "published", "status"):
            assert ours[column] == theirs[column]
        assert ours["corrected"] == (theirs["recomputed"] if ours["status"] == "erratum" else "")
        assert ours["tolerance_pct"] == "".join(re.findall(r"^tol (\d+)%", theirs["note"]))


def test_the_committed_tables_are_current():
    assert asip_tables.RESULT.read_text(encoding="utf-8") == asip_tables.page()


@pytest.mark.parametrize(
    ("name", "code", "bits"),
    [
        ("turbasip", couples(), 8 * 90816),
        ("udec", couples(), 8 * (3 * 256 * 24 + 3 * 256 * 30 + 2 * 32 * 80)),
        ("decasip-v1", couples(), 8 * 50176),
        ("decasip-v1", wimax(2304), 8 * 50176),
        ("decasip-v2", couples(), 4 * 44544),
        ("decasip-v2", wimax(2304), 4 * 44544),
        ("tdecasip", couples(), 2 * 95360),
        ("ldecasip", wimax(), 98304),
    ],
)
def test_the_banks_add_up_to_the_published_memory(name, code, bits):
    cost = figures(name, code)
    assert (cost["memory_bits"], cost["area_kind"]) == (bits, "published")


def test_the_banks_have_the_published_shapes():
    assert banks("ldecasip", wimax()) == {
        "channel": (48, 48, 7),
        "extrinsic": (8, 256, 30),
        "fifo": (4, 32, 128),
        "program": (1, 256, 17),
    }
    assert banks("tdecasip", couples()) == {
        "systematic": (4, 1536, 5),
        "parity": (2, 1536, 20),
        "extrinsic": (4, 1536, 12),
        "cross metric": (2, 64, 128),
        "boundary": (2, 48, 80),
        "configuration": (2, 24, 16),
    }


def test_the_dvb_s2_layers_are_the_standards_matrix():
    """Bit 360 g + t is in check (x + t q) mod m, and check i is row i // q of layer i % q."""
    table = next(t for t in asip_figures.dvb_s2_tables() if (t["n"], t["rate"]) == (16200, "8/9"))
    layers = asip_figures.dvb_s2_layers(table, parity=False)
    q = len(layers)
    expected = {
        ((x + t * q) % (360 * q), 360 * g + t)
        for g, addresses in enumerate(table["addresses"])
        for x in addresses
        for t in range(360)
    }
    assert expected == {
        (row * q + index, 360 * column + (row + shift) % 360)
        for index, layer in enumerate(layers)
        for column, shift in layer
        for row in range(360)
    }


def test_the_dvb_s2_schedule_comes_close_to_the_equation():
    chip = plan("ldecasip", wimax()).chip.build_for(360)
    table = next(t for t in asip_figures.dvb_s2_tables() if (t["n"], t["rate"]) == (64800, "1/2"))
    split = shifter.Split.of(360, chip.lanes, wide_words=False)
    layers = asip_figures.dvb_s2_layers(table)
    made = shifter.schedule(layers, split, chip.pipeline_depth, fifo_depth=chip.fifo_depth)
    assert len(made.accesses) == 5670 <= made.period < 1.02 * 5670
