"""All that the command prints goes through here, so that no text and no broken stream can do harm."""

import json
import os
import sys
import threading
from contextlib import suppress
from itertools import chain, islice
from typing import Any, TextIO

from apiplan import InputError
from apiplan._model.faults import printable


class Console:
    """Results go to stdout. Errors, warnings, notes and progress go to stderr."""

    def __init__(self, *, quiet: bool = False, verbose: bool = False) -> None:
        self.quiet = quiet
        self.verbose = verbose
        self._lock = threading.RLock()
        self._status_width = 0

    @property
    def is_live(self) -> bool:
        """Whether a line of stderr can be redrawn. Log lines would tear it."""
        return not self.verbose and sys.stderr is not None and sys.stderr.isatty() and os.getenv("TERM") != "dumb"

    def result(self, lines: list[str]) -> None:
        if not self.quiet:
            self._to_stdout("".join(f"{printable(line)}\n" for line in lines))

    def json(self, data: Any) -> None:
        """In parts, since the pieces of a large text take many times its memory."""
        pieces = chain(json.JSONEncoder(indent=2).iterencode(data), "\n")
        while text := "".join(islice(pieces, 100_000)):
            self._to_stdout(text)

    def note(self, text: str) -> None:
        if not self.quiet:
            self._message(text)

    def warning(self, text: str) -> None:
        self._message(f"apiplan: warning: {text}")

    def error(self, text: str) -> None:
        self._message(f"apiplan: error: {text}")

    def status(self, text: str) -> None:
        """Redraw the live line. Empty text removes it."""
        with self._lock:
            if text or self._status_width:
                room = _columns() - 1  # a line that wraps could not be redrawn
                shown = text[:room]
                self._to_stderr(f"\r{shown.ljust(min(self._status_width, room))}" + ("" if shown else "\r"))
                self._status_width = len(shown)

    def _message(self, text: str) -> None:
        with self._lock:
            self.status("")
            self._to_stderr("".join(f"{printable(line)}\n" for line in text.split("\n")))

    def _to_stdout(self, text: str) -> None:
        try:
            _write(sys.stdout, text)
        except BrokenPipeError:
            pass  # the reader, such as `head`, has all that it wants
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", "stdout") from error

    def _to_stderr(self, text: str) -> None:
        with suppress(OSError):
            _write(sys.stderr, text)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes the stream once more on exit, and would print an error of its own.
        with open(os.devnull, "wb") as sink:  # noqa: PTH123
            os.dup2(sink.fileno(), stream.fileno())
        raise


def _columns() -> int:
    with suppress(OSError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 80
