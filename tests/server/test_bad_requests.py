import math
import random

import grpc
import pytest
from google.rpc import error_details_pb2, status_pb2

from apiplan.v1.planning_service_pb2 import EvaluateOnceRequest, ImproveRequest, SolveRequest
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub
from tests.support.servers import BRIEF, failure_of, solve_request


def faults_of(action):
    failure = failure_of(action)
    assert failure.code() is grpc.StatusCode.INVALID_ARGUMENT
    status = status_pb2.Status.FromString(dict(failure.trailing_metadata())["grpc-status-details-bin"])
    assert status.message == failure.details()
    request = error_details_pb2.BadRequest()
    assert status.details[0].Unpack(request)
    return {fault.field: fault.description for fault in request.field_violations}


def test_all_faults_come_together_with_their_fields(server):
    instance = solve_request({}).instance
    instance.processes[1].batch_time = -1
    instance.products[0].initial_stock = math.nan
    plan = {"campaigns": [{"process": "x", "start": math.inf, "batches": 1}]}
    request = ImproveRequest(instance=instance, plan=plan, options={"threads": 0})
    assert set(faults_of(lambda: next(server.stub.Improve(request)))) == {
        "instance.processes[1].batch_time",
        "instance.products[0].initial_stock",
        "plan.campaigns[0].start",
        "options.threads",
    }


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"time_limit": {"seconds": 3601}}, "time_limit"),
        ({"time_limit": {"seconds": -1}}, "time_limit"),
        ({"threads": 3}, "threads"),
        ({"work_limit": -1}, "work_limit"),
        ({"method": 99}, "method"),
        ({"max_campaigns": 2}, "max_campaigns"),
        ({"method": "METHOD_EXACT", "max_campaigns_by_process": {"none": 1}}, "max_campaigns_by_process"),
    ],
)
def test_a_bad_option_is_refused_before_any_message(server, options, field):
    assert list(faults_of(lambda: next(server.stub.Solve(solve_request(options))))) == [f"options.{field}"]


def test_the_exact_method_refuses_a_large_plant(server):
    request = solve_request({"method": "METHOD_EXACT"}, "ti-2a")
    assert list(faults_of(lambda: next(server.stub.Solve(request)))) == ["instance"]


def test_missing_parts_are_named(server):
    assert list(faults_of(lambda: next(server.stub.Solve(SolveRequest())))) == ["instance"]
    assert list(faults_of(lambda: server.stub.EvaluateOnce(EvaluateOnceRequest()))) == ["instance", "plan"]


def test_a_field_from_a_later_release_is_not_ignored(server):
    request = solve_request(BRIEF)
    request.instance.products[1].MergeFromString(b"\xf8\x06\x01")  # field 111
    assert "upgrade" in faults_of(lambda: next(server.stub.Solve(request)))["instance.products[1]"]


def test_a_long_list_of_faults_is_cut_to_what_the_client_can_take(server):
    request = solve_request(BRIEF)
    for number in range(500):
        request.instance.products.add(id=f"Wirkstoff {'ä' * 50} {number}", initial_stock=-1)
    cut = faults_of(lambda: next(server.stub.Solve(request)))
    assert f"{500 - (len(cut) - 1)} more faults" in cut[""]
    roomy = PlanningServiceStub(server.channel(max_metadata_size=10**6, absolute_max_metadata_size=10**6))
    assert len(faults_of(lambda: next(roomy.Solve(request, metadata=[("apiplan-max-status-bytes", "1000000")])))) == 500


def test_damaged_bytes_are_judged_or_refused_as_bad_input(server):
    call, rng = server.channel().unary_unary("/apiplan.v1.PlanningService/EvaluateOnce"), random.Random(0)
    sound, codes = EvaluateOnceRequest(instance=solve_request({}).instance, plan={}).SerializeToString(), set()
    for _ in range(200):
        data = bytearray(sound)
        data[rng.randrange(len(data))] = rng.randrange(256)
        codes.add(call.future(bytes(data)).code())
    assert codes == {grpc.StatusCode.OK, grpc.StatusCode.INVALID_ARGUMENT}
