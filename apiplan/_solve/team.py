"""The threads of one search: it starts them, lets them meet, and stops them."""

import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from apiplan._model.result import StopReason
from apiplan._solve.budget import Budget
from apiplan._solve.options import Options

#: Seconds between two looks at the clock and at `cancel`.
_POLL = 0.01

Message = TypeVar("Message")


class Team:
    """A watcher thread enforces the limits, so they hold however long the caller takes over a result."""

    def __init__(self, options: Options, on_end: Callable[[], None]) -> None:
        self._began = time.monotonic()
        self._options, self._on_end = options, on_end
        self.budgets = [Budget(options.work_share(thread)) for thread in range(options.threads)]
        self.ended = threading.Event()
        self._reasons: list[StopReason] = []
        self._errors: list[BaseException] = []
        self._watcher: threading.Thread | None = None
        self._meeting = threading.Condition()
        self._working = set(range(options.threads))
        self._waiting: dict[int, Any] = {}
        self._ready: set[int] = set()
        #: Those of the next meeting. It stays empty until all threads have come.
        self._messages: list[Any] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def is_stopped(self) -> bool:
        return bool(self._reasons)

    def is_working(self) -> bool:
        return bool(self._working)

    def start(self, work: Callable[[int], None], beside: Sequence[Callable[[], None]]) -> None:
        """Runs `work` with each thread's index, and each function of `beside` in one more thread."""
        tasks = [partial(self._work, work, index) for index in range(len(self.budgets))]
        watcher = threading.Thread(target=self._watch, args=([*tasks, *beside],), name="apiplan-watcher", daemon=True)
        watcher.start()
        self._watcher = watcher

    def signal(self, reason: StopReason) -> None:
        """Asks all threads to stop. The first reason counts."""
        if not self.ended.is_set():
            self._reasons.append(reason)
        for budget in self.budgets:
            budget.stop()

    def stop(self, reason: StopReason) -> None:
        self.signal(reason)
        if self._watcher is not None:
            self.ended.wait()

    def reason(self) -> StopReason:
        """Why the search ended. An error in any thread is raised here."""
        if self._errors:
            raise self._errors[0]
        if self._reasons:
            return self._reasons[0]
        spent = all(budget.work >= budget.limit for budget in self.budgets)
        return StopReason.WORK_LIMIT if spent else StopReason.FINISHED

    def meet(self, index: int, message: Message) -> list[Message]:
        """Waits for every thread that is still at work, and returns all their messages in the order of the threads."""
        with self._meeting:
            messages = self._messages
            self._waiting[index] = message
            self._end_meeting_if_complete()
            self._meeting.wait_for(lambda: messages)
            return messages

    def announce(self, index: int) -> bool:
        """Says that this thread is ready for the next meeting, and returns whether all are."""
        with self._meeting:
            self._ready.add(index)
            return self._working <= self._ready.union(self._waiting)

    def _end_meeting_if_complete(self) -> None:
        if self._waiting and len(self._waiting) >= len(self._working):
            self._messages.extend(message for _, message in sorted(self._waiting.items()))
            self._messages, self._waiting, self._ready = [], {}, set()
            self._meeting.notify_all()

    def _leave(self, index: int) -> None:
        with self._meeting:
            self._working.discard(index)
            self._end_meeting_if_complete()

    def _work(self, work: Callable[[int], None], index: int) -> None:
        try:
            if not self.budgets[index].exhausted:
                work(index)
        finally:
            self._leave(index)

    def _guarded(self, task: Callable[[], None]) -> None:
        try:
            task()
        except BaseException as error:
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        self._errors.append(error)
        self.signal(StopReason.CANCELLED)

    def _check_limits(self) -> None:
        if self._reasons:
            return
        if self._options.cancel is not None and self._options.cancel.is_set():
            self.signal(StopReason.CANCELLED)
        elif self.seconds >= self._options.time_limit:
            self.signal(StopReason.TIME_LIMIT)

    def _watch(self, tasks: list[Callable[[], None]]) -> None:
        threads = []
        for index, task in enumerate(tasks):
            self._check_limits()
            thread = threading.Thread(target=self._guarded, args=(task,), name=f"apiplan-{index}", daemon=True)
            try:
                thread.start()
                threads.append(thread)
            except RuntimeError as error:  # the system has no more threads to give
                self._fail(error)
                self._leave(index)
        for thread in threads:
            while thread.is_alive():
                thread.join(_POLL)
                self._check_limits()
        self.ended.set()
        self._on_end()
