"""The plain alternative to a replan: keep the order of the campaigns, and push each later until it can run."""

from dataclasses import replace

import numpy as np

from apiplan import Disruption, Instance, Plan
from apiplan._model.identity import inherit
from apiplan._plant.workload import Workload
from apiplan._solve.budget import Budget
from apiplan._solve.incumbent import completed
from apiplan._solve.jobs import jobs_of
from apiplan._solve.search.annealing import Annealing
from apiplan._solve.search.board import Loading
from apiplan._solve.search.homes import Home, Homes
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import records_of
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.residual import Residual
from apiplan._studies.replanning.situation import situation_of


def pushed_later(instance: Instance, plan: Plan, disruption: Disruption) -> Plan:
    """For the updated instance. What no longer fits the horizon is left out."""
    situation = situation_of(instance, plan, disruption)
    residual = Residual(situation)
    plant = residual.plant
    campaigns = campaigns_in(situation.open + situation.rests)
    jobs = jobs_of(plant, Plan([campaign for campaign in campaigns if campaign.process in plant.tables.process_index]))
    profile = Profile(plant, Workload(plant))
    profile.homes = Homes([Home(*job) for job in jobs], np.zeros(plant.recipe_count))
    pushed = Annealing(profile, Budget(), np.random.default_rng(0)).load(records_of(jobs), Loading.IN_PLACE).jobs
    patterns = [recipe.pattern for recipe in plant.recipe_list]
    fitting = tuple(
        (recipe, start, batches, choice)
        for recipe, start, batches, choice in pushed
        if start + patterns[recipe].tail + batches * patterns[recipe].cycle_time <= plant.tables.end + 1e-6
    )
    part = completed(plant, fitting)
    named = inherit(campaigns_in(situation.open), part.campaigns, rounds=True)
    return residual.joined(replace(part, campaigns=named))
