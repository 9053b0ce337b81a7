"""Likely causes: what one more smallest campaign and its suppliers would wait for, if the rest stayed as it is."""

import math
from collections import defaultdict
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from apiplan._model import Evaluation, Plan
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.faults import quote
from apiplan._model.graph import components
from apiplan._model.horizon import time_text
from apiplan._model.moment import Moment
from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.making import Makers
from apiplan._solve.explanation.obstacles import Wait, cause_of, wait_at
from apiplan._solve.explanation.occupancy import Occupancy

#: Recipes that are tried for all deficits together. The deficits that are left then get no likely cause.
MAX_TRIALS = 100_000
#: Waits that are kept off the critical path.
MAX_ASIDE = 200
#: A wait is left out if it is shorter than this share of the longest.
MINOR = 0.1
#: A unit is named as busy from this load on, in this share of the horizon before the deadline.
BUSY, LOOK_BACK = 0.85, 0.1


class Waits(NamedTuple):
    """A linked list, so that the stages of a long chain share their waits and need not copy them."""

    earlier: "Waits | None"
    last: Wait


class Way(NamedTuple):
    """The quickest way to more of a product."""

    time: float
    waits: Waits | None = None
    #: Those of other inputs and recipes.
    aside: tuple[Wait, ...] = ()
    #: One bit for each real unit on the way.
    units: int = 0


