"""Draws the units and recipes of a realistic plant, with the proportions of the industrial examples."""

import math
from dataclasses import dataclass, field, replace
from random import Random

from apiplan import Flow, Process, Product, Purchase
from benchmarks.plants.routes import Route

#: Working hours of a month.
PERIOD = 564
_TRAITS = ["zero wait", "recycle", "by-product", "stock item", "sold intermediate", "branch"]


@dataclass
class Family:
    """A chain of stages from raw materials to an active ingredient, and what branches off it."""

    name: str
    high_volume: bool
    #: Batches a period of the last stage, before demand is scaled to the plant's capacity.
    pace: float
    chain: list[str] = field(default_factory=list)
    #: What is sold, and how much of it a period at that pace.
    sales: dict[str, float] = field(default_factory=dict)
    #: Products that are made for a stock target alone.
    stock_items: list[str] = field(default_factory=list)
    #: Processes that turn a by-product back into an earlier stage's product.
    reworks: list[Process] = field(default_factory=list)


class Recipes:
    def __init__(self, rng: Random, families: int, periods: int) -> None:
        self._rng, self._periods = rng, periods
        self.units = [f"U{number + 1}" for number in range(max(4, families))]
        self.products: dict[str, Product] = {}
        self.processes: list[Process] = []
        #: For a made product, the routes that are run in order to get it.
        self.sources: dict[str, list[Route]] = {}
        self.families: list[Family] = []
        self._hours = dict.fromkeys(self.units, 0.0)
        self._cleaning_cost = {unit: 105 * rng.randint(10, 150) for unit in self.units}
        self._reagents = [self._raw(f"reagent{n + 1}", rng.uniform(5, 60)) for n in range(1 + families // 4)]
        high_volume = min(rng.randint(1, 2), max(1, families // 3))
        for number in range(families):
            self._add_family(f"F{number + 1}", number < high_volume)

    def value(self, name: str) -> float:
        product = self.products[name]
        return product.purchase.price if product.purchase else product.stock_value or 0.0

    def _raw(self, name: str, price: float) -> str:
        lead = self._rng.randint(1, min(9, self._periods // 4))
        self.products[name] = Product(name, purchase=Purchase(round(price, 2), lead_periods=lead))
        return name

    def _add_family(self, name: str, high_volume: bool) -> None:
        rng = self._rng
        family = Family(name, high_volume, rng.uniform(8, 14) if high_volume else math.exp(rng.uniform(-1, 1.1)))
        self.families.append(family)
        depth = rng.randint(1, 2) if high_volume else rng.randint(2, min(7, self._periods // 6))
        traits = [] if high_volume else [trait for trait in _TRAITS if rng.random() < 0.22]
        size = rng.randint(100, 200) if high_volume else rng.randint(15, 120)
        source = self._raw(f"{name}-raw", rng.uniform(400, 1500) if high_volume else 10 ** rng.uniform(0.8, 3.6))
        linked = rng.randrange(depth) if "zero wait" in traits else None
        for stage in range(depth):
            source = self._add_stage(family, f"{name}-{stage + 1}", source, size, stage == depth - 1, stage == linked)
            family.chain.append(source)
        family.sales[source] = family.pace * size
        for trait in traits:
            self._add_trait(family, trait, size)

    def _add_trait(self, family: Family, trait: str, size: int) -> None:
        rng, name = self._rng, family.name
        stage = rng.randrange(len(family.chain) - 1)
        intermediate, following = family.chain[stage : stage + 2]
        if trait == "sold intermediate":
            family.sales[intermediate] = family.pace * size * rng.uniform(0.1, 0.4)
        elif trait == "branch":
            branch = self._add_stage(family, f"{name}-grade", intermediate, size, final=True)
            family.sales[branch] = family.pace * size * rng.uniform(0.2, 0.6)
        elif trait == "stock item":
            family.stock_items.append(self._add_stage(family, f"{name}-reserve", intermediate, size, final=True))
        elif trait == "by-product":
            isomer = self._add_by_product(f"{name}-isomer", intermediate, 0.4, 0.3 * self.value(intermediate))
            self.sources[isomer] = self.sources[intermediate]
            side = self._add_stage(family, f"{name}-side", isomer, size, final=True)
            family.sales[side] = family.pace * size * rng.uniform(0.2, 0.45)
        elif trait == "recycle":
            liquor = self._add_by_product(f"{name}-liquor", following, 0.25, 0.0)
            flows = [Flow(liquor, size)], Flow(intermediate, round(0.6 * size))
            family.reworks.append(self._process(family, self._units(1, []), *flows, rng.randint(20, 48), 0.25))

    def _add_by_product(self, name: str, main: str, share: float, value: float) -> str:
        self.products[name] = Product(name, qc_time=PERIOD // 2, stock_value=round(value, 2))
        changed = {}
        for *_, last in self.sources[main]:
            changed[last.id] = replace(last, outputs=[*last.outputs, (name, round(share * last.outputs[0].quantity))])
        self.processes = [changed.get(process.id, process) for process in self.processes]
        self.sources[main][:] = [(*route[:-1], changed[route[-1].id]) for route in self.sources[main]]
        return name

    def _add_stage(self, family: Family, name: str, source: str, size: int, final: bool, linked: bool = False) -> str:
        rng = self._rng
        output = Flow(name, round(size * rng.uniform(0.8, 1.25)))
        inputs = [Flow(source, round(output.quantity * rng.uniform(0.85, 1.3)))]
        if rng.random() < 0.35:
            inputs.append(Flow(rng.choice(self._reagents), round(size * rng.uniform(0.3, 1))))
        batch_time = rng.randint(14, 28) if family.high_volume else rng.choice([24, 27, 34, 36, 42, 48, 60, 72, 84])
        routes = (self._handovers if linked else self._alternatives)(family, inputs, output, batch_time)
        self.sources[name] = routes
        value = round(min(self._unit_cost(route) for route in routes), 2)
        self.products[name] = Product(name, qc_time=PERIOD if final else PERIOD // 2, stock_value=value)
        return name

    def _alternatives(self, family: Family, inputs: list[Flow], output: Flow, batch_time: int) -> list[Route]:
        rng = self._rng
        count = rng.randint(3, 4) if family.high_volume else rng.choice([1, 1, 1, 2])
        routes: list[Route] = []
        taken: list[str] = []
        for _ in range(count):
            units = self._units(1 if family.high_volume else rng.choice([1, 1, 1, 1, 2]), taken)
            taken += units
            scale = rng.choice([1, 1, 1.5]) if routes else 1
            made, *used = (replace(flow, quantity=scale * flow.quantity) for flow in (output, *inputs))
            routes.append((self._process(family, units, used, made, round(batch_time * scale**0.5), 1 / count),))
        return routes

    def _handovers(self, family: Family, inputs: list[Flow], output: Flow, batch_time: int) -> list[Route]:
        """One or two makers of a zero-wait product and one or two users. Any maker can pair with any user."""
        link = Flow(f"{output.product}-wet", output.quantity)
        self.products[link.product] = Product(link.product, zero_wait=True)
        first = self._units(self._rng.randint(1, 2), [])
        second = self._units(self._rng.randint(1, 2), first)
        makers = [self._process(family, [unit], inputs, link, batch_time, 1 / len(first)) for unit in first]
        users = [self._process(family, [unit], [link], output, batch_time, 1 / len(second)) for unit in second]
        return [(maker, user) for maker in makers for user in users]

    def _units(self, count: int, taken: list[str]) -> list[str]:
        """Units other than those taken. Lightly loaded ones are likelier, so large plants keep their proportions."""
        free = [unit for unit in self.units if unit not in taken]
        return sorted(self._rng.sample(free, min(len(free), count + 2)), key=self._hours.__getitem__)[:count]

    def _unit_cost(self, route: Route) -> float:
        materials = sum(self.value(flow.product) * flow.quantity for flow in route[0].inputs)
        work = sum(process.batch_cost + process.batch_penalty for process in route)
        return (materials + work) / route[-1].outputs[0].quantity

    def _process(
        self, family: Family, units: list[str], inputs: list[Flow], output: Flow, batch_time: int, share: float
    ) -> Process:
        """A new process, which is expected to run `share` of the batches at the family's pace."""
        rng = self._rng
        siblings = sum(process.outputs[0].product == output.product for process in self.processes)
        setup_time = rng.choice([24, 48, 72, 96])
        process = Process(
            f"{output.product}.{siblings + 1}",
            units=units,
            setup_time=setup_time,
            batch_time=batch_time,
            cleaning_time=rng.choice([12, 48, 72, 96]),
            setup_cost=50 * setup_time,
            batch_cost=round(10 ** rng.uniform(2, 3.7)),
            cleaning_cost=sum(self._cleaning_cost[unit] for unit in units),
            setup_penalty=1500,
            batch_penalty=1,
            cleaning_penalty=750,
            min_batches=rng.randint(3, 8) if family.high_volume else rng.randint(1, 3),
            max_batches=rng.choice([100, 200]) if family.high_volume else rng.choice([20, 25, 35, 50]),
            inputs=inputs,
            outputs=[output],
        )
        for unit in units:
            self._hours[unit] += share * (family.pace * batch_time + 15)
        self.processes.append(process)
        return process
