"""The jobs in the database, and who waits for one to change."""

import asyncio
import time
import uuid
from sqlite3 import Connection, Row
from weakref import WeakValueDictionary

import grpc

from apiplan.v1.job_service_pb2 import JOB_STATE_QUEUED, JOB_STATE_RUNNING, Job, SubmitJobRequest
from apiplan.v1.planning_service_pb2 import SolveResponse
from apiplan_server._calls import RefusalError
from apiplan_server._jobs.database import Database
from apiplan_server._settings import Settings

OPEN_STATES = (JOB_STATE_QUEUED, JOB_STATE_RUNNING)
_IS_OPEN = f"state IN {OPEN_STATES}"
_DAY = 86_400


class Store:
    """A client is sent only what is stored here, and so loses nothing that it has seen."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._run, self._most_waiting, self._kept_for = database.run, settings.max_jobs, _DAY * settings.keep_jobs_days
        self._changes: WeakValueDictionary[str, asyncio.Event] = WeakValueDictionary()

    def next_change(self, name: str) -> asyncio.Event:
        return self._changes.setdefault(name, asyncio.Event())

    async def add(self, owner: str, request: SubmitJobRequest) -> Job:
        data, now = request.SerializeToString(deterministic=True), time.time()

        def add(db: Connection) -> Job:
            known = "SELECT id, message FROM jobs JOIN requests USING (number) WHERE owner = ? AND request_id = ?"
            if row := db.execute(known, (owner, request.request_id)).fetchone():
                if SubmitJobRequest.FromString(row["message"]) != request:
                    message = f"request_id is that of the job {row['id']}, which has another request"
                    raise RefusalError(grpc.StatusCode.ALREADY_EXISTS, message)
                return self._whole(db, owner, row["id"])
            waiting = db.execute("SELECT count(*) FROM jobs WHERE state = ? AND owner = ?", (JOB_STATE_QUEUED, owner))
            if waiting.fetchone()[0] >= self._most_waiting:
                message = f"{self._most_waiting:,} of your jobs are waiting already; try again later"
                raise RefusalError(grpc.StatusCode.RESOURCE_EXHAUSTED, message)
            name = uuid.uuid4().hex
            number = db.execute(
                "INSERT INTO jobs (id, owner, request_id, kind, state, created, updated) VALUES (?, ?, ?, ?, ?, ?, ?)",
                (name, owner, request.request_id or None, request.WhichOneof("kind"), JOB_STATE_QUEUED, now, now),
            ).lastrowid
            db.execute("INSERT INTO requests VALUES (?, ?)", (number, data))
            return self._whole(db, owner, name)

        return await self._run(add, creates=True)

    async def get(self, owner: str, name: str) -> Job:
        return await self._run(lambda db: self._whole(db, owner, name))

    async def request_of(self, owner: str, name: str) -> SubmitJobRequest:
        return SubmitJobRequest.FromString(await self._run(lambda db: _message(db, "requests", _row(db, owner, name))))

    async def response_of(self, row: Row) -> SolveResponse:
        return SolveResponse.FromString(await self._run(lambda db: _message(db, "responses", row)))

    async def page(self, owner: str, state: int, before: int, size: int) -> list[tuple[int, Job]]:
        """With the number of each, which is less than `before`."""
        query = "SELECT * FROM jobs WHERE owner = ? AND number < ? AND ? IN (0, state) ORDER BY number DESC LIMIT ?"
        rows = await self._run(lambda db: db.execute(query, (owner, before, state, size)).fetchall())
        return [(row["number"], self._summary(row)) for row in rows]

    async def first_waiting(self) -> list[Row]:
        """Of each owner."""
        query = "SELECT *, min(number) FROM jobs WHERE state = ? GROUP BY owner"
        return await self._run(lambda db: db.execute(query, (JOB_STATE_QUEUED,)).fetchall())

    async def update(self, name: str, response: SolveResponse | None = None, **columns: object) -> bool:
        """False if the job has ended or is gone. Its revision rises with a response or a state."""
        is_news = response is not None or "state" in columns
        columns |= {"updated": time.time()} if is_news else {}
        data = None if response is None else response.SerializeToString()

        def update(db: Connection) -> bool:
            changes = "".join(f", {column} = ?" for column in columns)
            statement = f"UPDATE jobs SET revision = revision + ?{changes} WHERE id = ? AND {_IS_OPEN}"
            is_open = db.execute(statement, (is_news, *columns.values(), name)).rowcount > 0
            if is_open and data is not None:
                db.execute("REPLACE INTO responses SELECT number, ? FROM jobs WHERE id = ?", (data, name))
            return is_open

        is_open = await self._run(update)
        if is_news:
            self._announce(name)
        return is_open

    async def delete(self, owner: str, name: str) -> None:
        await self._run(lambda db: db.execute("DELETE FROM jobs WHERE number = ?", (_row(db, owner, name)["number"],)))
        self._announce(name)

    async def requeue(self) -> None:
        """Those that were running when the last server ended."""
        statement = "UPDATE jobs SET state = ?, revision = revision + 1 WHERE state = ?"
        await self._run(lambda db: db.execute(statement, OPEN_STATES).rowcount)

    async def expire(self) -> None:
        statement = f"DELETE FROM jobs WHERE NOT {_IS_OPEN} AND updated < ?"
        await self._run(lambda db: db.execute(statement, (time.time() - self._kept_for,)).rowcount)

    def _announce(self, name: str) -> None:
        if change := self._changes.pop(name, None):
            change.set()

    def _whole(self, db: Connection, owner: str, name: str) -> Job:
        job = self._summary(row := _row(db, owner, name))
        job.MergeFromString(_message(db, "responses", row))
        return job

    def _summary(self, row: Row) -> Job:
        job = Job(
            **{
                key: row[key]
                for key in ("id", "request_id", "kind", "state", "revision", "error_code", "error_message")
            }
        )
        times = {"create_time": row["created"], "update_time": row["updated"]}
        times |= {} if job.state in OPEN_STATES else {"expire_time": row["updated"] + self._kept_for}
        for field, seconds in times.items():
            getattr(job, field).FromMicroseconds(round(1e6 * seconds))
        if row["cost"] is not None:
            job.status.best_cost = row["cost"]
        return job


def _row(db: Connection, owner: str, name: str) -> Row:
    row: Row | None = db.execute("SELECT * FROM jobs WHERE id = ? AND owner = ?", (name, owner)).fetchone()
    if row is None:
        raise RefusalError(grpc.StatusCode.NOT_FOUND, "you have no job of this id; it may have expired")
    return row


def _message(db: Connection, table: str, row: Row) -> bytes:
    found = db.execute(f"SELECT message FROM {table} WHERE number = ?", (row["number"],)).fetchone()
    return found[0] if found else b""
