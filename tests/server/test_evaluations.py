from queue import SimpleQueue

import grpc
import pytest
from google.protobuf import json_format

import apiplan
from apiplan._formats.wire.records import instance_message, plan_message
from apiplan.v1 import evaluation_pb2
from apiplan.v1.planning_service_pb2 import EvaluateOnceRequest, EvaluateRequest
from tests.support.random_cases import damaged, planted_plan, random_instance
from tests.support.servers import failure_of

INSTANCE, PLAN = random_instance(1), planted_plan(1)
ONCE = EvaluateOnceRequest(instance=instance_message(INSTANCE), plan=plan_message(PLAN))
OPENING = EvaluateRequest(instance=ONCE.instance, plan=ONCE.plan)


@pytest.fixture
def open_stream():
    queues = []

    def open_stream(server):
        queues.append(SimpleQueue())
        queues[-1].put(OPENING)
        call = server.stub.Evaluate(iter(queues[-1].get, None))
        assert next(call).evaluation.feasible
        return queues[-1], call

    yield open_stream
    for queue in queues:
        queue.put(None)


def test_each_plan_of_a_stream_gets_the_librarys_verdict(server):
    plans = [damaged(INSTANCE, PLAN, seed) for seed in range(40)]
    requests = [EvaluateRequest(instance=ONCE.instance), *(EvaluateRequest(plan=plan_message(plan)) for plan in plans)]
    verdicts = [response.evaluation for response in server.stub.Evaluate(iter(requests))]
    expected = [apiplan.evaluate(INSTANCE, plan).to_dict() for plan in plans]
    assert verdicts == [json_format.ParseDict(verdict, evaluation_pb2.Evaluation()) for verdict in expected]
    assert {verdict.feasible for verdict in verdicts} == {True, False}


def test_one_plan_is_judged_in_one_call(server):
    assert server.stub.EvaluateOnce(ONCE).evaluation.total_cost == apiplan.evaluate(INSTANCE, PLAN).total_cost


@pytest.mark.parametrize(
    ("requests", "words"),
    [
        ([EvaluateRequest(plan=ONCE.plan)], "instance is missing"),
        ([OPENING, OPENING], "only the first request"),
        ([OPENING, EvaluateRequest()], "plan is missing"),
    ],
)
def test_a_stream_out_of_order_is_bad_input(server, requests, words):
    failure = failure_of(lambda: list(server.stub.Evaluate(iter(requests))))
    assert failure.code() is grpc.StatusCode.INVALID_ARGUMENT
    assert words in failure.details()


def test_idle_streams_give_way_to_new_calls(serve, open_stream):
    server = serve("--max-evaluations", 2)
    (_, oldest), (requests, newer) = open_stream(server), open_stream(server)
    assert server.stub.EvaluateOnce(ONCE).evaluation.feasible
    assert failure_of(lambda: next(oldest)).code() is grpc.StatusCode.UNAVAILABLE
    requests.put(EvaluateRequest(plan=ONCE.plan))
    assert next(newer).evaluation.feasible


def test_a_silent_stream_is_closed(serve, open_stream):
    _, call = open_stream(serve("--idle-timeout", 1))
    assert "idle" in failure_of(lambda: next(call)).details()
