"""The problem in integers: times in ticks, quantities in thousandths. Products and units are known by position."""

from dataclasses import dataclass
from typing import NamedTuple

PARTS = 1000


class Flow(NamedTuple):
    """The first batch takes or releases `quantity` at `offset` after the campaign's start."""

    product: int
    quantity: int
    offset: int


class Occupation(NamedTuple):
    """A unit is held from `offset` after the campaign's start, for `overhead` plus the time of the batches."""

    unit: int
    offset: int
    overhead: int


class Hinge(NamedTuple):
    """Each part by which a stock falls short of `level` costs `price`."""

    level: int
    price: float


@dataclass(frozen=True, eq=False)
class Recipe:
    """A process, or a chain of processes that zero-wait products tie together."""

    #: The id of each process, for the plan file, and the offset of its start.
    stages: tuple[tuple[str, int], ...]
    occupations: tuple[Occupation, ...]
    inputs: tuple[Flow, ...]
    outputs: tuple[Flow, ...]
    batch_time: int
    min_batches: int
    max_batches: int
    #: The time from the start to the last cleaning or release, less the time of the batches.
    tail: int
    #: Costs of a campaign and of a batch at time 0, and what each saves for a tick of delay.
    fixed_cost: float
    fixed_saving: float
    batch_cost: float
    batch_saving: float
    #: The interest on a batch's raw materials for one tick.
    material_saving: float


@dataclass(frozen=True)
class Purchase:
    price: float
    min_quantity: int
    max_quantity: int
    #: By the end of each period, from 0: the fixed deliveries, and the most that can have arrived with orders.
    fixed: list[int]
    most: list[int]


@dataclass(frozen=True)
class Product:
    """Lists have one entry for each period end, from 0."""

    name: str
    initial: int
    #: Cumulative demand.
    due: list[int]
    #: The safety stock, which is 0 where it is not checked.
    target: list[int]
    #: The least net stock that the backlog rule allows.
    floor: list[int]
    #: The cost of backlog and of missing safety stock.
    hinges: list[list[Hinge]]
    #: What it costs to hold one part for one tick, interest included.
    carrying: float
    backlog_price: float
    purchase: Purchase | None


@dataclass(frozen=True, eq=False)
class Plant:
    ticks: int
    periods: int
    period_length: int
    #: Interest for one tick.
    rate: float
    products: list[Product]
    recipes: list[Recipe]
    #: For each unit, its shutdowns, sorted and disjoint.
    shutdowns: list[list[tuple[int, int]]]
    #: For each product, the recipes whose main product it is.
    makers: list[list[Recipe]]
    #: For each product, the price of a part below its floor. It steers the search to a feasible plan.
    breach_price: list[float]
    #: The cost that no plan changes.
    constant: float

    @property
    def horizon(self) -> int:
        return self.periods * self.period_length

    def upstream(self, product: int) -> list[int]:
        """The product and all that is made on the way to it."""
        found = [product]
        for known in found:
            taken = {flow.product for recipe in self.makers[known] for flow in recipe.inputs}
            found += sorted(p for p in taken if self.makers[p] and p not in found)
        return found


class Campaign(NamedTuple):
    recipe: Recipe
    start: int
    batches: int

    @property
    def run_time(self) -> int:
        return self.batches * self.recipe.batch_time

    @property
    def cost(self) -> float:
        """Without the interest on raw materials, which belongs to the orders."""
        recipe = self.recipe
        middle = self.start + (self.run_time - recipe.batch_time) / 2
        fixed = recipe.fixed_cost - recipe.fixed_saving * self.start
        return fixed + self.batches * (recipe.batch_cost - recipe.batch_saving * middle)

    def span(self, occupation: Occupation) -> tuple[int, int]:
        begin = self.start + occupation.offset
        return begin, begin + occupation.overhead + self.run_time

    def count_by(self, flow: Flow, time: int) -> int:
        """How many batches have taken or released the flow up to and at the time."""
        return max(0, min(self.batches, (time - self.start - flow.offset) // self.recipe.batch_time + 1))


#: The campaigns that make a product, or those that use it, each with the flow concerned.
Movements = tuple[tuple[Campaign, Flow], ...]
