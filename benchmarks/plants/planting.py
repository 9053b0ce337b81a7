"""Schedules a few lots on a random plant, then derives demand and supply that this schedule meets."""

import math
from collections import defaultdict
from collections.abc import Sequence

from benchmarks.plants.random_recipes import Chain, RandomPlant, Row


class Planting:
    """`instance` and `plan` are in the file format. The plan is feasible, and seldom good.

    Up to `further_lots` are made beside one of the last product. Their deadlines are the times at which they are ready,
    times one of the `stretches`.
    """

    def __init__(
        self, plant: RandomPlant, further_lots: int = 3, stretches: Sequence[float] = (1, 1.5, 2, 2, 3)
    ) -> None:
        self.plant, self.rng = plant, plant.rng
        self._spare = {name: row.get("initial_stock", 0) for name, row in plant.products.items()}
        self._ready: dict[str, float] = defaultdict(int)
        self._free_at: dict[str, float] = defaultdict(int)
        self._campaigns: list[Row] = []
        self._raw_needs: list[tuple[str, float, float]] = []
        wanted = [plant.main_products[-1], *self.rng.choices(plant.main_products, k=self.rng.randint(1, further_lots))]
        sizes = [(name, plant.amount(3, 12)) for name in wanted]
        lots = [(name, quantity, self._reserve(name, quantity)) for name, quantity in sizes]

        stretch = self.rng.choice(stretches)
        span = stretch * max([12, *self._free_at.values(), *self._ready.values()])
        self._length = max(2, plant.time(span / 14, span / 6))
        self._periods = math.ceil(span / self._length) + self.rng.randint(0, 2)
        for name, quantity, ready in lots:
            self._sell(plant.products[name], quantity, math.ceil(stretch * ready / self._length))
        for product in plant.products.values():
            if not product.get("zero_wait"):
                self._adjust(product)
                self._add_safety_stock(product)
        orders = [order for product in plant.products.values() if "purchase" in product for order in self._buy(product)]

        self.plan = {"campaigns": self._campaigns, "orders": orders}
        self.instance = {
            "horizon": {
                "periods": self._periods,
                "period_length": self._length,
                "periods_per_year": self.rng.choice([12, 52]),
                "safety_stock_check_every": self.rng.choice([0, 1, 2, 3]),
            },
            "interest_rate": self.rng.choice([0, 0.1, 0.1, 0.5]),
            "units": [{"id": unit} for unit in plant.units],
            "shutdowns": plant.shutdowns,
            "products": list(plant.products.values()),
            "processes": plant.processes,
        }

    def _reserve(self, name: str, quantity: float) -> float:
        """Set a quantity aside, making it if need be, and return a time by which it is there."""
        while self._spare[name] < quantity and name in self.plant.sources:
            self._run(self.rng.choice(self.plant.sources[name]), name, quantity - self._spare[name])
        self.plant.products[name]["initial_stock"] += max(0, quantity - self._spare[name])
        self._spare[name] = max(0, self._spare[name] - quantity)
        return self._ready[name]

    def _run(self, chain: Chain, name: str, lacking: float) -> None:
        products = self.plant.products
        size = sum(flow["quantity"] for flow in chain.flows("outputs") if flow["product"] == name)
        batches = max(math.ceil(lacking / size), *(process["min_batches"] for process, _ in chain.stages))
        batches = min(batches, *(process["max_batches"] or batches for process, _ in chain.stages))
        first: float = 0
        bought = []
        for flow in chain.flows("inputs"):
            if "purchase" in products[flow["product"]]:
                bought.append(flow)
            elif not products[flow["product"]].get("zero_wait"):
                first = max(first, self._reserve(flow["product"], batches * flow["quantity"]))
        while (delay := max(self._delay(process, lag, first, batches) for process, lag in chain.stages)) > 1e-9:
            first += delay
        self._raw_needs += [(flow["product"], batches * flow["quantity"], first) for flow in bought]
        for process, lag in chain.stages:
            start, end = _span(process, lag, first, batches)
            self._campaigns.append({"process": process["id"], "start": start, "batches": batches})
            for holder in [process["id"], *process["units"]]:
                self._free_at[holder] = end
            for flow in process["outputs"]:
                made = flow["product"]
                self._spare[made] += batches * flow["quantity"]
                release = end - process["cleaning_time"] + products[made].get("qc_time", 0)
                self._ready[made] = max(self._ready[made], release)

    def _delay(self, process: Row, lag: int, first: float, batches: int) -> float:
        start, end = _span(process, lag, first, batches)
        waits = [self._free_at[holder] for holder in [process["id"], *process["units"]]]
        for shutdown in self.plant.shutdowns:
            applies = not shutdown["units"] or set(shutdown["units"]) & set(process["units"])
            if applies and shutdown["start"] < end - 1e-9:
                waits.append(shutdown["end"])
        return max(waits) - start

    def _sell(self, product: Row, quantity: float, period: int) -> None:
        plant, period = self.plant, min(max(1, period), self._periods)
        if plant.chance(0.1):
            product["adjustments"].append({"time": period * self._length, "quantity": -quantity})
            return
        if "backlog" not in product and plant.chance(0.5):
            prices = {"cost": plant.maybe(0.7, plant.amount(1, 6)), "penalty": plant.maybe(0.7, plant.amount(1, 30))}
            product["backlog"] = {"max_periods": self.rng.randint(1, 3), **prices}
        is_used = any(flow["product"] == product["id"] for process in plant.processes for flow in process["inputs"])
        if "backlog" in product and not is_used:
            period = max(1, period - self.rng.randint(0, product["backlog"]["max_periods"]))
        parts = self.rng.choice([1, 1, 2, 4])
        for due in [period, *(self.rng.randint(period, self._periods + 3) for _ in range(parts - 1))]:
            product["demand"].append({"period": due, "quantity": quantity / parts})

    def _adjust(self, product: Row) -> None:
        plant, end = self.plant, self._periods * self._length
        for _ in range(self.rng.choice([0, 0, 0, 1, 2])):
            on_period_end = self.rng.randint(0, self._periods + 1) * self._length
            time, quantity = self.rng.choice([on_period_end, plant.time(0, end)]), plant.amount(1, 5)
            if plant.chance(0.4):
                product["initial_stock"] += quantity
                quantity = -quantity
            product["adjustments"].append({"time": time, "quantity": quantity})

    def _add_safety_stock(self, product: Row) -> None:
        plant = self.plant
        if plant.chance(0.6):
            return
        shares: Sequence[float] = self.rng.choice([(1,), (0.5, 1), (0.25, 0.6, 1)])
        cost, penalty = plant.maybe(0.7, plant.amount(1, 4)), plant.maybe(0.8, plant.amount(1, 12))
        periods = sorted(self.rng.sample(range(1, self._periods + 2), self.rng.randint(0, 2)))
        others = [name for name in plant.main_products if name != product["id"] and plant.chance(0.4)]
        product["safety_stock"] = {
            "levels": [{"period": period, "quantity": plant.amount(0, 8)} for period in periods],
            "cover_periods": self.rng.randint(0 if periods and not others else 1, 3),
            "covers": [{"product": name, "factor": self.rng.choice([0.5, 1, 1.5])} for name in others],
            "tiers": [{"up_to": s, "cost": cost / n, "penalty": penalty / n} for n, s in enumerate(shares, 1)],
        }

    def _buy(self, product: Row) -> list[Row]:
        plant, terms = self.plant, product["purchase"]
        ordered: dict[int, float] = defaultdict(int)
        needs = [(size, int(time / self._length)) for name, size, time in self._raw_needs if name == product["id"]]
        if plant.chance(0.25):
            size, period = plant.amount(1, 6), self.rng.randint(1, self._periods)
            product["demand"].append({"period": period, "quantity": size})
            needs.append((size, period))
        for size, period in needs:
            if period > terms["lead_periods"] and plant.chance(0.85):
                ordered[period] += size
            elif period >= 1 and plant.chance(0.6):
                terms["fixed_deliveries"].append({"period": period, "quantity": size})
            else:
                product["initial_stock"] += size
        if plant.chance(0.2):
            terms["fixed_deliveries"].append({"period": self._periods + self.rng.randint(0, 1), "quantity": 3})
        sizes = {period: max(size, terms["min_quantity"]) for period, size in sorted(ordered.items())}
        if plant.chance(0.5):
            terms["max_quantity"] = max(4, terms["min_quantity"], *sizes.values()) * self.rng.choice([1, 1.5])
        return [{"product": product["id"], "period": period, "quantity": size} for period, size in sizes.items()]


def _span(process: Row, lag: int, first: float, batches: int) -> tuple[float, float]:
    begins = first + lag * process["batch_time"]
    return begins - process["setup_time"], begins + batches * process["batch_time"] + process["cleaning_time"]
