"""The process that runs one search.

It says that it is ready, and reads a frame with its task and one with the moment, on the monotonic clock, at which its
time is up. Any further byte stops the search. It exits as soon as stdin closes, so it cannot outlive the server.
"""

import os
import pickle
import signal
import sys
import threading
import time
from dataclasses import replace
from functools import partial
from typing import Any

import apiplan
from apiplan._formats.wire.inspections import inspection_message
from apiplan._formats.wire.promises import promise_message
from apiplan._formats.wire.results import result_message, roll_message
from apiplan._studies.replanning.situation import input_at_fault
from apiplan.v1.planning_service_pb2 import BoundResponse
from apiplan.v1.search_pb2 import STOP_REASON_FINISHED
from apiplan_server._log import trace_of
from apiplan_server._task import ANALYSES, LENGTH, News, Task, frame

#: Searches give way to the server, which answers health checks and evaluations.
NICENESS = 10
_MESSAGES: dict[str, Any] = {"roll": roll_message, "promise": promise_message}


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):  # systemd signals every process of a service
        signal.signal(number, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    _send(News.READY, None)
    task, ends_at, stop = _receive(), _receive(), threading.Event()
    threading.Thread(target=_watch, args=(stop,), daemon=True).start()
    try:
        _search(task, ends_at, stop)
    except apiplan.InputError as error:
        _send(News.REFUSAL, apiplan.InputError([_in_request(fault, task) for fault in error.faults]))
    except Exception as error:
        _send(News.FAILURE, trace_of(error))
    os._exit(0)


def _search(task: Task, ends_at: float, stop: threading.Event) -> None:
    def send(news: News, found: Any) -> None:
        _send(news, _MESSAGES.get(task.function, result_message)(found, task.include_profiles).SerializeToString())

    arguments = task.arguments | {"time_limit": max(0.0, ends_at - time.monotonic()), "cancel": stop}
    if task.function in ANALYSES:
        found = getattr(apiplan, ANALYSES[task.function])(**arguments)
        response = BoundResponse(lower_bound=found) if task.function == "bound" else inspection_message(found)
        if time.monotonic() < ends_at and not stop.is_set():
            response.status.stopped_by = STOP_REASON_FINISHED
        _send(News.RESULT, response.SerializeToString())
        return
    if task.function != "promise":
        arguments["callback"] = partial(send, News.IMPROVEMENT)
    send(News.RESULT, getattr(apiplan, task.function)(**arguments))


def _in_request(fault: apiplan.Fault, task: Task) -> apiplan.Fault:
    field = input_at_fault(fault)
    return replace(fault, path=(field, *fault.path)) if fault.path and field in task.arguments else fault


def _receive() -> Any:
    header = sys.stdin.buffer.read(LENGTH.size)
    if len(header) < LENGTH.size:
        os._exit(0)
    return pickle.loads(sys.stdin.buffer.read(LENGTH.unpack(header)[0]))


def _send(news: News, payload: object) -> None:
    sys.stdout.buffer.write(frame((news, payload)))
    sys.stdout.buffer.flush()


def _watch(stop: threading.Event) -> None:
    while sys.stdin.buffer.read(1):
        stop.set()
    os._exit(0)


if __name__ == "__main__":
    main()
