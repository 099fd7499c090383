"""The result store: one SQLite file in a run's folder, from which nothing is ever deleted."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from feclab._errors import DISK_FULL, FeclabError, RunFailure
from feclab._records import PointKey, RunRecord
from feclab._tally import Counts, Tally
from feclab._until import Count

STORE_NAME = "store.sqlite"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"FECL")
_MACHINE_FAULTS = (
    *(sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM),
    *(sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_NOLFS),
)
_KEY = "task TEXT NOT NULL, axis TEXT NOT NULL, millidb INTEGER NOT NULL"

# The failures have a table of their own, so that a long list is written only when it has grown.
# SQLite does not notice a changed digit, so each run and each point carries a checksum.
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE runs (id INTEGER PRIMARY KEY, record TEXT NOT NULL, checksum INTEGER NOT NULL);
CREATE TABLE points (
    {_KEY}, counters TEXT NOT NULL, histograms TEXT NOT NULL, seconds REAL NOT NULL,
    ended_at_error INTEGER NOT NULL, checksum INTEGER NOT NULL, PRIMARY KEY (task, axis, millidb));
CREATE TABLE failures (
    {_KEY}, frames BLOB NOT NULL, bit_errors BLOB NOT NULL, PRIMARY KEY (task, axis, millidb));
COMMIT;
"""
_READ_POINT = """
SELECT counters, histograms, frames, bit_errors, seconds, ended_at_error, checksum
FROM points JOIN failures USING (task, axis, millidb) WHERE task = ? AND axis = ? AND millidb = ?
"""
_WRITE_POINT = "INSERT OR REPLACE INTO points VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
_WRITE_FAILURES = """
INSERT INTO failures VALUES (?, ?, ?, ?, ?) ON CONFLICT (task, axis, millidb)
DO UPDATE SET frames = excluded.frames, bit_errors = excluded.bit_errors
WHERE excluded.frames IS NOT frames OR excluded.bit_errors IS NOT bit_errors
"""


class Store:
    """Opened by `writing` or `reading`. To a writer, a damaged point is one still to be run."""

    def __init__(self, path: Path, database: sqlite3.Connection, writer: bool) -> None:
        self._path, self._database, self._writer = path, database, writer
        self._damaged: set[PointKey] = set()
        self._run: int | None = None

    def save_run(self, run: RunRecord, search: Mapping[str, Any] | None = None) -> None:
        """Add a run or, if one has been added since the store was opened, bring it up to date."""
        record = json.dumps(asdict(run) | ({"search": search} if search else {}))
        row = (self._run, record, _checksum(record))
        with self._database:
            cursor = self._database.execute("REPLACE INTO runs VALUES (?, ?, ?)", row)
        self._run = cursor.lastrowid

    def last_run(self) -> RunRecord:
        with self._decoding():
            return RunRecord.from_json(self._last_record())

    def last_search(self) -> dict[str, Any] | None:
        """What the last run found, if it was a search that came to its end."""
        with self._decoding():
            search: dict[str, Any] | None = self._last_record().get("search")
            return search

    def _last_record(self) -> Any:
        row = self._database.execute(
            "SELECT record, checksum FROM runs ORDER BY id DESC"
        ).fetchone()
        if row is None:
            raise FeclabError(f"{self._path.parent}: holds no results yet")
        if _checksum(row[0]) != row[1]:
            raise _repairable(self._path, "the record of the last run")
        return json.loads(row[0])

    def counts(self, keys: Iterable[PointKey]) -> dict[PointKey, Count]:
        """The counts of those points that have any."""
        found = {}
        for key in keys:
            if not (row := self._database.execute(_READ_POINT, key).fetchone()):
                continue
            if _checksum(*key, *row[:-1]) == row[-1]:
                found[key] = Count(_tally(*row[:4]), row[4], bool(row[5]))
            elif self._writer:
                self._damaged.add(key)
            else:
                raise _repairable(self._path, f"a point at {key.millidb / 1000:g} dB")
        return found

    def news(self) -> list[str]:
        """Warnings since the last call."""
        damaged, self._damaged = sorted(self._damaged), set()
        return [
            f"{self._path}: a point at {key.millidb / 1000:g} dB is damaged, and starts anew"
            for key in damaged
        ]

    def save(self, counts: Mapping[PointKey, Count]) -> None:
        """Write all of these counts or, after a crash, none."""
        with self._database:
            for key, count in counts.items():
                tally = count.tally
                histograms = {name: bins.tolist() for name, bins in tally.histograms.items()}
                totals = json.dumps(dict(tally.counters)), json.dumps(histograms)
                failures = _blob(tally.failed_frames), _blob(tally.failed_bit_errors)
                rest = float(count.seconds), int(count.ended_at_error)
                checksum = _checksum(*key, *totals, *failures, *rest)
                self._database.execute(_WRITE_POINT, (*key, *totals, *rest, checksum))
                self._database.execute(_WRITE_FAILURES, (*key, *failures))

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise _damaged(self._path, error) from None


