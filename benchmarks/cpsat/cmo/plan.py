"""A plan and its true cost. The model keeps the rules on units, crews and sales; those on stock are checked here."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

from benchmarks.cpsat.cmo.plant import Plant, Route, Stage
from benchmarks.cpsat.features import Row, whole

#: The price of failing a firm order or firm demand, as a multiple of its value.
BREACH = 20


@dataclass(frozen=True)
class Campaign:
    stage: Stage
    #: The working time at which the first batch starts.
    first: int
    batches: int
    #: One from each of the stage's pools.
    units: tuple[str, ...]

    @cached_property
    def works(self) -> list[int]:
        """The working time at which each batch starts."""
        stage, hours, works = self.stage, self.stage.hours, [self.first]
        while len(works) < self.batches:
            work = works[-1] + stage.cycle
            while stage.unbroken and hours.window(work, False) != hours.window(work + stage.length, True):
                work = hours.worked_by_open[hours.window(work, False) + 1]
            works.append(work)
        return works

    @property
    def done(self) -> int:
        return self.works[-1] + self.stage.length

    @cached_property
    def start(self) -> int:
        return self.stage.hours.clock(self.first - self.stage.setup)

    @cached_property
    def end(self) -> int:
        return self.stage.hours.clock(self.done + self.stage.cleaning, True)


@dataclass(frozen=True)
class Sales:
    """When each of a route's orders is shipped, by its id, and the demand that is given up, by period."""

    shipments: dict[str, int] = field(default_factory=dict)
    lost: dict[int, int] = field(default_factory=dict)


def lost_price(route: Route, order: Row | None = None) -> float:
    """Of an order, or else of a unit of demand."""
    terms, quantity = (order, order["quantity"]) if order else (route.product.get("backlog", {}), 1)
    return float(terms.get("lost_cost", BREACH * quantity * max(1, route.product["stock_value"])))


def expiring(plant: Plant, product: Row) -> list[tuple[int, int]]:
    """The time and the size of each initial lot that expires within the horizon, in order."""
    lots = [(lot["expires"], lot["quantity"]) for lot in product.get("initial_lots", []) if "expires" in lot]
    return sorted((whole(time, 1), whole(size, 1)) for time, size in lots if time <= plant.end)


def opening_stock(product: Row) -> int:
    return whole(product.get("initial_stock", 0) + sum(lot["quantity"] for lot in product.get("initial_lots", [])), 1)


