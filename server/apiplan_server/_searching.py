"""The calls that search: for plans, for a promise or for proofs.

A search runs in a task of its own, so that its reader can neither stall it nor keep its slot. Every response is handled
as a SolveResponse, in which the further fields of the others pass through unread.
"""

import asyncio
import math
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from datetime import timedelta
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import grpc
from structlog.contextvars import bind_contextvars

from apiplan import ClusterError
from apiplan.v1 import search_pb2
from apiplan.v1.planning_service_pb2 import SolveResponse
from apiplan_server import _metrics as metrics
from apiplan_server._admission import Line
from apiplan_server._calls import Context, RefusalError, shutting_down
from apiplan_server._log import log
from apiplan_server._outbox import Outbox
from apiplan_server._processes import Processes, SearchProcess
from apiplan_server._requests import parse
from apiplan_server._search_requests import read_search
from apiplan_server._settings import Settings
from apiplan_server._task import News, Task, frame

#: Seconds that a stopped search has for its result. After them, its last plan stands in for that.
PATIENCE = 3.0
#: Seconds that a process may take to start before that counts against the time limit.
STARTING = 30.0


class NotBegunError(Exception):
    """The server closes, and no worker of its cluster has taken the search yet."""


class Deadline(NamedTuple):
    """Moments on the monotonic clock: when the search must stop, and when its result must be sent."""

    stop: float
    send: float

    @classmethod
    def of(cls, remaining: float | None) -> "Deadline":
        if remaining is None:
            return cls(math.inf, math.inf)
        end, margin = time.monotonic() + remaining, min(0.25 + 0.05 * remaining, 0.5 * remaining, 2.0)
        return cls(end - margin, end - 0.6 * margin)


