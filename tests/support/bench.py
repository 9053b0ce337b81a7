"""A schedule with its scheduler, for tests that drive single heuristics, and small plants to work out on paper."""

import numpy as np

from apiplan import Campaign, Horizon, Instance, Plan, Process, evaluate
from apiplan._plant.plant import Plant
from apiplan._plant.workload import Workload
from apiplan._solve.budget import Budget
from apiplan._solve.dissertation.construction.scheduler import Scheduler
from apiplan._solve.dissertation.schedule import Schedule
from apiplan._solve.jobs import jobs_of, plan_of


def paper_plant(products, processes, periods=10, **more):
    """Periods of length 10, and the units that the processes name."""
    units = sorted({unit for process in processes for unit in process.units})
    horizon = Horizon(periods=periods, period_length=10, periods_per_year=10)
    return Instance(horizon, units=units, products=products, processes=processes, **more)


def maker(product, **fields):
    """The process "make <product>", which gives one unit every 10 on the unit U."""
    defaults = {"id": f"make {product}", "units": ["U"], "batch_time": 10, "outputs": {product: 1}}
    return Process(**defaults | fields)


def paper_plan(*campaigns):
    """Takes (product, start, batches)."""
    return Plan(campaigns=[Campaign(f"make {product}", start, batches) for product, start, batches in campaigns])


class Bench:
    def __init__(self, instance, plan=None, seed=0, work_limit=100_000):
        self.instance = instance
        self.plant = Plant(instance)
        self.workload = Workload(self.plant)
        self.schedule = Schedule(self.plant, Budget(work_limit), seed)
        self.scheduler = Scheduler(self.schedule, self.workload)
        if plan is not None:
            self.schedule.load(jobs_of(self.plant, plan))

    def complete(self, level=1.0):
        products = len(self.instance.products)
        return self.scheduler.complete(np.full(products, level), np.zeros(products), 1.0)

    @property
    def plan(self):
        return plan_of(self.plant, self.schedule.snapshot(), self.schedule.orders())

    @property
    def evaluation(self):
        return evaluate(self.instance, self.plan)

    @property
    def cost(self):
        assert self.evaluation.violations == ()
        return round(self.evaluation.total_cost, 6)

    @property
    def campaigns(self):
        return [(c.process.removeprefix("make "), c.start, c.batches) for c in self.plan.campaigns]