class Plan:
    def __init__(self, plant: Plant, campaigns: list[Campaign], sales: dict[Route, Sales]) -> None:
        self.plant, self.campaigns, self.sales = plant, sorted(campaigns, key=lambda campaign: campaign.start), sales
        #: Whether all stocks keep their rules, and whether all that is firm is served too.
        self.workable = self.complete = True
        self.orders: list[Row] = []
        self.cost = self._changeovers() + sum(map(self._route_cost, plant.routes))

    def as_json(self) -> Row:
        campaigns = [
            {
                "process": c.stage.row["id"],
                "start": c.start,
                "batches": c.batches,
                "chosen_units": c.units[len(c.stage.row.get("units", [])) :],
            }
            for c in self.campaigns
        ]
        shipments = [{"sales_order": o, "time": time} for s in self.sales.values() for o, time in s.shipments.items()]
        lost = [
            {"product": route.product["id"], "period": period, "quantity": quantity}
            for route, sales in self.sales.items()
            for period, quantity in sales.lost.items()
        ]
        return {"campaigns": campaigns, "orders": self.orders, "shipments": shipments, "lost_demand": lost}

    def _changeovers(self) -> float:
        last, cost = {name: unit.get("last_family") for name, unit in self.plant.units.items()}, 0.0
        for campaign in self.campaigns:
            for unit in campaign.units:
                price = self.plant.changeover(last[unit], campaign.stage.family)[1]
                cost, last[unit] = cost + price * self.plant.with_interest(campaign.start), campaign.stage.family
        return cost

    def _route_cost(self, route: Route) -> float:
        plant, cost, made = self.plant, 0.0, list[int]()
        for maker, stage in zip([None, *route.stages], route.stages, strict=False):
            row, clock = stage.row, stage.hours.clock
            own = [campaign for campaign in self.campaigns if campaign.stage is stage]
            for campaign in own:
                cost += row.get("setup_cost", 0) * plant.with_interest(campaign.start)
                cost += row.get("cleaning_cost", 0) * plant.with_interest(clock(campaign.done))
            starts = [clock(work) for campaign in own for work in campaign.works]
            cost += sum(batch_cost(plant, stage, time) for time in starts)
            if maker:
                self.workable &= _flows(maker, made, stage, starts, plant.end)
            else:
                cost += self._buy(stage, starts)
            made = [clock(work + stage.length, True) for campaign in own for work in campaign.works]
        return cost + self._sell(route, [time + route.stages[-1].qc for time in made])

    def _buy(self, stage: Stage, starts: list[int]) -> float:
        """Orders each period's needs as late as can be, and returns the interest on them."""
        plant, terms, bought, interest = self.plant, stage.input["purchase"], opening_stock(stage.input), 0.0
        pack = terms.get("multiple") or 1
        for period in range(terms.get("lead_periods", 0) + 1, len(plant.ends) - 1):
            if (lacking := stage.takes * bisect_left(starts, plant.ends[period + 1]) - bought) > 0:
                quantity = pack * math.ceil(max(lacking, terms.get("min_quantity", 0)) / pack)
                self.orders.append({"product": stage.input["id"], "period": period, "quantity": quantity})
                bought += quantity
                interest += quantity * terms.get("price", 0) * (plant.with_interest(plant.ends[period]) - 1)
        return interest

    def _sell(self, route: Route, releases: list[int]) -> float:
        plant, product, sales = self.plant, route.product, self.sales[route]
        stock, holding = opening_stock(product), product.get("holding_cost", 0) / plant.period_length
        cost = stock * holding * plant.end + lost_price(route) * sum(sales.lost.values())
        self.complete &= not sales.lost or "lost_cost" in product.get("backlog", {})
        exits = [(plant.ends[k], quantity - sales.lost.get(k, 0)) for k, quantity in enumerate(route.demand)]
        for order in route.orders:
            if (time := sales.shipments.get(order["id"])) is None:
                cost += lost_price(route, order)
                self.complete &= "lost_cost" in order
            else:
                cost += order.get("late_cost", 0) * (time - order.get("due", 0)) / plant.period_length
                exits.append((time, order["quantity"]))
        lots = expiring(plant, product)
        for (time, _), received in zip(lots, accumulate(size for _, size in lots), strict=True):
            exits.append((time, max(0, received - sum(quantity for at, quantity in exits if at <= time))))
        for period, time in enumerate(plant.ends[:-1]):
            gone = sum(quantity for at, quantity in exits if at <= time)
            late = gone - stock - route.stages[-1].gives * bisect_right(releases, time)
            cost += max(0, late) * backlog_price(plant, product, period)
        return float(cost + sum(quantity * plant.worth(product, time) for time, quantity in exits))


def batch_cost(plant: Plant, stage: Stage, time: float) -> float:
    """With all that it does to stocks, except for the interest on raw materials."""
    gain = stage.gives * plant.worth(stage.output, time) - stage.takes * plant.worth(stage.input, time)
    return float(stage.row.get("batch_cost", 0) * plant.with_interest(time) - gain)


def backlog_price(plant: Plant, product: Row, period: int) -> float:
    since, until = plant.ends[period : period + 2]
    holding = product.get("holding_cost", 0) * (until - since) / plant.period_length
    return float(product.get("backlog", {}).get("cost", 0) * plant.with_interest(since) + holding)


def _flows(maker: Stage, made: list[int], user: Stage, starts: list[int], end: int) -> bool:
    """Whether an intermediate is there in time, has room, and never expires."""
    room, life = maker.output.get("max_stock", math.inf), maker.output.get("shelf_life", math.inf)
    return all(
        count * user.takes <= maker.gives * bisect_right(made, time - maker.qc) for count, time in enumerate(starts, 1)
    ) and all(
        count * maker.gives - user.takes * bisect_right(starts, time) <= room
        and (time + life > end or count * maker.gives <= user.takes * bisect_right(starts, time + life))
        for count, time in enumerate(made, 1)
    )
