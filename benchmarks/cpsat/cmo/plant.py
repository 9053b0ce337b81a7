"""A contract manufacturer as the peer sees it: routes from one raw material to one product that is sold."""

import math
from dataclasses import dataclass
from itertools import product as choices

from benchmarks.cpsat.cmo.hours import Hours
from benchmarks.cpsat.features import Row, UnsupportedError, unknown_keys, whole
from benchmarks.cpsat.reading import shutdowns

_KEYS = {
    "": "format_version name description horizon interest_rate units shutdowns products processes calendars "
    "resources changeovers sales_orders",
    "horizon": "periods period_length periods_per_year period_ends start_date time_unit",
    "units": "id calendar last_family",
    "shutdowns": "start end units",
    "calendars": "id cycle open closed",
    "open": "start end",
    "closed": "start end",
    "resources": "id capacity changes",
    "changes": "time capacity",
    "changeovers": "from_family to_family time cost",
    "sales_orders": "id customer product quantity due latest late_cost lost_cost",
    "products": "id initial_stock initial_lots qc_time stock_value holding_cost demand backlog purchase max_stock "
    "shelf_life",
    "initial_lots": "id quantity expires",
    "demand": "period quantity",
    "backlog": "max_periods cost lost_cost",
    "purchase": "price lead_periods min_quantity multiple",
    "processes": "id family units unit_pools needs inputs outputs min_batches max_batches setup_time batch_time "
    "cycle_time cleaning_time unbroken setup_cost batch_cost cleaning_cost",
    "unit_pools": "units",
    "needs": "resource amount during",
    "inputs": "product quantity",
    "outputs": "product quantity",
}
#: The keys that a product may have in each place on its route.
_RAW = {"id", "stock_value", "initial_stock", "purchase"}
_INTERMEDIATE = {"id", "stock_value", "holding_cost", "qc_time", "max_stock", "shelf_life"}
_SOLD = _INTERMEDIATE - {"max_stock"} | {"initial_stock", "initial_lots", "demand", "backlog"}
_MOST_BATCHES = 60
#: Where each phase begins and ends, among a campaign's start, its first batch's start, its last one's end and its end.
_PHASES = {"campaign": (0, 3), "setup": (0, 1), "batches": (1, 2), "cleaning": (2, 3)}
#: An order leaves when it is due, or at one of this many further dates.
_LATER_DATES = 3


def applies(instance: Row) -> bool:
    return any(instance.get(key) for key in ("calendars", "resources", "sales_orders"))


class Stage:
    """A process with one input and one output."""

    def __init__(self, row: Row, products: dict[str, Row], hours: Hours) -> None:
        self.row, self.hours, self.family = row, hours, row.get("family") or row["id"]
        (taken,), (made,) = row["inputs"], row["outputs"]
        self.input, self.output = products[taken["product"]], products[made["product"]]
        self.takes, self.gives = whole(taken["quantity"], 1), whole(made["quantity"], 1)
        self.setup, self.length, self.cleaning = (
            whole(row.get(f"{key}_time", 0), 1) for key in ("setup", "batch", "cleaning")
        )
        self.cycle, self.qc = whole(row.get("cycle_time") or self.length, 1), whole(self.output.get("qc_time", 0), 1)
        self.unbroken = bool(row.get("unbroken"))
        self.fewest, self.most = row.get("min_batches") or 1, row.get("max_batches") or _MOST_BATCHES
        self.pools = _pools(row)
        #: The crew, the amount and the phase.
        self.needs = [
            (need["resource"], whole(need["amount"], 1), *_PHASES[need.get("during") or "campaign"])
            for need in row.get("needs", [])
        ]


@dataclass(eq=False)
class Route:
    stages: list[Stage]
    orders: list[Row]
    #: By period, from 1.
    demand: list[int]

    @property
    def product(self) -> Row:
        return self.stages[-1].output


