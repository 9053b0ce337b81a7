"""A whole search on one worker of a cluster, which hands on its plans and can be stopped with a result.

The worker is asked for its newest plan, so that the scheduler keeps nothing that a killed caller would leave behind.
"""

import threading
import uuid
from collections.abc import Callable
from concurrent.futures import wait
from functools import partial
from typing import Any
from zlib import crc32

from apiplan._solve.cluster.dask_pool import DaskPool
from apiplan._solve.cluster.error import ClusterError
from apiplan._solve.cluster.task import packed

#: Seconds between two questions to the worker.
POLL = 0.25

Send = Callable[[bytes], None]
#: It takes what to call with each better plan and an event that stops it, and returns its result.
Search = Callable[[Send, Any], bytes]


class _Running:
    """On the worker. It stands in for a cancel event."""

    def __init__(self, recall: threading.Event) -> None:
        self._recall, self.is_stopped = recall, False
        self.newest = b""

    def is_set(self) -> bool:
        return self.is_stopped or self._recall.is_set()

    def keep(self, plan: bytes) -> None:
        self.newest = plan


_RUNNING: dict[str, _Running] = {}


def relayed(pool: DaskPool, search: Search, begun: Callable[[], object], send: Send, stop: threading.Event) -> bytes:
    """`begun` is called once a worker has taken the search. If that worker is lost, another begins it again."""
    name, worker, has_begun, sent = uuid.uuid4().hex, None, False, b""
    future = pool.submit(packed(partial(_run, name, search)))
    while True:
        is_done = bool(wait([future], POLL).done)
        answers = {} if is_done else pool.ask(partial(_visit, name, stop.is_set(), crc32(sent)), worker)
        worker, plan = next((pair for pair in answers.items() if pair[1] is not None), (None, None))
        if not has_begun and (has_begun := is_done or worker is not None):
            begun()
        if plan:
            send(sent := plan)
        pool.check()
        if is_done:
            if future.cancelled():
                raise ClusterError("the cluster has cancelled the search")
            result: bytes = future.result()
            return result


def _run(name: str, search: Search, cancel: threading.Event) -> bytes:
    running = _RUNNING[name] = _Running(cancel)
    try:
        return search(running.keep, running)
    finally:
        del _RUNNING[name]


def _visit(name: str, stop: bool, known: int) -> bytes | None:
    """The newest plan, or nothing if its checksum is `known`. None on a worker that does not run the search."""
    if (running := _RUNNING.get(name)) is None:
        return None
    running.is_stopped, newest = stop, running.newest
    return b"" if crc32(newest) == known else newest
