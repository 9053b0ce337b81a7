"""The calls that need no search. A stream that waits holds no thread."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc

from apiplan import Instance, Plan, evaluate
from apiplan._formats.wire.results import verdict_fields
from apiplan.v1.planning_service_pb2 import EvaluateOnceRequest, EvaluateOnceResponse, EvaluateRequest, EvaluateResponse
from apiplan_server import _metrics as metrics
from apiplan_server._admission import Seat, Seats
from apiplan_server._calls import Context, RefusalError, shutting_down
from apiplan_server._outbox import Outbox
from apiplan_server._requests import parse, read_conversion, read_evaluation
from apiplan_server._searching import Deadline, Searching
from apiplan_server._settings import Settings


class Evaluating:
    def __init__(self, settings: Settings, closing: asyncio.Future[None], searching: Searching) -> None:
        self._settings, self._closing, self._searching = settings, closing, searching
        self._conversions = asyncio.Semaphore(1)
        self._seats = Seats(settings.max_evaluations)
        # Reading a large instance takes seconds, and must not hold up the plans of other streams.
        self._for_instances, self._for_plans = ThreadPoolExecutor(2), ThreadPoolExecutor(2)

    async def stream(self, _: object, context: Context) -> None:
        with self._seats.seat() as seat:
            while (data := await self._next_request(seat, context)) is not grpc.aio.EOF:
                response = await self._answer(seat, parse(EvaluateRequest, data), EvaluateResponse)
                if response is not None:
                    await context.write(response)

    async def once(self, data: bytes, _: Context) -> bytes | None:
        with self._seats.seat() as seat:
            return await self._answer(seat, parse(EvaluateOnceRequest, data), EvaluateOnceResponse)

    async def listing(self, answer: Callable[[bytes, Settings], bytes], data: bytes, _: Context) -> bytes:
        with self._seats.seat() as seat:
            seat.idle_since = None
            return await asyncio.get_running_loop().run_in_executor(self._for_instances, answer, data, self._settings)

    async def conversion(self, request_kind: Any, data: bytes, _: Context) -> bytes:
        """It has a process of its own, since a small workbook can take much memory."""
        with self._seats.seat() as seat:
            seat.idle_since = None
            async with self._conversions:
                task = await asyncio.to_thread(lambda: read_conversion(parse(request_kind, data), self._settings))
                return (await self._searching.search(task, Deadline.of(None), Outbox())).SerializeToString()

    async def _next_request(self, seat: Seat, context: Context) -> Any:
        reading = asyncio.create_task(context.read())
        try:
            awaited: list[asyncio.Future[Any]] = [reading, seat.taken_away, self._closing]
            await asyncio.wait(awaited, timeout=self._settings.idle_timeout, return_when=asyncio.FIRST_COMPLETED)
        finally:
            reading.cancel()
        if self._closing.done():
            raise shutting_down()
        if seat.taken_away.done() or not reading.done():
            raise RefusalError(grpc.StatusCode.UNAVAILABLE, "the stream was idle and has been closed; open another")
        return reading.result()

    async def _answer(self, seat: Seat, request: EvaluateRequest | EvaluateOnceRequest, kind: Any) -> bytes | None:
        def work(instance: Instance | None) -> tuple[Instance, bytes | None]:
            instance, plan = read_evaluation(request, instance, self._settings)
            if plan is None:
                evaluate(instance, Plan())  # this prepares the instance, so that its first plan need not
                return instance, None
            with metrics.EVALUATION_SECONDS.time():
                verdict = verdict_fields(evaluate(instance, plan), request.include_profiles)
            return instance, kind(**verdict).SerializeToString()

        seat.idle_since = None
        pool = self._for_instances if seat.instance is None else self._for_plans
        seat.instance, response = await asyncio.get_running_loop().run_in_executor(pool, work, seat.instance)
        seat.idle_since = time.monotonic()
        return response
