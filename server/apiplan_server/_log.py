"""The server's log: one JSON object a line on stderr, with no plant data and no credentials."""

import logging
import sys
import traceback

import structlog

log = structlog.get_logger()


def configure(level: str) -> None:
    structlog.configure(
        processors=[
            structlog.contextvars.merge_contextvars,
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.processors.JSONRenderer(),
        ],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
    )
    logging.basicConfig(level=logging.ERROR, handlers=[_Foreign()], force=True)


def trace_of(error: BaseException) -> list[str]:
    """Where an error arose, and its type. Its message is left out, since it may quote the plant."""
    frames = traceback.extract_tb(error.__traceback__)
    return [*(f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames), type(error).__name__]


class _Foreign(logging.Handler):
    """Errors that asyncio and grpc log. Their text may quote a message, so only their origin is kept."""

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        origin = f"{record.name}:{record.funcName}:{record.lineno}"
        log.error("library_error", origin=origin, trace=trace_of(error) if error else [])
