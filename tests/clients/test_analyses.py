import math

import pytest

import apiplan
from apiplan import Disruption, InputError, Plan, Product, UnitDown
from apiplan._formats.wire.records import instance_message
from apiplan.v1.planning_service_pb2 import BoundRequest, DiffRequest, SolveRequest
from tests.replanning.plant import BRIEF, INSTANCE, OVERLOADED, PLAN
from tests.server.test_bad_requests import faults_of
from tests.server.test_month import GIVEN
from tests.support.bench import maker, paper_plant

IMPOSSIBLE = paper_plant([Product("A", demand={1: 5})], [maker("A")])
REPLANNED = apiplan.replan(INSTANCE, PLAN, Disruption(42, [UnitDown("U", 42, 80)]), **BRIEF)


@pytest.mark.parametrize("instance", [OVERLOADED, IMPOSSIBLE], ids=["pools", "impossible"])
@pytest.mark.parametrize("call", ["lower_bound", "inspect"])
def test_a_remote_analysis_equals_the_local_one(planners, call, instance):
    remote, local = (getattr(each, call)(instance) for each in planners)
    assert remote == local
    assert (remote == math.inf if call == "lower_bound" else bool(remote.shortfalls)) is (instance is IMPOSSIBLE)


def test_a_remote_explanation_and_difference_equal_the_local_ones(planners):
    remote, local = (each.explain(OVERLOADED, Plan()) for each in planners)
    assert (remote, remote.fulfilments) == (local, local.fulfilments) != ((), ())
    remote, local = (each.diff(INSTANCE, PLAN, REPLANNED.plan, after_instance=REPLANNED.instance) for each in planners)
    assert remote == local == REPLANNED.difference


def test_a_remote_report_equals_the_local_one(planners, tmp_path):
    options = {"before": PLAN, "before_instance": INSTANCE, "frozen_until": 42, "lower_bound": 1}
    for number, each in enumerate(planners):
        each.write_report(REPLANNED.instance, REPLANNED.plan, tmp_path / f"{number}.html", **options)
    assert (tmp_path / "0.html").read_bytes() == (tmp_path / "1.html").read_bytes()
    with pytest.raises(InputError, match="needs the plan before"):
        planners[0].write_report(INSTANCE, PLAN, tmp_path / "none.html", before_instance=INSTANCE)


def test_faults_are_named_from_the_request_down(server):
    request = BoundRequest(instance=GIVEN["instance"], options={"work_limit": 5, "seed": 1})
    assert set(faults_of(lambda: server.stub.Bound(request))) == {"options.work_limit", "options.seed"}
    request = DiffRequest(**GIVEN, before={"campaigns": [{"process": "none", "batches": 1}]})
    assert list(faults_of(lambda: server.stub.Diff(request))) == ["before.campaigns[0].process"]


def test_no_cluster_is_an_option_as_in_the_library(planners):
    assert planners[0].solve(INSTANCE, cluster=None, **BRIEF).feasible
    with pytest.raises(ValueError, match="takes no cluster"):
        planners[0].solve(INSTANCE, cluster="tcp://127.0.0.1:1")


def test_a_remote_solve_without_demand_says_so(server, planners):
    idle = paper_plant([Product("A", demand={99: 5})], [maker("A")])
    with pytest.warns(apiplan.InputWarning, match="the first demand is due in period 99"):
        planners[0].solve(idle, work_limit=100)
    *_, last = server.stub.Solve(SolveRequest(instance=instance_message(idle), options={"work_limit": 100}))
    assert ["period 99" in warning for warning in last.status.warnings] == [True]
