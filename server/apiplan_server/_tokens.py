"""Refuses the calls that lack a bearer token."""

from collections.abc import Awaitable, Callable
from typing import Any

import grpc

from apiplan_server._calls import Calls, Context, RefusalError

#: Probes of orchestrators and load balancers cannot send a token.
_OPEN_SERVICE = "/grpc.health.v1.Health/"


class TokenCheck(grpc.aio.ServerInterceptor):
    def __init__(self, calls: Calls) -> None:
        self._callers = calls.callers
        # As a stream, the call is refused before any of its messages is read.
        self._refusal: Any = grpc.stream_stream_rpc_method_handler(calls.handled("unauthenticated", _refuse))

    async def intercept_service(
        self, continuation: Callable[[grpc.HandlerCallDetails], Awaitable[Any]], details: grpc.HandlerCallDetails
    ) -> Any:
        if details.method.startswith(_OPEN_SERVICE) or self._callers.holder(details.invocation_metadata):
            return await continuation(details)
        return self._refusal


async def _refuse(_: object, context: Context) -> None:
    raise RefusalError(grpc.StatusCode.UNAUTHENTICATED, "the bearer token is missing or wrong")
