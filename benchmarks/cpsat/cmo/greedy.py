"""A first plan: lots that cover all that is asked for, each stage in the first gap that fits."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import product as choices
from random import Random
from typing import NamedTuple

from benchmarks.cpsat.cmo.bookings import Bookings
from benchmarks.cpsat.cmo.plan import Campaign, Plan, Sales, expiring, opening_stock
from benchmarks.cpsat.cmo.plant import Plant, Route, Stage
from benchmarks.cpsat.features import Row


class Policy(NamedTuple):
    """A route's first lot and later ones as shares of its demand, and its head start as a multiple of their length."""

    first_lot: float
    later_lots: float
    lead: float

    @classmethod
    def drawn(cls, random: Random) -> "Policy":
        return cls(random.uniform(0.1, 0.35), random.uniform(0.15, 0.5), random.uniform(1, 2))


def greedy(plant: Plant, policies: dict[Route, Policy]) -> Plan:
    bookings, campaigns = Bookings(plant), list[Campaign]()
    lots = [(*lot, route) for route in plant.routes for lot in _lots(plant, route, policies[route])]
    stopped = set()
    for ready, counts, route in sorted(lots, key=lambda lot: lot[0]):
        for stage, batches in zip(route.stages, counts, strict=True):
            if batches and route not in stopped:
                earlier = [campaign for campaign in campaigns if campaign.stage is stage]
                if (campaign := _placed(plant, bookings, stage, batches, ready, earlier)) is None:
                    stopped.add(route)
                    break
                bookings.book(campaign)
                campaigns.append(campaign)
                ready = stage.hours.clock(campaign.done, True) + stage.qc
    return Plan(plant, campaigns, {route: _sales(plant, route, campaigns) for route in plant.routes})


def _placed(
    plant: Plant, bookings: Bookings, stage: Stage, batches: int, ready: int, earlier: list[Campaign]
) -> Campaign | None:
    used = stage.takes * (batches + sum(campaign.batches for campaign in earlier))
    if "purchase" in stage.input and used > opening_stock(stage.input):
        ready = max(ready, plant.first_delivery(stage.input))
    first = max(stage.hours.worked(ready), stage.setup + (stage.hours.worked(earlier[-1].end) if earlier else 0))
    options = (bookings.first_gap(stage, first, batches, u) for u in choices(*stage.pools) if len(set(u)) == len(u))
    return min(filter(None, options), key=lambda c: c.end + 3 * bookings.changeover_time(c), default=None)


def _wants(plant: Plant, route: Route) -> list[tuple[int, int, Row | None]]:
    """The time, the quantity and the order, if it is one, of all that is asked for."""
    wants: list[tuple[int, int, Row | None]] = [(plant.ends[k], q, None) for k, q in enumerate(route.demand) if q]
    wants += [(max(0, math.ceil(order.get("due", 0))), round(order["quantity"]), order) for order in route.orders]
    return sorted(wants, key=lambda want: want[0])


def _lasting_stock(plant: Plant, route: Route) -> int:
    return opening_stock(route.product) - sum(size for _, size in expiring(plant, route.product))


def _lots(plant: Plant, route: Route, policy: Policy) -> Iterator[tuple[int, list[int]]]:
    """When each lot may begin, and the batches of its stages."""
    wants, last, spare = _wants(plant, route), route.stages[-1], Counter[Stage]()
    total, covered, wanted = sum(want[1] for want in wants), _lasting_stock(plant, route), 0
    share = policy.first_lot
    for due, quantity, _ in wants:
        wanted += quantity
        while covered < wanted:
            size = math.ceil((share * total if total - covered > 1.3 * share * total else total - covered) / last.gives)
            options = (_counts(route, batches, spare) for batches in [*range(size, 0, -1), size + 1])
            if (found := next(filter(None, options), None)) is None:
                return
            counts, spare = found
            length = sum(
                (s.setup + n * s.cycle) * plant.end / s.hours.total + s.qc
                for s, n in zip(route.stages, counts, strict=True)
            )
            yield round(due - policy.lead * length), counts
            covered, share = covered + counts[-1] * last.gives, policy.later_lots


def _counts(route: Route, batches: int, spare: Counter[Stage]) -> tuple[list[int], Counter[Stage]] | None:
    """Each stage's batches and what they leave over. None if that finds no room, or could expire."""
    counts, left, needed = list[int](), Counter[Stage](), batches * route.stages[-1].gives
    for stage in reversed(route.stages):
        count = max(stage.fewest, math.ceil((needed - spare[stage]) / stage.gives)) if needed > spare[stage] else 0
        stock = spare[stage] + count * stage.gives
        if stage is not route.stages[-1]:
            left[stage] = stock - needed
        if count > stage.most or stock > stage.output.get("max_stock", stock):
            return None
        if left[stage] and "shelf_life" in stage.output:
            return None
        counts, needed = [count, *counts], count * stage.takes
    return counts, left


def _sales(plant: Plant, route: Route, campaigns: list[Campaign]) -> Sales:
    """First come, first served. Orders may wait, and demand does not."""
    stage, stock, sales = route.stages[-1], _lasting_stock(plant, route), Sales()
    works = [work for campaign in campaigns if campaign.stage is stage for work in campaign.works]
    releases = [stage.hours.clock(work + stage.length, True) + stage.qc for work in works]
    for due, quantity, order in _wants(plant, route):
        dates = plant.shipping_dates(route, order) if order else [due]
        supply = {time: max(0, stock + stage.gives * bisect_right(releases, time)) for time in dates}
        if order is None:
            stock -= min(quantity, supply[due])
            if supply[due] < quantity:
                sales.lost[plant.ends.index(due)] = quantity - supply[due]
        elif possible := [time for time in dates if supply[time] >= quantity]:
            stock -= quantity
            sales.shipments[order["id"]] = possible[0]
    return sales
