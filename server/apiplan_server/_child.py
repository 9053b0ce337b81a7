"""The process that runs one search.

It says that it is ready, and reads a frame with its task and one with the moment, on the monotonic clock, at which its
time is up. Any further byte stops the search. It exits as soon as stdin closes, so it cannot outlive the server.
"""

import os
import pickle
import signal
import sys
import tempfile
import threading
import time
from concurrent.futures import Future
from functools import partial
from typing import Any

from apiplan import ClusterError, InputError
from apiplan._solve.cluster.dask_pool import DaskPool
from apiplan._solve.cluster.relay import relayed
from apiplan_server._log import trace_of
from apiplan_server._task import LENGTH, News, Task, frame
from apiplan_server._work import carry_out

#: Searches give way to the server, which answers health checks and evaluations.
NICENESS = 10


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):  # systemd signals every process of a service
        signal.signal(number, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    _send(News.READY, None)
    task, ends_at, stop = _receive(), Future[float](), threading.Event()
    tempfile.tempdir = task.folder
    threading.Thread(target=_watch, args=(ends_at, stop), daemon=True).start()
    try:
        _send(News.RESULT, _result(task, ends_at, stop))
    except (InputError, ClusterError) as error:
        _send(News.REFUSAL, error)
    except Exception as error:
        _send(News.FAILURE, trace_of(error))
    os._exit(0)


def _result(task: Task, ends_at: Future[float], stop: threading.Event) -> bytes:
    send, begun = partial(_send, News.IMPROVEMENT), partial(_send, News.BEGUN, None)
    if task.cluster and task.function != "scenarios":  # a study hands its runs to the cluster itself
        with DaskPool(task.cluster) as pool:
            return relayed(pool, partial(carry_out, task), begun, send, stop)
    if task.cluster:
        begun()
    time_limit = max(0.0, ends_at.result() - time.monotonic())
    return carry_out(task._replace(arguments=task.arguments | {"time_limit": time_limit}), send, stop)


def _receive() -> Any:
    header = sys.stdin.buffer.read(LENGTH.size)
    if len(header) < LENGTH.size:
        os._exit(0)
    return pickle.loads(sys.stdin.buffer.read(LENGTH.unpack(header)[0]))


def _send(news: News, payload: object) -> None:
    sys.stdout.buffer.write(frame((news, payload)))
    sys.stdout.buffer.flush()


def _watch(ends_at: Future[float], stop: threading.Event) -> None:
    ends_at.set_result(_receive())
    while sys.stdin.buffer.read(1):
        stop.set()
    os._exit(0)


if __name__ == "__main__":
    main()
