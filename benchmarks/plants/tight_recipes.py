"""Draws the units, products and processes of a tight plant. Times and quantities are whole numbers."""

import math
from dataclasses import replace
from random import Random

from apiplan import Flow, Process, Product, Purchase
from benchmarks.plants.routes import Route


class TightRecipes:
    """Recipe chains for about `campaigns` campaigns. The `tight` units, one or all, are to be kept busy."""

    def __init__(self, rng: Random, campaigns: int, one_bottleneck: bool) -> None:
        self._rng = rng
        count = round(rng.randint(3, 5) * math.sqrt(max(1, campaigns / 50)))
        self.units = [f"U{number + 1}" for number in range(count)]
        self.tight = self.units[:1] if one_bottleneck else self.units
        self.products: dict[str, Product] = {}
        self.processes: list[Process] = []
        self.routes: list[Route] = []
        #: For a made product, the number of stages before it.
        self.depth: dict[str, int] = {}
        self._raws = [self._raw(f"R{number + 1}") for number in range(rng.randint(2, 3) + campaigns // 50)]
        self._turns: list[str] = []
        self._add_chains(max(4, round(campaigns / rng.uniform(3, 6))), deepest=rng.randint(2, 5))
        self._add_first_stages()

    def _raw(self, name: str) -> str:
        terms = Purchase(self._rng.randint(5, 80), lead_periods=self._rng.randint(1, 3))
        self.products[name] = Product(name, purchase=terms)
        return name

    def _add_chains(self, stages: int, deepest: int) -> None:
        rng = self._rng
        shapes = ["zero wait", "two units", "alternatives"]
        shapes += rng.choices([*shapes, "plain"], [0.5, 1, 3, 7], k=stages - len(shapes))
        rng.shuffle(shapes)
        intermediates: list[str] = []
        while shapes:
            length = min(len(shapes), rng.randint(2, deepest))
            source = rng.choice(intermediates if intermediates and rng.random() < 0.25 else self._raws)
            for stage in range(length):
                source = self._add_stage(source, shapes.pop())
                if stage < length - 1:
                    intermediates.append(source)

    def _add_stage(self, source: str, shape: str) -> str:
        rng, name = self._rng, f"P{len(self.depth) + 1}"
        self.depth[name] = self.depth.get(source, -1) + 1
        qc_time = rng.choice([0, rng.randint(4, 40)])
        self.products[name] = Product(name, qc_time=qc_time, holding_cost=rng.randint(1, 9) / 10)
        inputs, output = [Flow(source, 2 * rng.randint(10, 25))], Flow(name, 2 * rng.randint(10, 22))
        if source in self.depth and rng.random() < 0.3:
            inputs.append(Flow(rng.choice(self._raws), 2 * rng.randint(2, 10)))
        unit = self._next_unit()
        other = rng.choice([candidate for candidate in self.units if candidate != unit])
        if shape == "zero wait":
            link, batch_time = Flow(f"{name}z", output.quantity), rng.randint(4, 14)
            self.products[link.product] = Product(link.product, zero_wait=True)
            maker = self._process([other], inputs, link, batch_time)
            self.routes.append((maker, self._process([unit], [link], output, batch_time)))
            return name
        units = [unit, other] if shape == "two units" else [unit]
        self.routes.append((self._process(units, inputs, output, rng.randint(4, 14)),))
        if shape == "alternatives":
            self._add_alternative(self.processes[-1], other)
        return name

    def _add_first_stages(self) -> None:
        """Give each tight unit work that waits for no other unit, so that it can start at once."""
        first = [process for process in self.processes if process.inputs[0].product in self._raws]
        stored = [process for process in first if process.outputs[0].product in self.depth]
        for unit in self.tight:
            if stored and not any(tuple(process.units) == (unit,) for process in stored):
                self._add_alternative(self._rng.choice(stored), unit)

    def _add_alternative(self, process: Process, unit: str) -> None:
        size = self._rng.choice([0.5, 1, 1, 1.5])
        output, *inputs = (replace(f, quantity=size * f.quantity) for f in (*process.outputs, *process.inputs))
        batch_time = max(2, round(process.batch_time * size * self._rng.uniform(0.8, 1.3)))
        self.routes.append((self._process([unit], inputs, output, batch_time),))

    def _next_unit(self) -> str:
        if not self._turns:
            self._turns = self.units + self.tight * (len(self.units) - len(self.tight))
            self._rng.shuffle(self._turns)
        return self._turns.pop()

    def _process(self, units: list[str], inputs: list[Flow], output: Flow, batch_time: int) -> Process:
        rng = self._rng
        siblings = sum(process.outputs[0].product == output.product for process in self.processes)
        process = Process(
            f"{output.product}.{siblings + 1}",
            units=tuple(units),
            setup_time=rng.randint(3, 16),
            batch_time=batch_time,
            cleaning_time=rng.randint(0, 12),
            setup_cost=100 * rng.randint(5, 50),
            batch_cost=10 * rng.randint(5, 90),
            cleaning_cost=100 * rng.randint(0, 40),
            min_batches=rng.randint(1, 3),
            max_batches=rng.randint(5, 10),
            inputs=tuple(inputs),
            outputs=(output,),
        )
        self.processes.append(process)
        return process
