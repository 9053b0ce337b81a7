"""A task on its way to a worker, and there. `carry_out` must keep its name and arguments, to tell versions apart."""

import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from apiplan._solve.cluster.error import ClusterError
from apiplan._version import build


def packed(function: Callable[..., object]) -> bytes:
    """As bytes, a function's arguments are pickled once for many tasks, and Dask does not search them for keys."""
    return zlib.compress(pickle.dumps(function), level=1)


def carry_out(version: str, function: bytes, stop_file: str, keywords: dict[str, Any]) -> object:
    if version != build():
        raise ClusterError(f"a worker has apiplan {build()}, but this is {version}")
    return pickle.loads(zlib.decompress(function))(cancel=_Recall(stop_file), **keywords)


class _Recall:
    """Stands in for a cancel event, since no executor stops a task that runs.

    On the caller's machine a file says so. A Dask worker knows when nobody waits for a task any more, also if the
    caller was killed.
    """

    def __init__(self, stop_file: str) -> None:
        self._file = Path(stop_file)
        self._dask_task: Any = None
        if distributed := sys.modules.get("distributed"):
            with suppress(ValueError, KeyError, AttributeError):  # not in a worker's thread
                worker = distributed.get_worker()
                self._dask_task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        with suppress(OSError):
            if self._file.exists():
                return True
        return self._dask_task is not None and self._dask_task.state == "cancelled"
