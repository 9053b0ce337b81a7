"""A plant to check on paper, with 10 periods of 24 hours: ore becomes crude, crude becomes api, and salt is apart."""

from dataclasses import replace

from apiplan import (
    Backlog,
    Campaign,
    Horizon,
    Instance,
    Order,
    Plan,
    Process,
    Product,
    Purchase,
    SafetyStock,
    Shutdown,
    Tier,
)

END = 240
TIMES = {"setup_time": 6, "batch_time": 12, "cleaning_time": 8}
INSTANCE = Instance(
    Horizon(10, 24),
    name="Paper mill",
    units=["reactor", "dryer", "mill"],
    shutdowns=[Shutdown(200, 220, ["mill"])],
    products=[
        Product("ore", purchase=Purchase(3, lead_periods=1, fixed_deliveries={9: 7})),
        Product("crude", stock_value=0),
        Product("api", stock_value=0, demand={6: 10, 9: 20}, backlog=Backlog(max_periods=2, cost=1)),
        Product("salt", stock_value=0, demand={5: 10}, safety_stock=SafetyStock(levels={4: 5}, tiers=[Tier(1, 2)])),
    ],
    processes=[
        Process("react", units=["reactor"], inputs={"ore": 10}, outputs={"crude": 10}, batch_cost=100, **TIMES),
        Process("dry", units=["dryer", "mill"], inputs={"crude": 10}, outputs={"api": 10}, setup_cost=50, **TIMES),
        Process("grind", units=["mill"], outputs={"salt": 10}, **TIMES),
    ],
)
DATED = replace(INSTANCE, horizon=Horizon(10, 24, start_date="2027-03-22", time_unit="hour"))
#: The demand for api of period 6 is served a period late.
REACT, DRY, GRIND = Campaign("react", 50, 3, id="r"), Campaign("dry", 130, 3, id="d"), Campaign("grind", 10, 2, id="g")
PLAN = Plan([REACT, DRY, GRIND], [Order("ore", 2, 30)])
BATCHES = [("dryer", 136, 172), ("mill", 16, 40), ("mill", 136, 172), ("reactor", 56, 92)]
