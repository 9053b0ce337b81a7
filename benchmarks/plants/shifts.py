"""Small random plants with calendars, pools, trains, crews and sales orders, each drawn around a feasible plan."""

import math
from itertools import product as pairs
from random import Random
from typing import Any

import numpy as np

from apiplan import Calendar, Campaign, Changeover, Horizon, Instance, Need, Plan, Process, Product, Purchase, Unit
from apiplan._check.timing import Timetable
from apiplan._check.working_time import WorkingTime, working_time
from apiplan._model.process import cycle_of, possible_units
from apiplan._model.resources import PHASES
from benchmarks.plants.shifts_terms import with_terms

#: Long enough for any plan. The horizon is cut to the plan afterwards.
AMPLE = Horizon(1, 5_000)
WEEKS: tuple[list[tuple[float, float]], ...] = ([(6, 22)], [(0, 8), (12, 24)], [(0, 18)], [(2, 10), (10, 20)], [])


def shift_plant(seed: int) -> tuple[Instance, Plan]:
    """An instance of 2 to 9 processes, and a feasible plan for it that no search had a part in."""
    rng = Random(f"shifts {seed}")
    calendars = [_calendar(rng, name) for name in "ab"[: rng.choice([0, 1, 2, 2])]]
    names = ["", *(calendar.id for calendar in calendars * 2)]
    units = [Unit(f"U{n}", calendar=rng.choice(names), last_family=rng.choice(["", "f0", "old"])) for n in range(5)]
    products: list[Product] = []
    routes = [_route(rng, number, units, products) for number in range(rng.randint(2, 3))]
    families = ["old", *(f"f{number}" for number in range(len(routes)))]
    instance = Instance(
        AMPLE,
        name=f"shifts-{seed}",
        units=units,
        calendars=calendars,
        products=products,
        resources={"crew": 100, "cleaners": 100},
        processes=[process for route in routes for process in route],
        changeovers=[
            Changeover(before, after, time=rng.choice([0, 2, 7]), cost=rng.choice([0, 5, 30]))
            for before, after in pairs(families, families[1:])
            if before != after and seed % 3 and (before != "old" or any(unit.last_family == "old" for unit in units))
        ],
    )
    dispatcher = _Dispatcher(rng, instance)
    for route in rng.sample(routes * 3, rng.randint(2, 5)):
        dispatcher.run(route, rng.randint(1, 4))
    return with_terms(rng, instance, Plan(dispatcher.campaigns))


def _calendar(rng: Random, name: str) -> Calendar:
    holidays = [(start, start + rng.choice([5, 24])) for start in rng.sample(range(150), rng.randint(0, 2))]
    return Calendar(name, cycle=24, open=rng.choice(WEEKS), closed=holidays)


def _route(rng: Random, number: int, units: list[Unit], products: list[Product]) -> list[Process]:
    """Stages that each take what the one before gives. A stage may hand over to the next without waiting."""
    products.append(Product(f"raw{number}", purchase=Purchase(rng.randint(1, 4))))
    route: list[Process] = []
    size, stages, free = rng.choice([2, 3.5, 5]), rng.randint(1, 3), units
    for stage in range(stages):
        taken, lead = products[-1], rng.choice(free)
        peers = [unit for unit in free if unit.calendar == lead.calendar]
        hands_over = stage < stages - 1 and len(peers) > 2 and rng.random() < 0.6
        in_train = hands_over or taken.zero_wait
        products.append(Product(f"P{number}.{stage}", zero_wait=hands_over, stock_value=rng.choice([0, 0, 1])))
        batch_time = rng.choice([2, 3, 4, 5.5])
        process = Process(
            f"make {products[-1].id}",
            family=f"f{number}",
            batch_time=batch_time,
            cycle_time=cycle_of(route[-1]) if taken.zero_wait else rng.choice([0, 0, batch_time / 2, batch_time + 1]),
            unbroken=not in_train and batch_time <= 4 and rng.random() < 0.4,
            inputs={taken.id: size},
            outputs={products[-1].id: (size := rng.choice([2, 3, 4.5]))},
            **_equipment(rng, [unit.id for unit in (peers if in_train else free)], in_train),
            **_effort(rng),
        )
        route.append(process)
        free = [unit for unit in peers if unit.id not in possible_units(process)] if hands_over else units
    return route


def _equipment(rng: Random, units: list[str], is_single: bool) -> dict[str, Any]:
    pools = [rng.sample(units, min(len(units), 2 if is_single else rng.randint(2, 3))) for _ in range(2)]
    options: list[dict[str, Any]] = [{"units": pools[0][:1]}, {"unit_pools": pools[:1]}]
    if not is_single:
        options += [{"unit_pools": pools}, {"units": pools[0][:1], "unit_pools": pools[1:]}]
    return rng.choice(options)


def _effort(rng: Random) -> dict[str, Any]:
    needs = [Need("crew", rng.randint(1, 3), phase) for phase in PHASES if rng.random() < 0.3]
    return {
        "setup_time": rng.choice([0, 1, 3]),
        "cleaning_time": rng.choice([0, 2, 4]),
        "setup_cost": rng.randint(5, 60),
        "batch_cost": rng.randint(1, 9),
        "cleaning_cost": rng.choice([0, 10]),
        "max_batches": rng.choice([4, 6, None]),
        "needs": needs + [Need("cleaners", 1, "cleaning")] * (rng.random() < 0.4),
    }


class _Dispatcher:
    """Starts each campaign once its input is there, and its units have had time for any changeover."""

    def __init__(self, rng: Random, instance: Instance) -> None:
        self._rng, self._instance = rng, instance
        self._calendars = {unit.id: unit.calendar for unit in instance.units}
        self._free = {unit.id: self._after([unit.id], 0, 7) for unit in instance.units}
        self._unstorable = {product.id for product in instance.products if product.zero_wait}
        self.campaigns: list[Campaign] = []

    def run(self, route: list[Process], batches: int) -> None:
        ready = 0.0
        train: list[Process] = []
        for process in route:
            train.append(process)
            if process.outputs[0].product not in self._unstorable:
                ready, train = self._run_train(train, batches, ready), []

    def _run_train(self, train: list[Process], batches: int, ready: float) -> float:
        choices = [self._choice(process) for process in train]
        units = [unit for process, chosen in zip(train, choices, strict=True) for unit in (*process.units, *chosen)]
        start = math.ceil(max(ready, *(self._free[unit] for unit in units))) + self._rng.choice([0, 0, 2])
        work = max(process.setup_time for process in train)  # until the next stage's first batch
        for process, chosen in zip(train, choices, strict=True):
            begins = self._after(units, start, work - process.setup_time) if len(train) > 1 else start
            self.campaigns.append(Campaign(process.id, begins, batches, chosen_units=chosen))
            end = float(Timetable(self._instance, Plan(self.campaigns[-1:])).end[0])
            self._free |= {unit: self._after([unit], end, 7) for unit in (*process.units, *chosen)}
            work += process.batch_time
        return end

    def _choice(self, process: Process) -> list[str]:
        choices = pairs(*(pool.units for pool in process.unit_pools))
        count = len(process.units) + len(process.unit_pools)
        return list(self._rng.choice([units for units in choices if len({*units, *process.units}) == count]))

    def _after(self, units: list[str], time: float, work: float) -> float:
        working: WorkingTime = working_time(self._instance, frozenset(map(self._calendars.__getitem__, units)) - {""})
        return float(working.start_at(working.worked_by(np.array([float(time)])) + work)[0])
