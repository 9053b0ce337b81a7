"""A plant to trace on paper, with 4 periods of 10 hours: ore becomes crude and salt, and crude becomes api."""

from apiplan import (
    Backlog,
    Campaign,
    Horizon,
    Instance,
    LostDemand,
    Lot,
    Order,
    Plan,
    Process,
    Product,
    Purchase,
    SalesOrder,
    Shipment,
)

INSTANCE = Instance(
    Horizon(4, 10, start_date="2027-03-01", time_unit="hour"),
    products=[
        Product("ore", initial_stock=4, purchase=Purchase(1, fixed_deliveries={1: 8})),
        Product("crude", stock_value=0),
        Product("salt", stock_value=0, demand={2: 1}),
        Product(
            "api",
            stock_value=0,
            qc_time=3,
            shelf_life=30,
            initial_lots=[Lot("young", 2), Lot("old", 3, expires=8)],
            demand={2: 9},
            backlog=Backlog(max_periods=1, lost_cost=1),
        ),
    ],
    processes=[
        Process("react", batch_time=2, inputs={"ore": 10}, outputs={"crude": 5, "salt": 1}),
        Process("dry", batch_time=4, inputs={"crude": 5}, outputs={"api": 6}),
    ],
    sales_orders=[
        SalesOrder("early", "api", 1, 5),
        SalesOrder("big", "api", 5, 25),
        SalesOrder("dropped", "api", 50, 35, lost_cost=1),
    ],
)
#: The batches of api are released at 22 and 26.
PLAN = Plan(
    [Campaign("react", 10, 2, id="r"), Campaign("dry", 15, 2, id="d", earlier_batches=2)],
    [Order("ore", 1, 9)],
    [Shipment("early", 5), Shipment("big", 28)],
    [LostDemand("api", 2, 1)],
)


def brief(links):
    """A side without a name shows its kind."""
    return [(link.source or link.source_kind, link.user or link.user_kind, link.quantity) for link in links]
