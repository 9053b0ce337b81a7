"""The products of a contract manufacturer, and the routes by which it makes them."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import permutations
from random import Random
from typing import Any

from apiplan import Changeover, Need, Process, Product, Purchase
from benchmarks.plants.contract.site import Building, Group, Site

#: One process, or a train of them that hand over without waiting.
Step = tuple[Process, ...]
#: Hours that a unit is taken to lose to a changeover, for estimates of load.
CHANGEOVER = 30


@dataclass(eq=False)
class Family:
    name: str
    #: The usual batches of a lot, and how often one is asked for in comparison with other families.
    batches: int
    pace: float
    steps: list[Step] = field(default_factory=list)
    #: The working hours that a usual lot takes of each group, and the clock hours of each process.
    work: Counter[Group] = field(default_factory=Counter)
    hours: dict[str, float] = field(default_factory=dict)
    #: The clock hours that a usual lot takes in an empty plant.
    lead_time: float = 0
    #: What a usual lot costs, with set-ups and cleaning.
    lot_cost: float = 0

    @property
    def batch_size(self) -> float:
        return self.steps[-1][-1].outputs[0].quantity


class Recipes:
    def __init__(self, rng: Random, site: Site, families: int) -> None:
        self._rng, self._site = rng, site
        self._work: dict[Group, float] = {}
        self._holding, self._hourly = rng.choice([0.002, 0.004, 0.01]), rng.choice([80, 150, 250])
        self.products: dict[str, Product] = {}
        #: The intermediates that are to get a shelf life.
        self.perishable: set[str] = set()
        self._solvents = [self._raw(f"solvent-{n + 1}", rng.randint(2, 12)) for n in range(1 + families // 8)]
        self.families = [self._family(f"API-{number + 1}") for number in range(families)]

    def changeovers(self) -> list[Changeover]:
        """Long after a potent family and short within a class of chemistry. Reactors may take longer than the rest."""
        rng, names = self._rng, [family.name for family in self.families]
        hours = {name: rng.choice([16, 24, 24, 48, 96]) for name in names}
        chemistry = {name: rng.randrange(3) for name in names}
        reactors = [unit for building in self._site.buildings for unit in building.reactors.units]
        others = [unit.id for unit in self._site.units if unit.id not in reactors]
        kinds: list[tuple[list[str], int]] = rng.choice([[([], 1)], [(reactors, 1), (others, 2)]])
        return [
            Changeover(before, after, units=units, time=time, cost=time * self._hourly)
            for before, after in permutations(names, 2)
            for units, divisor in kinds
            for time in [hours[before] // divisor // (2 if chemistry[before] == chemistry[after] else 1)]
        ]

    def _raw(self, name: str, price: int) -> str:
        terms = Purchase(price, lead_periods=self._rng.randint(0, 3))
        self.products[name] = Product(name, stock_value=price, holding_cost=price * self._holding, purchase=terms)
        return name

    def _family(self, name: str) -> Family:
        rng = self._rng
        family = Family(name, rng.randint(4, 12), rng.choice([0.5, 1, 1, 1, 2]))
        taken, size = self._raw(f"{name}-start", rng.choice([20, 60, 150, 400])), rng.randrange(80, 600, 10)
        count, is_milled = rng.choice([1, 2, 2, 3, 3, 4]), rng.random() < 0.2
        for number in range(1, count + is_milled + 1):
            made = name if number == count + is_milled else f"{name}-{number}"
            inputs = {taken: size} | ({rng.choice(self._solvents): 3 * size} if rng.random() < 0.3 else {})
            size = round(size * rng.uniform(0.75, 0.97))
            stages = [self._stage(family, [self._site.mill], 8)] if number > count else self._stages(family)
            family.steps.append(self._step(family, stages, inputs, made, size))
            taken, size = made, round(size * rng.choice([1, 1, 1, 0.5, 0.8, 1.25]))
        family.lot_cost += family.batches * family.batch_size * (self.products[name].stock_value or 0)
        return family

    def _stages(self, family: Family) -> list[dict[str, Any]]:
        """A reactor, a reactor with a dryer, or a train, in a building that has little work so far."""
        rng = self._rng
        building = min(self._site.buildings, key=lambda building: self._load(building) * rng.uniform(1, 1.3))
        cycle = rng.choice([6, 8, 12, 16] if building.reactors.calendar == "two shifts" else [12, 16, 24, 30, 36])
        if building.filters and rng.random() < 0.35:
            groups = [building.reactors, *[building.filters] * (rng.random() < 0.7), building.dryers]
            slowest = rng.choice(groups)
            times = [cycle if group is slowest else rng.randint(cycle // 3, cycle) for group in groups]
            return [self._stage(family, [g], cycle) | {"batch_time": t} for g, t in zip(groups, times, strict=True)]
        if rng.random() < 0.4:
            dryers = (building if rng.random() < 0.8 else rng.choice(self._site.buildings)).dryers
            stage = self._stage(family, [building.reactors, dryers], cycle)
            return [stage | {"batch_time": cycle + rng.randint(cycle // 3, cycle)}]
        stage = self._stage(family, [building.reactors], cycle) | {"unbroken": rng.random() < 0.35}
        if rng.random() < 0.2 and not stage["unbroken"] and stage["unit_pools"]:
            spare = rng.choice(rng.choice(self._site.buildings).reactors.units)
            stage["unit_pools"] = [list(dict.fromkeys([*stage["unit_pools"][0][:5], spare]))]
        return [stage]

    def _load(self, building: Building) -> float:
        groups = building.reactors, building.dryers
        return max(self._work.get(group, 0) / len(group.units) / group.open_share for group in groups)

    def _stage(self, family: Family, groups: list[Group], cycle: int) -> dict[str, Any]:
        rng = self._rng
        setup, cleaning = rng.choice([4, 8, 16, 24]), rng.choice([8, 16, 24, 36])
        hours = setup + family.batches * cycle + cleaning
        pools = []
        for group in groups:
            family.work[group] += hours + CHANGEOVER
            self._work[group] = self._work.get(group, 0) + family.pace * (hours + CHANGEOVER)
            count = len(group.units)
            pools.append(rng.sample(group.units, 1 if count == 1 or rng.random() < 0.12 else rng.randint(2, count)))
        return {
            "units": [pool[0] for pool in pools if len(pool) == 1],
            "unit_pools": [pool for pool in pools if len(pool) > 1],
            "setup_time": setup,
            "batch_time": cycle,
            "cycle_time": cycle,
            "cleaning_time": cleaning,
            "setup_cost": setup * self._hourly + rng.choice([0, 2000]),
            "batch_cost": cycle * self._hourly,
            "cleaning_cost": cleaning * self._hourly,
            "clock_hours": hours / min(group.open_share for group in groups),
        }

    def _step(self, family: Family, stages: list[dict[str, Any]], inputs: dict[str, int], made: str, size: int) -> Step:
        rng, processes = self._rng, []
        limits: dict[str, Any] = {
            "min_batches": rng.choice([1, 1, 2, 3]),
            "max_batches": rng.choice([None, 20, 30, 40]),
        }
        cost = sum(quantity * (self.products[name].stock_value or 0) for name, quantity in inputs.items())
        for number, stage in enumerate(stages, 1):
            output = made if number == len(stages) else f"{made}/{number}"
            family.hours[f"make {output}"] = stage.pop("clock_hours")
            needs = self._needs(number, len(stages))
            process = Process(f"make {output}", inputs=inputs, outputs={output: size}, needs=needs, **stage | limits)
            cycle = process.cycle_time if process.cycle_time != process.batch_time else 0
            processes.append(replace(process, family=family.name, cycle_time=cycle))
            self.products[output], inputs = Product(output, zero_wait=True), {output: size}
            cost += process.batch_cost
            family.lot_cost += process.setup_cost + process.cleaning_cost + CHANGEOVER * self._hourly
        value = math.floor(100 * cost / size) / 100
        qc_time = rng.choice([120, 240, 336] if made == family.name else [0, 0, 24, 72, 168])
        holding = round(value * self._holding, 3)
        self.products[made] = Product(made, qc_time=qc_time, stock_value=value, holding_cost=holding)
        family.lead_time += max(family.hours[process.id] for process in processes) + qc_time
        if made != family.name and rng.random() < 0.25:
            self.perishable.add(made)
        return tuple(processes)

    def _needs(self, stage: int, stages: int) -> list[Need]:
        """A train takes no more than four operators, and one of each other crew."""
        rng = self._rng
        needs = [Need("operators", rng.randint(1, 3 if stages == 1 else 2) if stage == 1 else 1, "batches")]
        needs += [Need("fitters", 1, "setup")] * (stage == 1 and rng.random() < 0.6)
        needs += [Need("chemists", 1, "campaign")] * (stage == 1 and rng.random() < 0.3)
        return needs + [Need("cleaners", 1, "cleaning")] * (stage == stages)
