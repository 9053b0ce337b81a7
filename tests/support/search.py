"""The parts of the default search, for tests that drive them one by one."""

import numpy as np

from apiplan._plant.cache import plant_holding
from apiplan._plant.workload import Workload
from apiplan._solve.budget import Budget
from apiplan._solve.incumbent import completed
from apiplan._solve.search.annealing import Annealing
from apiplan._solve.search.first_plans import FirstPlans
from apiplan._solve.search.profile import Profile
from tests.support.twin import judge


def profile_of(instance, plan=None):
    plant = plant_holding(instance, [plan] if plan else [])
    return Profile(plant, Workload(plant))


def annealing_of(profile, seed=0):
    return Annealing(profile, Budget(), np.random.default_rng(seed))


def first_plans_of(profile):
    annealing = annealing_of(profile)
    return annealing, FirstPlans(annealing, profile, Budget(), np.random.default_rng(0))


def judged(profile, jobs):
    plant = profile.plant
    return judge(plant.instance, completed(plant, jobs))