@contextmanager
def writing(folder: Path) -> Iterator[Store]:
    """Make the folder and its store where needed, and keep other runs out of it."""
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(folder / ".lock", timeout=0))
        except Timeout:
            raise FeclabError(
                f"{folder}: another run is using this folder; wait for it, or choose another"
                " with --out"
            ) from None
        except OSError as error:
            raise (RunFailure if error.errno in DISK_FULL else FeclabError)(
                f"{folder}: cannot keep results here ({error.strerror}); choose another folder"
                " with --out"
            ) from None
        yield stack.enter_context(_opened(folder / STORE_NAME, create=True))


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    """Open the store of a finished or a running sweep."""
    if not (folder / STORE_NAME).is_file():
        raise FeclabError(f"{folder}: holds no {STORE_NAME}; name a folder that feclab run wrote")
    with _opened(folder / STORE_NAME, create=False) as store:
        yield store


def latest(folder: Path) -> tuple[RunRecord, dict[PointKey, Count]]:
    """The last run of a folder, and its counts."""
    with reading(folder) as store:
        run = store.last_run()
        counts = store.counts(run.point_keys())
    if not any(count.tally.frames for count in counts.values()):
        raise FeclabError(f"{folder}: holds no results yet")
    return run, counts


@contextmanager
def _opened(path: Path, *, create: bool) -> Iterator[Store]:
    try:
        # A reader connects for writing too, as it may have to roll back a killed run's journal.
        with closing(sqlite3.connect(path, timeout=60)) as database:
            database.text_factory = bytes  # damaged text need not be UTF-8
            try:
                _check(path, database, create=create)
            except UnicodeDecodeError:  # SQLite's message quotes the damage
                raise _damaged(path, "its tables cannot be read") from None
            yield Store(path, database, writer=create)
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF not in _MACHINE_FAULTS:
            raise _damaged(path, error) from None
        raise RunFailure(
            f"{path}: {error}. The counts that were saved before are kept, and the same command"
            " resumes once the folder can be written."
        ) from None


def _check(path: Path, database: sqlite3.Connection, *, create: bool) -> None:
    if database.execute("SELECT count(*) FROM sqlite_master").fetchone() == (0,):
        if not create:
            raise FeclabError(f"{path.parent}: holds no results yet")
        database.executescript(_SCHEMA)
    if database.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
        raise FeclabError(f"{path}: is not a feclab store; choose another folder with --out")
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise FeclabError(
            f"{path}: has store format {version}, and this feclab reads formats up to"
            f" {FORMAT_VERSION}; upgrade feclab, or choose another folder with --out"
        )
    # A broken index would hide points, or lose those that are written.
    if database.execute("PRAGMA integrity_check(1)").fetchone() != (b"ok",):
        raise _damaged(path, "it fails SQLite's integrity check")


def _checksum(*values: object) -> int:
    checksum = 0
    for value in values:
        data = value if isinstance(value, bytes) else str(value).encode()
        checksum = zlib.crc32(b",", zlib.crc32(data, checksum))
    return checksum


def _repairable(path: Path, part: str) -> FeclabError:
    return FeclabError(f"{path}: {part} is damaged; run the sweep again to repair it")


def _damaged(path: Path, error: object) -> FeclabError:
    return FeclabError(f"{path}: is damaged ({error}); restore it, or move it away to start anew")


def _blob(values: Counts) -> bytes:
    return values.astype("<i8").tobytes()


def _tally(counters: bytes, histograms: bytes, frames: bytes, bit_errors: bytes) -> Tally:
    return Tally(
        json.loads(counters),
        {name: np.array(bins, np.int64) for name, bins in json.loads(histograms).items()},
        np.frombuffer(frames, "<i8").astype(np.int64),
        np.frombuffer(bit_errors, "<i8").astype(np.int64),
    )
