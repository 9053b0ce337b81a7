"""The SQLite file of the jobs. One thread makes all its transactions, and one server holds it at a time."""

import asyncio
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

import grpc

from apiplan_server._calls import RefusalError

Value = TypeVar("Value")

#: The statements that lead from each version to the next. A released one never changes.
MIGRATIONS = (
    """
    CREATE TABLE jobs (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        id TEXT NOT NULL UNIQUE,
        owner TEXT NOT NULL,
        request_id TEXT,
        kind TEXT NOT NULL,
        state INTEGER NOT NULL,
        revision INTEGER NOT NULL DEFAULT 1,
        created REAL NOT NULL,
        updated REAL NOT NULL,
        seconds REAL NOT NULL DEFAULT 0,
        work INTEGER NOT NULL DEFAULT 0,
        cost REAL,
        error_code TEXT NOT NULL DEFAULT '',
        error_message TEXT NOT NULL DEFAULT '',
        UNIQUE (owner, request_id)
    );
    CREATE INDEX jobs_by_owner ON jobs (owner, number);
    CREATE INDEX jobs_by_state ON jobs (state, owner, number);
    CREATE TABLE requests (number INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, message BLOB NOT NULL);
    CREATE TABLE responses (number INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, message BLOB NOT NULL);
    """,
)
#: The journal keeps its room, so jobs can be deleted on a full disk. A write-ahead log could fill the disk for good.
_OPENING = """
    PRAGMA locking_mode = EXCLUSIVE;
    PRAGMA journal_mode = PERSIST;
    PRAGMA synchronous = FULL;
    PRAGMA secure_delete = FAST;
    PRAGMA foreign_keys = ON;
    BEGIN EXCLUSIVE;
    COMMIT;
"""


class Database:
    """The file is made with the first job, so that a server without any needs no disk."""

    def __init__(self, folder: Path, most_mib: int) -> None:
        self._path, self._most_bytes = folder / "jobs.sqlite", most_mib * 2**20
        self._thread = ThreadPoolExecutor(1)
        self._connection: sqlite3.Connection | None = None

    async def run(self, transaction: Callable[[sqlite3.Connection], Value], *, creates: bool = False) -> Value:
        """All of it is on the disk when this returns, or none of it if this raises a RefusalError."""
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._run, transaction, creates)

    async def close(self) -> None:
        await asyncio.get_running_loop().run_in_executor(self._thread, self._close)

    def _close(self) -> None:
        if self._connection is not None:
            self._connection.close()

    def _run(self, transaction: Callable[[sqlite3.Connection], Value], creates: bool) -> Value:
        try:
            if self._connection is None and (creates or self._path.exists()):
                self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._path.touch(mode=0o600)
                self._connection = self._opened(self._path)
            with self._connection or self._opened(":memory:") as connection:
                return transaction(connection)
        except (OSError, sqlite3.Error) as error:
            name = getattr(error, "sqlite_errorname", "")
            if name == "SQLITE_FULL":
                message = "the disk for the jobs is full; delete some, or try again later"
                raise RefusalError(grpc.StatusCode.RESOURCE_EXHAUSTED, message) from None
            reason = "another server is using it" if name == "SQLITE_BUSY" else getattr(error, "strerror", error)
            raise _unusable(str(reason)) from None

    def _opened(self, path: Path | str) -> sqlite3.Connection:
        connection = sqlite3.connect(path, timeout=2)
        try:
            connection.row_factory = sqlite3.Row
            connection.executescript(_OPENING)
            (version,), (page,) = (
                connection.execute(f"PRAGMA {key}").fetchone() for key in ("user_version", "page_size")
            )
            if version > len(MIGRATIONS):
                raise _unusable(f"it has version {version}, from a later release; upgrade the server")
            for number, statements in enumerate(MIGRATIONS[version:], version + 1):
                connection.executescript(f"BEGIN; {statements} PRAGMA user_version = {number}; COMMIT;")
            connection.execute(f"PRAGMA max_page_count = {self._most_bytes // page}")
        except BaseException:
            connection.close()
            raise
        return connection


def _unusable(reason: str) -> RefusalError:
    return RefusalError(grpc.StatusCode.FAILED_PRECONDITION, f"the database of the jobs cannot be used: {reason}")
