"""Puts the server together, runs it, and shuts it down on a signal."""

import asyncio
import os
import signal
from contextlib import AsyncExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from apiplan import ClusterError
from apiplan._solve.cluster.dask_pool import DaskPool
from apiplan.v1 import planning_service_pb2 as messages
from apiplan_server import _listings, _log
from apiplan_server._callers import Callers
from apiplan_server._calls import Calls, RefusalError
from apiplan_server._certificates import Certificates
from apiplan_server._evaluating import Evaluating
from apiplan_server._jobs import service as jobs
from apiplan_server._jobs.database import Database
from apiplan_server._jobs.queue import Queue
from apiplan_server._jobs.store import Store
from apiplan_server._listening import listen
from apiplan_server._log import log
from apiplan_server._metrics import serve_metrics
from apiplan_server._processes import Processes
from apiplan_server._reflection import add_reflection
from apiplan_server._searching import Searching
from apiplan_server._settings import Settings, SettingsError
from apiplan_server._tokens import TokenCheck

SERVICE = messages.DESCRIPTOR.services_by_name["PlanningService"].full_name
#: Seconds for the last messages to leave, once every call has handed them over.
_LINGER = 2.0
_OPTIONS = {
    "grpc.so_reuseport": 0,  # or a second server would share the port in silence
    "grpc.keepalive_time_ms": 10_000,  # finds clients that vanish without closing their connection
    "grpc.http2.max_pings_without_data": 0,
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.http2.min_ping_interval_without_data_ms": 5_000,
}


async def serve(settings: Settings) -> None:
    _log.configure(settings.log_level)
    calls, certificates = Calls(Callers(settings)), Certificates(settings)
    if settings.cluster:
        await asyncio.to_thread(_check_cluster, settings.cluster)
    tokens, patience = calls.callers.tokens, round(1000 * settings.ping_timeout)
    options = _OPTIONS | {"grpc.max_receive_message_length": settings.max_message_mib * 2**20}
    options |= {"grpc.keepalive_timeout_ms": patience, "grpc.http2.ping_timeout_ms": patience}
    server = grpc.aio.server(options=list(options.items()), interceptors=[TokenCheck(calls)] if tokens else [])
    port = listen(server, settings, certificates.credentials, bool(tokens))
    metrics_port = settings.metrics_port
    if metrics_port is not None:
        metrics_port = serve_metrics(settings.metrics_host, metrics_port)
    _close_on_signals(calls.closing)
    asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, _reload, calls.callers, certificates)
    async with AsyncExitStack() as stack:
        folder = settings.state or _usual_state(port)
        database = Database(folder, settings.max_state_mib)
        stack.push_async_callback(database.close)
        store = Store(database, settings)
        try:
            await database.run(lambda _: None, creates=settings.state is not None)
        except RefusalError as refusal:
            raise SettingsError(f"{folder}: {refusal}") from None
        processes = Processes(settings.max_search_mib)
        stack.push_async_callback(processes.close)
        searching = Searching(settings, calls.closing, processes)
        queue = Queue(store, searching, settings, calls.closing)
        stack.push_async_callback(queue.close)
        services = {
            SERVICE: _planning_methods(searching, Evaluating(settings, calls.closing, searching)),
            jobs.SERVICE: jobs.JobService(store, queue, calls, settings).methods,
        }
        checks: Any = health.aio.HealthServicer()
        for service, methods in services.items():
            handlers = {name: shape(calls.handled(name, body)) for name, (shape, body) in methods.items()}
            server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(service, handlers)])
            await checks.set(service, health_pb2.HealthCheckResponse.SERVING)
        health_pb2_grpc.add_HealthServicer_to_server(checks, server)
        add_reflection(server, [*services, health.SERVICE_NAME])
        await server.start()
        protection = {"tls": bool(settings.tls_cert), "mutual_tls": bool(settings.tls_client_ca), "tokens": len(tokens)}
        log.info("listening", host=settings.host, port=port, metrics_port=metrics_port, **protection)
        await calls.closing
        log.info("stopping")
        await checks.enter_graceful_shutdown()
        await _drain(server, calls, settings.shutdown_grace)
    log.info("stopped")


def _check_cluster(address: str) -> None:
    try:
        DaskPool(address).close()
    except ClusterError as error:
        raise SettingsError(str(error)) from None


def _usual_state(port: int) -> Path:
    """Each port has its own, so that several servers can run on one machine. `Path.home` fails without a home."""
    return Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"), "apiplan", str(port))  # noqa: PTH111


def _planning_methods(searching: Searching, evaluating: Evaluating) -> dict[str, Any]:
    """The handlers take and give bytes, so that a request that does not parse is bad input like any other."""
    stream, once = grpc.unary_stream_rpc_method_handler, grpc.unary_unary_rpc_method_handler
    methods: dict[str, Any] = {"Evaluate": (grpc.stream_stream_rpc_method_handler, evaluating.stream)}
    methods["EvaluateOnce"] = once, evaluating.once
    for name in ("Solve", "Improve", "Replan", "Roll"):
        methods[name] = stream, partial(searching.stream, getattr(messages, f"{name}Request"))
    for name in ("Promise", "Bound", "Inspect", "Scenarios"):
        methods[name] = once, partial(searching.once, getattr(messages, f"{name}Request"))
    for name in ("Trace", "Handover", "Explain", "Diff", "Report"):
        methods[name] = once, partial(evaluating.listing, getattr(_listings, name.lower()))
    for name in ("ReadTables", "WriteTables"):
        methods[name] = once, partial(evaluating.conversion, getattr(messages, f"{name}Request"))
    return methods


def _close_on_signals(closing: asyncio.Future[None]) -> None:
    def close() -> None:
        if not closing.done():
            closing.set_result(None)

    for number in (signal.SIGINT, signal.SIGTERM):
        closing.get_loop().add_signal_handler(number, close)


def _reload(callers: Callers, certificates: Certificates) -> None:
    for part, files in (("tokens", callers), ("certificates", certificates)):
        try:
            files.reload()
        except SettingsError as error:
            log.error("reload_failed", part=part, reason=str(error))
    log.info("reloaded", tokens=len(callers.tokens))


async def _drain(server: grpc.aio.Server, calls: Calls, grace: float) -> None:
    """Health watches and reflection streams never end by themselves, so only the planning calls are waited for."""
    with suppress(TimeoutError):
        async with asyncio.timeout(grace):
            await calls.none_open.wait()
    await server.stop(_LINGER)
