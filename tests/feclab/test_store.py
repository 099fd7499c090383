import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from feclab import FeclabError, _store
from feclab._records import PointKey
from feclab._tally import Tally
from feclab._until import Count
from tests.feclab.helpers import command, tally_of

KEY, OTHER = PointKey("abc", "ebn0", -500), PointKey("abc", "esn0", -500)
FORMAT_1 = Path(__file__).parent / "data" / "store-format-1.sqlite"


def test_counts_come_back_whole(tmp_path):
    first = Count(tally_of(np.array([0, 3, 0]), 2**40), 0.25)
    probes = Tally({"bit_errors_squared": 2**70, "clipped": 4}, {"app": np.array([2**40, 0, 1])})
    grown = Count(first.tally + tally_of(np.array([0, 5]), 2**40 + 3) + probes, 1.5, True)
    for count in (first, grown):
        with _store.writing(tmp_path) as store:
            store.save({KEY: count})
        with _store.reading(tmp_path) as store:
            assert store.counts([KEY, OTHER]) == {KEY: count}


def test_a_save_that_fails_midway_leaves_nothing(tmp_path):
    with _store.writing(tmp_path) as store:
        with pytest.raises(AttributeError):
            store.save({KEY: Count(Tally({"frames": 1})), OTHER: None})
        assert store.counts([KEY]) == {}


def test_one_run_at_a_time_but_any_reader(tmp_path):
    with _store.writing(tmp_path) as store:
        store.save({KEY: Count(Tally({"frames": 1}))})
        with pytest.raises(FeclabError, match="another run is using"), _store.writing(tmp_path):
            pass
        with _store.reading(tmp_path) as reader:
            assert KEY in reader.counts([KEY])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 2", "has store format 2, and this feclab reads formats up to 1"),
        ("PRAGMA application_id = 7", "is not a feclab store"),
        ("UPDATE points SET counters = '{'", "is damaged"),
        ("UPDATE points SET counters = replace(counters, '100', '101')", "20 dB is damaged"),
        ("UPDATE runs SET record = '{}'", "is damaged"),
    ],
)
def test_a_store_that_cannot_be_trusted_is_refused_and_left_alone(tmp_path, change, message):
    path = Path(shutil.copy(FORMAT_1, tmp_path / "store.sqlite"))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(change)
    before = path.read_bytes()
    result = command("plot", tmp_path)
    assert (result.code, message in result.err) == (2, True)
    assert path.read_bytes() == before


def test_a_file_that_is_no_database_is_refused(tmp_path):
    (tmp_path / "store.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(FeclabError, match="is damaged"), _store.writing(tmp_path):
        pass


def test_a_store_of_format_1_opens_whole(tmp_path):
    shutil.copy(FORMAT_1, tmp_path / "store.sqlite")
    with _store.writing(tmp_path) as store:
        run = store.last_run()
        noisy, clean = store.counts(run.point_keys()).values()
    (curve,) = run.curves
    assert (run.seed, run.version, run.backend, run.threads) == (3, "0.1.0", "cpu", 2)
    assert (curve.name, curve.n, curve.k) == ("7/5 bits, iterations=10", 576, 288)
    assert curve.varied == {"decoder.iterations": "10"}
    assert curve.until == {"frame_errors": 5, "max_frames": 100}
    assert curve.settings["quantization"]["llr_step"] == 0.625
    assert [snr.millidb for snr in curve.snrs] == [1000, 20_000]
    six_frames = tally_of(np.array([40, 26, 41, 0, 38, 16]))
    assert noisy.tally == Tally(
        {**six_frames.counters, "half_iterations": 120},
        {"half_iterations": np.array([0] * 20 + [6])},
        six_frames.failed_frames,
        six_frames.failed_bit_errors,
    )
    assert clean.tally == tally_of(np.zeros(100, np.int64))
    assert (noisy.ended_at_error, clean.ended_at_error) == (True, False)
    assert noisy.seconds == pytest.approx(0.002154367)
    assert command("plot", tmp_path).code == 0
