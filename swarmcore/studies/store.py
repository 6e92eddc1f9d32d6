"""Finished runs, kept in SQLite by their key. A store in trouble says so and steps aside."""

import contextlib
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import platformdirs

from swarmcore.engine.parameters import Real
from swarmcore.studies.runs import RunRecord

VERSION = 1
CAP = Real("SWARMLAB_STORE_MB", 500.0, 0.1, 1e7)
_KEYS_PER_QUERY = 500
_COUNTS = 5


def default_path() -> Path:
    chosen = os.environ.get("SWARMLAB_STORE")
    path = Path(chosen).expanduser() if chosen else platformdirs.user_data_path("swarmlab", appauthor=False)
    return path if chosen and not path.is_dir() else path / "runs.sqlite"


def _pack(record: RunRecord) -> bytes:
    counts = [record.best_f, record.evaluations, record.iterations, record.bad_points, len(record.best_x)]
    return np.concatenate([counts, record.best_x, record.history.ravel()]).astype("<f8").tobytes()


def _unpack(blob: bytes) -> RunRecord:
    numbers = np.frombuffer(blob, "<f8")
    evaluations, iterations, bad_points, dim = map(int, numbers[1:_COUNTS])
    best_x, history = numbers[_COUNTS : _COUNTS + dim], numbers[_COUNTS + dim :].reshape(-1, 3)
    return RunRecord(float(numbers[0]), evaluations, iterations, bad_points, best_x, history)


class Store:
    """Past its cap, the runs used longest ago make room. `trouble` is a sentence for the user, or empty."""

    def __init__(self, path: Path | None = None, megabytes: float | None = None) -> None:
        self.path = path or default_path()
        self.cap = 1e6 * (megabytes or CAP.parse(os.environ.get(CAP.name, str(CAP.default))))
        self.trouble = ""
        self._lock = threading.Lock()
        self._db: sqlite3.Connection | None = None
        with self._guarded():
            self._open()

    def _open(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(self.path, timeout=5, check_same_thread=False)
        version = db.execute("PRAGMA user_version").fetchone()[0]
        if version > VERSION or (version == 0 and db.execute("SELECT 1 FROM sqlite_master").fetchone()):
            db.close()
            raise sqlite3.DatabaseError("it belongs to a newer Swarm Lab, or to another program")
        self._db = db
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = NORMAL")
        if version == 0:
            db.executescript(
                "BEGIN IMMEDIATE;"
                "CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, used REAL, checksum INTEGER, record BLOB);"
                f"CREATE INDEX IF NOT EXISTS by_use ON runs (used); PRAGMA user_version = {VERSION}; COMMIT;"
            )

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except (sqlite3.Error, OSError) as error:
            self.trouble = (
                f"The run store at {self.path} cannot be used ({error}). Studies still run, but their runs are "
                "not kept. Move that file away, or set SWARMLAB_STORE to another place."
            )

    def get(self, keys: Sequence[str]) -> dict[str, RunRecord]:
        found = {}
        with self._guarded():
            if self._db:
                for first in range(0, len(keys), _KEYS_PER_QUERY):
                    batch = keys[first : first + _KEYS_PER_QUERY]
                    query = f"SELECT key, checksum, record FROM runs WHERE key IN ({','.join('?' * len(batch))})"
                    for key, checksum, blob in self._db.execute(query, batch):
                        if isinstance(blob, bytes) and zlib.crc32(blob) == checksum:
                            found[key] = _unpack(blob)
                now = time.time()
                with self._db:
                    marks = [(now, key, now - 60) for key in found]
                    self._db.executemany("UPDATE runs SET used = ? WHERE key = ? AND used < ?", marks)
        return found

    def put(self, key: str, record: RunRecord) -> None:
        blob = _pack(record)
        with self._guarded():
            if self._db:
                with self._db as db:
                    db.execute(
                        "INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?)",
                        (key, time.time(), zlib.crc32(blob), blob),
                    )
                    while self._bytes_used(db) > self.cap and self._drop_oldest(db):
                        pass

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
        with self._guarded():
            if self._db:
                self._db.close()
                self._db = None
