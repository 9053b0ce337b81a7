"""Chooses the parts of a plan to reheat."""

import math
from typing import NamedTuple

import numpy as np

from apiplan._annealing.genes import Genes
from apiplan._annealing.outlook import Outlook
from apiplan._core.plant import Plant

#: The chances of one family, of two that share a unit, and of a stretch of time for all families on a unit.
KINDS = (0.35, 0.25, 0.4)
#: The fewest and most lots in a stretch of time. Families with more lots than the latter are reheated in stretches.
STRETCH = (10, 45)


class Part(NamedTuple):
    families: tuple[int, ...]
    products: list[int]
    begin: float = -math.inf
    end: float = math.inf

    @property
    def is_whole(self) -> bool:
        """Whether it holds its families from the first lot to the last."""
        return self.begin == -math.inf and self.end == math.inf


class Parts:
    def __init__(self, plant: Plant, outlook: Outlook, random: np.random.Generator) -> None:
        self._outlook, self._random = outlook, random
        self._unit_of = np.array([recipe.pattern.uses[0].unit for recipe in plant.recipe_list])

    def choose(self, genes: Genes) -> Part:
        random, families = self._random, self._outlook.family_of[genes["recipe"]]
        if len(genes) == 0 or random.random() < 0.02:  # a family may have no lot yet
            return self._part([int(random.integers(len(self._outlook.families)))])
        seed = int(random.integers(len(genes)))
        units, distance = self._unit_of[genes["recipe"]], np.abs(genes["start"] - genes["start"][seed])
        neighbours = np.flatnonzero(units == units[seed])
        kind = random.choice(len(KINDS), p=KINDS)
        chosen = families[[[seed], [seed, random.choice(neighbours)], neighbours][kind]]
        inside = np.isin(families, chosen)
        size = int(random.integers(*STRETCH)) if kind == 2 else 2 * STRETCH[1]
        if inside.sum() <= size:
            return self._part(chosen.tolist())
        reach = np.sort(distance[inside])[size]
        start = genes["start"][seed]
        return self._part(families[inside & (distance <= reach)].tolist(), start - reach, start + reach)

    def _part(self, families: list[int], begin: float = -math.inf, end: float = math.inf) -> Part:
        distinct = tuple(sorted(set(families)))
        products = [product for family in distinct for product in self._outlook.families[family]]
        return Part(distinct, products, begin, end)
