"""Draws the units, products and processes of a small plant, as rows of the file format."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

Row = dict[str, Any]


@dataclass
class Chain:
    """Processes that zero-wait products tie together. A stage's first batch lags by so many batch times."""

    stages: list[tuple[Row, int]]

    def flows(self, side: str) -> list[Row]:
        return [flow for process, _ in self.stages for flow in process[side]]


class RandomPlant:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        #: Times are multiples of this, so that events coincide. None: they are arbitrary.
        self.step = rng.choice([1, 1, 1, 0.5, 0.1, None])
        self.units = [f"U{number}" for number in range(rng.randint(1, 4))]
        self.products: dict[str, Row] = {}
        self.processes: list[Row] = []
        #: For a product, the chains that are run in order to get it.
        self.sources: dict[str, list[Chain]] = {}
        self.shutdowns = [self._shutdown() for _ in range(rng.choice([0, 0, 1, 2, 3]))]
        self._by_products = rng.random() < 0.5
        self._stored = [self._raw_material() for _ in range(rng.choice([0, 1, 1, 2]))]
        self.main_products: list[str] = []
        for _ in range(rng.randint(1, 4)):
            self._add_main_product()

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def time(self, low: float, high: float) -> float:
        value = self.rng.uniform(low, high)
        return value if self.step is None else round(value / self.step) * self.step

    def amount(self, low: int, high: int) -> float:
        return self.rng.randint(low, high) if self.step == 1 else round(self.rng.uniform(low, high), 3)

    def maybe(self, probability: float, value: float) -> float:
        return value if self.chance(probability) else 0

    def _shutdown(self) -> Row:
        start = self.time(0, 60)
        units = self.rng.sample(self.units, self.rng.randint(0, min(2, len(self.units))))
        return {"start": start, "end": start + self.time(1, 8), "units": units}

    def _product(self, prefix: str, **fields: Any) -> str:
        name = f"{prefix}{len(self.products)}"
        self.products[name] = {"id": name, **fields}
        return name

    def _stored_product(self, prefix: str, **fields: Any) -> str:
        stock, holding = self.maybe(0.4, self.amount(1, 8)), self.maybe(0.5, self.amount(1, 4) / 4)
        return self._product(prefix, initial_stock=stock, holding_cost=holding, demand=[], adjustments=[], **fields)

    def _raw_material(self) -> str:
        terms = {"price": self.amount(1, 9), "lead_periods": self.rng.randint(0, 3), "fixed_deliveries": []}
        return self._stored_product("R", purchase={**terms, "min_quantity": self.maybe(0.5, self.amount(2, 12))})

    def _made_product(self, prefix: str) -> str:
        value = {"stock_value": self.amount(0, 40)} if self._by_products or self.chance(0.6) else {}
        return self._stored_product(prefix, qc_time=self.maybe(0.4, self.time(1, 5)), **value)

    def _add_main_product(self) -> None:
        name = self._made_product("P")
        self.sources[name] = [chain for _ in range(self.rng.choice([1, 1, 2])) for chain in self._chains(name)]
        if self._by_products and self.chance(0.6):
            self._add_by_product(self.rng.choice(self.sources[name]))
        self._stored.append(name)
        self.main_products.append(name)

    def _add_by_product(self, chain: Chain) -> None:
        process = chain.stages[-1][0]
        taken = [flow for flow in chain.flows("inputs") if flow["product"] in self.sources]
        kind = self.rng.choice(["new", "solvent", "recycled" if taken else "new"])
        if kind == "recycled":
            flow = self.rng.choice(taken)
            name, quantity = flow["product"], flow["quantity"] / 2
        elif kind == "solvent":
            name, quantity = self._made_product("S"), self.amount(1, 2)
            process["inputs"].append({"product": name, "quantity": quantity + self.rng.randint(0, 1)})
        else:
            name, quantity = self._made_product("B"), self.amount(2, 4)
            self.sources[name] = [chain]
            self._stored.append(name)
        if all(flow["product"] != name for flow in process["outputs"]):
            process["outputs"].append({"product": name, "quantity": quantity})

    def _chains(self, name: str) -> list[Chain]:
        """The ways to get a product from one new process, or from a few that hand over without waiting."""
        batch_time = self.time(1, 3)
        output = {"product": name, "quantity": self.amount(3, 6)}
        shape = self.rng.choice(["single"] * 9 + ["pair", "line", "two makers", "two users", "join", "fork"])
        free = self.rng.sample(self.units, len(self.units))
        if shape == "single":
            return [Chain([(self._process(free[: self.rng.choice([0, 1, 1, 1, 1, 2, 3])], batch_time, [output]), 0)])]

        def stage(outputs: list[Row], *handed: Row) -> Row:
            return self._process([free.pop()] if free else [], batch_time, outputs, handed)

        def handover() -> Row:
            return {"product": self._product("Z", zero_wait=True), "quantity": self.amount(1, 4)}

        link = handover()
        if shape in ("line", "join", "fork"):
            other = handover()
            if shape == "line":
                return [Chain([(stage([link]), 0), (stage([other], link), 1), (stage([output], other), 2)])]
            if shape == "join":
                return [Chain([(stage([link]), 0), (stage([other]), 0), (stage([output], link, other), 1)])]
            self.products[other["product"]]["stock_value"] = 0
            side = {"product": self._made_product("B"), "quantity": self.amount(1, 3)}
            return [Chain([(stage([link, other]), 0), (stage([side], other), 1), (stage([output], link), 1)])]
        makers, users = [stage([link])], [stage([output], link)]
        if shape == "two makers":
            makers.append(stage([link]))
        if shape == "two users":
            users.append(stage([output], link))
        return [Chain([(maker, 0), (user, 1)]) for maker in makers for user in users]

    def _process(self, units: list[str], batch_time: float, outputs: list[Row], handed: Sequence[Row] = ()) -> Row:
        count = min(len(self._stored), self.rng.choice([0, 0, 1] if handed else [0, 1, 1, 1, 2]))
        inputs = [{"product": name, "quantity": self.amount(1, 3)} for name in self.rng.sample(self._stored, count)]
        process: Row = {
            "id": f"make{len(self.processes)}",
            "units": units,
            "setup_time": self.maybe(0.7, self.time(0, 3)),
            "batch_time": batch_time,
            "cleaning_time": self.maybe(0.6, self.time(0, 3)),
            "min_batches": self.rng.choice([0, 1, 1, 2, 3]),
            "max_batches": self.rng.choice([0, 0, 0, 3, 4, 6]),
            "inputs": [*map(dict, handed), *inputs],
            "outputs": [*map(dict, outputs)],
        }
        for step, most in [("setup", 80), ("batch", 12), ("cleaning", 30)]:
            process[f"{step}_cost"] = self.maybe(0.8, self.amount(1, most))
            process[f"{step}_penalty"] = self.maybe(0.25, self.amount(1, most))
        self.processes.append(process)
        return process
