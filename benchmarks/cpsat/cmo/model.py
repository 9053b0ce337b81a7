"""The CP-SAT model of a plan in which some campaigns are free."""

from itertools import combinations, pairwise
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.cpsat.cmo import equipment, stocks
from benchmarks.cpsat.cmo.plan import Campaign, Plan, batch_cost
from benchmarks.cpsat.cmo.plant import Route
from benchmarks.cpsat.cmo.sales import Selling
from benchmarks.cpsat.cmo.slots import Freedom, Slot

#: The least gain that counts, as a share of the cost, where batch counts are free and where they are not.
COARSE_STEP, FINE_STEP = 1.5e-4, 3e-5


class Model:
    def __init__(self, plan: Plan, freedoms: dict[Campaign, Freedom]) -> None:
        self._plan, plant = plan, plan.plant
        self.model = model = cp_model.CpModel()
        campaigns = sorted(dict.fromkeys([*plan.campaigns, *freedoms]), key=lambda campaign: campaign.start)
        self._slots = [Slot(model, campaign, freedoms.get(campaign, Freedom(0)), plant.end) for campaign in campaigns]
        self._selling: dict[Route, Selling] = {}
        cost = sum(equipment.sequence(model, plant, unit, self._slots) for unit in plant.units)
        for crew in plant.crews:
            equipment.share(model, plant, crew, self._slots)
        cost += sum(self._campaign_cost(slot) for slot in self._slots if slot.freedom.reach)
        cost += sum(self._route(route) for route in plant.routes if any(c.stage in route.stages for c in freedoms))
        step = COARSE_STEP if any(freedom.resize for freedom in freedoms.values()) else FINE_STEP
        self._minimize(cost, max(0.01, step * abs(plan.cost)))

    def hint(self, solution: Any) -> None:
        """CP-SAT starts from a hint only if that is complete."""
        self.model.clear_hints()
        values = list(solution.response_proto.solution)
        self.model.proto.solution_hint.vars.extend(range(len(values)))
        self.model.proto.solution_hint.values.extend(values)

    def plan(self, solution: Any) -> Plan:
        campaigns = [slot.solved(solution) if slot.freedom.reach else slot.campaign for slot in self._slots]
        sales = {route: selling.solved(solution) for route, selling in self._selling.items()}
        return Plan(
            self._plan.plant, [campaign for campaign in campaigns if campaign.batches], self._plan.sales | sales
        )

    def _minimize(self, cost: Any, step: float) -> None:
        """In whole steps of money, or the solver would creep from one better solution to the next hour by hour."""
        flat, steps = cp_model.FlatFloatExpr(cost), self.model.new_int_var(-(10**7), 10**7, "")
        cents = cp_model.LinearExpr.weighted_sum(flat.vars, [round(100 * weight) for weight in flat.coeffs])
        self.model.add(cents <= round(100 * step) * steps)
        self.model.minimize(steps)

    def _campaign_cost(self, slot: Slot) -> Any:
        """Batches times their mean start is made linear around the campaign as it was."""
        plant, stage, was = self._plan.plant, slot.stage, slot.campaign
        middle = (stage.hours.clock(was.first) + stage.hours.clock(was.done, True)) / 2
        fixed = stage.row.get("setup_cost", 0) + stage.row.get("cleaning_cost", 0)
        slope = max(was.batches, 3) * (batch_cost(plant, stage, 1) - batch_cost(plant, stage, 0)) - plant.rate * fixed
        shift = 0.5 * (slot.first.clock + slot.done.clock) - middle
        if slot.freedom.resize:
            for moment in (slot.first, slot.done):
                self.model.add(moment.work == moment.hint).only_enforce_if(~slot.present)
        each = batch_cost(plant, stage, middle)
        return fixed * plant.with_interest(middle) * slot.present + each * slot.batches + slope * shift

    def _route(self, route: Route) -> Any:
        model, plant = self.model, self._plan.plant
        slots = {stage: [slot for slot in self._slots if slot.stage is stage] for stage in route.stages}
        for earlier, later in (pair for own in slots.values() for pair in combinations(own, 2)):
            if earlier.end.latest > later.start.earliest:
                model.add(earlier.end.work <= later.start.work).only_enforce_if(earlier.present, later.present)
        for maker, user in pairwise(route.stages):
            stocks.hand_over(model, plant, maker, slots[maker], user, slots[user])
        self._selling[route] = Selling(model, plant, route, slots[route.stages[-1]], self._plan.sales[route])
        return stocks.buy(model, plant, route.stages[0], slots[route.stages[0]]) + self._selling[route].cost
