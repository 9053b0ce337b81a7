"""Turns requests into sales orders and monthly demand. Only what the dispatcher has made is ever firm."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field, replace
from random import Random
from typing import NamedTuple

from apiplan import Backlog, Horizon, LostDemand, Lot, Product, SafetyStock, SalesOrder, Shipment, Tier
from benchmarks.plants.contract.recipes import Family
from benchmarks.plants.contract.site import MONTH
from benchmarks.plants.contract.workload import Request


class Priority(NamedTuple):
    """Prices are multiples of what an order costs to make."""

    customer: str
    firm_share: float
    late_cost: float
    lost_cost: float
    months_of_grace: int


PRIORITIES = (Priority("key", 0.7, 0.2, 3, 1), Priority("regular", 0.25, 0.06, 2, 3), Priority("spot", 0, 0.02, 1.3, 2))


@dataclass
class _Account:
    """How a family is sold."""

    #: What a unit costs in a usual lot.
    price: float
    #: The share of each lot that goes to monthly demand, and whether that may be given up.
    forecast_share: float
    may_lose: bool
    lots: list[Lot] = field(default_factory=list)
    demand: Counter[int] = field(default_factory=Counter)


class Market:
    def __init__(self, rng: Random, horizon: Horizon, families: list[Family]) -> None:
        self._rng, self._horizon = rng, horizon
        self.orders: list[SalesOrder] = []
        self.shipments: list[Shipment] = []
        self._lost: Counter[tuple[str, int]] = Counter()
        self._accounts = {
            f.name: _Account(f.lot_cost / f.batches / f.batch_size, rng.choice([0, 0.3, 0.5, 1]), rng.random() < 0.6)
            for f in families
        }
        for family in families:
            self._open(family)

    @property
    def lost_demand(self) -> list[LostDemand]:
        return [LostDemand(*key, quantity) for key, quantity in sorted(self._lost.items())]

    def sell(self, request: Request, ready: int | None) -> None:
        """The lot is released at `ready`, or is not made."""
        name, total = request.family.name, round(request.batches * request.family.batch_size * 0.97)
        account, last = self._accounts[name], self._horizon.periods
        if ready is not None or account.may_lose:
            first = self._period(max(request.due, ready or 0))
            periods = range(first, min(last, first + min(5, int(request.interval / MONTH))) + 1)
            each = int(total * account.forecast_share / len(periods))
            for period in periods if each else ():
                account.demand[period] += each
                if ready is None:
                    self._lost[name, period] += each
            total = 0 if account.forecast_share == 1 else total - each * len(periods)
        count = self._rng.randint(1, 3)
        for number in range(count if total >= count else 0):
            due = min(self._horizon.end, request.due + 24 * number * self._rng.randint(3, 20))
            self._order(name, total // count, due, ready)

    def with_terms(self, product: Product) -> Product:
        if (account := self._accounts.get(product.id)) is None:
            return product
        rng, price, last = self._rng, account.price, self._horizon.periods
        demand, backlog, safety = dict(sorted(account.demand.items())), None, None
        if demand and (account.may_lose or rng.random() < 0.7):
            lost_cost = round(price * rng.uniform(1.4, 2.5), 2) if account.may_lose else None
            backlog = Backlog(rng.randint(0, 3), round(price * rng.uniform(0.03, 0.1), 2), lost_cost=lost_cost)
        if rng.random() < 0.35:
            tiers = [Tier(0.5, penalty=round(0.05 * price, 2)), Tier(1, penalty=round(0.02 * price, 2))]
            safety = SafetyStock(levels={3: sum(lot.quantity for lot in account.lots)}, tiers=tiers)
            if demand:
                safety = SafetyStock(cover_periods=rng.randint(1, 2), tiers=tiers)
                demand |= dict.fromkeys((last + 1, last + 2), sum(demand.values()) // last)
        life = rng.choice([24, 36]) * MONTH
        return replace(
            product, demand=demand, backlog=backlog, safety_stock=safety, shelf_life=life, initial_lots=account.lots
        )

    def _open(self, family: Family) -> None:
        """An old lot that serves the first months and then expires, and one in QC for an order that may be overdue."""
        rng, account, size = self._rng, self._accounts[family.name], round(family.batch_size)
        if account.forecast_share:
            account.lots.append(Lot(f"{family.name}/old", 2 * size, expires=24 * rng.randint(70, 200)))
            account.demand.update({1: round(size * rng.uniform(0.4, 1)), 2: round(size * rng.uniform(0.4, 1))})
        if rng.random() < 0.6:
            released = 24 * rng.randint(0, 12)
            account.lots.append(Lot(f"{family.name}/new", 2 * size, released=released))
            self._order(family.name, round(size * rng.uniform(1, 2)), 24 * rng.randint(-7, 40), released)

    def _order(self, product: str, quantity: int, due: float, ready: int | None) -> None:
        rng, name = self._rng, f"SO-{1001 + len(self.orders)}"
        priority, worth = rng.choice(PRIORITIES), quantity * self._accounts[product].price
        is_firm = ready is not None and rng.random() < priority.firm_share
        latest = max(due + priority.months_of_grace * MONTH, ready or 0)
        order = SalesOrder(
            name,
            product,
            quantity,
            due,
            customer=f"{priority.customer} customer {rng.randint(1, 3)}",
            latest=latest if rng.random() < 0.85 else None,
            late_cost=round(worth * priority.late_cost),
            lost_cost=None if is_firm else round(worth * priority.lost_cost),
        )
        self.orders.append(order)
        if ready is not None:
            self.shipments.append(Shipment(name, max(due, ready)))

    def _period(self, time: float) -> int:
        return bisect_left(self._horizon.period_ends, time) + 1
