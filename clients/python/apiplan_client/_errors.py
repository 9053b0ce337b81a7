"""Turns the status of a failed call into an exception."""

import re
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2

from apiplan import Fault, InputError


class ServerError(Exception):
    """The server cannot be reached, has refused the call or has failed. Bad input is an `InputError` instead."""

    def __init__(self, code: grpc.StatusCode, message: str, request_id: str | None = None) -> None:
        super().__init__(code, message, request_id)
        self.code = code
        #: The name of the call in the server's log.
        self.request_id = request_id

    def __str__(self) -> str:
        return f"{self.code.name}: {self.args[1]}"


def error_of(failure: grpc.RpcError) -> InputError | ServerError:
    call: Any = failure
    trailers = dict(iter(call.trailing_metadata() or ()))
    if call.code() is not grpc.StatusCode.INVALID_ARGUMENT:
        return ServerError(call.code(), call.details() or "", trailers.get("x-request-id"))
    request = error_details_pb2.BadRequest()
    for detail in status_pb2.Status.FromString(trailers.get("grpc-status-details-bin", b"")).details:
        detail.Unpack(request)
    return InputError([_fault(each.field, each.description) for each in request.field_violations] or call.details())


def is_unavailable(error: Exception) -> bool:
    return isinstance(error, ServerError) and error.code is grpc.StatusCode.UNAVAILABLE


def _fault(field: str, description: str) -> Fault:
    """As in the library, the path begins inside the instance, the plan or the options."""
    steps = [int(step) if step.isdigit() else step for step in re.findall(r"\w+", field)]
    return Fault(tuple(steps[1:]), "", description)
