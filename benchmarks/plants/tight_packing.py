"""Packs campaigns into working time so that the tight units have no idle hour."""

from collections import Counter
from random import Random

from apiplan._model.process import duration
from benchmarks.plants.ledger import Ledger
from benchmarks.plants.routes import Route, Run, runs, sizes
from benchmarks.plants.tight_recipes import TightRecipes


class Packing:
    """A schedule that grows from left to right. Each step leaves only gaps that campaigns can fill exactly."""

    def __init__(self, rng: Random, recipes: TightRecipes, longest: int) -> None:
        self._rng, self._recipes = rng, recipes
        self.ledger = Ledger(recipes.products)
        self.runs: list[Run] = []
        self._uses: Counter[str] = Counter()
        self._free_at: dict[str, float] = {}
        self._alone: dict[str, list[Route]] = {unit: [] for unit in recipes.units}
        self._joint: dict[str, list[Route]] = {unit: [] for unit in recipes.units}
        for route in recipes.routes:
            units = [unit for process in route for unit in process.units]
            for unit in units:
                (self._alone if len(units) == 1 else self._joint)[unit].append(route)
        self._fillable = {unit: self._fillable_lengths(unit, longest) for unit in recipes.units}

    def pack(self, start: int, end: int) -> bool:
        """Fill a stretch of working time. False if the campaign lengths of some unit cannot add up to it."""
        if any(end - start not in lengths for lengths in self._fillable.values()):
            return False
        self._free_at = dict.fromkeys(self._recipes.units, start)
        while self._free_at[unit := min(self._free_at, key=self._free_at.__getitem__)] < end:
            routes = self._joint[unit] + self._alone[unit]
            wanted = self._by_urgency(routes)[0] if routes else None
            if wanted not in self._joint[unit] or not self._add_joint(wanted, end):
                self._add_alone(unit, end)
        return True

    def _fillable_lengths(self, unit: str, longest: int) -> set[float]:
        if unit not in self._recipes.tight:
            return set(range(longest + 1))
        steps = {duration(route[0], batches) for route in self._alone[unit] for batches in sizes(route)}
        lengths = {0.0}
        for length in range(1, longest + 1):
            if any(length - step in lengths for step in steps):
                lengths.add(length)
        return lengths

    def _by_urgency(self, routes: list[Route]) -> list[Route]:
        """A random order that favours late stages, which keeps material moving, and routes that have seldom run."""

        def rank(route: Route) -> float:
            depth = self._recipes.depth[route[-1].outputs[0].product]
            return self._rng.expovariate(1) * (1 + self._uses[route[-1].id]) ** 2 / (1 + 5 * depth)

        return sorted(routes, key=rank)

    def _sizes(self, route: Route) -> list[int]:
        return self._rng.sample(sizes(route), len(sizes(route)))

    def _add_joint(self, route: Route, end: float) -> bool:
        """Place a route that needs several units at the first time that suits them all, and fill up before it."""
        earliest = max(self._free_at[unit] - run.start for run in runs(route, 0, 1) for unit in run.process.units)
        for batches in self._sizes(route):
            for delay in range(round(2 * duration(route[0], batches))):
                placed = runs(route, earliest + delay, batches)
                held = [(unit, run) for run in placed for unit in run.process.units]
                if any({r.start - self._free_at[unit], end - r.end} - self._fillable[unit] for unit, r in held):
                    continue
                if any(self.ledger.lack(run) for run in placed):
                    break
                for run in placed:
                    self._book(run)
                for unit, run in held:
                    while self._free_at[unit] < run.start:
                        self._add_alone(unit, run.start)
                    self._free_at[unit] = run.end
                return True
        return False

    def _add_alone(self, unit: str, end: float) -> None:
        """Add the unit's next campaign. Only a tight unit with no other choice draws on more initial stock."""
        start = self._free_at[unit]
        choices = [Run(route[0], start, n) for route in self._by_urgency(self._alone[unit]) for n in self._sizes(route)]
        choices = [run for run in choices if end - run.end in self._fillable[unit]]
        run = next((run for run in choices if not self.ledger.lack(run)), None)
        if unit in self._recipes.tight:
            run = run or min(choices, key=self.ledger.lack)
        elif run is None or self._rng.random() < 0.45:
            self._free_at[unit] = min(end, start + self._rng.randint(20, 90))
            return
        self._book(run)
        self._free_at[unit] = run.end

    def _book(self, run: Run) -> None:
        self.runs.append(run)
        self.ledger.book(run)
        self._uses[run.process.id] += 1
