"""The result store: one SQLite file in a run's folder, from which nothing is ever deleted."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from feclab._errors import FeclabError, RunFailure
from feclab._records import PointKey, RunRecord
from feclab._tally import Counts, Tally
from feclab._until import Count

STORE_NAME = "store.sqlite"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"FECL")
_KEY = "task TEXT NOT NULL, axis TEXT NOT NULL, millidb INTEGER NOT NULL"

# The failures have a table of their own, so that a long list is written only when it has grown.
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE runs (id INTEGER PRIMARY KEY, record TEXT NOT NULL);
CREATE TABLE points (
    {_KEY}, counters TEXT NOT NULL, histograms TEXT NOT NULL, seconds REAL NOT NULL,
    ended_at_error INTEGER NOT NULL, PRIMARY KEY (task, axis, millidb));
CREATE TABLE failures (
    {_KEY}, frames BLOB NOT NULL, bit_errors BLOB NOT NULL, PRIMARY KEY (task, axis, millidb));
COMMIT;
"""
_READ_POINT = """
SELECT counters, histograms, frames, bit_errors, seconds, ended_at_error
FROM points JOIN failures USING (task, axis, millidb) WHERE task = ? AND axis = ? AND millidb = ?
"""
_WRITE_POINT = "INSERT OR REPLACE INTO points VALUES (?, ?, ?, ?, ?, ?, ?)"
_WRITE_FAILURES = """
INSERT INTO failures VALUES (?, ?, ?, ?, ?) ON CONFLICT (task, axis, millidb)
DO UPDATE SET frames = excluded.frames, bit_errors = excluded.bit_errors
WHERE length(excluded.frames) > length(frames)
"""


class Store:
    """Opened by `writing` or `reading`."""

    def __init__(self, path: Path, database: sqlite3.Connection) -> None:
        self._path, self._database = path, database
        self._run: int | None = None

    def save_run(self, run: RunRecord, search: Mapping[str, Any] | None = None) -> None:
        """Add a run or, if one has been added since the store was opened, bring it up to date."""
        record = json.dumps(asdict(run) | ({"search": search} if search else {}))
        with self._database:
            cursor = self._database.execute("REPLACE INTO runs VALUES (?, ?)", [self._run, record])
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
        row = self._database.execute("SELECT record FROM runs ORDER BY id DESC").fetchone()
        if row is None:
            raise FeclabError(f"{self._path.parent}: holds no results yet")
        return json.loads(row[0])

    def counts(self, keys: Iterable[PointKey]) -> dict[PointKey, Count]:
        """The counts of those points that have any."""
        found = {}
        for key in keys:
            if row := self._database.execute(_READ_POINT, key).fetchone():
                with self._decoding():
                    found[key] = Count(_tally(*row[:4]), row[4], bool(row[5]))
        return found

    def save(self, counts: Mapping[PointKey, Count]) -> None:
        """Write all of these counts or, after a crash, none."""
        with self._database:
            for key, count in counts.items():
                tally = count.tally
                histograms = {name: bins.tolist() for name, bins in tally.histograms.items()}
                totals = json.dumps(dict(tally.counters)), json.dumps(histograms)
                failures = _blob(tally.failed_frames), _blob(tally.failed_bit_errors)
                self._database.execute(
                    _WRITE_POINT, (*key, *totals, count.seconds, count.ended_at_error)
                )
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
            raise FeclabError(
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
            if database.execute("SELECT count(*) FROM sqlite_master").fetchone() == (0,):
                if not create:
                    raise FeclabError(f"{path.parent}: holds no results yet")
                database.executescript(_SCHEMA)
            _check_format(path, database)
            yield Store(path, database)
    except sqlite3.OperationalError as error:
        raise RunFailure(f"{path}: {error}; the counts that were saved before are kept") from None
    except sqlite3.DatabaseError as error:
        raise _damaged(path, error) from None


def _check_format(path: Path, database: sqlite3.Connection) -> None:
    if database.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
        raise FeclabError(f"{path}: is not a feclab store; choose another folder with --out")
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise FeclabError(
            f"{path}: has store format {version}, and this feclab reads formats up to"
            f" {FORMAT_VERSION}; upgrade feclab, or choose another folder with --out"
        )


def _damaged(path: Path, error: Exception) -> FeclabError:
    return FeclabError(f"{path}: is damaged ({error}); restore it, or move it away to start anew")


def _blob(values: Counts) -> bytes:
    return values.astype("<i8").tobytes()


def _tally(counters: str, histograms: str, frames: bytes, bit_errors: bytes) -> Tally:
    return Tally(
        json.loads(counters),
        {name: np.array(bins, np.int64) for name, bins in json.loads(histograms).items()},
        np.frombuffer(frames, "<i8").astype(np.int64),
        np.frombuffer(bit_errors, "<i8").astype(np.int64),
    )
