"""Turns the signals that would end the process into a request to stop searching."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """An event that Ctrl-C, SIGTERM and a closing terminal set. Inside the block none of them ends the process."""
    requested = threading.Event()
    first = threading.Lock()

    def request(*_: object) -> None:
        # A second signal can arrive while this handler holds the event's own lock, and must not wait for it.
        if first.acquire(blocking=False):
            requested.set()

    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # nohup ignores it
        numbers.append(signal.SIGHUP)
    in_main_thread = threading.current_thread() is threading.main_thread()
    previous = {number: signal.signal(number, request) for number in numbers if in_main_thread}
    try:
        yield requested
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
