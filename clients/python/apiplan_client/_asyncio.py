"""The client for asyncio."""

import asyncio
import threading
from collections.abc import AsyncGenerator, Callable, Iterable
from contextlib import aclosing, suppress
from datetime import date
from os import PathLike
from typing import Any, Self, Unpack, cast

import grpc

from apiplan import (
    Comparison,
    Difference,
    Disruption,
    Evaluation,
    Explanation,
    Forecast,
    Handover,
    Inspection,
    Instance,
    Plan,
    Promise,
    ReplanResult,
    Result,
    Scenario,
    StopReason,
    Study,
    Trace,
)
from apiplan._model.forecast import Demands
from apiplan._solve.api import Callback, Keywords
from apiplan._studies.promising.api import PromiseKeywords
from apiplan._studies.replanning.api import ReplanKeywords, checked_plan
from apiplan.v1.job_service_pb2 import WatchJobRequest
from apiplan_client import _jobs as jobs
from apiplan_client import _questions as questions
from apiplan_client import _studies as studies
from apiplan_client._connection import DEFAULT_ADDRESS, Connection, Stub
from apiplan_client._errors import error_of, is_unavailable
from apiplan_client._evaluations import evaluation_of, stream_request
from apiplan_client._jobs import Job
from apiplan_client._patience import Patience
from apiplan_client._questions import Answer, Question
from apiplan_client._replanning import Replanning
from apiplan_client._rolling import Rolling
from apiplan_client._search import POLL, Search


