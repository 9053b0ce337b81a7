"""What the commands need before the rest of the package is loaded, which can take seconds on a busy machine."""

import os
import signal
import sys
import time
from pathlib import Path

#: On the monotonic clock. Until here, Python's own start has kept this thread busy.
STARTED = time.monotonic() - time.thread_time()

_COMMANDS = {"apiplan", "apiplan-server", "apiplan_server"}
_INTERRUPTED = 130


def _leave(*_: object) -> None:
    os._exit(_INTERRUPTED)


def hear_interrupts() -> None:
    """From now on, Ctrl-C raises KeyboardInterrupt again."""
    if signal.getsignal(signal.SIGINT) is _leave:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _is_command() -> bool:
    """While `python -m` imports a package, its name is only among the original arguments."""
    name = sys.orig_argv[-len(sys.argv)] if sys.argv[0] == "-m" else Path(sys.argv[0]).name
    return name in _COMMANDS or getattr(sys.modules["__main__"], "__package__", "") in _COMMANDS


if sys.argv and _is_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _leave)
