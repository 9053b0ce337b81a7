"""A pool on a Dask cluster whose scheduler and workers have been found to run this apiplan."""

import pkgutil
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from apiplan._model.faults import printable, quote
from apiplan._solve.cluster.error import ClusterError
from apiplan._solve.cluster.pool import Pool
from apiplan._version import build

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")
Cluster: TypeAlias = "str | Client"

#: Seconds to wait: for the scheduler, for a first worker, and for any worker after all have gone.
CONNECTING, FIRST_WORKER, ANY_WORKER = 5.0, 5.0, 30.0
#: Seconds for all workers to import apiplan and name its version.
ANSWERING = 10.0
#: Seconds for any later question.
ASKING = 2.0
#: Seconds between two counts of the workers.
COUNTING = 0.25


def checked_cluster(cluster: object) -> "Cluster | None":
    if cluster is None or hasattr(cluster, "get_executor") or (isinstance(cluster, str) and cluster.strip()):
        return cluster
    raise ValueError(f"cluster must be the address of a Dask scheduler or a distributed.Client, not {cluster!r}")


class DaskPool(Pool):
    def __init__(self, cluster: Cluster) -> None:
        self._is_own = isinstance(cluster, str)
        self._name = f"the cluster at {quote(cluster)}" if isinstance(cluster, str) else "the cluster"
        self._client: Any = self._connect(cluster) if isinstance(cluster, str) else cluster
        try:
            #: The threads of each worker, as last counted.
            self._threads = self._answered(self._checked_workers, FIRST_WORKER + ANSWERING)
        except BaseException:
            self._disconnect()
            raise
        super().__init__(self._client.get_executor(pure=False))
        self._seen, self._closed = time.monotonic(), threading.Event()
        threading.Thread(target=self._count, name="apiplan-cluster", daemon=True).start()

    @property
    def slots(self) -> int:
        """How many tasks can run at once."""
        return sum(self._threads.values())

    def check(self) -> None:
        if self._client.status != "running":
            raise ClusterError(f"the connection to {self._name} was lost")
        if time.monotonic() - self._seen > ANY_WORKER:
            raise ClusterError(f"no worker of {self._name} has been seen for {ANY_WORKER:g} s")

    def ask(self, question: Callable[[], T], worker: str | None = None) -> dict[str, T]:
        """The answers of one worker, or of all, by their address. There are none if one has just died."""
        run = partial(self._client.run, question, workers=worker and [worker], on_error="ignore")
        try:
            return dict(self._answered(run, ASKING))
        except (OSError, ClusterError):
            return {}

    def close(self) -> None:
        self._closed.set()
        super().close()
        self._disconnect()

    def _connect(self, address: str) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise ClusterError('a cluster needs Dask: install apiplan with its extra "cluster"') from None
        try:
            return Client(address, timeout=CONNECTING, set_as_default=False, name="apiplan")
        except Exception as error:  # what a bad address raises is not specified
            raise ClusterError(f"{self._name} cannot be reached: {_reason(error)}") from error

    def _disconnect(self) -> None:
        if self._is_own:
            with suppress(Exception):
                self._client.close(timeout=0.5)

    def _answered(self, ask: Callable[[], T], seconds: float) -> T:
        """Dask would wait for ever for a scheduler or a worker that hangs."""
        answer: Future[T] = Future()

        def wait() -> None:
            try:
                answer.set_result(ask())
            except Exception as error:
                answer.set_exception(error)

        threading.Thread(target=wait, name="apiplan-cluster", daemon=True).start()
        try:
            return answer.result(seconds)
        except TimeoutError:
            raise ClusterError(f"{self._name} does not answer: its scheduler or a worker hangs") from None

    def _checked_workers(self) -> dict[str, int]:
        """The question is put through the standard library, so that a machine without apiplan can answer it."""
        client, question = self._client, (pkgutil.resolve_name, "apiplan._version:BUILD")
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER)
        except TimeoutError:
            raise ClusterError(f"{self._name} has no workers") from None
        try:
            answers = client.run(*question, on_error="return")
            threads: dict[str, int] = client.nthreads()
        except Exception as error:
            raise ClusterError(f"{self._name} does not answer: {_reason(error)}") from error
        versions = {f"the worker {address}": answer for address, answer in answers.items()}
        try:
            versions["the scheduler"] = client.run_on_scheduler(*question)
        except Exception as error:
            versions["the scheduler"] = error
        if others := [(who, answer) for who, answer in versions.items() if _differs(answer)]:
            who, answer = others[0]
            has = f"has {answer}" if isinstance(answer, str) else f"cannot import it ({_reason(answer)})"
            more = f"; {len(others) - 1} more differ too" * (len(others) > 1)
            raise ClusterError(printable(f"{self._name} needs apiplan {build()} throughout, but {who} {has}{more}"))
        return threads

    def _count(self) -> None:
        """A thread of its own asks the scheduler, so that no silence of it can hold up the caller."""
        while not self._closed.wait(COUNTING):
            with suppress(Exception):
                self._threads = self._client.nthreads()
                if self._threads:
                    self._seen = time.monotonic()


def _differs(answer: object) -> bool:
    """A worker that has just died is no reason to refuse the others."""
    return answer != build() and not isinstance(answer, OSError)


def _reason(error: object) -> str:
    return printable(str(error) or type(error).__name__)
