import signal

import grpc
import pytest

import apiplan
from apiplan import StopReason
from apiplan_client import ServerError
from tests.support.servers import HUNG, wait_for

INSTANCE = apiplan.example("ti-1")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_search_goes_on_with_the_next_server(serve, connect, number):
    first = serve()
    results = connect(first.address).solve_iter(INSTANCE, time_limit=3600)
    before = next(results)
    first.process.send_signal(number)
    first.process.wait(HUNG)
    second, steps = serve("--port", first.port), [before]
    while not second.events("search_started"):
        steps.append(next(results))
    steps.append(next(results))
    results.close()
    costs = [step.cost for step in steps]
    assert costs == sorted(set(costs), reverse=True)
    assert steps[-1].seconds > before.seconds
    assert wait_for(lambda: second.events("call_ended"))[0]["method"] == "Improve"


def test_the_second_call_gets_the_time_that_is_left(serve, connect):
    first = serve()
    results = connect(first.address).solve_iter(INSTANCE, time_limit=8)
    next(results)
    first.kill()
    second = serve("--port", first.port)
    *_, last = results
    assert (last.feasible, last.stopped_by) == (True, StopReason.TIME_LIMIT)
    assert wait_for(lambda: second.events("search_ended"))[0]["stopped_by"] == "STOP_REASON_DEADLINE"


def test_without_a_new_server_the_last_plan_is_the_result(serve, connect):
    server = serve()
    result = connect(server.address).solve(INSTANCE, time_limit=3, callback=lambda _: server.kill())
    assert (result.feasible, result.stopped_by) == (True, StopReason.INTERRUPTED)


def test_a_server_that_is_gone_at_the_start_is_an_error(serve, connect):
    server = serve()
    server.kill()
    with pytest.raises(ServerError) as caught:
        connect(server.address).solve(INSTANCE, time_limit=3600)
    assert caught.value.code is grpc.StatusCode.UNAVAILABLE
