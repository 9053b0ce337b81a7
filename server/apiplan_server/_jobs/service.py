"""The calls of JobService."""

import asyncio
from dataclasses import replace
from typing import Any

import grpc

from apiplan import Fault, InputError
from apiplan.v1 import job_service_pb2 as jobs
from apiplan_server._calls import Calls, Context, shutting_down
from apiplan_server._jobs.queue import Queue
from apiplan_server._jobs.store import OPEN_STATES, Store
from apiplan_server._log import log
from apiplan_server._requests import parse
from apiplan_server._search_requests import read_search
from apiplan_server._settings import Settings

SERVICE = jobs.DESCRIPTOR.services_by_name["JobService"].full_name
USUAL_PAGE, LARGEST_PAGE, LONGEST_REQUEST_ID = 50, 1_000, 128


class JobService:
    def __init__(self, store: Store, queue: Queue, calls: Calls, settings: Settings) -> None:
        self._store, self._queue, self._calls, self._settings = store, queue, calls, settings
        unary = {"SubmitJob": self._submit, "GetJob": self._get, "ListJobs": self._list}
        unary |= {"CancelJob": self._cancel, "DeleteJob": self._delete}
        #: By name: the shape of the call, and its handler.
        self.methods: dict[str, Any] = {
            name: (grpc.unary_unary_rpc_method_handler, body) for name, body in unary.items()
        }
        self.methods["WatchJob"] = grpc.unary_stream_rpc_method_handler, self._watch

    async def _submit(self, data: bytes, context: Context) -> bytes:
        request = await asyncio.to_thread(self._checked, data)
        try:
            job = await self._store.add(self._owner(context), request)
        finally:
            self._queue.wake()  # also if the client has gone while it was stored
        log.info("job_submitted", job=job.id)
        return jobs.SubmitJobResponse(job=job).SerializeToString()

    async def _get(self, data: bytes, context: Context) -> bytes:
        asked, owner = parse(jobs.GetJobRequest, data), self._owner(context)
        request = await self._store.request_of(owner, asked.id) if asked.include_request else None
        return jobs.GetJobResponse(job=await self._store.get(owner, asked.id), request=request).SerializeToString()

    async def _watch(self, data: bytes, context: Context) -> None:
        name, owner, sent = parse(jobs.WatchJobRequest, data).id, self._owner(context), 0
        while not self._calls.closing.done():
            change = self._store.next_change(name)
            if (job := await self._store.get(owner, name)).revision > sent:
                await context.write(jobs.WatchJobResponse(job=job).SerializeToString())
            if job.state not in OPEN_STATES:
                return
            sent, waiting = job.revision, asyncio.create_task(change.wait())
            try:
                awaited: list[asyncio.Future[Any]] = [waiting, self._calls.closing]
                await asyncio.wait(awaited, return_when=asyncio.FIRST_COMPLETED)
            finally:
                waiting.cancel()
        raise shutting_down()

    async def _list(self, data: bytes, context: Context) -> bytes:
        asked = parse(jobs.ListJobsRequest, data)
        token, size = asked.page_token or "9" * 18, min(asked.page_size or USUAL_PAGE, LARGEST_PAGE)
        if size < 0:
            raise InputError([Fault(("page_size",), "", "page_size must be 0 or more")])
        if not (token.isascii() and token.isdigit() and len(token) <= 18):
            raise InputError([Fault(("page_token",), "", "page_token is not one that ListJobs has given")])
        found = await self._store.page(self._owner(context), asked.state, int(token), size + 1)
        after = str(found[size - 1][0]) if len(found) > size else ""
        return jobs.ListJobsResponse(jobs=[job for _, job in found[:size]], next_page_token=after).SerializeToString()

    async def _cancel(self, data: bytes, context: Context) -> bytes:
        owner = self._owner(context)
        job = await self._store.get(owner, parse(jobs.CancelJobRequest, data).id)
        await asyncio.shield(self._ending(job.id, self._store.update(job.id, state=jobs.JOB_STATE_CANCELLED)))
        return jobs.CancelJobResponse(job=await self._store.get(owner, job.id)).SerializeToString()

    async def _delete(self, data: bytes, context: Context) -> bytes:
        name = parse(jobs.DeleteJobRequest, data).id
        await asyncio.shield(self._ending(name, self._store.delete(self._owner(context), name)))
        return jobs.DeleteJobResponse().SerializeToString()

    async def _ending(self, name: str, storing: Any) -> None:
        """Once the end is stored, the search must stop, even if the client has gone."""
        await storing
        self._queue.stop(name)

    def _owner(self, context: Context) -> str:
        return self._calls.callers.of(context).owner

    def _checked(self, data: bytes) -> jobs.SubmitJobRequest:
        request = parse(jobs.SubmitJobRequest, data)
        if (kind := request.WhichOneof("kind")) is None:
            raise InputError(f"one of {', '.join(f.name for f in request.DESCRIPTOR.oneofs[0].fields)} is required")
        if len(request.request_id) > LONGEST_REQUEST_ID:
            raise InputError([Fault(("request_id",), "", f"request_id has more than {LONGEST_REQUEST_ID} characters")])
        try:
            read_search(getattr(request, kind), self._settings)
        except InputError as error:
            raise InputError([replace(fault, path=(kind, *fault.path)) for fault in error.faults]) from None
        return request
