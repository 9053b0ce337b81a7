import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

import apiplan
from apiplan._formats.wire.records import instance_message
from apiplan.v1.planning_service_pb2 import EvaluateOnceRequest, SolveRequest
from apiplan.v1.search_pb2 import STOP_REASON_TIME_LIMIT
from benchmarks import plants
from tests.support.servers import BRIEF, ENDLESS, failure_of, first_plan, solve_request


def test_a_plant_ten_times_the_largest_example_fits(server):
    instance = instance_message(plants.copies(apiplan.example("ti-2b"), 10, "U4"))
    call = server.stub.Solve(SolveRequest(instance=instance, options=ENDLESS))
    assert first_plan(call).evaluation.feasible
    call.cancel()


def test_a_full_server_queues_then_refuses_and_still_answers(serve):
    server = serve("--max-solves", 1, "--max-queue", 1)
    running = server.stub.Solve(solve_request(ENDLESS))
    plan = first_plan(running).plan
    waiting = server.stub.Solve(solve_request(BRIEF))
    assert next(waiting).status.queued
    assert (
        failure_of(lambda: next(server.stub.Solve(solve_request(BRIEF)))).code() is grpc.StatusCode.RESOURCE_EXHAUSTED
    )
    health = health_pb2_grpc.HealthStub(server.channel()).Check(health_pb2.HealthCheckRequest())
    assert health.status == health.SERVING
    assert server.stub.EvaluateOnce(
        EvaluateOnceRequest(instance=solve_request({}).instance, plan=plan)
    ).evaluation.feasible
    running.cancel()
    assert list(waiting)[-1].evaluation.feasible


def test_a_deadline_that_passes_in_the_queue_is_a_refusal(serve):
    server = serve("--max-solves", 1)
    running = server.stub.Solve(solve_request(ENDLESS))
    first_plan(running)
    failure = failure_of(lambda: list(server.stub.Solve(solve_request(BRIEF), timeout=2)))
    assert failure.code() is grpc.StatusCode.RESOURCE_EXHAUSTED


def test_a_request_past_a_size_limit_is_refused(serve):
    server, request = serve("--max-message-mib", 1, "--max-cells", 1000), solve_request(BRIEF)
    request.instance.description = "x" * 2**20
    assert failure_of(lambda: next(server.stub.Solve(request))).code() is grpc.StatusCode.RESOURCE_EXHAUSTED
    assert "allows 1,000" in failure_of(lambda: next(server.stub.Solve(solve_request(BRIEF, "ti-1")))).details()
    assert list(server.stub.Solve(solve_request(BRIEF)))[-1].evaluation.feasible


def test_the_longest_time_also_caps_a_search_that_names_none(serve):
    *_, last = serve("--max-time-limit", 1).stub.Solve(solve_request({"work_limit": 2**62}), timeout=60)
    assert last.status.stopped_by == STOP_REASON_TIME_LIMIT


def test_a_search_past_its_memory_fails_alone(serve):
    server = serve("--max-search-mib", 20)
    failure = failure_of(lambda: list(server.stub.Solve(solve_request(ENDLESS))))
    assert (failure.code().name, "more than the 20 MiB" in failure.details()) == ("FAILED_PRECONDITION", True)
    assert server.process.poll() is None
