"""Each fault ends in recovery or in a message, and the counts stay right."""

import ctypes
import errno
import os
import random
import shutil
import sqlite3
import sys
import tracemalloc
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import feclab
from feclab import FeclabError, _link, _store
from feclab._runner.schedule import point_key
from feclab._tally import KEPT_FAILURES, Tally
from feclab._until import Count
from kernelkit import BackendError, select_backend
from kernelkit.cpu import compiler
from tests.feclab.helpers import SMALL, command, counts_in, curves, read_points, tally_of, write
from tests.kernelkit.recipes import Snippet

SOURCE = 'extern "C" __attribute__((visibility("default"))) int answer() { return 42; }'


def run(folder, *assignments, out="out"):
    settings = [word for assignment in assignments for word in ("--set", assignment)]
    return command("run", write(folder, SMALL), "--out", folder / out, *settings)


def equals_a_fresh_run(folder, *assignments):
    assert run(folder, *assignments).code == run(folder, *assignments, out="fresh").code == 0
    return counts_in(folder / "out") == counts_in(folder / "fresh")


def connect_with(monkeypatch, pragma):
    def connect(*arguments, connect=sqlite3.connect, **keywords):
        database = connect(*arguments, **keywords)
        database.execute(pragma)
        return database

    monkeypatch.setattr(sqlite3, "connect", connect)


@pytest.mark.parametrize(
    ("pragma", "message"),
    [("max_page_count = 1", "disk is full"), ("query_only = 1", "readonly database")],
)
def test_a_store_that_cannot_be_written_keeps_what_it_had(tmp_path, monkeypatch, pragma, message):
    run(tmp_path)
    before, more = _store.latest(tmp_path / "out")[1], "until.frame_errors=2000"
    with monkeypatch.context() as patch:
        connect_with(patch, f"PRAGMA {pragma}")
        result = run(tmp_path, more)
    assert (result.code, message in result.err, "are kept" in result.err) == (1, True, True)
    assert _store.latest(tmp_path / "out")[1] == before
    assert equals_a_fresh_run(tmp_path, more)


def test_a_full_disk_leaves_the_last_table_whole(tmp_path, monkeypatch):
    def half(path, content, write_bytes=Path.write_bytes):
        write_bytes(path, content[:10])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    run(tmp_path)
    before = {path: path.read_bytes() for path in (tmp_path / "out").glob("*points.csv*")}
    monkeypatch.setattr(Path, "write_bytes", half)
    result = command("run", tmp_path / "sweep.yaml", "--out", tmp_path / "out")
    assert (result.code, "points.csv: cannot write this file: No space" in result.err) == (1, True)
    assert {path: path.read_bytes() for path in (tmp_path / "out").glob("*points.csv*")} == before


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() == 0, reason="root writes anywhere")
def test_a_read_only_folder_is_refused_and_can_be_read(tmp_path):
    run(tmp_path)
    for path in [*(tmp_path / "out").iterdir(), tmp_path / "out"]:
        path.chmod(0o500)
    result = run(tmp_path)
    assert (result.code, "cannot keep results here (Permission denied)" in result.err) == (2, True)
    assert len(_store.latest(tmp_path / "out")[1]) == 2


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE points SET counters = replace(counters, '20', '21')",
        "UPDATE failures SET frames = zeroblob(length(frames))",
        "UPDATE failures SET bit_errors = zeroblob(9999)",
    ],
)
def test_a_damaged_point_is_simulated_again(tmp_path, damage):
    run(tmp_path)
    with closing(sqlite3.connect(tmp_path / "out/store.sqlite")) as database, database:
        database.execute(f"{damage} WHERE millidb = 2000")
    assert "run the sweep again to repair it" in command("plot", tmp_path / "out").err
    assert "a point at 2 dB is damaged, and starts anew" in run(tmp_path).err
    assert run(tmp_path).err == ""
    assert equals_a_fresh_run(tmp_path)


def test_no_damage_to_the_file_gives_other_counts(tmp_path):
    run(tmp_path)
    record, counts = _store.latest(tmp_path / "out")
    sound, draws, refused = (tmp_path / "out/store.sqlite").read_bytes(), random.Random(1), 0
    filled = [*range(100), *np.flatnonzero(np.frombuffer(sound, np.uint8))]
    for _ in range(1000):
        broken, at = bytearray(sound), draws.choice(filled)
        broken[at] ^= 1 << draws.randrange(8)
        if draws.random() < 0.2:
            broken[at : at + 512] = draws.choice([b"", bytes(512), draws.randbytes(512)])
        (tmp_path / "store.sqlite").write_bytes(broken)
        try:
            found = _store.latest(tmp_path)
        except FeclabError:
            refused += 1
        else:
            assert found[0] == record and all(counts[key] == n for key, n in found[1].items())
    assert 500 < refused < 1000


