"""Crews, sized by the work that is asked of them, so that some hold production back."""

import math
from collections import defaultdict
from random import Random

from apiplan import Resource
from benchmarks.plants.contract.site import Site
from benchmarks.plants.contract.workload import Request

#: The most that one step needs of each.
SMALLEST = {"operators": 4, "cleaners": 1, "fitters": 1, "chemists": 1}
#: Crews are not hired for more load than this.
STAFFED_LOAD = 0.75


def crews(rng: Random, site: Site, wanted: list[Request], load: float) -> list[Resource]:
    """The operators are fewer in August, and another crew grows in the course of the horizon."""
    hours: defaultdict[str, float] = defaultdict(float)
    for request in wanted:
        for process in (process for step in request.family.steps for process in step):
            phases = {
                "setup": process.setup_time,
                "batches": request.family.batches * (process.cycle_time or process.batch_time),
                "cleaning": process.cleaning_time,
            }
            for need in process.needs:
                share = 1 if need.during == "campaign" else phases[need.during] / sum(phases.values())
                hours[need.resource] += need.amount * share * request.family.hours[process.id]
    end, growing, resources = site.horizon.end, rng.choice(list(SMALLEST)[1:]), []
    for name, least in SMALLEST.items():
        mean = hours[name] / end * min(1, STAFFED_LOAD / load)
        size = max(least, math.ceil(mean * rng.choice([1.4, 1.7, 2.5])))
        changes = [(rng.choice(site.horizon.period_ends[2:-2]), size + 1)] if name == growing else []
        for year in site.years if name == "operators" else ():
            if 0 < (august := site.hour(year, 8)) < end:
                changes += [(august, round(0.7 * size)), (site.hour(year, 9), size)]
        resources.append(Resource(name, size, changes=changes))
    return resources
