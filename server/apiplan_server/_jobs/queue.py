"""Gives the waiting jobs their turns. They share the solve slots with the streaming calls."""

import asyncio
import time
from collections import Counter
from contextlib import suppress
from sqlite3 import Row

from structlog.contextvars import bind_contextvars

from apiplan.v1.job_service_pb2 import JOB_STATE_RUNNING
from apiplan_server._calls import RefusalError
from apiplan_server._jobs.running import RETRY, Run
from apiplan_server._jobs.store import Store
from apiplan_server._log import log
from apiplan_server._searching import Searching
from apiplan_server._settings import Settings

#: Seconds between two removals of expired jobs.
SWEEP = 60.0


class Queue:
    """A free slot goes to the caller with the fewest running jobs, and then to the one who has waited longest."""

    def __init__(self, store: Store, searching: Searching, settings: Settings, closing: asyncio.Future[None]) -> None:
        self._store, self._searching, self._settings, self._closing = store, searching, settings, closing
        self._may_have_work, self._choosing = asyncio.Event(), asyncio.Lock()
        self._runs: dict[str, asyncio.Task[None]] = {}
        self._running: Counter[str] = Counter()
        self._last_start: dict[str, float] = {}
        self._tasks = [asyncio.create_task(self._work()) for _ in range(settings.max_solves)]
        self._tasks.append(asyncio.create_task(self._sweep()))
        self.wake()

    def wake(self) -> None:
        self._may_have_work.set()

    def stop(self, name: str) -> None:
        if run := self._runs.get(name):
            run.cancel()

    async def close(self) -> None:
        """The searches have been told to stop, and get the time to store their best plans."""
        if runs := list(self._runs.values()):
            await asyncio.wait(runs, timeout=self._settings.shutdown_grace)
        for task in (tasks := [*self._tasks, *self._runs.values()]):
            task.cancel()
        await asyncio.wait(tasks)

    async def _work(self) -> None:
        while await self._may_have_work.wait() and not self._closing.done():
            try:
                with self._searching.line.place(may_be_refused=False) as turn:
                    await turn
                    if row := await self._start_next():
                        await asyncio.wait([self._runs[row["id"]]])
                        del self._runs[row["id"]]
                        self._running[row["owner"]] -= 1
            except RefusalError as refusal:
                log.error("job_not_stored", reason=str(refusal))
                await asyncio.sleep(RETRY)
                self.wake()

    async def _start_next(self) -> Row | None:
        async with self._choosing:
            self._may_have_work.clear()
            if not self._last_start:  # here and not at the start, which a full disk must not stop
                await self._store.requeue()
            rows = await self._store.first_waiting()
            if not rows or self._closing.done():
                return None
            self.wake()
            row = min(rows, key=lambda r: (self._running[r["owner"]], self._last_start.get(r["owner"], 0), r["number"]))
            if not await self._store.update(row["id"], state=JOB_STATE_RUNNING):
                return None
            self._running[row["owner"]] += 1
            self._last_start[row["owner"]] = time.monotonic()
            bind_contextvars(job=row["id"])
            self._runs[row["id"]] = asyncio.create_task(Run(row, self._store, self._searching, self._settings).finish())
            return row

    async def _sweep(self) -> None:
        while True:
            with suppress(RefusalError):
                await self._store.expire()
            await asyncio.sleep(SWEEP)
