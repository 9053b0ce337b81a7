from collections.abc import Iterable, Mapping, Sequence

from apiplan._model import Campaign, Instance
from apiplan._plant.patterns import Pattern
from apiplan._plant.recipes import Recipe
from apiplan._plant.sales import Sales
from apiplan._plant.tables import History, Tables

class Plant:
    instance: Instance
    tables: Tables
    patterns: list[Pattern]
    recipe_list: list[Recipe]
    sales: dict[int, Sales]
    sources: list[list[tuple[int, int]]]
    product_count: int
    process_count: int
    recipe_count: int
    unit_count: int
    fixed_cost: float
    has_changeovers: bool
    has_limits: bool
    def __init__(
        self,
        instance: Instance,
        histories: Mapping[str, History] | None = None,
        plans: Iterable[Sequence[Campaign]] = (),
    ) -> None: ...
    def cost_of_time(self, recipe: int, batches: int) -> float: ...
