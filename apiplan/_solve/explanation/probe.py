"""Likely causes: what one more smallest campaign and its suppliers would wait for, if the rest stayed as it is."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from apiplan._model import Evaluation, Plan
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._model.moment import Moment
from apiplan._plant.patterns import Flow
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.obstacles import Wait, cause_of, wait_at
from apiplan._solve.explanation.occupancy import Occupancy

#: Stages that are followed upstream, and waits that are kept off the critical path.
MAX_DEPTH, MAX_ASIDE = 50, 200
#: A wait is left out if it is shorter than this share of the longest.
MINOR = 0.1
#: A unit is named as busy from this load on, in this share of the horizon before the deadline.
BUSY, LOOK_BACK = 0.85, 0.1


class Way(NamedTuple):
    """The quickest way to more of a product."""

    time: float
    waits: tuple[Wait, ...] = ()
    #: Those of other inputs and recipes.
    aside: tuple[Wait, ...] = ()
    units: frozenset[int] = frozenset()


class Probe:
    def __init__(self, plant: Plant, plan: Plan, evaluation: Evaluation, moment: Moment) -> None:
        self._plant, self._moment, self._stock = plant, moment, evaluation.stock
        self._occupancy = Occupancy(plant, plan.campaigns)
        self._ordered = np.zeros_like(evaluation.stock)
        for order in plan.orders:
            if 0 < order.period <= plant.tables.periods:
                self._ordered[plant.tables.product_index[order.product], order.period - 1] += order.quantity
        self._makers: dict[int, list[tuple[int, Flow]]] = defaultdict(list)
        for index, recipe in enumerate(plant.recipe_list):
            for flow in recipe.pattern.outputs:
                self._makers[flow.product].append((index, flow))
        self._deadline = 0.0
        #: By product, for that deadline.
        self._ways: dict[int, Way] = {}

    def causes(self, product: int, quantity: float, deadline: float) -> list[Cause]:
        """Ranked by the time that each takes before the deadline."""
        if deadline != self._deadline:
            self._deadline, self._ways = deadline, {}
        way = self._make(product, 0) if product in self._makers else self._buy(product, quantity)
        if way.time <= deadline:
            return [*self._busy_units(way, deadline), _COST]
        groups: dict[tuple[CauseKind, int], list[Wait]] = defaultdict(list)
        blocking = {(wait.kind, wait.subject) for wait in way.aside if wait.end > deadline}
        for wait in dict.fromkeys((*way.waits, *(w for w in way.aside if (w.kind, w.subject) in blocking))):
            if wait.start < deadline:
                groups[wait.kind, wait.subject].append(wait)
        weights = {key: _time_covered(waits, deadline) for key, waits in groups.items()}
        ranked = sorted(
            (key for key in weights if weights[key] > MINOR * max(weights.values())), key=weights.__getitem__
        )
        waits = [groups[key] for key in reversed(ranked)]
        lost = sum(wait.end - wait.start for wait in way.waits if wait.end < math.inf)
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
        shares = [(self._occupancy.share_taken(unit, begin, deadline), unit) for unit in way.units if unit < len(units)]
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
        return Way(time, (Wait(CauseKind.MATERIAL, product, now, time),) if time > now else ())

    def _supply(self, flow: Flow, batches: int, depth: int) -> Way:
        if flow.product not in self._makers:
            return self._buy(flow.product, batches * flow.quantity)
        spare, made = Way(self._spare_from(flow.product, batches * flow.quantity)), self._make(flow.product, depth + 1)
        # A surplus that comes too late explains nothing. What keeps more from being made does.
        return spare if spare.time < made.time and spare.time <= self._deadline else made

    def _make(self, product: int, depth: int) -> Way:
        if product not in self._ways:
            self._ways[product] = Way(math.inf)  # a recycle loop ends here
            if depth < MAX_DEPTH:
                ways = sorted((self._run(*maker, depth) for maker in self._makers[product]), key=lambda way: way.time)
                self._ways[product] = _with_aside(ways[0], ways[1:])
        return self._ways[product]

    def _run(self, recipe: int, output: Flow, depth: int) -> Way:
        pattern, (now, opening) = self._plant.recipe_list[recipe].pattern, self._moment
        ways = [Way(opening, (Wait(CauseKind.FROZEN, -1, now, opening),) if opening > now else ())]
        for flow in pattern.inputs:
            way = self._supply(flow, pattern.min_batches, depth)
            ways.append(way._replace(time=way.time - flow.offset))
        ways.sort(key=lambda way: -way.time)
        way = _with_aside(ways[0], ways[1:])
        start, passed = self._occupancy.first_fit(pattern, pattern.min_batches, way.time)
        waits = (*way.waits, *(wait_at(self._plant, self._moment, block) for block in passed))
        return Way(start + output.offset, waits, way.aside, way.units | {use.unit for use in pattern.uses})


_COST = Cause(
    kind=CauseKind.COST,
    proven=False,
    message="there seems to be room for more, but no plan was found in which that pays",
)


def _with_aside(way: Way, others: list[Way]) -> Way:
    aside = dict.fromkeys((*way.aside, *(wait for other in others for wait in other.waits + other.aside)))
    return way._replace(aside=tuple(aside)[:MAX_ASIDE], units=way.units.union(*(other.units for other in others)))


def _time_covered(waits: list[Wait], deadline: float) -> float:
    covered, reached = 0.0, -math.inf
    for wait in sorted(waits, key=lambda wait: wait.start):
        covered += max(0.0, min(wait.end, deadline) - max(wait.start, reached))
        reached = max(reached, wait.end)
    return covered
