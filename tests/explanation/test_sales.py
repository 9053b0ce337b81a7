"""The status of each sales order, and the demand that is given up or never served."""

import pickle
from dataclasses import replace

import pytest

import apiplan
from apiplan import (
    Backlog,
    Calendar,
    Campaign,
    CauseKind,
    DeficitKind,
    Outcome,
    Plan,
    Product,
    SalesOrder,
    Shipment,
    Shutdown,
    Unit,
)
from apiplan._model.explanation import FulfilmentStatus
from tests.explanation.plant import OVERLOADED, PLAN
from tests.support.bench import maker, paper_plan, paper_plant

BRIEF = {"work_limit": 2_000, "threads": 1}


def selling(*orders, stock=0, **more):
    return paper_plant([Product("A", stock_value=0, initial_stock=stock)], [maker("A")], sales_orders=orders, **more)


def kinds(row):
    return [(cause.kind, cause.proven) for cause in row.causes]


def test_each_order_has_its_status_and_its_reason():
    assert apiplan.evaluate(OVERLOADED, PLAN).feasible
    prompt, tardy, cheap, next_year = apiplan.explain(OVERLOADED, PLAN).fulfilments
    assert (prompt.sales_order, prompt.status, prompt.shipped, prompt.causes) == ("prompt", "on_time", 60, ())
    assert (tardy.status, tardy.shipped, tardy.lateness) == (FulfilmentStatus.LATE, 40, 15)
    assert (kinds(tardy)[0], tardy.causes[0].resource) == ((CauseKind.RESOURCE, True), "crew")
    assert (cheap.status, cheap.shipped) == (FulfilmentStatus.GIVEN_UP, None)
    assert [cause.message for cause in cheap.causes] == [
        'serving it would not pay: 2 of "A" is worth 10.00, and giving it up costs 4.00'
    ]
    assert (next_year.status, kinds(next_year)) == (FulfilmentStatus.NOT_DUE, [(CauseKind.HORIZON, True)])


def test_demand_that_is_given_up_or_never_served_has_a_reason():
    given_up, waiting = apiplan.explain(OVERLOADED, PLAN)
    assert (given_up.kind, given_up.product, given_up.unserved) == (DeficitKind.GIVEN_UP, "B", 3)
    assert [(cause.calendar, cause.proven, cause.message) for cause in given_up.causes] == [
        ("days", True, 'pauses of the calendar "days" take 10 of the time from 10 to 20')
    ]
    assert (waiting.kind, waiting.product, waiting.unserved) == (DeficitKind.BACKLOG, "C", 4)
    assert kinds(waiting) == [(CauseKind.MATERIAL, True)]


def test_only_the_pauses_before_the_deadline_are_counted():
    calendars, units = [Calendar("days", closed=[(2, 5), (14, 40)])], [Unit("U", calendar="days")]
    instance = replace(selling(SalesOrder("o", "A", 1, 15)), calendars=calendars, units=units)
    instance = replace(instance, processes=[maker("A", batch_time=13)])
    (row,) = apiplan.explain(instance, Plan([Campaign("make A", 0, 1)], shipments=[Shipment("o", 42)])).fulfilments
    assert row.causes[0].message == 'pauses of the calendar "days" take 4 of the time from 2 to 15'


def test_a_pin_that_outlasts_a_late_shipment_is_blamed_only_for_further_production():
    pinned = Campaign("make A", 0, 5, id="pin", pin_start=True)
    plan = Plan([pinned], shipments=[Shipment("o", 30)])
    (row,) = apiplan.explain(selling(SalesOrder("o", "A", 3, 25)), plan).fulfilments
    assert row.causes[0].message.endswith('"pin" is in the way of more production until time 50')


@pytest.mark.parametrize(("batches", "unserved"), [(1, 2), (3, 0)])
def test_only_what_waits_at_the_end_is_unserved(batches, unserved):
    instance = paper_plant([Product("A", demand={2: 3}, backlog=Backlog(9))], [maker("A")])
    (deficit,) = apiplan.explain(instance, paper_plan(("A", 50, batches)))
    assert (deficit.kind, deficit.quantity, deficit.unserved) == (DeficitKind.BACKLOG, 3, unserved)


def test_an_explanation_is_the_tuple_of_its_deficits():
    explanation = apiplan.explain(OVERLOADED, PLAN)
    assert isinstance(explanation, tuple)
    assert explanation == (explanation[0], explanation[1])
    assert pickle.loads(pickle.dumps(explanation)).fulfilments == explanation.fulfilments
    result = apiplan.solve(OVERLOADED, **BRIEF)
    again = apiplan.explain(OVERLOADED, result.plan)
    assert (result.deficits, result.fulfilments) == (again, again.fulfilments)


def test_stock_that_is_there_is_not_blamed_on_a_unit():
    instance = selling(SalesOrder("o", "A", 2, 12), stock=2, shutdowns=[Shutdown(0, 100)])
    (late,) = apiplan.explain(instance, Plan(shipments=[Shipment("o", 17)])).fulfilments
    assert kinds(late) == [(CauseKind.COST, False)]


