"""Error rates of the whole link against AFF3CT's."""

from pathlib import Path

import pytest
import yaml
from scipy import stats

from tests.fec.ldpc.cases import task_of
from tests.fec.ldpc.test_curves import counted
from tests.fec.turbo.formats import lowered

REFERENCES = yaml.safe_load((Path(__file__).parent / "data" / "curves.yaml").read_text())
ALLOWED_SHIFT_MILLIDB = 50


def agrees(name, point, errors=150, most_bits=15_000_000):
    """Within the allowed shift, sampling error explains the difference at 99.9%."""
    task = task_of(lowered(REFERENCES[name]["code"], REFERENCES[name]["decoder"]))
    ebn0_db, frames, frame_errors = point
    for side, ours_is in ((-1, "less"), (1, "greater")):
        millidb = round(1000 * ebn0_db) + side * ALLOWED_SHIFT_MILLIDB
        ours = counted(task, millidb, errors, most_bits // task.code.k)
        if (
            stats.fisher_exact([ours, [frame_errors, frames - frame_errors]], ours_is).pvalue
            < 0.0005
        ):
            return False
    return True


@pytest.mark.parametrize("name", REFERENCES)
def test_the_reference_curves_agree(name):
    assert [point for point in REFERENCES[name]["points"] if not agrees(name, point)] == []


@pytest.mark.parametrize("shift_db", [-0.12, 0.12])
def test_a_little_more_than_the_allowed_shift_would_show(shift_db):
    name = next(iter(REFERENCES))
    ebn0_db, *counts = REFERENCES[name]["points"][0]
    assert not agrees(name, [ebn0_db + shift_db, *counts])
