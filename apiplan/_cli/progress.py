"""Shows how a search is going: one live line on a terminal, a few plain lines anywhere else."""

import threading
import time
from typing import Self

from apiplan import Result
from apiplan._cli.console import Console
from apiplan._formats.report.wording import money

TICK_SECONDS = 0.1
#: The least time between two plain lines. The first feasible plan is told at once.
PLAIN_SECONDS = 10.0


class Progress:
    """A context in which a thread keeps the display current. Call it with each better feasible result."""

    def __init__(self, console: Console, started: float, time_limit: float | None) -> None:
        self._console = console
        self._started = started
        self._of_limit = "" if time_limit is None else f" of {time_limit:g}"
        self._is_live = console.is_live
        self._best: Result | None = None
        self._found_after = 0.0
        self._told: Result | None = None
        self._told_after = 0.0
        self._lock = threading.Lock()
        self._done = threading.Event()
        self._ticker = threading.Thread(target=self._tick, name="apiplan-progress", daemon=True)

    def __enter__(self) -> Self:
        if not self._console.quiet:
            self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._ticker.is_alive():
            self._ticker.join()
        self._console.status("")

    def __call__(self, result: Result) -> None:
        with self._lock:
            is_first = self._best is None
            self._best, self._found_after = result, self._elapsed()
            if is_first and not self._is_live:
                self._tell(f"first feasible plan: cost {money(result.cost)}")

    def _tick(self) -> None:
        while not self._done.wait(TICK_SECONDS):
            with self._lock:
                if self._is_live:
                    self._console.status(f"{self._elapsed():.1f}{self._of_limit} s  {self._state()}  (Ctrl-C stops)")
                elif self._best is not self._told and self._elapsed() >= self._told_after + PLAIN_SECONDS:
                    self._tell(self._state())

    def _tell(self, text: str) -> None:
        self._told, self._told_after = self._best, self._elapsed()
        self._console.note(f"{self._told_after:.1f} s  {text}")

    def _state(self) -> str:
        if self._best is None:
            return "no feasible plan yet"
        return f"best cost {money(self._best.cost)}, found at {self._found_after:.1f} s"

    def _elapsed(self) -> float:
        return time.monotonic() - self._started
