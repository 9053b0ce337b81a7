"""One replan, or one `improve` around pins."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from apiplan._model import Campaign, InputError, Instance, Plan
from apiplan._model.events import Disruption
from apiplan._model.identity import same_time
from apiplan._model.result import ReplanResult, Result, StopReason
from apiplan._plant.plant import Plant
from apiplan._plant.workload import Workload
from apiplan._solve.incumbent import Judged
from apiplan._solve.jobs import Jobs, jobs_of
from apiplan._solve.options import Options
from apiplan._solve.proofs import Proofs
from apiplan._solve.run import AnyResult, Run
from apiplan._solve.search.control import search
from apiplan._solve.search.homes import Home, Homes
from apiplan._solve.search.profile import Profile
from apiplan._studies.replanning.chains import Chain, campaigns_in
from apiplan._studies.replanning.comparison import difference_of
from apiplan._studies.replanning.incumbent import SteadyIncumbent
from apiplan._studies.replanning.pins import pins_of
from apiplan._studies.replanning.residual import Residual
from apiplan._studies.replanning.situation import situation_of

#: The default price of a change is the larger of a share of what an average campaign spends, and a multiple of what
#: one more campaign costs. Cheap set-ups alone would let a plant with dear materials reshuffle its plan for little.
SHARE_OF_SPENDING, CAMPAIGN_COSTS = 0.2, 2


def jobs_in(plant: Plant, chains: list[Chain]) -> Jobs:
    """What is left of a campaign that was cut short may be too small, and then it gets the smallest size."""
    usable = plant.tables.process_index
    jobs = jobs_of(plant, Plan([campaign for campaign in campaigns_in(chains) if campaign.process in usable]))
    patterns = [recipe.pattern for recipe in plant.recipe_list]
    return tuple(
        (recipe, start, min(max(batches, patterns[recipe].min_batches), patterns[recipe].max_batches), choice)
        for recipe, start, batches, choice in jobs
    )


def homes_of(plant: Plant, chains: list[Chain], given: Jobs, price: float) -> Homes | None:
    """The jobs that should stay, and by recipe what it costs to change one. The `chains` have the pins."""
    pinned = [Home(*job, *pins_of(c)) for c in chains if any(pins_of(c)) for job in jobs_in(plant, [c])]
    if not (price or pinned):
        return None
    others = [
        Home(*job)
        for job in (given if price else ())
        if not any(job[0] == home.process and same_time(job[1], home.start) for home in pinned)
    ]
    stages = np.array([len(recipe.stages) for recipe in plant.recipe_list], dtype=float)
    return Homes(pinned + others, price * stages)


def _once(make: Callable[[], Jobs]) -> Callable[[], Jobs]:
    """Threads that ask at the same time wait for the first one's result."""
    lock, cached = threading.Lock(), cache(make)

    def made() -> Jobs:
        with lock:
            return cached()

    return made


class _SteadyRun(Run[AnyResult]):
    _incumbent: SteadyIncumbent

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        disruption: Disruption,
        price: float | None,
        options: Options,
        reached: Sequence[Campaign] = (),
    ) -> None:
        """`reached` are the campaigns of the best plan that an interrupted run of the same search has found."""
        super().__init__(options)
        self._situation = situation = situation_of(instance, plan, disruption)
        self._moment = situation.moment
        residual = Residual(situation)
        self._profile = Profile(residual.plant, Workload(residual.plant))
        self._given = jobs_in(residual.plant, situation.open + situation.rests)
        self._price = price = self._usual_price() if price is None else price
        self._profile.homes = homes_of(residual.plant, situation.open, jobs_in(residual.plant, situation.open), price)
        self._incumbent = SteadyIncumbent(situation, residual, price, self._changed)
        self._rival: Callable[[], Jobs] | None = None
        if not self._incumbent.best.evaluation.feasible:
            self._incumbent.take((), -1)  # so that there is a plan that can be run, even without time
            if price:
                self._rival = _once(partial(self._shortened, plan, disruption))
        if reached and self._incumbent.take_keeping_pins(jobs := self._open_jobs(reached), -1):
            self._rival = lambda: jobs
        self._proofs = Proofs(lambda: Residual(situation, for_proofs=True).plant, options, self._team, self._incumbent)

    def _usual_price(self) -> float:
        costs, campaigns = self._situation.old_evaluation.costs, len(self._situation.old_plan.campaigns)
        spending = campaigns and (costs.production + costs.setup_cleaning + costs.raw_material) / campaigns
        price = max(SHARE_OF_SPENDING * spending, CAMPAIGN_COSTS * self._profile.job_cost(self._given))
        return float(f"{price or 1:.2g}")

    def _open_jobs(self, campaigns: Sequence[Campaign]) -> Jobs:
        kept, end = {campaign.id for campaign in self._situation.kept}, self._situation.instance.horizon.end
        chains: list[Chain] = [(c,) for c in campaigns if c.id not in kept and self._moment.opening <= c.start < end]
        return jobs_in(self._profile.plant, chains)

    def _shortened(self, plan: Plan, disruption: Disruption) -> Jobs:
        """The open campaigns, cut as if they were frozen. On a full plant, one that waits would delay most others."""
        situation, instance = self._situation, self._situation.old_instance
        frozen = replace(disruption, frozen_until=instance.horizon.end)
        try:
            left = {campaign.id: campaign for campaign in situation_of(instance, plan, frozen).kept}
        except InputError:  # a pin is in the way
            return self._given
        chains = [chain for chain in situation.open if chain[0].id in left or any(pins_of(chain))]
        sized = [tuple(replace(c, batches=left.get(c.id, c).batches) for c in chain) for chain in chains]
        jobs = jobs_in(self._profile.plant, sized)
        self._incumbent.take(jobs, -1)
        return jobs

    def _work(self, index: int) -> None:
        search(index, self._profile, self._team, self._options, self._incumbent, self._given, rival=self._rival)


class PinnedRun(_SteadyRun[Result]):
    def __init__(self, instance: Instance, plan: Plan, options: Options) -> None:
        super().__init__(instance, plan, Disruption(0), 0.0, options)
        self._shown = self._incumbent.best

    def _result(self, judged: Judged, reason: StopReason | None) -> Result:
        return self._plain_result(judged, reason)


class Replanning(_SteadyRun[ReplanResult]):
    def _result(self, judged: Judged, reason: StopReason | None) -> ReplanResult:
        situation, tables = self._situation, self._incumbent.plant.tables
        old = situation.old_plan, situation.old_evaluation
        difference = difference_of(*old, judged.plan, judged.evaluation, tables)
        return ReplanResult(
            **vars(self._plain_result(judged, reason)),
            frozen_until=situation.moment.opening,
            difference=difference,
            change_price=self._price,
            earlier_instance=situation.old_instance,
            assumptions=situation.assumptions,
            free_changes=difference.changes - judged.changes,
            surplus=self._incumbent.leftovers.surplus_in(judged.evaluation),
        )