class Searching:
    def __init__(self, settings: Settings, closing: asyncio.Future[None], processes: Processes) -> None:
        self._settings, self._closing, self._processes = settings, closing, processes
        self.line = Line(settings.max_solves, settings.max_queue)
        self._readers = ThreadPoolExecutor(2)

    async def once(self, request_kind: Any, data: bytes, context: Context) -> bytes:
        return (
            await self._run(request_kind, data, Deadline.of(context.time_remaining()), Outbox())
        ).SerializeToString()

    async def stream(self, request_kind: Any, data: bytes, context: Context) -> None:
        outbox = Outbox()
        search = asyncio.create_task(self._run(request_kind, data, Deadline.of(context.time_remaining()), outbox))
        search.add_done_callback(lambda _: search.cancelled() or search.exception())  # its client may be gone
        try:
            async for response in outbox.responses(search):
                await context.write(response.SerializeToString())
        finally:
            search.cancel()

    async def _run(self, request_kind: Any, data: bytes, deadline: Deadline, outbox: Outbox) -> SolveResponse:
        def read() -> Task:
            return read_search(parse(request_kind, data), self._settings)

        with self.line.place() as turn:
            task = await asyncio.get_running_loop().run_in_executor(self._readers, read)
            if not turn.done():
                outbox.queue()
                await self._wait(turn, until=deadline.stop)
            if self._closing.done():
                raise shutting_down()
            if not turn.done():
                raise RefusalError(grpc.StatusCode.RESOURCE_EXHAUSTED, "no solve slot came free before the deadline")
            bind_contextvars(request_bytes=len(data))
            return await self.search(task, deadline, outbox)

    async def search(self, task: Task, deadline: Deadline, outbox: Outbox) -> SolveResponse:
        """For a caller that has a solve slot."""
        with TemporaryDirectory(ignore_cleanup_errors=True) if task.makes_files else nullcontext() as folder:
            return await self._search(task._replace(folder=folder), deadline, outbox)

    async def _search(self, task: Task, deadline: Deadline, outbox: Outbox) -> SolveResponse:
        framed, time_limit = await asyncio.to_thread(frame, task), task.arguments["time_limit"]
        process = await self._processes.take()
        try:
            await self._wait(process.ready, until=min(time.monotonic() + STARTING, deadline.stop))
            process.send(framed)
            if task.cluster:
                await self._wait_for_worker(process)
            ends_at = min(time.monotonic() + time_limit, deadline.stop)
            process.send(frame(ends_at))
            outbox.begin()
            log.info("search_started", time_limit=time_limit)
            result = await self._follow(process, ends_at, deadline, outbox)
        finally:
            self._processes.discard(process)
        status = result.status
        reason, outcome = search_pb2.StopReason.Name(status.stopped_by), search_pb2.Outcome.Name(status.outcome)
        log.info("search_ended", outcome=outcome, stopped_by=reason, work=status.work)
        return result

    async def _wait_for_worker(self, process: SearchProcess) -> None:
        """A search's time does not run while the cluster is busy."""
        begun = asyncio.create_task(_news_from(process))
        try:
            await self._wait(begun, until=math.inf)
            if not begun.done():
                raise NotBegunError
            begun.result()
        finally:
            begun.cancel()

    async def _wait(self, future: asyncio.Future[Any], until: float) -> None:
        """Returns early when the server closes."""
        timeout = None if until == math.inf else until - time.monotonic()
        await asyncio.wait([future, self._closing], timeout=timeout, return_when=asyncio.FIRST_COMPLETED)

    async def _follow(
        self, process: SearchProcess, ends_at: float, deadline: Deadline, outbox: Outbox
    ) -> SolveResponse:
        began, listening = time.monotonic(), asyncio.create_task(_listen(process, outbox))
        try:
            await self._wait(listening, until=ends_at)
            is_cut_short = self._closing.done() and not listening.done()
            if not listening.done():
                process.stop()
                patience = min(PATIENCE, self._settings.shutdown_grace / 2 if is_cut_short else math.inf)
                await asyncio.wait([listening], timeout=min(patience, deadline.send - time.monotonic()))
            if not listening.done() and outbox.best is None:  # with no plan to send, it may as well go on waiting
                await asyncio.wait([listening], timeout=10 * PATIENCE)
            if listening.done():
                result = listening.result()
            elif outbox.best is not None:
                result = SolveResponse()
                result.CopyFrom(outbox.best)
                result.status.elapsed.FromTimedelta(timedelta(seconds=time.monotonic() - began))
            else:
                raise RefusalError(grpc.StatusCode.INTERNAL, "the search did not stop, and has been ended")
        finally:
            listening.cancel()
        if result.status.stopped_by in (search_pb2.STOP_REASON_UNSPECIFIED, search_pb2.STOP_REASON_TIME_LIMIT):
            limit = search_pb2.STOP_REASON_DEADLINE if ends_at == deadline.stop else search_pb2.STOP_REASON_TIME_LIMIT
            result.status.stopped_by = search_pb2.STOP_REASON_SHUTDOWN if is_cut_short else limit
        return result


async def _listen(process: SearchProcess, outbox: Outbox) -> SolveResponse:
    began = time.monotonic()
    while True:
        news, payload = await _news_from(process)
        if news is News.RESULT:
            return SolveResponse.FromString(payload)
        response = SolveResponse.FromString(payload)
        if outbox.best is None and response.HasField("plan"):
            metrics.FIRST_PLAN_SECONDS.observe(time.monotonic() - began)
        outbox.improve(response)


async def _news_from(process: SearchProcess) -> tuple[News, Any]:
    news, payload = await process.receive()
    if news is News.REFUSAL:
        raise RefusalError(grpc.StatusCode.UNAVAILABLE, str(payload)) if isinstance(payload, ClusterError) else payload
    if news is News.FAILURE:
        log.error("search_failed", trace=payload)
        raise RefusalError(grpc.StatusCode.INTERNAL, "the search failed; any plans that it has sent are valid")
    return news, payload
