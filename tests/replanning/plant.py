"""A plant to work out on paper: ore becomes A on the unit U, one unit in each batch of 10."""

import apiplan
from apiplan import Backlog, Campaign, Disruption, Horizon, Instance, Order, Plan, Product, Purchase, SalesOrder
from tests.support.bench import maker, paper_plant

BRIEF = {"work_limit": 4_000, "threads": 1}
PROCESS = maker("A", setup_time=5, cleaning_time=5, setup_cost=100, min_batches=2, inputs={"ore": 1})
ORE = Product("ore", purchase=Purchase(price=10, lead_periods=2), initial_stock=2, holding_cost=1)
A = Product("A", qc_time=5, holding_cost=1, demand={7: 4, 18: 3}, backlog=Backlog(max_periods=5, penalty=20))
INSTANCE = paper_plant([ORE, A], [PROCESS], 20)
#: The batches of "first" end at 35, 45, 55 and 65.
FIRST, SECOND = Campaign("make A", 20, 4, id="first"), Campaign("make A", 140, 3, id="second")
PLAN = Plan([FIRST, SECOND], [Order("ore", 4, 2), Order("ore", 14, 3)])

#: Two units can make 2 of the first period's demand of 5, and then the sales order.
OVERLOADED = Instance(
    Horizon(3, 10),
    units=["U", "V"],
    resources={"crew": 2},
    products=[Product("A", stock_value=0, holding_cost=1, demand={1: 5}, backlog=Backlog(lost_cost=50))],
    processes=[maker("A", units=[], unit_pools=[["U", "V"]], needs={"crew": 1}, batch_cost=1)],
    sales_orders=[SalesOrder("SO", "A", 2, 20, late_cost=10)],
)


def replanned(now, *events, frozen_until=0, instance=INSTANCE, plan=PLAN, **options):
    return apiplan.replan(instance, plan, Disruption(now, events, frozen_until=frozen_until), **BRIEF | options)


def by_id(result):
    return {campaign.id: campaign for campaign in result.plan.campaigns}


def process_of(result, campaign):
    return next(process for process in result.instance.processes if process.id == campaign.process)
