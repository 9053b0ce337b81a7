import http.client
import signal
from contextlib import closing

import grpc
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.reflection_pb2 import ServerReflectionRequest, ServerReflectionResponse

from apiplan.v1 import search_pb2
from tests.support.servers import BRIEF, ENDLESS, HUNG, failure_of, first_plan, solve_request, wait_for


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_on_a_signal_each_search_sends_its_best_plan(serve, number):
    server = serve()
    asked = health_pb2.HealthCheckRequest(service="apiplan.v1.PlanningService")
    health = health_pb2_grpc.HealthStub(server.channel()).Watch(asked)
    assert next(health).status == health_pb2.HealthCheckResponse.SERVING
    running = [server.stub.Solve(solve_request(ENDLESS)) for _ in range(2)]
    costs = [first_plan(call).evaluation.total_cost for call in running]
    waiting = server.stub.Solve(solve_request(BRIEF))
    assert next(waiting).status.queued
    server.process.send_signal(number)
    assert next(health).status == health_pb2.HealthCheckResponse.NOT_SERVING
    for call, cost in zip(running, costs, strict=True):
        *_, last = call
        assert last.status.stopped_by == search_pb2.STOP_REASON_SHUTDOWN
        assert last.evaluation.feasible
        assert last.evaluation.total_cost <= cost
    assert failure_of(lambda: list(waiting)).code() is grpc.StatusCode.UNAVAILABLE
    late = failure_of(lambda: list(server.stub.Solve(solve_request(BRIEF))))
    # gRPC itself cancels a call that arrives just as it stops.
    assert late.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)
    assert server.process.wait(HUNG) == 0


def test_a_killed_server_leaves_no_process(serve):
    server = serve()
    call = server.stub.Solve(solve_request(ENDLESS | {"bound": True}, "ti-1"))
    first_plan(call)
    children = wait_for(lambda: len(found := server.children()) >= 3 and found)  # the search, its bound and the spare
    server.kill()
    assert wait_for(lambda: all(map(has_ended, children)))


def test_a_crashed_search_leaves_the_others_running(serve):
    server = serve()
    doomed = server.stub.Solve(solve_request(ENDLESS))
    first_plan(doomed)
    (victim,) = server.searches()
    other = server.stub.Solve(solve_request(ENDLESS))
    first_plan(other)
    victim.kill()
    assert failure_of(lambda: list(doomed)).code() is grpc.StatusCode.INTERNAL
    assert list(server.stub.Solve(solve_request(BRIEF)))[-1].evaluation.feasible
    assert other.is_active()
    assert server.events("search_failed")[0]["trace"] == ["exit status -9"]


def test_the_log_names_each_call_and_holds_no_plant_data(serve):
    server, request = serve(), solve_request(BRIEF)
    request.instance.name = "secret"
    call = server.stub.Solve(request, metadata=[("x-request-id", "order-17")])
    list(call)
    assert dict(call.trailing_metadata())["x-request-id"] == "order-17"
    request.instance.products.add(id="secret", initial_stock=-1)
    failure = failure_of(lambda: next(server.stub.Solve(request, metadata=[("x-request-id", "not a name")])))
    assert "secret" in str(failure.trailing_metadata())
    ended = wait_for(lambda: len(events := server.events("call_ended")) == 2 and events)
    assert [(event["request_id"], event["code"]) for event in ended] == [
        ("order-17", "OK"),
        (dict(failure.trailing_metadata())["x-request-id"], "INVALID_ARGUMENT"),
    ]
    assert server.events("search_ended")[0]["request_id"] == "order-17"
    assert not any(word in line for line in server.lines for word in ("secret", "reactor", "not a name"))


def test_metrics_count_calls_and_searches(serve):
    server = serve("--metrics-port", 0)
    list(server.stub.Solve(solve_request(BRIEF)))
    running = server.stub.Solve(solve_request(ENDLESS))
    first_plan(running)
    with closing(http.client.HTTPConnection("127.0.0.1", server.events("listening")[0]["metrics_port"])) as connection:
        connection.request("GET", "/metrics")
        lines = connection.getresponse().read().decode().splitlines()
    assert {'apiplan_calls_total{code="OK",method="Solve"} 1.0', "apiplan_searches_running 1.0"} <= set(lines)


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_reflection_answers_under_both_names(server, version):
    path = f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo"
    call = server.channel().stream_stream(
        path, ServerReflectionRequest.SerializeToString, ServerReflectionResponse.FromString
    )
    (response,) = call(iter([ServerReflectionRequest(list_services="")]))
    assert "apiplan.v1.PlanningService" in [service.name for service in response.list_services_response.service]


def test_a_process_that_is_slow_to_start_leaves_the_search_its_time(serve, tmp_path):
    delay = "import sys, time\nif 'apiplan_server._child' in sys.orig_argv:\n    time.sleep(4)\n"
    (tmp_path / "sitecustomize.py").write_text(delay)
    server = serve(environment={"PYTHONPATH": str(tmp_path)})
    *_, result = server.stub.Solve(solve_request({"time_limit": {"seconds": 1}}))
    assert result.evaluation.feasible
