"""What every call goes through: a request id, its status, a line in the log and the metrics."""

import asyncio
import re
import time
import uuid
from collections.abc import Awaitable, Callable
from typing import Any, TypeAlias

import grpc
from structlog.contextvars import bind_contextvars

from apiplan import InputError
from apiplan_server import _metrics as metrics
from apiplan_server._bad_request import status_of
from apiplan_server._callers import Callers
from apiplan_server._log import log, trace_of

Context: TypeAlias = "grpc.aio.ServicerContext[Any, Any]"
Handler: TypeAlias = Callable[[Any, Context], Awaitable[Any]]

REQUEST_ID = "x-request-id"


class RefusalError(Exception):
    """Ends a call with this status. The message holds no plant data."""

    def __init__(self, code: grpc.StatusCode, message: str) -> None:
        super().__init__(message)
        self.code = code


def shutting_down() -> RefusalError:
    return RefusalError(grpc.StatusCode.UNAVAILABLE, "the server is shutting down")


class Calls:
    def __init__(self, callers: Callers) -> None:
        self.callers = callers
        #: Done once the server has been told to stop.
        self.closing: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.none_open = asyncio.Event()
        self.none_open.set()
        self._open = 0

    def handled(self, method: str, body: Handler) -> Handler:
        async def handle(request: Any, context: Context) -> Any:
            self._open += 1
            self.none_open.clear()
            try:
                return await self._handle(method, body, request, context)
            finally:
                self._open -= 1
                if not self._open:
                    self.none_open.set()

        return handle

    async def _handle(self, method: str, body: Handler, request: Any, context: Context) -> Any:
        began, headers = time.monotonic(), dict[str, Any](context.invocation_metadata() or ())
        request_id = str(headers.get(REQUEST_ID, ""))
        if not re.fullmatch(r"[\w.:-]{1,64}", request_id, re.ASCII):
            request_id = uuid.uuid4().hex
        bind_contextvars(request_id=request_id, method=method, caller=self.callers.of(context).name)
        trailers: list[tuple[str, str | bytes]] = [(REQUEST_ID, request_id)]
        context.set_trailing_metadata(tuple(trailers))
        code, facts = grpc.StatusCode.CANCELLED, dict[str, object]()
        try:
            if self.closing.done():
                raise shutting_down()
            response = await body(request, context)
            code = grpc.StatusCode.OK
            return response
        except InputError as error:
            status = status_of(error.faults, str(headers.get("apiplan-max-status-bytes", "")))
            code, message, facts = grpc.StatusCode.INVALID_ARGUMENT, status.message, {"faults": len(error.faults)}
            trailers.append(("grpc-status-details-bin", status.SerializeToString()))
        except RefusalError as refusal:
            code, message, facts = refusal.code, str(refusal), {"reason": str(refusal)}
        except grpc.aio.BaseError:  # the client went away during a read or a write
            return None
        except Exception as error:
            code, message = grpc.StatusCode.INTERNAL, f"the call failed; the server's log has it as {request_id}"
            log.error("call_failed", trace=trace_of(error))
        finally:
            seconds = time.monotonic() - began
            metrics.CALLS.labels(method, code.name).inc()
            metrics.CALL_SECONDS.labels(method).observe(seconds)
            log.info("call_ended", code=code.name, seconds=round(seconds, 4), peer=context.peer(), **facts)
        await context.abort(code, message, tuple(trailers))
