"""Who may run, who waits and who is refused."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager

import grpc

from apiplan import Instance
from apiplan_server import _metrics as metrics
from apiplan_server._calls import RefusalError


class Line:
    """Searches in the order of their arrival. The first ones hold the solve slots."""

    def __init__(self, slots: int, queue: int) -> None:
        self._slots, self._queue = slots, queue
        self._turns: list[asyncio.Future[None]] = []

    @contextmanager
    def place(self, *, may_be_refused: bool = True) -> Iterator[asyncio.Future[None]]:
        """The future is done once this search has a slot."""
        if may_be_refused and len(self._turns) >= self._slots + self._queue:
            message = f"the server is full, with {self._slots} running and {self._queue} waiting; try again later"
            raise RefusalError(grpc.StatusCode.RESOURCE_EXHAUSTED, message)
        turn = asyncio.get_running_loop().create_future()
        self._turns.append(turn)
        self._advance()
        try:
            yield turn
        finally:
            self._turns.remove(turn)
            self._advance()

    def _advance(self) -> None:
        for turn in self._turns[: self._slots]:
            if not turn.done():
                turn.set_result(None)
        metrics.RUNNING.set(min(len(self._turns), self._slots))
        metrics.QUEUED.set(max(0, len(self._turns) - self._slots))


class Seat:
    """What an evaluating call holds in memory."""

    def __init__(self) -> None:
        self.instance: Instance | None = None
        #: Since when the server has waited for the client. None while it works on a request.
        self.idle_since: float | None = time.monotonic()
        self.taken_away: asyncio.Future[None] = asyncio.get_running_loop().create_future()


class Seats:
    """When all are taken, a new call gets that of an idle stream, so idle streams cannot lock others out."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._seats: set[Seat] = set()

    @contextmanager
    def seat(self) -> Iterator[Seat]:
        if len(self._seats) >= self._count:
            self._free_one()
        seat = Seat()
        self._seats.add(seat)
        metrics.EVALUATIONS_OPEN.set(len(self._seats))
        try:
            yield seat
        finally:
            self._seats.discard(seat)
            metrics.EVALUATIONS_OPEN.set(len(self._seats))

    def _free_one(self) -> None:
        idle = [seat for seat in self._seats if seat.idle_since is not None]
        if not idle:
            message = f"the server is busy with {self._count} evaluations; try again later"
            raise RefusalError(grpc.StatusCode.RESOURCE_EXHAUSTED, message)
        seat = min(idle, key=lambda seat: (seat.instance is not None, seat.idle_since))
        self._seats.remove(seat)
        seat.instance = None
        seat.taken_away.set_result(None)
