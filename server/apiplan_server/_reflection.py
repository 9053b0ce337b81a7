"""Server reflection, under both of its names. The two versions have the same messages."""

from typing import Any

import grpc
from grpc_reflection.v1alpha import reflection, reflection_pb2

_STABLE_NAME = "grpc.reflection.v1.ServerReflection"


def add_reflection(server: grpc.aio.Server, services: list[str]) -> None:
    servicer: Any = reflection.aio.ReflectionServicer([*services, reflection.SERVICE_NAME])
    handler: Any = grpc.stream_stream_rpc_method_handler(
        servicer.ServerReflectionInfo,
        request_deserializer=reflection_pb2.ServerReflectionRequest.FromString,
        response_serializer=reflection_pb2.ServerReflectionResponse.SerializeToString,
    )
    names = (reflection.SERVICE_NAME, _STABLE_NAME)
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler(name, {"ServerReflectionInfo": handler}) for name in names]
    )
