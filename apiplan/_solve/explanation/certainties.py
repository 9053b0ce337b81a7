"""Proven causes: those that hold for every plan that keeps the past and the pins."""

import math
from collections import defaultdict
from collections.abc import Sequence

from apiplan._model import Campaign, Plan
from apiplan._model.deficit import Cause, CauseKind, Deficit, DeficitKind
from apiplan._model.horizon import time_text
from apiplan._model.inspection import Shortfall
from apiplan._model.moment import Moment
from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.plant import Plant
from apiplan._plant.tables import TOLERANCE
from apiplan._solve.explanation.obstacles import Wait, cause_of, wait_at
from apiplan._solve.explanation.occupancy import Occupancy

_LAST = (CauseKind.RECIPE, CauseKind.VALIDITY)


class Certainties:
    def __init__(self, plant: Plant, plan: Plan, moment: Moment, shortfalls: Sequence[Shortfall]) -> None:
        self._plant, self._moment, self._shortfalls = plant, moment, shortfalls
        self._shutdowns = Occupancy(plant, ())
        self._fixed = Occupancy(plant, filter(self._is_fixed, plan.campaigns), changeovers=False)
        self._makers: dict[int, list[tuple[Pattern, Flow]]] = defaultdict(list)
        for pattern in plant.patterns:
            for flow in pattern.outputs:
                self._makers[flow.product].append((pattern, flow))
        #: By product: when a campaign that another plan might leave out first takes some.
        self._first_draw: dict[int, float] = defaultdict(lambda: math.inf)
        for campaign in plan.campaigns:
            inputs = plant.patterns[plant.tables.process_index[campaign.process]].inputs
            for flow in () if self._is_fixed(campaign) else inputs:
                self._first_draw[flow.product] = min(self._first_draw[flow.product], campaign.start + flow.offset)

    def causes(self, deficit: Deficit) -> list[Cause]:
        """A material that lacks goes first: without it, time on a unit would be of no use."""
        product = self._plant.tables.product_index[deficit.product]
        deadline = deficit.first_period * self._plant.tables.length
        lacking = self._lacking(product, deficit) if deficit.kind is DeficitKind.OVERDUE else []
        is_settled = self._first_draw[product] > deadline + TOLERANCE
        barred = self._barred(product, deadline) if is_settled else []
        return [*(c for c in lacking if c.product), *barred, *(c for c in lacking if not c.product)]

    def _is_fixed(self, campaign: Campaign) -> bool:
        return self._moment.is_frozen(campaign) or (campaign.pin_start and campaign.pin_batches)

    def _lacking(self, product: int, deficit: Deficit) -> list[Cause]:
        """The proven shortfalls of this time that lie upstream of the product."""
        if not self._shortfalls:
            return []
        tables, upstream, units = self._plant.tables, [product], set()
        seen = {product}
        for made in upstream:
            for pattern, _ in self._makers.get(made, ()):
                units |= {use.unit for use in pattern.uses}
                found = {flow.product for flow in pattern.inputs} - seen
                upstream += found
                seen |= found
        sources = {index for index in upstream if index not in self._makers}
        return [
            cause
            for proof in self._shortfalls
            if deficit.first_period <= round(proof.time / tables.length) <= deficit.last_period
            and (
                tables.unit_index.get(proof.unit or "") in units
                or tables.product_index.get(proof.product or "") in sources
            )
            for cause in self._behind(proof)
        ]

    def _behind(self, proof: Shortfall) -> list[Cause]:
        """Where frozen campaigns hold a unit for longer than it lacks time, they go first."""
        if proof.unit is None:
            return [Cause(kind=CauseKind.MATERIAL, proven=True, product=proof.product, message=proof.message)]
        plant, moment = self._plant, self._moment
        full = Cause(kind=CauseKind.UNIT, proven=True, unit=proof.unit, message=proof.message)
        blocks = self._fixed.between(plant.tables.unit_index[proof.unit], moment.opening, proof.time)
        held = [
            wait_at(plant, moment, block) for block in blocks if block.campaign and moment.is_frozen(block.campaign)
        ]
        if sum(wait.end - wait.start for wait in held) < proof.amount:
            return [full]
        return [cause_of(plant, held, proof.time, proven=True), full]

    def _barred(self, product: int, deadline: float) -> list[Cause]:
        """Why no more of the product can be there by the deadline, even with every input at hand."""
        plant, (now, opening) = self._plant, self._moment
        if deadline <= now:
            message = f"it began by {time_text(plant.instance.horizon, deadline, 'time ')}, in the past"
            return [Cause(kind=CauseKind.FROZEN, proven=True, message=message)]
        if product not in self._makers:
            terms, horizon = plant.instance.products[product].purchase, plant.instance.horizon
            period = terms.lead_periods + self._moment.periods_over(horizon) + 1 if terms else math.inf
            wait = Wait(CauseKind.MATERIAL, product, now, period * horizon.period_length)
            return [cause_of(plant, [wait], deadline, proven=True)] if wait.end > deadline + TOLERANCE else []
        in_time = [maker for maker in self._makers[product] if now + maker[1].offset <= deadline + TOLERANCE]
        if not in_time:
            return [cause_of(plant, [Wait(CauseKind.RECIPE, -1, now, now)], deadline, proven=True)]
        for occupancy, start in ((self._shutdowns, now), (self._fixed, opening)):
            fits = [(occupancy.first_fit(pattern, pattern.min_batches, start), flow) for pattern, flow in in_time]
            if all(first + flow.offset > deadline + TOLERANCE for (first, _), flow in fits):
                waits = [wait_at(plant, self._moment, block) for (_, passed), _ in fits for block in passed]
                if occupancy is self._fixed:
                    waits = [
                        Wait(CauseKind.FROZEN, -1, now, opening),
                        *(w for w in waits if w.kind is CauseKind.FROZEN),
                    ]
                subjects = sorted({(w.kind, w.subject) for w in waits}, key=lambda key: key[0] in _LAST)
                return [cause_of(plant, [w for w in waits if w[:2] == key], deadline, True) for key in subjects]
        return []
