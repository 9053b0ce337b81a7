import threading
from dataclasses import replace
from datetime import date

import pytest

import apiplan
from apiplan import BatchReported, Disruption, InputError, Plan, UnitDown
from tests.replanning.plant import BRIEF, INSTANCE, PLAN

CMO = apiplan.example("cmo-small")
CMO_PLAN = apiplan.solve(CMO, **BRIEF).plan


@pytest.mark.parametrize(
    "news",
    [{}, {"forecast": {"A": {1: 1, 22: 2}}, "disruption": Disruption(50, [BatchReported("first", 1, rejected=True)])}],
)
def test_a_remote_roll_equals_the_local_one(planners, news):
    remote, local = (each.roll(INSTANCE, PLAN, 40, **news, **BRIEF) for each in planners)
    assert replace(remote, seconds=0) == replace(local, seconds=0)
    assert (remote.difference.changes > 0, remote.frozen_until) == ((True, 10) if news else (False, 0))


@pytest.mark.parametrize(("quantity", "due", "on_time"), [(2, 130, True), (30, 60, False), (1, 500, False)])
def test_a_remote_promise_equals_the_local_one(planners, quantity, due, on_time):
    remote, local = (
        each.promise(INSTANCE, PLAN, "A", quantity, due, now=10, customer="C", **BRIEF) for each in planners
    )
    assert remote == local
    assert remote.on_time is on_time


def test_dates_and_parts_of_an_order_go_over_the_wire(planners):
    due = date(2027, 9, 1)
    remote, local = (each.promise(CMO, CMO_PLAN, "API-2", 10_000, due, **BRIEF) for each in planners)
    assert remote == local
    assert 0 < remote.partial.sales_order.quantity < 10_000


def test_a_cancelled_promise_is_answered_from_the_plan_as_it_stands(planners):
    cancel = threading.Event()
    cancel.set()
    remote, local = (each.promise(INSTANCE, PLAN, "A", 2, 130, cancel=cancel) for each in planners)
    assert remote == local


@pytest.mark.parametrize("plan", [CMO_PLAN, Plan(CMO_PLAN.campaigns[::2])], ids=["feasible", "infeasible"])
@pytest.mark.parametrize("call", ["trace", "handover"])
def test_remote_rows_equal_the_local_ones(planners, call, plan):
    remote, local = (getattr(each, call)(CMO, plan) for each in planners)
    assert remote == local
    assert remote.to_dict() == local.to_dict()
    assert remote.feasible is (plan is CMO_PLAN)


def test_faults_are_named_from_the_request_down(server, connect):
    client = connect(server.address)
    with pytest.raises(InputError) as caught:
        client.roll(INSTANCE, PLAN, 40, disruption=Disruption(42, [UnitDown("V", 42, 50)]))
    assert caught.value.faults[0].path[-4:] == ("events", 0, "unit_down", "unit")
    with pytest.raises(InputError, match="now is after the horizon"):
        client.promise(INSTANCE, PLAN, "A", 1, 100, now=1_000)
