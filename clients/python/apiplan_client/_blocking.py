"""The blocking client."""

import threading
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from datetime import date
from os import PathLike
from queue import SimpleQueue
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
from apiplan.v1.planning_service_pb2 import EvaluateRequest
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


class Client:
    """Stands in for the module `apiplan`: its methods take and return what the functions of the same names do.

    Args:
        address: The server's host and port.
        credentials: For TLS, from `grpc.ssl_channel_credentials`.
        token: A bearer token.
        allow_insecure: Send the token without TLS even beyond loopback.
    """

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        *,
        credentials: grpc.ChannelCredentials | None = None,
        token: str | None = None,
        allow_insecure: bool = False,
    ) -> None:
        connection = Connection(address, credentials, token, allow_insecure)
        self._channel, self._metadata = connection.open(grpc), connection.metadata
        self._stub = Stub(self._channel)

    def solve(self, instance: Instance, *, callback: Callback | None = None, **options: Unpack[Keywords]) -> Result:
        return self._finish(Search(instance, None, options), callback)

    def improve(
        self, instance: Instance, plan: Plan, *, callback: Callback | None = None, **options: Unpack[Keywords]
    ) -> Result:
        return self._finish(Search(instance, checked_plan(plan), options), callback)

    def solve_iter(self, instance: Instance, **options: Unpack[Keywords]) -> Generator[Result, None, None]:
        return self._follow(Search(instance, None, options))

    def improve_iter(
        self, instance: Instance, plan: Plan, **options: Unpack[Keywords]
    ) -> Generator[Result, None, None]:
        return self._follow(Search(instance, checked_plan(plan), options))

    def replan(
        self,
        instance: Instance,
        plan: Plan,
        disruption: Disruption,
        *,
        callback: Callable[[ReplanResult], object] | None = None,
        **options: Unpack[ReplanKeywords],
    ) -> ReplanResult:
        search = Replanning(instance, plan, disruption, options)
        return cast("ReplanResult", self._finish(search, cast("Callback | None", callback)))

    def replan_iter(
        self, instance: Instance, plan: Plan, disruption: Disruption, **options: Unpack[ReplanKeywords]
    ) -> Generator[ReplanResult, None, None]:
        return cast(
            "Generator[ReplanResult, None, None]", self._follow(Replanning(instance, plan, disruption, options))
        )

    def roll(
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
        return cast("ReplanResult", self._finish(search, cast("Callback | None", callback)))

    def promise(
        self,
        instance: Instance,
        plan: Plan,
        product: str,
        quantity: float,
        due: float | date | str,
        **keywords: Unpack[PromiseKeywords],
    ) -> Promise:
        return self._ask(questions.promise(instance, plan, product, quantity, due, keywords))

    def trace(self, instance: Instance, plan: Plan) -> Trace:
        return self._ask(questions.trace(instance, plan))

    def handover(self, instance: Instance, plan: Plan) -> Handover:
        return self._ask(questions.handover(instance, plan))

    def lower_bound(
        self, instance: Instance, *, time_limit: float | None = None, cancel: threading.Event | None = None
    ) -> float:
        return cast("float", self._ask(questions.analysis("lower_bound", instance, time_limit, cancel)))

    def inspect(
        self, instance: Instance, *, time_limit: float | None = None, cancel: threading.Event | None = None
    ) -> Inspection:
        return cast("Inspection", self._ask(questions.analysis("inspect", instance, time_limit, cancel)))

    def explain(self, instance: Instance, plan: Plan) -> Explanation:
        return self._ask(questions.explain(instance, plan))

    def diff(
        self, instance: Instance, before: Plan, after: Plan, *, after_instance: Instance | None = None
    ) -> Difference:
        return self._ask(questions.diff(instance, before, after, after_instance))

    def write_report(
        self, instance: Instance, plan: Plan, path: str | PathLike[str], **keywords: Unpack[questions.ReportKeywords]
    ) -> None:
        self._ask(questions.write_report(instance, plan, path, keywords))

    def solve_scenarios(
        self, instance: Instance, study: Study | Iterable[Scenario], **keywords: Unpack[studies.StudyKeywords]
    ) -> Comparison:
        return self._ask(studies.solve_scenarios(instance, study, keywords))

    def evaluate(self, instance: Instance, plan: Plan) -> Evaluation:
        return self._ask(questions.evaluate(instance, plan))

    def submit(
        self, kind: jobs.Kind, *arguments: Any, request_id: str | None = None, **options: Unpack[jobs.JobKeywords]
    ) -> Job:
        """Has the server keep and run a search. The arguments are those of the method that `kind` names."""
        return self._ask(jobs.submit(kind, arguments, request_id, options))

    def get_job(self, job: str) -> Job:
        return self._ask(jobs.get(job))

    def watch_job(self, job: str) -> Generator[Job, None, None]:
        """Yields the job now and after each change, until it has ended. Leaving the loop does not end the job."""
        reader, patience = self._ask(jobs.reader(job)), Patience()
        while True:
            call = self._stub.WatchJob(WatchJobRequest(id=job), metadata=self._metadata)
            try:
                for response in call:
                    patience = Patience()
                    if reader.is_new(response.job):
                        yield reader.read(response.job)
            except grpc.RpcError as failure:
                time.sleep(patience.pause_after(failure))
            else:
                return
            finally:
                call.cancel()

    def list_jobs(self) -> list[Job]:
        found, token = self._ask(jobs.page(""))
        while token:
            more, token = self._ask(jobs.page(token))
            found += more
        return found

    def cancel_job(self, job: str) -> Job:
        return self._ask(jobs.cancel(job))

    def delete_job(self, job: str) -> None:
        self._ask(jobs.delete(job))

    def evaluator(self, instance: Instance) -> "Evaluator":
        """Judges many plans over one stream, to which the instance is sent once."""
        return Evaluator(self, instance)

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, question: Question[Answer]) -> Answer:
        patience = question.patience()
        while not question.is_cancelled:
            call = getattr(self._stub, question.method).future(question.request, metadata=self._metadata)
            try:
                while not question.is_cancelled:
                    with suppress(grpc.FutureTimeoutError):
                        return question.read(call.result(POLL))
            except grpc.RpcError as failure:
                time.sleep(patience.pause_after(failure))
            finally:
                call.cancel()
        return question.read(None)

    def _finish(self, search: Search, callback: Callback | None) -> Result:
        try:
            with closing(self._follow(search)) as results:
                while (result := next(results)).stopped_by is None:
                    if callback is not None:
                        callback(result)
        except KeyboardInterrupt:
            return search.final_result(StopReason.INTERRUPTED)
        return result

    def _follow(self, search: Search) -> Generator[Result, None, None]:
        reader, reason = _Reader(self._stub, self._metadata, search), None
        try:
            while True:
                reader.changed.clear()
                has_ended = reader.has_ended
                if result := search.improvement():
                    yield result
                elif not has_ended and not search.is_cancelled:
                    reader.changed.wait(POLL)
                if search.is_cancelled:
                    reason = StopReason.CANCELLED
                if has_ended or reason:
                    break
        except KeyboardInterrupt:
            reason = StopReason.INTERRUPTED
        finally:
            reader.stop()
        yield search.final_result(reason)


