"""Finished runs, kept in SQLite by their key. If the file cannot be used, studies still run."""

import json
import math
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path

import numpy as np
import platformdirs

from swarmcore.arrays import Floats
from swarmcore.kernels.parameters import Real
from swarmcore.studies.runs import RunRecord

VERSION = 1
CAP = Real("SWARMLAB_STORE_MB", 500.0, 0.1, 1e7)
_KEYS_PER_QUERY = 500
_NAMED = b"named\x00\xf8\x7f"
"""Begins a row whose fields have names. As a float it is NaN, with which no row of the first layout begins."""
PATIENCE_SECONDS = 3.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.002, 0.05
_MOST_UNSAVED = 2000


def default_path() -> Path:
    chosen = os.environ.get("SWARMLAB_STORE")
    path = Path(chosen).expanduser() if chosen else platformdirs.user_data_path("swarmlab", appauthor=False)
    return path if chosen and not path.is_dir() else path / "runs.sqlite"


def _pack(record: RunRecord) -> bytes:
    """One line of JSON with each field's number, or the shape of its array, and then the numbers of the arrays."""
    given = {name: np.asarray(value) for name, value in vars(record).items() if value is not None}
    head = json.dumps({name: value.shape or value.item() for name, value in given.items()})
    arrays = (value.astype("<f8").tobytes() for value in given.values() if value.shape)
    return b"".join([_NAMED, head.encode(), b"\n", *arrays])


def _unpack(blob: bytes) -> RunRecord:
    """A field that the row lacks gets its default, and one that only a later version knows is left out."""
    if not blob.startswith(_NAMED):
        return _unpack_first_layout(np.frombuffer(blob, "<f8"))
    head, _, body = blob.removeprefix(_NAMED).partition(b"\n")
    given, numbers = json.loads(head), np.frombuffer(body, "<f8")
    for name, shape in given.items():
        if isinstance(shape, list):
            given[name], numbers = numbers[: math.prod(shape)].reshape(shape), numbers[math.prod(shape) :]
    return RunRecord(**{each.name: given[each.name] for each in fields(RunRecord) if each.name in given})


def _unpack_first_layout(numbers: Floats) -> RunRecord:
    """The best value, three counts, the dimension, the best point, the history, and last any violation."""
    evaluations, iterations, bad_points, dim = map(int, numbers[1:5])
    best_x, rest = np.split(numbers[5:], [dim])
    history, violation = (rest[:-1], float(rest[-1])) if len(rest) % 3 else (rest, 0.0)
    return RunRecord(float(numbers[0]), evaluations, iterations, bad_points, best_x, history.reshape(-1, 3), violation)


def _is_busy(error: Exception) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL)


def _prepare(db: sqlite3.Connection) -> None:
    # One statement, as another process may be making the table at this moment.
    query = "SELECT user_version, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version"
    version, tables = db.execute(query).fetchone()
    if version > VERSION or (version == 0 and tables):
        raise sqlite3.DatabaseError("it belongs to a newer Swarm Lab, or to another program")
    db.execute("PRAGMA journal_mode = WAL")
    db.execute("PRAGMA synchronous = NORMAL")
    if version == 0:
        db.executescript(
            "BEGIN IMMEDIATE;"
            "CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, used REAL, checksum INTEGER, record BLOB);"
            f"CREATE INDEX IF NOT EXISTS by_use ON runs (used); PRAGMA user_version = {VERSION}; COMMIT;"
        )


