"""Where the server is, and how to talk to it."""

import ipaddress
import re
from typing import Any

import grpc

from apiplan.v1.job_service_pb2_grpc import JobServiceStub
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub

DEFAULT_ADDRESS = "127.0.0.1:50051"
_STATUS_BYTES = 4_000_000
_OPTIONS = {
    "grpc.max_receive_message_length": -1,
    "grpc.max_metadata_size": 2 * _STATUS_BYTES,
    "grpc.absolute_max_metadata_size": 2 * _STATUS_BYTES,
    "grpc.keepalive_time_ms": 10_000,  # finds a server that vanishes without closing its connection
    "grpc.keepalive_timeout_ms": 10_000,
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 1_000,
    "grpc.use_local_subchannel_pool": 1,
}


class Stub(PlanningServiceStub, JobServiceStub):
    def __init__(self, channel: Any) -> None:
        PlanningServiceStub.__init__(self, channel)
        JobServiceStub.__init__(self, channel)


class Connection:
    def __init__(
        self, address: str, credentials: grpc.ChannelCredentials | None, token: str | None, allow_insecure: bool
    ) -> None:
        self._address, self._credentials = address, credentials
        self.metadata: tuple[tuple[str, str], ...] = (("apiplan-max-status-bytes", str(_STATUS_BYTES)),)
        if token is None:
            return
        if not re.fullmatch("[!-~]+", token.strip()):
            raise ValueError("token must be ASCII text without spaces")
        if credentials is None and not allow_insecure and not _is_loopback(address):
            raise ValueError(f"the token would go to {address} unencrypted; give credentials, or allow_insecure=True")
        self.metadata += (("authorization", f"Bearer {token.strip()}"),)

    def open(self, api: Any) -> Any:
        """A channel of `grpc` or of `grpc.aio`."""
        options = [*_OPTIONS.items(), ("grpc.enable_http_proxy", int(not _is_loopback(self._address)))]
        if self._credentials is None:
            return api.insecure_channel(self._address, options)
        return api.secure_channel(self._address, self._credentials, options)


def _is_loopback(address: str) -> bool:
    host = re.sub(r":\d+$", "", address).strip("[]")
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
