"""The plain alternative to a replan: keep the order of the campaigns, and push each later until it can run."""

import numpy as np

from apiplan import Disruption, Instance, Plan
from apiplan._model.identity import inherit
from apiplan._plant.workload import Workload
from apiplan._solve.annealing.furnace import Furnace
from apiplan._solve.annealing.genes import genes_of
from apiplan._solve.annealing.homes import Homes
from apiplan._solve.annealing.outlook import Outlook
from apiplan._solve.budget import Budget
from apiplan._solve.dissertation.schedule import Schedule
from apiplan._solve.homes import Home
from apiplan._solve.jobs import jobs_of, plan_of
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.residual import residual_for_search
from apiplan._studies.replanning.situation import situation_of


def pushed_later(instance: Instance, plan: Plan, disruption: Disruption) -> Plan:
    """For the updated instance. Suppliers grow by what was lost, and what no longer fits the horizon is left out."""
    situation = situation_of(instance, plan, disruption)
    plant = residual_for_search(situation)
    campaigns = campaigns_in(situation.open + situation.rests)
    jobs = jobs_of(plant, Plan([campaign for campaign in campaigns if campaign.process in plant.tables.process_index]))
    outlook = Outlook(plant, Workload(plant))
    outlook.homes = Homes([Home(*job) for job in jobs], np.zeros(plant.recipe_count))
    pushed = Furnace(plant, outlook, Budget(), 0).load(genes_of(plant, jobs), derive=True).jobs
    schedule = Schedule(plant, Budget(), 0)
    patterns = [recipe.pattern for recipe in plant.recipe_list]
    schedule.load(
        (recipe, start, batches)
        for recipe, start, batches in pushed
        if start + patterns[recipe].tail + batches * patterns[recipe].batch_time <= plant.tables.end + 1e-6
    )
    part = plan_of(plant, schedule.snapshot(), schedule.orders())
    named = inherit(campaigns_in(situation.open), part.campaigns, rounds=True)
    return Plan(situation.kept + named, situation.placed + list(part.orders))
