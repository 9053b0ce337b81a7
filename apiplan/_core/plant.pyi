from apiplan._core.patterns import Pattern
from apiplan._core.recipes import Recipe
from apiplan._core.tables import Tables
from apiplan._model import Instance

class Plant:
    instance: Instance
    tables: Tables
    patterns: list[Pattern]
    recipe_list: list[Recipe]
    product_count: int
    process_count: int
    recipe_count: int
    unit_count: int
    fixed_cost: float
    def __init__(self, instance: Instance) -> None: ...
    def cost_of_time(self, recipe: int, batches: int) -> float: ...
