"""Prometheus metrics."""

from prometheus_client import Counter, Gauge, Histogram, start_http_server

from apiplan_server._settings import SettingsError

CALLS = Counter("apiplan_calls", "Calls that have ended", ["method", "code"])
CALL_SECONDS = Histogram(
    "apiplan_call_seconds", "How long calls took", ["method"], buckets=(0.01, 0.1, 1, 5, 15, 65, 305, 905, 3605)
)
RUNNING = Gauge("apiplan_searches_running", "Searches that hold a solve slot")
QUEUED = Gauge("apiplan_searches_queued", "Searches that wait for a solve slot")
FIRST_PLAN_SECONDS = Histogram("apiplan_first_plan_seconds", "From the start of a search to its first better plan")
EVALUATIONS_OPEN = Gauge("apiplan_evaluations_open", "Open Evaluate and EvaluateOnce calls")
EVALUATION_SECONDS = Histogram("apiplan_evaluation_seconds", "The time to judge one plan")


def serve_metrics(host: str, port: int) -> int:
    try:
        return start_http_server(port, host)[0].server_port
    except (OSError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", error)).lower()
        raise SettingsError(f"cannot serve metrics on {host}:{port}: {reason}") from None