class Plant:
    def __init__(self, instance: Row) -> None:
        horizon, rows = instance["horizon"], instance["processes"]
        _refuse(*sorted(set(unknown_keys(instance, _KEYS))))
        if any(len(row.get("inputs", [])) != 1 or len(row.get("outputs", [])) != 1 for row in rows):
            _refuse("a process without just one input and one output")
        self.period_length: float = horizon["period_length"]
        ends = horizon.get("period_ends") or [k * self.period_length for k in range(1, horizon["periods"] + 1)]
        #: From period 0.
        self.ends = [0, *(whole(time, 1) for time in ends)]
        self.end = self.ends[-1]
        self.rate = instance.get("interest_rate", 0) / ((horizon.get("periods_per_year") or 1) * self.period_length)
        self.units: dict[str, Row] = {row["id"]: row for row in instance["units"]}
        #: From when each crew has which size.
        self.crews = {row["id"]: _sizes(row, self.end) for row in instance.get("resources", [])}
        self.shutdowns = {unit: shutdowns(instance, unit, 1) for unit in self.units}
        self._changeovers = {(row["from_family"], row["to_family"]): row for row in instance.get("changeovers", [])}
        self._calendars: list[Row] = instance.get("calendars", [])
        self._hours: dict[frozenset[str | None], Hours] = {}
        products = {row["id"]: row for row in instance["products"]}
        stages = [Stage(row, products, self._hours_of(row)) for row in rows]
        orders = [row for row in instance.get("sales_orders", []) if row.get("due", 0) <= self.end]
        self.routes = [self._route(first, stages, orders) for first in stages if "purchase" in first.input]
        on_routes = [stage.output["id"] for route in self.routes for stage in route.stages]
        on_routes += [route.stages[0].input["id"] for route in self.routes]
        if sorted(on_routes) != sorted(products) or len(stages) != len(products) - len(self.routes):
            _refuse("routes that branch or meet")
        if len(orders) != sum(len(route.orders) for route in self.routes):
            _refuse("a sales order for a product that is also used")
        if any(stage.unbroken and stage.cycle != stage.length for stage in stages):
            _refuse("unbroken batches with a cycle time")

    def hours(self, *units: str) -> Hours:
        """Sets of calendars with the same windows share one table."""
        names = frozenset(self.units[unit].get("calendar") for unit in units)
        if names not in self._hours:
            new = Hours([row for row in self._calendars if row["id"] in names], self.end)
            self._hours[names] = next((old for old in self._hours.values() if vars(old) == vars(new)), new)
        return self._hours[names]

    def changeover(self, before: str | None, after: str) -> tuple[int, float]:
        row = self._changeovers.get((before, after), {})
        return whole(row.get("time", 0), 1), row.get("cost", 0)

    def first_delivery(self, raw: Row) -> int:
        return self.ends[min(int(raw["purchase"].get("lead_periods", 0)) + 1, len(self.ends) - 1)]

    def dates(self, route: Route) -> list[int]:
        """When the stock of its product is checked."""
        return sorted({*self.ends, *(max(0, math.ceil(order.get("due", 0))) for order in route.orders)})

    def shipping_dates(self, route: Route, order: Row) -> list[int]:
        allowed = [time for time in self.dates(route) if order.get("due", 0) <= time <= order.get("latest", time)]
        return allowed[: _LATER_DATES + 1]

    def with_interest(self, time: float) -> float:
        return float(1 + self.rate * (self.end - time))

    def worth(self, product: Row, time: float) -> float:
        """What it saves to have one more unit from this time to the end."""
        if "purchase" in product:
            return float(product["purchase"].get("price", 0))
        return float(product["stock_value"] - product.get("holding_cost", 0) * (self.end - time) / self.period_length)

    def _hours_of(self, process: Row) -> Hours:
        found = {self.hours(*units) for units in choices(*_pools(process))}
        if len(found) > 1 or not _pools(process):
            _refuse("a process without units, or whose working time depends on the units chosen")
        return found.pop()

    def _route(self, first: Stage, stages: list[Stage], orders: list[Row]) -> Route:
        route = [first]
        while user := next((s for s in stages if s.input is route[-1].output and s not in route), None):
            route.append(user)
        sold, demand = route[-1].output, [0] * len(self.ends)
        places = [(first.input, _RAW), *((stage.output, _INTERMEDIATE) for stage in route[:-1]), (sold, _SOLD)]
        _refuse(*(f"{key} of {row['id']}" for row, keys in places for key in row if key not in keys))
        if sold.get("shelf_life", self.end + 1) <= self.end or any("stock_value" not in s.output for s in route):
            _refuse("a made product without a stock_value, or a sold one that keeps for less than the horizon")
        if route[-1].unbroken:
            _refuse("unbroken batches of a product that is sold")
        for row in sold.get("demand", []):
            if row["period"] < len(demand):
                demand[row["period"]] += whole(row.get("quantity", 0), 1)
        return Route(route, [order for order in orders if order["product"] == sold["id"]], demand)


def _pools(process: Row) -> list[list[str]]:
    """A unit that is always taken counts as a pool of one. These come first."""
    return [[unit] for unit in process.get("units", [])] + [pool["units"] for pool in process.get("unit_pools", [])]


def _sizes(crew: Row, end: int) -> list[tuple[int, int]]:
    rows = sorted((whole(row.get("time", 0), 1), whole(row.get("capacity", 0), 1)) for row in crew.get("changes", []))
    return [(0, whole(crew.get("capacity", 0), 1)), *((max(0, time), size) for time, size in rows if time < end)]


def _refuse(*features: str) -> None:
    if features:
        raise UnsupportedError("; ".join(features))
