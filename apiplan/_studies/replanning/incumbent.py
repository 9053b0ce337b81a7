"""The best replan. A plan for the residual instance is joined with what is kept, and judged as a whole plan."""

import math
import threading
from dataclasses import replace
from itertools import islice

from apiplan._model import Campaign, Plan
from apiplan._model.identity import inherit, is_pinned
from apiplan._plant.cache import plant_of
from apiplan._solve.incumbent import Incumbent, Judged, completed
from apiplan._solve.jobs import Jobs, jobs_of
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.comparison import campaign_changes
from apiplan._studies.replanning.old_orders import OldOrders
from apiplan._studies.replanning.residual import Residual
from apiplan._studies.replanning.situation import Situation
from apiplan._studies.replanning.surplus import Leftovers, serves_as_well

#: So many ways to shorten a chain may fail in a row, before the rest of the surplus is taken to be needed.
SURPLUS_TRIALS = 12


def heirs_of(before: list[Campaign], part: Plan, opening: float) -> list[Campaign]:
    """The part's campaigns with the earlier ids and pins. Rounding may have left a start just before the opening."""
    campaigns = inherit(before, part.campaigns, rounds=True)
    return [c if c.start >= opening else replace(c, start=opening) for c in campaigns]


class SteadyIncumbent(Incumbent):
    """It ranks plans by their cost together with the price of their changes, and takes none that breaks a pin.

    Orders change for free, and so do the batches that go because they are surplus.
    """

    def __init__(self, situation: Situation, residual: Residual, price: float, changed: threading.Event) -> None:
        self._situation, self._residual, self._price = situation, residual, price
        self._open = campaigns_in(situation.open)
        self._pins = sum(map(is_pinned, self._open))
        sales = situation.old_sales
        unchanged = residual.joined(Plan(self._open, situation.settled.open_orders))
        unchanged = replace(unchanged, shipments=sales.shipments, lost_demand=sales.lost_demand)
        super().__init__(plant_of(situation.instance), unchanged, changed)
        self._old_orders = OldOrders(situation, self._open, self.best.evaluation)
        self.leftovers = Leftovers(self.plant.tables, situation.old_evaluation)
        if price and self.best.rank.damage < math.inf:
            self.best = self._without_surplus(self.best, self._open, True)
        self.best = self._priced(self.best, unchanged)

    def may_accept(self, lateness: float, cost: float) -> bool:
        return not (lateness and self.best.evaluation.feasible)

    def take(self, jobs: Jobs, finder: int, final: bool = False) -> None:
        self.take_keeping_pins(jobs, finder, final)

    def take_keeping_pins(self, jobs: Jobs, finder: int, final: bool = False) -> bool:
        """Whether the jobs keep all pins."""
        judged, campaigns = self._completed(jobs, finder, final)
        if sum(map(is_pinned, campaigns)) != self._pins:
            return False
        if judged.evaluation.feasible and not self.best.evaluation.feasible:
            # Taking out surplus is slow, so the first repair is shown at once, ranked below any other.
            first = self._priced(judged, judged.plan)
            self._enter(first._replace(rank=first.rank._replace(cost=math.inf)))
        lean = self._without_surplus(judged, campaigns, final) if self._price else judged
        self._enter(self._priced(lean, judged.plan))
        return True

    def _completed(self, jobs: Jobs, finder: int, final: bool) -> tuple[Judged, list[Campaign]]:
        """The whole plan, and its open campaigns."""
        part = completed(self._residual.plant, jobs, final)
        campaigns = heirs_of(self._open, part, self._situation.moment.opening)
        plan = self._residual.joined(replace(part, campaigns=campaigns))
        if self._price:
            plan = self._old_orders.restored(plan, campaigns)
        return self._with_steady_sales(plan, finder), campaigns

    def _without_surplus(self, judged: Judged, campaigns: list[Campaign], final: bool) -> Judged:
        """When a chain has shrunk, what it took is surplus in turn."""
        plant, usable = self._residual.plant, self._residual.plant.tables.process_index
        while judged.rank.damage < math.inf and all(campaign.process in usable for campaign in campaigns):
            trials = (
                self._completed(jobs_of(plant, Plan(shorter)), judged.rank.finder, final)
                for shorter in islice(self.leftovers.shorter(campaigns, judged.evaluation), SURPLUS_TRIALS)
            )
            if (found := next((trial for trial in trials if serves_as_well(trial[0], judged)), None)) is None:
                break
            judged, campaigns = found
        return judged

    def _with_steady_sales(self, plan: Plan, finder: int) -> Judged:
        """The sales of a product stay as they were, unless new ones mend a fault or save the price of a change."""
        sales, best = self._situation.old_sales, self._judged(plan, finder)
        for product in sales.products_changed_in(plan) if best.rank.damage < math.inf else ():
            steady = self._judged(sales.restored(best.plan, product), finder)
            if steady.rank <= best.rank._replace(cost=best.rank.cost + self._price + 1e-9 * abs(best.rank.cost)):
                best = steady
        return best

    def _priced(self, lean: Judged, whole: Plan) -> Judged:
        """`whole` is the plan before its surplus was taken out."""
        old = self._situation.old_plan
        changes = min(sum(map(len, campaign_changes(old, plan))) for plan in {whole, lean.plan})
        return lean._replace(rank=lean.rank._replace(cost=lean.rank.cost + self._price * changes), changes=changes)