class Store:
    """The file of finished runs. Past its cap, the runs used longest ago are deleted.

    `trouble` is a sentence for the user, or empty. While it stands nothing waits for the file, and the latest runs
    are held in memory. The first write that succeeds saves them and clears it.
    """

    def __init__(self, path: Path | None = None, megabytes: float | None = None) -> None:
        self.path = path or default_path()
        self.cap = 1e6 * (megabytes or CAP.parse(os.environ.get(CAP.name, str(CAP.default))))
        self.trouble = ""
        self._lock = threading.Lock()
        self._db: sqlite3.Connection | None = None
        self._closed = False
        self._unsaved: dict[str, bytes] = {}
        self._attempt(lambda db: None)

    def _connection(self) -> sqlite3.Connection:
        if self._db is None:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(self.path, timeout=0, check_same_thread=False)
            try:
                _prepare(self._db)
            except BaseException:
                self._disconnect()
                raise
        return self._db

    def _disconnect(self) -> None:
        if self._db:
            self._db.close()
            self._db = None

    def _attempt(self, action: Callable[[sqlite3.Connection], None]) -> None:
        """The waiting is done here, because SQLite's own timeout does not cover the first opening of a file."""
        with self._lock:
            deadline, pause = time.monotonic() + (0.0 if self.trouble else PATIENCE_SECONDS), _FIRST_PAUSE
            while not self._closed:
                try:
                    action(self._connection())
                    return
                except (sqlite3.Error, OSError) as error:
                    if not _is_busy(error) or time.monotonic() >= deadline:
                        self._note_trouble(error)
                        return
                time.sleep(pause)
                pause = min(2 * pause, _LONGEST_PAUSE)

    def _note_trouble(self, error: Exception) -> None:
        if _is_busy(error):
            cause, remedy = "is locked by another program", "Close that program"
        else:
            cause, remedy = f"cannot be used ({error})", "Move that file away"
            self._disconnect()  # so that a mended or new file is found
        self.trouble = (
            f"The run store at {self.path} {cause}. Studies still run, but their runs are not kept meanwhile. "
            f"{remedy}, or set SWARMLAB_STORE to another place."
        )

    def _write(self, db: sqlite3.Connection, used: Sequence[str] = ()) -> None:
        if not (used or self._unsaved or self.trouble):
            return
        now = time.time()
        with db:
            db.execute("BEGIN IMMEDIATE")
            db.executemany(
                "UPDATE runs SET used = ? WHERE key = ? AND used < ?", [(now, key, now - 60) for key in used]
            )
            rows = ((key, now, zlib.crc32(blob), blob) for key, blob in self._unsaved.items())
            db.executemany("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?)", rows)
            while self._unsaved and self._bytes_used(db) > self.cap and self._drop_oldest(db):
                pass
        self._unsaved.clear()
        self.trouble = ""

    def get(self, keys: Sequence[str]) -> dict[str, RunRecord]:
        found = {}

        def read(db: sqlite3.Connection) -> None:
            for first in range(0, len(keys), _KEYS_PER_QUERY):
                batch = keys[first : first + _KEYS_PER_QUERY]
                query = f"SELECT key, checksum, record FROM runs WHERE key IN ({','.join('?' * len(batch))})"
                for key, checksum, blob in db.execute(query, batch):
                    if isinstance(blob, bytes) and zlib.crc32(blob) == checksum:
                        found[key] = _unpack(blob)

        self._attempt(read)
        self._attempt(lambda db: self._write(db, list(found)))
        return found

    def put(self, key: str, record: RunRecord) -> None:
        with self._lock:
            self._unsaved[key] = _pack(record)
            if len(self._unsaved) > _MOST_UNSAVED:
                del self._unsaved[next(iter(self._unsaved))]
        self._attempt(self._write)

    @staticmethod
    def _bytes_used(db: sqlite3.Connection) -> int:
        pages, free, size = (
            db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "freelist_count", "page_size")
        )
        return int((pages - free) * size)

    @staticmethod
    def _drop_oldest(db: sqlite3.Connection) -> int:
        return db.execute("DELETE FROM runs WHERE rowid IN (SELECT rowid FROM runs ORDER BY used LIMIT 4)").rowcount

    def close(self) -> None:
        self._attempt(self._write)
        with self._lock:
            self._closed = True
            self._disconnect()
