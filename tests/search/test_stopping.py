"""Each of these searches has no limit that the test could reach, so only the stop under test ends it."""

import json
import math
import signal
import subprocess
import sys
import threading

import pytest

import apiplan
from apiplan import StopReason


@pytest.fixture(autouse=True)
def no_thread_is_left():
    yield
    assert not [thread for thread in threading.enumerate() if thread.name.removeprefix("apiplan-").isdigit()]


def test_a_time_limit_ends_the_search():
    assert apiplan.solve(apiplan.example("ti-2a"), time_limit=0.05).stopped_by is StopReason.TIME_LIMIT


def test_a_cancel_keeps_the_best_plan():
    cancel = threading.Event()
    result = apiplan.solve(
        apiplan.example("ti-2a"), time_limit=math.inf, cancel=cancel, callback=lambda _: cancel.set()
    )
    assert (result.feasible, result.stopped_by) == (True, StopReason.CANCELLED)


def test_ctrl_c_keeps_the_best_plan():
    def press(_):
        signal.raise_signal(signal.SIGINT)

    result = apiplan.solve(apiplan.example("ti-2a"), time_limit=math.inf, callback=press)
    assert (result.feasible, result.stopped_by) == (True, StopReason.INTERRUPTED)


def test_closing_the_stream_ends_the_search():
    stream = apiplan.solve_iter(apiplan.example("ti-2a"), time_limit=math.inf)
    assert next(stream).feasible
    stream.close()


def test_an_error_in_the_callback_ends_the_search_and_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        apiplan.solve(apiplan.example("ti-2a"), time_limit=math.inf, callback=lambda _: 1 / 0)


@pytest.mark.parametrize("turned_on", [False, True])
def test_the_library_is_silent_unless_logging_is_turned_on(turned_on):
    script = f"""
import sys, apiplan
if {turned_on}:
    apiplan.enable_logging()
apiplan.solve(apiplan.example("starter"), work_limit=500)
assert not {{"grpc", "mip", "google.protobuf"}} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    events = {json.loads(line)["event"] for line in done.stderr.splitlines()}
    assert done.stdout == ""
    assert events == ({"search_started", "better_plan", "search_ended"} if turned_on else set())
