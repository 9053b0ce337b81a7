"""The default executor, which gives each task a new process.

The standard process pool would fork, which gRPC does not survive, or run the caller's main script again. It also
breaks as a whole when one process dies.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from apiplan._children import child_environment

T = TypeVar("T")

_COMMAND = (sys.executable, "-P", "-c", f"import {__name__} as child; child.serve()")


class Processes(ThreadPoolExecutor):
    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        return super().submit(_in_a_process, partial(fn, *args, **kwargs))


def _in_a_process(task: Callable[[], T]) -> T:
    """In a session of its own, the child does not get the terminal's Ctrl-C."""
    pipe = subprocess.PIPE
    child = subprocess.Popen(_COMMAND, stdin=pipe, stdout=pipe, env=child_environment(), start_new_session=True)
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        pickle.dump(task, child.stdin)
        child.stdin.flush()
        value, error = pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        value, error = None, ChildProcessError(f"its process ended with status {child.wait()}")
    finally:
        with suppress(OSError):
            child.stdin.close()
        child.stdout.close()
        child.wait()
    if error is not None:
        raise error
    result: T = value
    return result


def serve() -> None:
    """The body of the child."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    answer: tuple[object, Exception | None]
    try:
        answer = task(), None
    except Exception as error:
        answer = None, error
    pickle.dump(answer, answers)
    answers.flush()
    os._exit(0)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)
