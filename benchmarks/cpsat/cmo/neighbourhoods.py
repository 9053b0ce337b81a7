"""Which campaigns a model may change, and where it may add one. Each kind takes a size, from about 0.3 to 3."""

from collections.abc import Callable
from random import Random

from benchmarks.cpsat.cmo.plan import Campaign, Plan
from benchmarks.cpsat.cmo.plant import Route, Stage
from benchmarks.cpsat.cmo.slots import Freedom

Freedoms = dict[Campaign, Freedom]
MONTH = 730


def _new_lot(route: Route, time: int, reach: int) -> Freedoms:
    """A spare slot for each stage, the last at this time."""
    times = (time - MONTH // 2 * before for before in reversed(range(len(route.stages))))
    return {_spare(s, at): Freedom(reach, True, True) for s, at in zip(route.stages, times, strict=True)}


def resize(plan: Plan, random: Random, size: float, route: Route | None = None, time: int | None = None) -> Freedoms:
    """The nearest campaigns of each stage of a route may grow, shrink, merge and move."""
    route, time = route or random.choice(plan.plant.routes), random.randrange(plan.plant.end) if time is None else time
    count = 2 + (random.random() < size - 1)
    chosen = [
        c for stage in route.stages for c in _nearest([c for c in plan.campaigns if c.stage is stage], time, count)
    ]
    return dict.fromkeys(chosen, Freedom(round(size * MONTH), True, True))


def add_lot(plan: Plan, random: Random, size: float) -> Freedoms:
    """A new lot, mostly for an order that is late or given up, between lots that can change their sizes."""
    route, time = random.choice(plan.plant.routes), random.randrange(plan.plant.end)
    missed = [
        (route, round(order.get("due", 0)))
        for route, sales in plan.sales.items()
        for order in route.orders
        if sales.shipments.get(order["id"]) != order.get("due", 0)
    ]
    missed += [(route, plan.plant.ends[period]) for route, sales in plan.sales.items() for period in sales.lost]
    if missed and random.random() < 0.7:
        route, time = random.choice(missed)
        time -= random.randrange(MONTH // 2, 2 * MONTH)
    near = resize(plan, random, size / 2, route, time)
    return near | _new_lot(route, time, round(max(1, size) * MONTH))


def resequence(plan: Plan, random: Random, size: float) -> Freedoms:
    """The campaigns around one time may move and change units."""
    chosen = _nearest(plan.campaigns, random.randrange(plan.plant.end), round(4 + 5 * size))
    return dict.fromkeys(chosen, Freedom(round(size * MONTH), reassign=True))


def make_room(plan: Plan, random: Random, size: float) -> Freedoms:
    """As `resize`, while the campaigns around that time give way."""
    time = random.randrange(plan.plant.end)
    near = dict.fromkeys(_nearest(plan.campaigns, time, round(4 + 6 * size)), Freedom(round(size * MONTH / 2)))
    return near | resize(plan, random, size, time=time)


def slide(plan: Plan, random: Random, size: float) -> Freedoms:
    """Many campaigns move a little."""
    chosen = _nearest(plan.campaigns, random.randrange(plan.plant.end), round(25 * size))
    return dict.fromkeys(chosen, Freedom(MONTH // 4))


def _nearest(campaigns: list[Campaign], time: int, count: int) -> list[Campaign]:
    return sorted(campaigns, key=lambda campaign: max(campaign.start - time, time - campaign.end))[:count]


def _spare(stage: Stage, time: int) -> Campaign:
    return Campaign(stage, max(stage.setup, stage.hours.worked(time)), 0, ())


KINDS: list[Callable[[Plan, Random, float], Freedoms]] = [resize, add_lot, resequence, make_room, slide]
