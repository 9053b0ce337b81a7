"""Chooses the parts of a plan to reheat or to replace."""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apiplan._plant.plant import Plant
from apiplan._solve.annealing.genes import Genes
from apiplan._solve.annealing.outlook import Outlook

#: The fewest and most lots in a short time.
STRETCH = (10, 45)
#: Of families with more lots than this, a stretch of time is taken.
LARGEST_FAMILY = 90
#: Where changes have a price, this share of the parts lies around a lot that has changed.
ASTRAY = 0.8


class Shape(Enum):
    FAMILY = auto()
    #: Two families that share a unit.
    PAIR = auto()
    #: One family, for any time between two of its lots.
    SPAN = auto()
    #: A short time, for the families on one unit.
    STRETCH = auto()
    #: A short time, for the families on all units that one family uses.
    WINDOW = auto()
    #: All families, from some time on.
    TAIL = auto()


class Part(NamedTuple):
    products: list[int]
    #: By recipe: whether it makes one of the products.
    recipes: NDArray[np.bool_]
    begin: float = -math.inf
    end: float = math.inf


class Parts:
    def __init__(self, plant: Plant, outlook: Outlook, random: np.random.Generator) -> None:
        self._outlook, self._random = outlook, random
        self._unit_of = np.array([recipe.pattern.uses[0].unit for recipe in plant.recipe_list])

    def choose(self, genes: Genes, shape: Shape) -> Part:
        random, families = self._random, self._outlook.family_of[genes["recipe"]]
        if len(genes) == 0 or random.random() < 0.02:  # a family may have no lot yet
            return self._part(random.integers(len(self._outlook.families), size=1))
        seed = self._seed(genes)
        if shape is Shape.TAIL:
            return self._part(np.arange(len(self._outlook.families)), genes["anchor"][seed])
        chosen = families[self._companions(self._unit_of[genes["recipe"]], families, seed, shape)]
        inside = np.isin(families, chosen)
        if shape is Shape.SPAN:
            return self._part(chosen, *self._span(genes["anchor"][inside]))
        size = int(random.integers(*STRETCH)) if shape in (Shape.STRETCH, Shape.WINDOW) else LARGEST_FAMILY
        if inside.sum() <= size:
            return self._part(chosen)
        start = genes["start"][seed]
        distance = np.abs(genes["start"] - start)
        reach = np.sort(distance[inside])[size]
        return self._part(families[inside & (distance <= reach)], start - reach, start + reach)

    def family_of_one(self, products: list[int]) -> Part:
        """The family of one of these products or, if none of them is made, any family."""
        families = self._outlook.families
        found = [index for index, family in enumerate(families) if not set(family).isdisjoint(products)]
        return self._part(self._random.choice(found or len(families), size=1))

    def _seed(self, genes: Genes) -> int:
        homes, random = self._outlook.homes, self._random
        if homes and homes.prices.any() and random.random() < ASTRAY and len(astray := homes.astray(genes)):
            return int(random.choice(astray))
        return int(random.integers(len(genes)))

    def _companions(
        self, units: NDArray[np.int64], families: NDArray[np.int64], seed: int, shape: Shape
    ) -> NDArray[np.intp]:
        """The lots whose families belong to the part."""
        if shape is Shape.WINDOW:
            return np.flatnonzero(np.isin(units, units[families == families[seed]]))
        neighbours = np.flatnonzero(units == units[seed])
        if shape is Shape.STRETCH:
            return neighbours
        return np.array([seed, self._random.choice(neighbours) if shape is Shape.PAIR else seed])

    def _span(self, times: NDArray[np.float64]) -> tuple[float, float]:
        """Half of all spans are open at one end, so that a graft has only one cut to mend."""
        first, second = self._random.choice(times, 2).tolist()
        if self._random.random() < 0.5:
            second = math.inf if self._random.random() < 0.5 else -math.inf
        return min(first, second), math.nextafter(max(first, second), math.inf)

    def _part(self, families: NDArray[np.int64], begin: float = -math.inf, end: float = math.inf) -> Part:
        distinct = np.unique(families)
        products = [product for family in distinct for product in self._outlook.families[family]]
        return Part(products, np.isin(self._outlook.family_of, distinct), begin, end)
