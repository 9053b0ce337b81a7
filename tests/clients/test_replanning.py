from dataclasses import replace

import pytest

import apiplan
from apiplan import (
    Calendar,
    CalendarClosed,
    Campaign,
    CampaignDelayed,
    CapacityChanged,
    DeliveryChanged,
    DemandChanged,
    Disruption,
    InputError,
    LostDemand,
    OrderChange,
    Plan,
    SalesOrderAdded,
    SalesOrderCancelled,
    SalesOrderChanged,
    Shipment,
    ShipmentChange,
    StopReason,
    Unit,
    UnitDown,
)
from tests.replanning.plant import BRIEF, FIRST, INSTANCE, OVERLOADED, PLAN
from tests.support.servers import wait_for


@pytest.mark.parametrize(
    "events", [[], [UnitDown("U", 42, 200)], [CampaignDelayed("first", 9), DeliveryChanged("ore", 4, quantity=0)]]
)
def test_a_remote_replan_equals_the_local_one(planners, events):
    remote, local = (each.replan(INSTANCE, PLAN, Disruption(42, events), change_price=3, **BRIEF) for each in planners)
    assert replace(remote, seconds=0) == replace(local, seconds=0)


def test_the_events_and_differences_of_a_real_plant_go_over_the_wire(planners):
    instance = replace(OVERLOADED, calendars=[Calendar("days")], units=[Unit("U", calendar="days"), "V"])
    plan = Plan([Campaign("make A", 0, 3, chosen_units=["U"])], [], [Shipment("SO", 30)], [LostDemand("A", 1, 4)])
    events = [
        SalesOrderAdded("new", "A", 1, 0, customer="C", latest=30, late_cost=1, lost_cost=0),
        SalesOrderAdded("brief", "A", 1, 0),
        SalesOrderCancelled("brief"),
        SalesOrderChanged("SO", quantity=1, late_cost=0.5),
        CapacityChanged("crew", 1, 0),
        CalendarClosed("days", 0, 30),
        DemandChanged("A", 1, 6),
    ]
    remote, local = (each.replan(instance, plan, Disruption(0, events), change_price=0.1, **BRIEF) for each in planners)
    assert replace(remote, seconds=0) == replace(local, seconds=0)
    assert remote.feasible
    assert [change.reassigned for change in remote.difference.changed] == [True]
    assert remote.difference.shipments == (ShipmentChange("SO", 30, 20),)
    assert remote.difference.lost_demand == (OrderChange("A", 1, 4, 5),)


def test_faults_are_named_from_the_request_down(server, connect):
    client = connect(server.address)
    with pytest.raises(InputError) as caught:
        client.replan(INSTANCE, PLAN, Disruption(42, [UnitDown("V", 42, 50)]))
    assert caught.value.faults[0].path[-4:] == ("events", 0, "unit_down", "unit")
    with pytest.raises(InputError, match="is pinned"):
        client.improve(INSTANCE, Plan([replace(FIRST, pin_start=True)] * 2))


def test_a_replan_begins_again_on_the_next_server_and_never_gets_worse(serve, connect):
    first, instance = serve(), apiplan.example("ti-1")
    plan = apiplan.solve(instance, work_limit=5_000, threads=1).plan
    options = {"change_price": 1, "work_limit": 100_000, "threads": 1}  # a slow restart would use up a time limit
    results = connect(first.address).replan_iter(instance, plan, Disruption(2_000), **options)
    steps = [next(results)]
    first.kill()
    second = serve("--port", first.port)
    steps += results
    totals = [step.cost + step.change_cost for step in steps]
    assert totals == sorted(totals, reverse=True)
    assert totals[-1] < totals[0]
    assert steps[-1].stopped_by is StopReason.WORK_LIMIT
    assert wait_for(lambda: second.events("call_ended"))[0]["method"] == "Replan"


def test_surplus_and_free_changes_go_over_the_wire(planners):
    events = [DemandChanged("A", 7, 0), DemandChanged("A", 18, 0)]
    remote, local = (each.replan(INSTANCE, PLAN, Disruption(42, events), **BRIEF) for each in planners)
    assert replace(remote, seconds=0) == replace(local, seconds=0)
    assert (remote.free_changes, [row.quantity for row in remote.surplus]) == (2, [4])
