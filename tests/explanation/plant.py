"""A plant that cannot serve all, with 10 periods of 10. Its crew comes at time 30, and its oven works half the time."""

from apiplan import (
    Backlog,
    Calendar,
    Campaign,
    Horizon,
    Instance,
    LostDemand,
    Need,
    Plan,
    Product,
    Resource,
    SalesOrder,
    Shipment,
    Unit,
)
from tests.support.bench import maker

OVERLOADED = Instance(
    Horizon(10, 10),
    units=["U", Unit("oven", calendar="days")],
    calendars=[Calendar("days", cycle=20, open=[(0, 10)])],
    resources=[Resource("crew", 0, changes={30: 2})],
    products=[
        Product("A", stock_value=5),
        Product("B", stock_value=0, demand={2: 3}, backlog=Backlog(0, lost_cost=7)),
        Product("C", stock_value=0, demand={9: 4}, backlog=Backlog(5, cost=1)),
    ],
    processes=[
        maker("A", batch_cost=5, needs=[Need("crew", 1, "batches")]),
        maker("B", units=["oven"], batch_time=15),
    ],
    sales_orders=[
        SalesOrder("prompt", "A", 1, 60, late_cost=50),
        SalesOrder("tardy", "A", 1, 25, customer="Acme", late_cost=20),
        SalesOrder("cheap", "A", 2, 90, lost_cost=4),
        SalesOrder("next year", "A", 1, 150),
    ],
)
PLAN = Plan(
    [Campaign("make A", 30, 2)],
    shipments=[Shipment("prompt", 60), Shipment("tardy", 40)],
    lost_demand=[LostDemand("B", 2, 3)],
)
