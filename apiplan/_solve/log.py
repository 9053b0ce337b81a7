"""The library's log: structlog events, passed to the standard logger "apiplan", which is silent by default."""

import logging

import structlog

_standard = logging.getLogger("apiplan")
_standard.addHandler(logging.NullHandler())
_standard.setLevel(_standard.level or logging.CRITICAL)
_to_stderr = logging.StreamHandler()

log = structlog.wrap_logger(
    _standard,
    wrapper_class=structlog.stdlib.BoundLogger,
    processors=[
        structlog.stdlib.filter_by_level,
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
        structlog.processors.JSONRenderer(),
    ],
)


def enable_logging(level: int | str = logging.INFO) -> None:
    """Log the library's events as lines of JSON: through the application's handlers or, without any, to stderr."""
    _standard.setLevel(level)
    if not logging.getLogger().handlers:
        _standard.addHandler(_to_stderr)
