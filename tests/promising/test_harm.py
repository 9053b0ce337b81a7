"""The check that every plan of a promise must pass, on plans that the search would never bring."""

from dataclasses import replace

import pytest

from apiplan import Backlog, Campaign, LostDemand, Order, Plan, Product, Purchase, SalesOrder, Shipment, evaluate
from apiplan._model.moment import Moment
from apiplan._studies.promising.harm import harms
from tests.promising.plant import plant

INSTANCE = plant(
    {"initial_stock": 9},
    {"demand": {2: 20, 5: 10}, "backlog": Backlog(3, lost_cost=1)},
    products=[Product("raw", purchase=Purchase(1, lead_periods=1))],
    sales_orders=[SalesOrder(name, "A", 1, 0, lost_cost=1) for name in ("past", "open", "lost")],
)
PLAN = Plan(
    [
        Campaign("make A", 21, 1, id="frozen"),
        Campaign("make B", 32, 1, id="free"),
        Campaign("make B", 50, 1, id="timed", pin_start=True),
        Campaign("make B", 70, 1, id="sized", pin_batches=True),
    ],
    [Order("raw", 2, 5), Order("raw", 3, 5)],
    [Shipment("past", 3), Shipment("open", 30)],
)


def with_row(key, index, **fields):
    rows = list(getattr(PLAN, key))
    rows[index] = replace(rows[index], **fields)
    return replace(PLAN, **{key: rows})


@pytest.mark.parametrize(
    ("plan", "named"),
    [
        (with_row("shipments", 1, time=25), []),
        (with_row("shipments", 1, time=31), ["open"]),
        (with_row("shipments", 0, time=2), ["past"]),
        (replace(PLAN, shipments=PLAN.shipments[:1]), ["open"]),
        (replace(PLAN, shipments=[*PLAN.shipments, Shipment("lost", 20)]), []),
        (replace(PLAN, shipments=[*PLAN.shipments, Shipment("lost", 19)]), ["lost"]),
        (replace(PLAN, lost_demand=[LostDemand("B", 5, 1)]), ["B"]),
        (with_row("campaigns", 1, start=34), []),
        (with_row("campaigns", 1, start=35), ["B"]),
        (with_row("campaigns", 1, start=29), ["free"]),
        (with_row("campaigns", 0, batches=2), ["frozen", "frozen"]),
        (with_row("campaigns", 2, batches=2), []),
        (with_row("campaigns", 2, start=49), ["timed"]),
        (with_row("campaigns", 3, start=69), []),
        (with_row("campaigns", 3, batches=2), ["sized"]),
        (with_row("campaigns", 3, start=55), ["overlap"]),
        (with_row("orders", 1, quantity=6), []),
        (with_row("orders", 0, quantity=6), ["raw"]),
    ],
)
def test_each_harm_is_named(plan, named):
    before, after = ((each, evaluate(INSTANCE, each)) for each in (PLAN, plan))
    assert before[1].feasible
    assert list(harms(INSTANCE, Moment(20, 30), before, after)) == named
