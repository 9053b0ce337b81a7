"""An executor, with what it lacks: a way to stop running tasks, and to know how many it can run."""

import tempfile
import threading
from concurrent.futures import Executor, Future, wait
from pathlib import Path
from typing import Any, Self

from apiplan._solve.cluster.error import ClusterError
from apiplan._solve.cluster.task import carry_out
from apiplan._version import build

#: Seconds to wait for a scheduler to take a cancel, and for running tasks to notice it.
CANCELLING, ENDING = 0.5, 10.0


class Pool:
    """For one thread, in a `with`. Leaving it stops all of its tasks, and leaves the executor open."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._folder = tempfile.TemporaryDirectory(prefix="apiplan-")
        self._stop_file = Path(self._folder.name, "stop")
        self._open: set[Future[Any]] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, function: bytes, **keywords: object) -> "Future[Any]":
        """The packed function is called with these keywords and with `cancel`."""
        try:
            future = self._executor.submit(carry_out, build(), function, str(self._stop_file), keywords)
        except Exception as error:  # Dask raises a bare Exception once it is closed
            raise ClusterError(f"no more tasks can be started: {error}") from error
        self._open.add(future)
        future.add_done_callback(self._open.discard)
        return future

    def check(self) -> None:
        """Raises a ClusterError if it is known that waiting is of no use."""

    def withdraw(self) -> None:
        """Cancels the tasks that have not ended. Dask asks its scheduler for that, which may not answer."""
        futures = self._open.copy()
        thread = threading.Thread(target=lambda: [future.cancel() for future in futures], daemon=True)
        thread.start()
        thread.join(CANCELLING)

    def close(self) -> None:
        self._stop_file.touch()
        self.withdraw()
        wait([future for future in self._open.copy() if future.running()], ENDING)
        self._folder.cleanup()