@pytest.mark.parametrize("family", ["fec._ldpc.decoder", "channels.awgn"])
def test_counts_of_another_revision_are_kept_apart_and_still_open(tmp_path, monkeypatch, family):
    run(tmp_path)
    first, old = counts_in(tmp_path / "out"), _store.latest(tmp_path / "out")[1]
    with monkeypatch.context() as patch:
        patch.setattr(f"{family}.REVISION", 99)
        assert _store.latest(tmp_path / "out")[1] == old
        assert command("compare", tmp_path / "out", "--fer", 0.1).code == 0
        result = run(tmp_path, "until.frame_errors=5")
        assert "starts anew" in result.err and "corrected" in result.err
        assert [row["frame_errors"] for row in read_points(tmp_path / "out")] == ["5", "5"]
        assert run(tmp_path, "until.frame_errors=5").err == ""
    run(tmp_path, "until.frame_errors=5")
    assert counts_in(tmp_path / "out") == first


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FECLAB_CACHE", str(tmp_path))
    return tmp_path / "kernels"


def test_the_cache_recovers_from_damage_and_from_removal(cache):
    stale, fresh = cache / "build-stale", cache / "build-fresh"
    for folder in (stale, fresh):
        folder.mkdir(parents=True)
    os.utime(stale, (0, 0))
    library = compiler.build(SOURCE, ())
    assert (stale.exists(), fresh.exists()) == (False, True)
    broken = library.read_bytes().replace(b"answer", b"anther")
    library.write_bytes(broken)
    assert b"answer" in compiler.build(SOURCE, ()).read_bytes()
    shutil.rmtree(cache)
    assert b"answer" in compiler.build(SOURCE, ()).read_bytes()


def test_a_cache_that_cannot_be_used_names_the_remedy(cache, monkeypatch):
    def fails(*arguments, **keywords):
        raise OSError(errno.ENOSPC, "no room")

    snippet = Snippet("args.y[0][0] = 12345.0f;")
    with monkeypatch.context() as patch, pytest.raises(BackendError, match="no room; FECLAB_CACHE"):
        patch.setattr(Path, "write_text", fails)
        select_backend("cpu").load(snippet)
    monkeypatch.setattr(ctypes, "CDLL", fails)
    with pytest.raises(BackendError, match=r"cannot load a kernel .*; FECLAB_CACHE"):
        select_backend("cpu").load(snippet)


def test_every_counter_passes_2_to_the_32(tmp_path):
    (curve,) = curves(tmp_path, SMALL, "ebn0_db=1")
    key, start = point_key(curve, curve.snrs[0]), 2**32 - 100
    listed = tally_of(np.ones(KEPT_FAILURES, np.int64))
    bins = {"half_iterations": np.array([0] * 20 + [start])}
    counters = dict.fromkeys(listed.counters, start)
    before = Tally(counters, bins, listed.failed_frames, listed.failed_bit_errors)
    with _store.writing(tmp_path / "out") as store:
        store.save({key: Count(before, 1e4)})
    assert (
        run(tmp_path, "ebn0_db=1", f"until={{frame_errors: {2**32 + 100}, max_frames: 1e12}}").code
        == 0
    )
    after = _store.latest(tmp_path / "out")[1][key].tally
    added = _link.simulate(curve.task, curve.snrs[0], start, after.frames - start, select_backend())
    assert after == before + added and after.frame_errors == 2**32 + 100
    assert min(*after.counters.values(), after.histograms["half_iterations"][20]) > 2**32
    (row,) = read_points(tmp_path / "out")
    assert int(row["frames"]) == after.frames
    assert float(row["fer_low"]) < float(row["fer"]) < float(row["fer_high"]) < 1


def test_memory_does_not_grow_with_the_frames(tmp_path):
    """A third of the frames fail, so anything kept for each frame or failure would show."""

    def peak(frames):
        sweep = f"code: {{standard: uncoded, k: 8}}\nebn0_db: 1\nuntil: {{max_frames: {frames}}}"
        tracemalloc.start()
        try:
            feclab.run(write(tmp_path, sweep), out=tmp_path, backend="cpu", threads=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(3 * 10**7) < 80e6  # the list of all failures would take 180 MB
