import pytest

import apiplan
from apiplan._formats.wire.lines import read_trace
from apiplan._formats.wire.records import instance_message, plan_message
from apiplan.v1.planning_service_pb2 import HandoverRequest, PromiseRequest, RollRequest, TraceRequest
from apiplan.v1.search_pb2 import STOP_REASON_DEADLINE
from tests.replanning.plant import INSTANCE, PLAN
from tests.server.test_bad_requests import faults_of

GIVEN = {"instance": instance_message(INSTANCE), "plan": plan_message(PLAN)}


def test_a_roll_names_all_its_faults(server):
    forecast = {"demand": [{"product": "B", "period": 3, "quantity": 1}]}
    request = RollRequest(**GIVEN, to=15, forecast=forecast, change_price=-1, options={"bound": True})
    faults = faults_of(lambda: next(server.stub.Roll(request)))
    assert set(faults) == {"to", "forecast.demand[0].product", "change_price", "options.bound"}


def test_a_promise_names_all_its_faults(server):
    request = PromiseRequest(**GIVEN, product="B", quantity=-1, options={"method": "METHOD_EXACT"})
    assert set(faults_of(lambda: server.stub.Promise(request))) == {"product", "quantity", "options.method"}


def test_a_promise_comes_before_the_deadline(server):
    request = PromiseRequest(**GIVEN, product="A", quantity=9, due=60, options={"time_limit": {"seconds": 3600}})
    answer = server.stub.Promise(request, timeout=5)
    assert (answer.on_time, answer.status.stopped_by) == (False, STOP_REASON_DEADLINE)
    assert answer.earliest > 60


@pytest.mark.parametrize(("question", "name"), [("upstream", "demand:A/18"), ("downstream", "first/2")])
def test_a_trace_answers_one_question(server, question, name):
    answer = read_trace(server.stub.Trace(TraceRequest(**GIVEN, **{question: name})))
    assert answer == getattr(apiplan.trace(INSTANCE, PLAN), question)(name) != apiplan.trace(INSTANCE, PLAN)
    faults = faults_of(lambda: server.stub.Trace(TraceRequest(**GIVEN, **{question: "none"})))
    assert list(faults) == [question]


def test_too_many_rows_are_refused(serve):
    server, many = serve("--max-cells", 100), {"campaigns": [{"process": "make A", "batches": 34}]}
    assert server.stub.Handover(HandoverRequest(**GIVEN)).feasible
    assert list(faults_of(lambda: server.stub.Handover(HandoverRequest(**GIVEN | {"plan": many})))) == ["plan"]
    assert list(faults_of(lambda: server.stub.Trace(TraceRequest(instance=GIVEN["instance"])))) == ["plan"]