@pytest.mark.parametrize(
    ("stock", "wait", "kind"), [(0, 1, CauseKind.UNIT), (0, 5, CauseKind.COST), (1, 1, CauseKind.COST)]
)
def test_given_up_demand_is_not_blamed_on_a_unit_if_stock_or_waiting_would_do(stock, wait, kind):
    wanted = Product("A", stock_value=0, initial_stock=stock, demand={2: 1}, backlog=Backlog(wait, lost_cost=1))
    instance = paper_plant([wanted], [maker("A")], shutdowns=[Shutdown(0, 40)])
    (deficit,) = apiplan.explain(instance, Plan(lost_demand=[apiplan.LostDemand("A", 2, 1)]))
    assert [cause.kind for cause in deficit.causes] == [kind]


def test_stock_that_another_order_takes_proves_nothing():
    orders = [SalesOrder(name, "A", 2, 12, latest=15, lost_cost=9) for name in "op"]
    instance = selling(*orders, stock=2, shutdowns=[Shutdown(0, 100)])
    _, second = apiplan.explain(instance, Plan(shipments=[Shipment("o", 12)])).fulfilments
    assert kinds(second) == [(CauseKind.UNIT, False)]


def test_a_gap_that_is_too_small_for_the_whole_order_is_named():
    instance = selling(SalesOrder("o", "A", 3, 60, latest=60, lost_cost=9), shutdowns=[Shutdown(15, 70)])
    (row,) = apiplan.explain(instance, Plan()).fulfilments
    assert row.causes[0].message == 'to make 3 more with one campaign a stage, unit "U" is down until time 70'
    assert kinds(row) == [(CauseKind.UNIT, False), (CauseKind.COST, False)]


def test_an_order_that_is_not_worth_waiting_for_says_so():
    instance = selling(SalesOrder("o", "A", 1, 20, late_cost=10, lost_cost=15), shutdowns=[Shutdown(0, 50)])
    (row,) = apiplan.explain(instance, Plan()).fulfilments
    assert [cause.message for cause in row.causes] == [
        'unit "U" is down until time 50',
        "after time 35, shipping it would cost more than giving it up",
    ]


def test_an_order_that_was_due_before_the_plan_is_late_by_the_past():
    instance = selling(SalesOrder("o", "A", 1, -5), stock=1)
    (row,) = apiplan.explain(instance, Plan(shipments=[Shipment("o", 0)])).fulfilments
    assert (row.lateness, kinds(row)) == (5, [(CauseKind.FROZEN, True)])


def test_a_shipment_without_stock_is_not_on_time():
    explanation = apiplan.explain(selling(SalesOrder("o", "A", 1, 5)), Plan(shipments=[Shipment("o", 5)]))
    (row,) = explanation.fulfilments
    assert (row.status, kinds(row)) == (FulfilmentStatus.SHORT, [(CauseKind.RECIPE, True)])
    assert not any(cause.proven for deficit in explanation for cause in deficit.causes)


def test_a_firm_order_that_no_plan_can_ship_settles_the_outcome():
    result = apiplan.solve(selling(SalesOrder("o", "A", 1, 5, latest=8)), **BRIEF)
    assert (result.outcome, kinds(result.fulfilments[0])) == (Outcome.INFEASIBLE, [(CauseKind.RECIPE, True)])


def test_orders_beyond_those_that_are_probed_have_a_reason_too():
    orders = [SalesOrder(f"o{number}", "A", 1, 50, lost_cost=300 - number) for number in range(201)]
    *_, last = rows = apiplan.explain(selling(*orders), Plan()).fulfilments
    assert all(row.causes for row in rows)
    assert [cause.message for cause in last.causes] == ['1 of "A" is lacking for it at time 100']


def test_the_tables_of_a_plan_hold_statuses_and_reasons(tmp_path):
    evaluation = apiplan.evaluate(OVERLOADED, PLAN)
    PLAN.write(tmp_path / "plan", evaluation, instance=OVERLOADED)
    orders, unserved = (
        (tmp_path / "plan" / name).read_text().splitlines() for name in ("fulfilments.csv", "unserved.csv")
    )
    assert orders[2].startswith('tardy,Acme,A,1,25,40,late,40,15,"proven: too little of the resource')
    assert [line.split(",")[:5] for line in unserved[1:]] == [
        ["B", "2", "2", "3", "given up"],
        ["C", "9", "10", "4", "never served"],
    ]
    assert Plan.read(tmp_path / "plan", instance=OVERLOADED) == PLAN
    result = apiplan.solve(OVERLOADED, **BRIEF)
    replace(result, fulfilments=result.fulfilments[:1]).write(tmp_path / "plan")
    assert len((tmp_path / "plan" / "fulfilments.csv").read_text().splitlines()) == 2
