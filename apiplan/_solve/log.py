"""The library's log: structlog events, passed to the standard logger "apiplan", which is silent by default."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import structlog
from structlog.typing import EventDict

_standard = logging.getLogger("apiplan")
_standard.addHandler(logging.NullHandler())
_standard.setLevel(_standard.level or logging.CRITICAL)
_to_stderr = logging.StreamHandler()
_messages: ContextVar[list[str]] = ContextVar("messages")


def _collect(_logger: object, _level: str, event: EventDict) -> EventDict:
    if "message" in event:
        _messages.get([]).append(event["message"])
    return event


log = structlog.wrap_logger(
    _standard,
    wrapper_class=structlog.stdlib.BoundLogger,
    processors=[
        _collect,
        structlog.stdlib.filter_by_level,
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
        structlog.processors.JSONRenderer(),
    ],
)


@contextmanager
def collected_messages() -> Iterator[list[str]]:
    """The `message` of each event of this thread that has one for the user, whether or not logging is on."""
    token = _messages.set([])
    try:
        yield _messages.get()
    finally:
        _messages.reset(token)


def enable_logging(level: int | str = logging.INFO) -> None:
    """Log the library's events as lines of JSON: through the application's handlers or, without any, to stderr."""
    _standard.setLevel(level)
    if not logging.getLogger().handlers:
        _standard.addHandler(_to_stderr)