class AsyncClient:
    """`Client` for asyncio, with the same arguments. It belongs to the event loop that first uses it."""

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        *,
        credentials: grpc.ChannelCredentials | None = None,
        token: str | None = None,
        allow_insecure: bool = False,
    ) -> None:
        self._connection = Connection(address, credentials, token, allow_insecure)
        self._channel: grpc.aio.Channel | None = None

    async def solve(
        self, instance: Instance, *, callback: Callback | None = None, **options: Unpack[Keywords]
    ) -> Result:
        return await _finish(self.solve_iter(instance, **options), callback)

    async def improve(
        self, instance: Instance, plan: Plan, *, callback: Callback | None = None, **options: Unpack[Keywords]
    ) -> Result:
        return await _finish(self.improve_iter(instance, plan, **options), callback)

    def solve_iter(self, instance: Instance, **options: Unpack[Keywords]) -> AsyncGenerator[Result, None]:
        return self._follow(Search(instance, None, options))

    def improve_iter(self, instance: Instance, plan: Plan, **options: Unpack[Keywords]) -> AsyncGenerator[Result, None]:
        return self._follow(Search(instance, checked_plan(plan), options))

    async def replan(
        self,
        instance: Instance,
        plan: Plan,
        disruption: Disruption,
        *,
        callback: Callable[[ReplanResult], object] | None = None,
        **options: Unpack[ReplanKeywords],
    ) -> ReplanResult:
        results = self._follow(Replanning(instance, plan, disruption, options))
        return cast("ReplanResult", await _finish(results, cast("Callback | None", callback)))

    def replan_iter(
        self, instance: Instance, plan: Plan, disruption: Disruption, **options: Unpack[ReplanKeywords]
    ) -> AsyncGenerator[ReplanResult, None]:
        return cast("AsyncGenerator[ReplanResult, None]", self._follow(Replanning(instance, plan, disruption, options)))

    async def roll(
        self,
        instance: Instance,
        plan: Plan,
        to: float | date | str,
        *,
        disruption: Disruption | None = None,
        forecast: Forecast | Demands | None = None,
        callback: Callable[[ReplanResult], object] | None = None,
        **options: Unpack[ReplanKeywords],
    ) -> ReplanResult:
        search = Rolling(instance, plan, to, disruption, forecast, options)
        return cast("ReplanResult", await _finish(self._follow(search), cast("Callback | None", callback)))

    async def promise(
        self,
        instance: Instance,
        plan: Plan,
        product: str,
        quantity: float,
        due: float | date | str,
        **keywords: Unpack[PromiseKeywords],
    ) -> Promise:
        return await self._ask(questions.promise(instance, plan, product, quantity, due, keywords))

    async def trace(self, instance: Instance, plan: Plan) -> Trace:
        return await self._ask(questions.trace(instance, plan))

    async def handover(self, instance: Instance, plan: Plan) -> Handover:
        return await self._ask(questions.handover(instance, plan))

    async def lower_bound(
        self, instance: Instance, *, time_limit: float | None = None, cancel: threading.Event | None = None
    ) -> float:
        return cast("float", await self._ask(questions.analysis("lower_bound", instance, time_limit, cancel)))

    async def inspect(
        self, instance: Instance, *, time_limit: float | None = None, cancel: threading.Event | None = None
    ) -> Inspection:
        return cast("Inspection", await self._ask(questions.analysis("inspect", instance, time_limit, cancel)))

    async def explain(self, instance: Instance, plan: Plan) -> Explanation:
        return await self._ask(questions.explain(instance, plan))

    async def diff(
        self, instance: Instance, before: Plan, after: Plan, *, after_instance: Instance | None = None
    ) -> Difference:
        return await self._ask(questions.diff(instance, before, after, after_instance))

    async def write_report(
        self, instance: Instance, plan: Plan, path: str | PathLike[str], **keywords: Unpack[questions.ReportKeywords]
    ) -> None:
        await self._ask(questions.write_report(instance, plan, path, keywords))

    async def solve_scenarios(
        self, instance: Instance, study: Study | Iterable[Scenario], **keywords: Unpack[studies.StudyKeywords]
    ) -> Comparison:
        return await self._ask(studies.solve_scenarios(instance, study, keywords))

    async def evaluate(self, instance: Instance, plan: Plan) -> Evaluation:
        return await self._ask(questions.evaluate(instance, plan))

    async def submit(
        self, kind: jobs.Kind, *arguments: Any, request_id: str | None = None, **options: Unpack[jobs.JobKeywords]
    ) -> Job:
        return await self._ask(jobs.submit(kind, arguments, request_id, options))

    async def get_job(self, job: str) -> Job:
        return await self._ask(jobs.get(job))

    async def watch_job(self, job: str) -> AsyncGenerator[Job, None]:
        reader, patience = await self._ask(jobs.reader(job)), Patience()
        while True:
            call = self._start("WatchJob", WatchJobRequest(id=job))
            try:
                async for response in call:
                    patience = Patience()
                    if reader.is_new(response.job):
                        yield reader.read(response.job)
            except grpc.RpcError as failure:
                await asyncio.sleep(patience.pause_after(failure))
            else:
                return
            finally:
                call.cancel()

    async def list_jobs(self) -> list[Job]:
        found, token = await self._ask(jobs.page(""))
        while token:
            more, token = await self._ask(jobs.page(token))
            found += more
        return found

    async def cancel_job(self, job: str) -> Job:
        return await self._ask(jobs.cancel(job))

    async def delete_job(self, job: str) -> None:
        await self._ask(jobs.delete(job))

    def evaluator(self, instance: Instance) -> "AsyncEvaluator":
        """Judges many plans over one stream, to which the instance is sent once."""
        return AsyncEvaluator(self, instance)

    async def close(self) -> None:
        if self._channel is not None:
            await self._channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _start(self, method: str, request: object, timeout: float | None = None) -> Any:
        if self._channel is None:
            self._channel = self._connection.open(grpc.aio)
        stub = Stub(self._channel)
        return getattr(stub, method)(request, timeout=timeout, metadata=self._connection.metadata)

    async def _ask(self, question: Question[Answer]) -> Answer:
        patience = question.patience()
        while not question.is_cancelled:
            call = asyncio.ensure_future(self._start(question.method, question.request))
            try:
                while not question.is_cancelled:
                    if (await asyncio.wait([call], timeout=POLL))[0]:
                        return question.read(call.result())
            except grpc.RpcError as failure:
                await asyncio.sleep(patience.pause_after(failure))
            finally:
                call.cancel()
        return question.read(None)

    async def _follow(self, search: Search) -> AsyncGenerator[Result, None]:
        changed = asyncio.Event()
        reader = asyncio.create_task(self._read_all(search, changed))
        reader.add_done_callback(lambda _: changed.set())
        try:
            while not search.is_cancelled:
                changed.clear()
                if result := search.improvement():
                    yield result
                elif reader.done():
                    reader.result()
                    break
                else:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(POLL):
                            await changed.wait()
        finally:
            reader.cancel()
        yield search.final_result(StopReason.CANCELLED if search.is_cancelled else None)

    async def _read_all(self, search: Search, changed: asyncio.Event) -> None:
        while (pause := search.pause_after(await self._read(search, changed))) is not None:
            await asyncio.sleep(pause)

    async def _read(self, search: Search, changed: asyncio.Event) -> Exception | None:
        call = self._start(*search.next_call())
        try:
            async for response in call:
                search.take(response)
                changed.set()
        except grpc.RpcError as failure:
            return error_of(failure)
        finally:
            call.cancel()
        return None


async def _finish(results: AsyncGenerator[Result, None], callback: Callback | None) -> Result:
    async with aclosing(results):
        while (result := await anext(results)).stopped_by is None:
            if callback is not None:
                callback(result)
    return result


class AsyncEvaluator:
    """From `AsyncClient.evaluator`. If its stream has ended, it opens another."""

    def __init__(self, client: AsyncClient, instance: Instance) -> None:
        self._client, self._instance = client, instance
        self._lock = asyncio.Lock()
        self._call: Any = None

    async def evaluate(self, plan: Plan) -> Evaluation:
        async with self._lock:
            was_open = self._call is not None
            try:
                return await self._ask(plan)
            except Exception as error:
                if not (was_open and is_unavailable(error)):
                    raise
            return await self._ask(plan)

    async def close(self) -> None:
        call, self._call = self._call, None
        if call is not None:
            call.cancel()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _ask(self, plan: Plan) -> Evaluation:
        request = stream_request(self._instance, plan, is_first=self._call is None)
        try:
            if self._call is None:
                self._call = self._client._start("Evaluate", None)
            with suppress(asyncio.InvalidStateError, grpc.RpcError):  # the read tells why the stream has ended
                await self._call.write(request)
            return evaluation_of(await self._call.read(), self._instance)
        except BaseException as failure:
            await self.close()  # or the next plan could get this one's verdict
            if isinstance(failure, grpc.RpcError):
                raise error_of(failure) from None
            raise
