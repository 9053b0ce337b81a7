import math
from itertools import pairwise

import pytest

import apiplan
from apiplan import Product
from apiplan._formats.wire.records import instance_message, plan_message, read_plan
from apiplan.v1 import search_pb2
from apiplan.v1.planning_service_pb2 import ImproveRequest, SolveRequest
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub
from tests.support.bench import maker, paper_plan, paper_plant
from tests.support.reflecting import solve_by_reflection
from tests.support.servers import BRIEF, ENDLESS, first_plan, solve_request, wait_for


def test_each_plan_is_cheaper_and_the_last_is_the_librarys(server):
    instance = apiplan.example("starter")
    *earlier, last = server.stub.Solve(solve_request(BRIEF | {"seed": 5, "threads": 2}))
    plans = [response for response in earlier if response.HasField("plan")]
    assert plans
    assert all(b.evaluation.total_cost < a.evaluation.total_cost for a, b in pairwise(plans))
    for response in [*plans, last]:
        verdict = apiplan.evaluate(instance, read_plan(response.plan))
        assert verdict.feasible
        assert (response.status.best_cost, response.evaluation.costs.capital) == (
            verdict.total_cost,
            verdict.costs.capital,
        )
    assert not any(response.status.stopped_by for response in earlier)
    assert last.status.stopped_by == search_pb2.STOP_REASON_WORK_LIMIT
    assert read_plan(last.plan) == apiplan.solve(instance, **BRIEF, seed=5, threads=2).plan


def test_a_client_that_knows_only_reflection_solves_an_industrial_plant(server):
    instance = apiplan.example("ti-2a")
    responses = solve_by_reflection(server.channel(), {"instance": instance.to_dict(), "options": BRIEF})
    *verdicts, last = (apiplan.evaluate(instance, apiplan.Plan.from_dict(r["plan"])) for r in responses if "plan" in r)
    assert all(verdict.feasible for verdict in [*verdicts, last])
    assert all(b.total_cost < a.total_cost for a, b in pairwise(verdicts))
    assert last.total_cost <= verdicts[-1].total_cost


def test_improve_repairs_a_plan(server):
    instance = paper_plant([Product("A", stock_value=0, holding_cost=1, demand={4: 2})], [maker("A")], periods=4)
    plan = plan_message(paper_plan(("A", -5, 1)))
    *_, last = server.stub.Improve(ImproveRequest(instance=instance_message(instance), plan=plan, options=BRIEF))
    assert last.evaluation.feasible
    assert last.evaluation.total_cost == pytest.approx(3)  # held for two periods and for one


def test_a_bound_and_profiles_come_when_asked_for(server):
    *_, plain = server.stub.Solve(solve_request(BRIEF))
    assert not plain.status.HasField("lower_bound")
    assert not plain.HasField("profiles")
    *_, last = server.stub.Solve(solve_request(BRIEF | {"bound": True, "include_profiles": True}))
    assert last.status.gap == pytest.approx(1 - last.status.lower_bound / last.evaluation.total_cost)
    assert [profile.id for profile in last.profiles.load] == ["reactor-1", "reactor-2", "dryer"]


def test_an_instance_without_a_feasible_plan_is_a_result(server):
    instance = paper_plant([Product("A", demand={3: 4})], [maker("A")])
    *earlier, last = server.stub.Solve(
        SolveRequest(instance=instance_message(instance), options=BRIEF | {"bound": True})
    )
    assert not any(response.HasField("plan") for response in earlier)
    assert (last.status.outcome, last.status.lower_bound) == (search_pb2.OUTCOME_INFEASIBLE, math.inf)
    assert last.evaluation.violations[0].rule == "backlog"
    assert last.status.shortfalls


def test_a_quiet_search_sends_signs_of_life(server):
    instance = paper_plant([Product("A", stock_value=0, holding_cost=1, demand={4: 2})], [maker("A")], periods=4)
    call, quiet = server.stub.Solve(SolveRequest(instance=instance_message(instance), options=ENDLESS)), []
    first_plan(call)
    while len(quiet) < 2:
        quiet += [] if (response := next(call)).HasField("plan") else [response.status]
    call.cancel()
    assert quiet[0].elapsed.ToNanoseconds() < quiet[1].elapsed.ToNanoseconds()
    assert quiet[1].HasField("best_cost")


def test_a_time_limit_ends_the_search(server):
    *_, last = server.stub.Solve(solve_request({"time_limit": {"seconds": 1}}))
    assert last.status.stopped_by == search_pb2.STOP_REASON_TIME_LIMIT
    assert last.HasField("plan")


def test_a_deadline_before_the_time_limit_still_brings_the_result(server):
    *_, last = server.stub.Solve(solve_request(ENDLESS), timeout=4)
    assert last.status.stopped_by == search_pb2.STOP_REASON_DEADLINE
    assert last.evaluation.feasible


@pytest.mark.parametrize("how", ["cancel", "disconnect"])
def test_a_client_that_leaves_ends_its_search(server, how):
    wait_for(lambda: not server.searches())
    channel = server.channel()
    call = PlanningServiceStub(channel).Solve(solve_request(ENDLESS))
    first_plan(call)
    (search,) = server.searches()
    call.cancel() if how == "cancel" else channel.close()
    assert wait_for(lambda: not search.is_running())


def test_a_slow_reader_skips_plans_and_does_not_hold_up_the_search(serve):
    server = serve()
    narrow = server.channel(**{"http2.bdp_probe": 0, "http2.lookahead_bytes": 1024})
    request = solve_request({"work_limit": 300_000, "include_profiles": True}, "ti-1")
    call = PlanningServiceStub(narrow).Solve(request)
    next(call)
    wait_for(lambda: server.events("search_ended"))
    late, prompt = list(call), list(server.stub.Solve(request))
    assert late[-1].plan == prompt[-1].plan
    assert sum(r.HasField("plan") for r in late) < sum(r.HasField("plan") for r in prompt)
