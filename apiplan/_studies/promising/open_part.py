"""The part of a plan that may change for a promise, as the default search takes it."""

from dataclasses import replace

from apiplan._model import Plan, SalesOrder
from apiplan._model.events import Disruption
from apiplan._model.limits import MAX_NUMBER
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Tables
from apiplan._plant.workload import Workload
from apiplan._solve.incumbent import completed
from apiplan._solve.jobs import Jobs
from apiplan._solve.search.homes import Home, Homes
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import JOB_FIELDS
from apiplan._studies.promising.commitments import SAFETY_WEIGHT, committed
from apiplan._studies.promising.harm import Evaluated
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.incumbent import heirs_of
from apiplan._studies.replanning.residual import Residual
from apiplan._studies.replanning.run import homes_of, jobs_in
from apiplan._studies.replanning.situation import situation_of

#: The id of the new sales order. The others have numbers.
NEW = "new"


class OpenPart:
    def __init__(self, tables: Tables, earlier: Evaluated, order: SalesOrder, times: Disruption) -> None:
        """Raises an InputError for a past or pins that cannot be true."""
        instance, plan = committed(tables, *earlier, times.now)
        # With a sales order, the product's stock is followed through the frozen zone too.
        self._order = SalesOrder(NEW, order.product, order.quantity, max(order.due, times.now), lost_cost=0)
        instance = replace(instance, sales_orders=[*instance.sales_orders, self._order])
        self._situation = situation = situation_of(instance, plan, times)
        self._residual, self._open = Residual(situation), campaigns_in(situation.open)
        self.plant = plant = self._residual.plant
        self.moment, self.product = situation.moment, plant.tables.product_index[order.product]
        self.given = jobs_in(plant, situation.open + situation.rests)
        profile = Profile(plant, Workload(plant))
        self.job_cost = profile.job_cost(self.given) or 1.0
        self._usual_duration, self.batch_size = profile.duration, float(profile.batch_sizes[self.product])
        #: Of a change. No campaign costs more to run and to keep in stock, so no change pays for itself.
        self.price = max([SAFETY_WEIGHT * self.job_cost, *(_full_cost(profile, *job[:3]) for job in self.given)])

    def profile_for(self, quantity: float, due: float, latest: float, price: float) -> Profile:
        """With a firm order. To ship it sooner by the time of a usual job is worth ten changes."""
        instance = self.plant.instance
        late_cost = min(10 * price * self.plant.tables.length / self._usual_duration, MAX_NUMBER) * (due < latest)
        order = replace(self._order, quantity=quantity, due=due, latest=latest, late_cost=late_cost, lost_cost=None)
        orders = [order if row.id == NEW else row for row in instance.sales_orders]
        plant = Plant(replace(instance, sales_orders=orders), self.plant.tables.histories, [self._open])
        profile = Profile(plant, Workload(plant))
        profile.homes = homes_of(plant, self._situation.open, self.given, price)
        return profile

    def whole_plan(self, plant: Plant, jobs: Jobs) -> Plan:
        """The campaigns and the orders from time 0. `plant` is that of a profile."""
        part = completed(plant, jobs)
        return self._residual.joined(Plan(heirs_of(self._open, part, self.moment.opening), part.orders))


def with_pinned_starts(homes: Homes, jobs: Jobs) -> Homes:
    """Those homes keep their start at which one of the jobs has stayed."""
    stayed = {(recipe, round(start, 5), choice) for recipe, start, _, choice in jobs}
    rows = (Home(*row) for row in homes.records[[*JOB_FIELDS, "pin_start", "pin_batches"]].tolist())
    pinned = [h._replace(pin_start=True) if (h.process, round(h.start, 5), h.choice) in stayed else h for h in rows]
    return Homes(pinned, homes.prices)


def _full_cost(profile: Profile, recipe: int, start: float, batches: int) -> float:
    tables, (stages, pattern) = profile.plant.tables, profile.plant.recipe_list[recipe]
    processes = [tables.instance.processes[stage.process] for stage in stages]
    cost = sum(process.batch_cost + process.batch_penalty for process in processes)
    for flow in pattern.outputs:
        cost += flow.quantity * (tables.value[flow.product] + tables.carry[flow.product] * (tables.end - start))
    return float(profile.workload.setup_cost[recipe] + batches * cost)
