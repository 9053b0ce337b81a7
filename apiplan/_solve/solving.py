"""A search that is free to change everything."""

from collections.abc import Sequence
from dataclasses import replace

from apiplan._model import InputError, Instance, Plan
from apiplan._model.identity import inherit, with_ids
from apiplan._model.result import Result, StopReason
from apiplan._model.rules import real_plant_rules
from apiplan._plant.cache import plant_holding
from apiplan._plant.workload import Workload
from apiplan._solve import exact
from apiplan._solve.dissertation import dissertation
from apiplan._solve.dissertation.preprocessing import Preprocessing
from apiplan._solve.dissertation.shifting import TOO_SHORT
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.incumbent import Incumbent, Judged, completed
from apiplan._solve.jobs import jobs_of
from apiplan._solve.log import log
from apiplan._solve.milp.exact import check_instance
from apiplan._solve.options import DEFAULT_METHOD, Options
from apiplan._solve.proofs import Proofs
from apiplan._solve.run import Run
from apiplan._solve.search.control import search
from apiplan._solve.search.profile import Profile


class Solving(Run[Result]):
    def __init__(self, instance: Instance, given: Plan | None, options: Options, donors: Sequence[Plan] = ()) -> None:
        """`donors` are other good plans, from which the default method takes parts."""
        super().__init__(options)
        if options.method == "dissertation" and (rules := " or ".join(real_plant_rules(instance))):
            raise InputError(f"the dissertation's method cannot plan with {rules}; use the default method")
        self._plant = plant = plant_holding(instance, donors if given is None else [given, *donors])
        if options.method == "exact":
            check_instance(plant, options.max_campaigns)
        first = completed(plant, ()) if given is None else given
        self._incumbent = Incumbent(plant, first, self._changed)
        self._proofs = Proofs(lambda: plant, options, self._team, self._incumbent)
        self._given = None if given is None else jobs_of(plant, given)
        self._donors = [jobs_of(plant, donor) for donor in donors]
        self._named = with_ids(first.campaigns)
        self._shown = None if given is None else self._incumbent.best
        self._workload = Workload(plant)
        self._profile = Profile(plant, self._workload) if options.method == DEFAULT_METHOD else None
        self._preprocessing = Preprocessing(plant, given, self._team.is_stopped)
        #: By thread: why it has left out the shifting MILP. Empty if it has not.
        self._without_milp = [TOO_SHORT] * options.threads

    def _final_result(self) -> Result:
        result = super()._final_result()
        if self._options.method == "dissertation" and self._plant.recipe_count and all(self._without_milp):
            log.warning("milp_left_out", message=f"the shifting MILP was left out: {self._without_milp[0]}")
        return result

    def _result(self, judged: Judged, reason: StopReason | None) -> Result:
        campaigns = with_ids(inherit(self._named, judged.plan.campaigns), (campaign.id for campaign in self._named))
        return self._plain_result(judged._replace(plan=replace(judged.plan, campaigns=campaigns)), reason)

    def _work(self, index: int) -> None:
        options = self._options
        if self._profile:
            search(index, self._profile, self._team, options, self._incumbent, self._given, self._donors)
            return
        plant = self._preprocessing.plant() if options.method == "dissertation" else self._plant
        workload = self._workload if plant is self._plant else Workload(plant)
        worker = Worker(index, plant, workload, self._team.budgets[index], options.seed, self._incumbent)
        with worker.solver:
            if options.method == "exact":
                exact.search(worker, self._given, options, self._proofs)
            elif self._plant.recipe_count:
                self._without_milp[index] = dissertation.search(worker, self._given, self._preprocessing.bound)
            else:  # nothing can be made, so only a given plan's orders can change
                worker.publish()