class Probe:
    def __init__(self, plant: Plant, makers: Makers, plan: Plan, evaluation: Evaluation, moment: Moment) -> None:
        self._plant, self._moment, self._stock = plant, moment, evaluation.stock
        self._occupancy = Occupancy(plant, plan.campaigns)
        self._ordered = np.zeros_like(evaluation.stock)
        for order in plan.orders:
            if 0 < order.period <= plant.tables.periods:
                self._ordered[plant.tables.product_index[order.product], order.period - 1] += order.quantity
        self._makers, self._trials, self._deadline = makers, 0, 0.0
        #: By product, for that deadline.
        self._ways: dict[int, Way] = {}

    def causes(self, product: int, quantity: float, deadline: float) -> list[Cause]:
        """Ranked by the time that each takes before the deadline."""
        if self._trials > MAX_TRIALS:
            return []
        if deadline != self._deadline:
            self._deadline, self._ways = deadline, {}
        way = self._make(product) if product in self._makers else self._buy(product, quantity)
        if way is None:
            return []
        if way.time <= deadline:
            return [*self._busy_units(way, deadline), _COST]
        groups: dict[tuple[CauseKind, int], list[Wait]] = defaultdict(list)
        own = _listed(way.waits)
        blocking = {(wait.kind, wait.subject) for wait in way.aside if wait.end > deadline}
        for wait in dict.fromkeys((*own, *(w for w in way.aside if (w.kind, w.subject) in blocking))):
            if wait.start < deadline:
                groups[wait.kind, wait.subject].append(wait)
        weights = {key: _time_covered(waits, deadline) for key, waits in groups.items()}
        ranked = sorted(
            (key for key in weights if weights[key] > MINOR * max(weights.values())), key=weights.__getitem__
        )
        waits = [groups[key] for key in reversed(ranked)]
        lost = sum(wait.end - wait.start for wait in own if wait.end < math.inf)
        if not waits or (way.time < math.inf and way.time - lost > deadline):
            waits.insert(0, [Wait(CauseKind.RECIPE, -1, deadline, deadline)])
        return [cause_of(self._plant, group, deadline, proven=False) for group in waits]

    def is_mostly_idle(self, unit: str | None, deadline: float) -> bool:
        """If such a unit lacks time, it is because its inputs come late."""
        if unit is None or deadline <= self._moment.opening:
            return False
        return self._occupancy.share_taken(self._plant.tables.unit_index[unit], self._moment.opening, deadline) < 0.5

    def _busy_units(self, way: Way, deadline: float) -> list[Cause]:
        tables, units = self._plant.tables, self._plant.instance.units
        horizon = self._plant.instance.horizon
        begin = max(0.0, deadline - max(LOOK_BACK * tables.end, tables.length))
        used = [unit for unit in range(len(units)) if way.units >> unit & 1]
        shares = [(self._occupancy.share_taken(unit, begin, deadline), unit) for unit in used]
        return [
            Cause(
                kind=CauseKind.UNIT,
                proven=False,
                unit=units[unit].id,
                message=f"unit {quote(units[unit].id)} is taken for {100 * share:.0f} % of the time from "
                f"{time_text(horizon, begin)} to {time_text(horizon, deadline)}",
            )
            for share, unit in sorted(shares, reverse=True)
            if share >= BUSY
        ]

    def _spare_from(self, product: int, quantity: float) -> float:
        """From then on, stock and further orders cover the quantity. Raw material is spare if drawn only too late."""
        tables, row = self._plant.tables, self._plant.instance.products[product]
        spare = self._stock[product].copy()
        if row.purchase:
            first = row.purchase.lead_periods + self._moment.periods_over(tables.instance.horizon)
            most = math.inf if row.purchase.max_quantity is None else row.purchase.max_quantity
            spare[first + 1 :] += np.cumsum(np.maximum(0.0, most - self._ordered[product, first:-1]))
            spare -= self._ordered[product]  # stock is lowest just before a period's delivery
            for delivery in row.purchase.fixed_deliveries:
                spare[delivery.period - 1 : delivery.period] -= delivery.quantity
        else:
            spare = np.append(row.initial_stock, spare)
        enough = spare >= quantity * (1 - 1e-9)
        due = round(self._deadline / tables.length) - 1 if row.purchase else tables.periods
        if not enough[due:].any():
            return math.inf
        short = np.flatnonzero(~enough[: due + int(enough[due:].argmax())])
        return max(self._moment.now, (int(short[-1]) + 1 if len(short) else 0) * tables.length)

    def _buy(self, product: int, quantity: float) -> Way:
        time, now = self._spare_from(product, quantity), self._moment.now
        return Way(time, Waits(None, Wait(CauseKind.MATERIAL, product, now, time)) if time > now else None)

    def _supply(self, flow: Flow, batches: int) -> Way:
        if flow.product not in self._makers:
            return self._buy(flow.product, batches * flow.quantity)
        spare, made = Way(self._spare_from(flow.product, batches * flow.quantity)), self._ways[flow.product]
        # A surplus that comes too late explains nothing. What keeps more from being made does.
        return spare if spare.time < made.time and spare.time <= self._deadline else made

    def _make(self, product: int) -> Way | None:
        """Works from the raw materials down. None if the trials run out, since half a chain shows nothing."""
        for group in components([] if product in self._ways else [product], self._untried_inputs):
            self._settle(group)
        return self._ways[product] if self._trials <= MAX_TRIALS else None

    def _untried_inputs(self, product: int) -> list[int]:
        inputs = (flow.product for pattern, _ in self._makers[product] for flow in pattern.inputs)
        return [other for other in inputs if other in self._makers and other not in self._ways]

    def _settle(self, group: list[int]) -> None:
        """Several products are a recycle loop, which is gone round until no way gets quicker."""
        self._ways.update(dict.fromkeys(group, Way(math.inf)))
        is_first = is_quicker = True
        while is_quicker and self._trials <= MAX_TRIALS:
            is_quicker = False
            for product in reversed(group):
                ways = sorted((self._run(*maker) for maker in self._makers[product]), key=lambda way: way.time)
                self._trials += len(ways)
                if is_first or ways[0].time < self._ways[product].time:
                    self._ways[product], is_quicker = _with_aside(ways[0], ways[1:]), len(group) > 1
            is_first = False

    def _run(self, pattern: Pattern, output: Flow) -> Way:
        now, opening = self._moment
        ways = [Way(opening, Waits(None, Wait(CauseKind.FROZEN, -1, now, opening)) if opening > now else None)]
        for flow in pattern.inputs:
            way = self._supply(flow, pattern.min_batches)
            ways.append(way._replace(time=way.time - flow.offset))
        ways.sort(key=lambda way: -way.time)
        way = _with_aside(ways[0], ways[1:])
        start, passed = self._occupancy.first_fit(pattern, pattern.min_batches, way.time)
        waits = way.waits
        for block in passed:
            waits = Waits(waits, wait_at(self._plant, self._moment, block))
        units = sum(1 << use.unit for use in pattern.uses if use.unit < len(self._plant.instance.units))
        return Way(start + output.offset, waits, way.aside, way.units | units)


_COST = Cause(
    kind=CauseKind.COST,
    proven=False,
    message="there seems to be room for more, but no plan was found in which that pays",
)


def _listed(waits: Waits | None, most: float = math.inf) -> list[Wait]:
    """The last `most`, in the order of time."""
    listed: list[Wait] = []
    while waits and len(listed) < most:
        listed.append(waits.last)
        waits = waits.earlier
    return listed[::-1]


def _with_aside(way: Way, others: list[Way]) -> Way:
    more = [wait for other in others for wait in (*_listed(other.waits, MAX_ASIDE), *other.aside)]
    aside = tuple(dict.fromkeys((*way.aside, *more)))[:MAX_ASIDE] if more else way.aside
    return way._replace(aside=aside, units=reduce(or_, (other.units for other in others), way.units))


def _time_covered(waits: list[Wait], deadline: float) -> float:
    covered, reached = 0.0, -math.inf
    for wait in sorted(waits, key=lambda wait: wait.start):
        covered += max(0.0, min(wait.end, deadline) - max(wait.start, reached))
        reached = max(reached, wait.end)
    return covered
