"""Compiles an instance once for a series of calls."""

import threading
from collections.abc import Iterable

from apiplan._model import Instance, Plan
from apiplan._model.faults import check_type
from apiplan._plant.plant import Plant
from apiplan._plant.recipes import missing_recipes

_recent = threading.local()


def plant_of(instance: Instance) -> Plant:
    """The compiled form of an instance. Each thread keeps its last one, since plans come in series."""
    check_type(instance, Instance)
    plant: Plant | None = getattr(_recent, "plant", None)
    if plant is None or plant.instance is not instance:
        plant = _recent.plant = Plant(instance)
    return plant


def plant_holding(instance: Instance, plans: Iterable[Plan]) -> Plant:
    """The same, with a recipe for each zero-wait chain in these plans."""
    plant, campaigns = plant_of(instance), [plan.campaigns for plan in plans]
    is_lacking = missing_recipes(plant.tables, plant.patterns, plant.recipe_list, campaigns)
    return Plant(instance, plans=campaigns) if is_lacking else plant