class _Reader:
    """Reads in a thread of its own, so that a slow caller gets the newest plan and delays no reconnection."""

    def __init__(self, stub: Any, metadata: object, search: Search) -> None:
        self._stub, self._metadata, self._search = stub, metadata, search
        self.changed, self._stopping = threading.Event(), threading.Event()
        self.has_ended = False
        self._call: Any = None
        self._thread = threading.Thread(target=self._run, name="apiplan-client", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._call is not None:
            self._call.cancel()
        self._thread.join()

    def _run(self) -> None:
        try:
            while (pause := self._search.pause_after(self._read())) is not None and not self._stopping.wait(pause):
                pass
        except Exception as error:
            self._search.fail(error)
        finally:
            self.has_ended = True
            self.changed.set()

    def _read(self) -> Exception | None:
        method, request, timeout = self._search.next_call()
        self._call = getattr(self._stub, method)(request, timeout=timeout, metadata=self._metadata)
        if self._stopping.is_set():
            self._call.cancel()
        try:
            for response in self._call:
                self._search.take(response)
                self.changed.set()
        except grpc.RpcError as failure:
            return error_of(failure)
        return None


class Evaluator:
    """From `Client.evaluator`. If its stream has ended, it opens another."""

    def __init__(self, client: Client, instance: Instance) -> None:
        self._client, self._instance = client, instance
        self._lock = threading.Lock()
        self._requests = SimpleQueue[EvaluateRequest | None]()
        self._call: Any = None

    def evaluate(self, plan: Plan) -> Evaluation:
        with self._lock:
            was_open = self._call is not None
            try:
                return self._ask(plan)
            except Exception as error:
                if not (was_open and is_unavailable(error)):
                    raise
            return self._ask(plan)

    def close(self) -> None:
        call, self._call = self._call, None
        if call is not None:
            self._requests.put(None)
            call.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, plan: Plan) -> Evaluation:
        request = stream_request(self._instance, plan, is_first=self._call is None)
        try:
            if self._call is None:
                self._requests = SimpleQueue()
                self._call = self._client._stub.Evaluate(
                    iter(self._requests.get, None), metadata=self._client._metadata
                )
            self._requests.put(request)
            return evaluation_of(next(self._call), self._instance)
        except BaseException as failure:
            self.close()  # or the next plan could get this one's verdict
            if isinstance(failure, grpc.RpcError):
                raise error_of(failure) from None
            raise
