"""Proven causes: those that hold for every plan that keeps the past and the pins."""

import math
from collections import defaultdict
from collections.abc import Sequence

from apiplan._check.timing import Timetable
from apiplan._model import Campaign
from apiplan._model.deficit import Cause, CauseKind, Deficit, DeficitKind
from apiplan._model.horizon import periods_of, time_text
from apiplan._model.inspection import Shortfall
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._model.process import possible_units
from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.plant import Plant
from apiplan._plant.tables import largest_order
from apiplan._solve.explanation.fitting import Fitter
from apiplan._solve.explanation.levels import Levels
from apiplan._solve.explanation.obstacles import Wait, cause_of, wait_at
from apiplan._solve.explanation.occupancy import Occupancy

#: Causes of these kinds are listed after the others.
_LAST = (CauseKind.RECIPE, CauseKind.VALIDITY, CauseKind.CALENDAR)
#: The kinds of waits that frozen and pinned campaigns cause.
_HELD = (CauseKind.FROZEN, CauseKind.RESOURCE)


class Certainties:
    def __init__(
        self, plant: Plant, timetable: Timetable, levels: Levels, moment: Moment, shortfalls: Sequence[Shortfall]
    ) -> None:
        self._levels = levels
        self._plant, self._moment, self._shortfalls = plant, moment, shortfalls
        self._fixed = Occupancy(plant, timetable, self._is_fixed)
        self._in_empty_plant = Fitter(plant, Occupancy(plant, timetable, lambda _: False), moment, certain=True)
        self._around_fixed = Fitter(plant, self._fixed, moment, certain=True)
        self._makers: dict[int, list[tuple[Pattern, Flow]]] = defaultdict(list)
        self._processes: dict[int, list[int]] = defaultdict(list)
        for process, pattern in enumerate(plant.patterns):
            for flow in pattern.outputs:
                self._makers[flow.product].append((pattern, flow))
                self._processes[flow.product].append(process)
        #: By product: when a campaign or a shipment that another plan might leave out first takes some.
        self._first_draw: dict[int, float] = defaultdict(lambda: math.inf)
        index, draws = plant.tables.product_index, timetable.first_batch_start.tolist()
        for campaign, process, time in zip(timetable.plan.campaigns, timetable.process.tolist(), draws, strict=True):
            for flow in () if self._is_fixed(campaign) else plant.patterns[process].inputs:
                self._first_draw[flow.product] = min(self._first_draw[flow.product], time)
        sold = {order.id: index[order.product] for order in plant.instance.sales_orders}
        for row in timetable.plan.shipments:
            if row.time >= moment.now:
                self._first_draw[sold[row.sales_order]] = min(self._first_draw[sold[row.sales_order]], row.time)

    def causes(self, deficit: Deficit) -> list[Cause]:
        """A material that lacks goes first: without it, time on a unit would be of no use."""
        tables = self._plant.tables
        product = tables.product_index[deficit.product]
        if deficit.kind is DeficitKind.GIVEN_UP:
            return self._unservable(product, deficit)
        deadline = float(tables.period_ends[deficit.first_period])
        since, until = tables.period_ends[[deficit.first_period - 1, deficit.last_period]].tolist()
        lacking = self.lacking(product, since + 2 * TOLERANCE, until) if deficit.kind is DeficitKind.OVERDUE else []
        is_settled = self._first_draw[product] > deadline + TOLERANCE
        barred = self.barred(product, deadline) if is_settled else []
        return [*(c for c in lacking if c.product), *barred, *(c for c in lacking if not c.product)]

    def _unservable(self, product: int, deficit: Deficit) -> list[Cause]:
        """Stock does not cover the first period's demand, and no more can come for as long as that may wait."""
        tables, backlog = self._plant.tables, self._plant.instance.products[product].backlog
        period = deficit.first_period
        deadline = float(tables.period_ends[min(tables.periods, period + (backlog.max_periods if backlog else 0))])
        is_lacking = self._levels.received(product, deadline) < tables.due[product, period] * (1 - 1e-9) - 1e-6
        return self.barred(product, deadline) if is_lacking or deadline <= self._moment.now else []

    def _is_fixed(self, campaign: Campaign) -> bool:
        return self._moment.is_frozen(campaign) or (campaign.pin_start and campaign.pin_batches)

    def lacking(self, product: int, since: float, until: float) -> list[Cause]:
        """The proven shortfalls of this time that lie upstream of the product."""
        proofs = [proof for proof in self._shortfalls if since - TOLERANCE <= proof.time <= until + TOLERANCE]
        if not proofs:
            return []
        instance, upstream, seen, equipment = self._plant.instance, [product], {product}, set[str]()
        for made in upstream:
            for process in (instance.processes[number] for number in self._processes.get(made, ())):
                equipment |= {*possible_units(process), *(need.resource for need in process.needs)}
                found = {self._plant.tables.product_index[flow.product] for flow in process.inputs} - seen
                upstream += found
                seen |= found
        sources = {instance.products[index].id for index in upstream if index not in self._makers}
        return [
            cause
            for proof in proofs
            # A pool is named by its units.
            if proof.product in sources or (proof.unit and equipment & {proof.unit, *proof.unit.split(" + ")})
            for cause in self._behind(proof)
        ]

    def _behind(self, proof: Shortfall) -> list[Cause]:
        """Where frozen campaigns hold a unit for longer than it lacks time, they go first."""
        if proof.unit is None:
            return [Cause(kind=CauseKind.MATERIAL, proven=True, product=proof.product, message=proof.message)]
        plant, moment = self._plant, self._moment
        if proof.unit not in plant.tables.unit_index:
            resource = proof.unit if proof.unit in plant.tables.resource_index else None
            kind = CauseKind.RESOURCE if resource else CauseKind.UNIT
            return [Cause(kind=kind, proven=True, resource=resource, message=proof.message)]
        full = Cause(kind=CauseKind.UNIT, proven=True, unit=proof.unit, message=proof.message)
        unit = plant.tables.unit_index[proof.unit]
        blocks = self._fixed.between(unit, moment.opening, proof.time)
        held = [
            wait_at(plant, moment, unit, block)
            for block in blocks
            if block.campaign and moment.is_frozen(block.campaign)
        ]
        if sum(wait.end - wait.start for wait in held) < proof.amount:
            return [full]
        return [cause_of(plant, held, proof.time, proven=True), full]

    def barred(self, product: int, deadline: float) -> list[Cause]:
        """Why no more of the product can be there by the deadline, even with every input at hand."""
        plant, (now, opening) = self._plant, self._moment
        if deadline <= now:
            message = f"it began by {time_text(plant.instance.horizon, deadline, 'time ')}, which is in the past"
            return [Cause(kind=CauseKind.FROZEN, proven=True, message=message)]
        if product not in self._makers:
            wait = Wait(CauseKind.MATERIAL, product, now, self._next_arrival(product, deadline))
            return [cause_of(plant, [wait], deadline, proven=True)] if wait.end > deadline + TOLERANCE else []
        in_time = [maker for maker in self._makers[product] if now + maker[1].offset <= deadline + TOLERANCE]
        if not in_time:
            return [cause_of(plant, [Wait(CauseKind.RECIPE, -1, now, now)], deadline, proven=True)]
        for fitter, start in ((self._in_empty_plant, now), (self._around_fixed, opening)):
            fits = [fitter.first_fit(pattern, pattern.min_batches, ((start, 0.0),), flow) for pattern, flow in in_time]
            if all(fit.release > deadline + TOLERANCE for fit in fits):
                waits = [w for fit in fits for w in fit.waits if w.kind is not CauseKind.CALENDAR or w.start < deadline]
                if fitter is self._around_fixed:
                    # What is in the way only once a campaign would be too late anyway is no cause.
                    last_start = deadline + TOLERANCE - min(flow.offset for _, flow in in_time)
                    waits = [w for w in waits if w.kind in _HELD and w.start <= last_start]
                    waits += [Wait(CauseKind.FROZEN, -1, now, opening)] * (opening > now)
                subjects = sorted(dict.fromkeys(w[:2] for w in waits), key=lambda key: key[0] in _LAST)
                return [cause_of(plant, [w for w in waits if w[:2] == key], deadline, True) for key in subjects]
        return []

    def _next_arrival(self, product: int, deadline: float) -> float:
        """Of a product that nobody makes: the first order that can still be placed, or a receipt after the deadline."""
        tables, horizon = self._plant.tables, self._plant.instance.horizon
        times = [time for time, quantity in tables.movements[product] if quantity > 0 and time > deadline + TOLERANCE]
        if (terms := tables.instance.products[product].purchase) and largest_order(terms):
            times.append(periods_of(horizon).end_of(terms.lead_periods + self._moment.periods_over(horizon) + 1))
        return min(times, default=math.inf)
