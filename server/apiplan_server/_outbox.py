"""What a search has to tell its client. Only the newest plan is kept, so a slow reader costs no memory."""

import asyncio
import time
from collections.abc import AsyncGenerator
from contextlib import suppress
from datetime import timedelta

from apiplan.v1.planning_service_pb2 import SolveResponse
from apiplan.v1.search_pb2 import SearchStatus

#: Seconds of silence before a sign of life.
QUIET = 1.0


class Outbox:
    def __init__(self) -> None:
        self.best: SolveResponse | None = None
        self._began: float | None = None
        self._changed = asyncio.Event()

    def queue(self) -> None:
        self._changed.set()

    def begin(self) -> None:
        self._began = time.monotonic()
        self._changed.set()

    def improve(self, response: SolveResponse) -> None:
        self.best = response
        self._changed.set()

    async def responses(self, search: asyncio.Task[SolveResponse]) -> AsyncGenerator[SolveResponse, None]:
        """An error of the search is raised after its last plan."""
        search.add_done_callback(lambda _: self._changed.set())
        sent = None
        await self._changed.wait()  # a request that is refused gets no message at all
        while True:
            self._changed.clear()
            if self.best is not None and self.best is not sent:
                sent = self.best
                yield sent
            elif search.done():
                yield search.result()
                return
            else:
                yield SolveResponse(status=self._progress())
            if not search.done():
                with suppress(TimeoutError):
                    async with asyncio.timeout(QUIET):
                        await self._changed.wait()

    def _progress(self) -> SearchStatus:
        return SearchStatus(
            queued=self._began is None,
            elapsed=timedelta(seconds=0 if self._began is None else time.monotonic() - self._began),
            best_cost=None if self.best is None else self.best.evaluation.total_cost,
        )
