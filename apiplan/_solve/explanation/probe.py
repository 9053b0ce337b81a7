"""Likely causes: what one more campaign and its suppliers would wait for, if the rest stayed as it is."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from apiplan._model import Evaluation, Plan
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.faults import quote
from apiplan._model.graph import components
from apiplan._model.horizon import time_text
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.plant import Plant
from apiplan._plant.tables import largest_order
from apiplan._solve.explanation.fitting import Fitter
from apiplan._solve.explanation.making import Makers
from apiplan._solve.explanation.obstacles import Wait, cause_of, resource_behind, time_covered
from apiplan._solve.explanation.occupancy import Occupancy

#: Recipes that are tried for all deficits together. The deficits that are left then get no likely cause.
MAX_TRIALS = 100_000
#: Whole quantities are tried until this many obstacles have been passed in all.
MAX_STEPS = 12_000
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
    #: One bit for each unit on the way.
    units: int = 0


class Probe:
    def __init__(
        self,
        plant: Plant,
        makers: Makers,
        occupancy: Occupancy,
        fitter: Fitter,
        plan: Plan,
        evaluation: Evaluation,
        moment: Moment,
    ) -> None:
        self._plant, self._moment, self._stock = plant, moment, evaluation.stock
        self._occupancy, self._fitter = occupancy, fitter
        self._ordered = np.zeros_like(evaluation.stock)
        for order in plan.orders:
            if 0 < order.period <= plant.tables.periods:
                self._ordered[plant.tables.product_index[order.product], order.period - 1] += order.quantity
        self._makers, self._trials, self._deadline = makers, 0, 0.0
        #: By product, for that deadline.
        self._ways: dict[int, Way] = {}
        #: By product, while a whole quantity is tried: what one campaign is to make. The first is the one asked for.
        self._wanted: dict[int, float] = {}

    def causes(self, product: int, quantity: float, deadline: float, *, whole: bool) -> list[Cause]:
        """Ranked by the time that each takes before the deadline.

        Where a smallest campaign has room, `whole` goes on to try one campaign a stage that makes all of the quantity.
        """
        if self._trials > MAX_TRIALS:
            return []
        if deadline != self._deadline or self._wanted:
            self._deadline, self._ways, self._wanted = deadline, {}, {}
        way = self._make(product) if product in self._makers else self._buy(product, quantity)
        if way is None:
            return []
        if way.time > deadline + TOLERANCE:
            return self._obstacles(way, deadline)
        causes = self._busy_units(way, deadline)
        whole = whole and product in self._makers and self._fitter.steps < MAX_STEPS
        if whole and (way := self._make_all(product, quantity)) and way.time > deadline + TOLERANCE:
            prefix = f"to make {quantity:,.8g} more with one campaign a stage, "
            causes[:0] = [replace(c, message=prefix + c.message) for c in self._obstacles(way, deadline)]
        return [*causes, _COST]

    def _obstacles(self, way: Way, deadline: float) -> list[Cause]:
        groups: dict[tuple[CauseKind, int], list[Wait]] = defaultdict(list)
        own = _listed(way.waits)
        blocking = {(wait.kind, wait.subject) for wait in way.aside if wait.end > deadline}
        for wait in dict.fromkeys((*own, *(w for w in way.aside if (w.kind, w.subject) in blocking))):
            if wait.start < deadline:
                groups[wait.kind, wait.subject].append(wait)
        weights = {key: time_covered(waits, deadline) for key, waits in groups.items()}
        ranked = sorted(
            (key for key in weights if weights[key] > MINOR * max(weights.values())), key=weights.__getitem__
        )
        waits = [groups[key] for key in reversed(ranked)]
        lost = sum(wait.end - wait.start for wait in own if wait.end < math.inf)
        if not waits or (way.time < math.inf and way.time - lost > deadline):
            waits.insert(0, [Wait(CauseKind.RECIPE, -1, deadline, deadline)])
        return [cause_of(self._plant, group, deadline, proven=False) for group in waits]

    def _busy_units(self, way: Way, deadline: float) -> list[Cause]:
        tables, horizon = self._plant.tables, self._plant.instance.horizon
        begin, causes = max(0.0, deadline - max(LOOK_BACK * tables.end, tables.length)), []
        used = [unit for unit in range(way.units.bit_length()) if way.units >> unit & 1]
        shares = [(self._occupancy.share_taken(unit, begin, deadline), unit) for unit in used]
        for share, unit in sorted((row for row in shares if row[0] >= BUSY), reverse=True):
            time = "its working time" if self._occupancy.calendars_of(unit) else "the time"
            span = f"from {time_text(horizon, begin)} to {time_text(horizon, deadline)}"
            taken = f"is taken for {100 * share:.0f} % of {time} {span}"
            if unit < len(tables.unit_index):
                name = tables.instance.units[unit].id
                causes.append(
                    Cause(kind=CauseKind.UNIT, proven=False, unit=name, message=f"unit {quote(name)} {taken}")
                )
            elif resource := resource_behind(self._plant, unit):
                message = f"the resource {quote(resource)} {taken}"
                causes.append(Cause(kind=CauseKind.RESOURCE, proven=False, resource=resource, message=message))
        return causes

    def _spare_from(self, product: int, quantity: float) -> float:
        """From then on, stock and further orders cover the quantity. Raw material is spare if drawn only too late."""
        tables, row = self._plant.tables, self._plant.instance.products[product]
        spare = self._stock[product].copy()
        if row.purchase:
            first = row.purchase.lead_periods + self._moment.periods_over(tables.instance.horizon)
            most = largest_order(row.purchase)
            spare[first + 1 :] += np.cumsum(np.maximum(0.0, most - self._ordered[product, first:-1]))
            spare -= self._ordered[product]  # stock is lowest just before a period's delivery
            for delivery in row.purchase.fixed_deliveries:
                spare[delivery.period - 1 : delivery.period] -= delivery.quantity
        else:
            spare = np.append(tables.base[product, 0] if row.initial_lots else row.initial_stock, spare)
        enough = spare >= quantity * (1 - 1e-9)
        due = int(tables.period_ends[1:-1].searchsorted(self._deadline - TOLERANCE)) if row.purchase else tables.periods
        if not enough[due:].any():
            return math.inf
        short = np.flatnonzero(~enough[: due + int(enough[due:].argmax())])
        return max(self._moment.now, float(tables.period_ends[short[-1] + 1 if len(short) else 0]))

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

    def _make_all(self, product: int, quantity: float) -> Way | None:
        self._ways, self._wanted = {}, {product: quantity}
        for made in (made for group in reversed([*components([product], self._untried_inputs)]) for made in group):
            for pattern, output in self._makers[made]:
                for flow in pattern.inputs:
                    need = self._batches(pattern, output) * flow.quantity
                    self._wanted[flow.product] = max(self._wanted.get(flow.product, 0.0), need)
        return self._make(product)

    def _batches(self, pattern: Pattern, output: Flow) -> int:
        batches = math.ceil(self._wanted.get(output.product, 0.0) / output.quantity - 1e-9)
        return max(pattern.min_batches, min(batches, pattern.max_batches))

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
        (now, opening), batches = self._moment, self._batches(pattern, output)
        ways = [Way(opening, Waits(None, Wait(CauseKind.FROZEN, -1, now, opening)) if opening > now else None)]
        ready = [(opening, 0.0)]
        for flow in pattern.inputs:
            way = self._supply(flow, batches)
            ways.append(way._replace(time=way.time - flow.offset))
            ready.append((way.time, flow.offset))
        ways.sort(key=lambda way: -way.time)
        way, whole = _with_aside(ways[0], ways[1:]), output.product == next(iter(self._wanted), None)
        release, passed = self._fitter.first_fit(pattern, batches, tuple(ready), output, whole=whole)
        units = reduce(or_, (1 << use.unit for use, _ in pattern.shares()), way.units)
        return Way(release, reduce(Waits, passed, way.waits), way.aside, units)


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
