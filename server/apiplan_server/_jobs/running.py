"""One run of a job, from its start or from where an earlier server has left it."""

import asyncio
import math
from contextlib import aclosing, suppress
from copy import deepcopy
from datetime import timedelta
from sqlite3 import Row

from apiplan import InputError
from apiplan._formats.wire.results import better_response, seconds_of
from apiplan.v1 import job_service_pb2 as jobs
from apiplan.v1.planning_service_pb2 import ScenariosResponse, SolveResponse
from apiplan.v1.search_pb2 import STOP_REASON_SHUTDOWN
from apiplan_server._calls import RefusalError
from apiplan_server._jobs.store import Store
from apiplan_server._log import log, trace_of
from apiplan_server._outbox import Outbox
from apiplan_server._search_requests import read_search
from apiplan_server._searching import Deadline, NotBegunError, Searching
from apiplan_server._settings import Settings
from apiplan_server._task import FIRST_REPAIR, Task

#: Seconds between attempts to store the end of a job.
RETRY = 2.0


class Run:
    def __init__(self, row: Row, store: Store, searching: Searching, settings: Settings) -> None:
        self._row, self._store, self._searching, self._settings = row, store, searching, settings
        #: The best plan of the searches before this one.
        self._earlier = SolveResponse()

    async def finish(self) -> None:
        try:
            response = await self._search()
        except NotBegunError:
            await self._end(None, state=jobs.JOB_STATE_QUEUED)
        except InputError as error:
            await self._fail("INVALID_ARGUMENT", str(error))
        except RefusalError as refusal:
            await self._fail(refusal.code.name, str(refusal))
        except Exception as error:
            log.error("job_failed", trace=trace_of(error))
            await self._fail("INTERNAL", "the job failed; the server's log has it under its id")
        else:
            state = jobs.JOB_STATE_SUCCEEDED
            if response.status.stopped_by == STOP_REASON_SHUTDOWN:
                response.status.ClearField("stopped_by")
                state = jobs.JOB_STATE_QUEUED
            await self._end(response, state=state, **_progress_of(response))

    async def _search(self) -> SolveResponse:
        request = await self._store.request_of(self._row["owner"], self._row["id"])
        self._earlier, outbox = await self._store.response_of(self._row), Outbox()
        task = await asyncio.to_thread(self._task, request)
        search = asyncio.create_task(self._searching.search(task, Deadline.of(None), outbox))
        try:
            async with aclosing(outbox.responses(search)) as responses:
                while not (response := self._in_all(deepcopy(await anext(responses)))).status.stopped_by:
                    await self._note(response)
        finally:
            search.cancel()
        return response

    def _task(self, request: jobs.SubmitJobRequest) -> Task:
        """With what is left of its limits."""
        task = read_search(getattr(request, self._row["kind"]), self._settings)
        arguments = task.arguments
        arguments["time_limit"] = max(0.0, arguments["time_limit"] - self._row["seconds"])
        if arguments.get("work_limit") is not None:
            arguments["work_limit"] = max(0, arguments["work_limit"] - self._row["work"])
        return task._replace(is_job=True, reached=self._earlier.SerializeToString(), cluster=self._settings.cluster)

    def _in_all(self, response: SolveResponse) -> SolveResponse:
        """With the time and work of the earlier runs, and no plan that is worse than theirs."""
        response.status.elapsed.FromTimedelta(
            timedelta(seconds=self._row["seconds"] + seconds_of(response.status.elapsed))
        )
        response.status.work += self._row["work"]
        return _better(response, self._earlier)

    async def _note(self, response: SolveResponse) -> None:
        """On a full disk the search goes on, and a later plan may find room."""
        with suppress(RefusalError):
            if response.HasField("plan") or _has_comparison(response):
                # A cluster may begin a search again unseen. Within one roll, a later plan may rightly cost more.
                if self._settings.cluster and self._row["kind"] != "roll":
                    self._earlier = response
                await self._store.update(self._row["id"], response, **_progress_of(response))
            else:
                await self._store.update(self._row["id"], seconds=seconds_of(response.status.elapsed))

    async def _fail(self, code: str, message: str) -> None:
        await self._end(None, state=jobs.JOB_STATE_FAILED, error_code=code, error_message=message)

    async def _end(self, response: SolveResponse | None, **columns: object) -> None:
        while True:
            try:
                await self._store.update(self._row["id"], response, **columns)
            except RefusalError as refusal:
                log.error("job_not_stored", reason=str(refusal))
                await asyncio.sleep(RETRY)
            else:
                return


def _better(new: SolveResponse, earlier: SolveResponse) -> SolveResponse:
    """As within a search, a first repair ranks below every other feasible plan, whatever it costs."""
    if new.evaluation.feasible and earlier.evaluation.feasible:
        if FIRST_REPAIR in earlier.status.warnings:
            return new
        if FIRST_REPAIR in new.status.warnings:
            new.evaluation.total_cost = math.inf
    return better_response(new, earlier)


def _progress_of(response: SolveResponse) -> dict[str, object]:
    status, cost = response.status, response.evaluation.total_cost if response.HasField("plan") else None
    return {"seconds": seconds_of(status.elapsed), "work": status.work, "cost": cost}


def _has_comparison(response: SolveResponse) -> bool:
    return ScenariosResponse.FromString(response.SerializeToString()).HasField("comparison")
