"""Compiles an instance once for a series of calls."""

import threading

from apiplan._model import Instance
from apiplan._plant.plant import Plant

_recent = threading.local()


def plant_of(instance: Instance) -> Plant:
    """The compiled form of an instance. Each thread keeps its last one, since plans come in series."""
    if not isinstance(instance, Instance):
        raise TypeError(f"instance must be an Instance, not {type(instance).__name__}")
    plant: Plant | None = getattr(_recent, "plant", None)
    if plant is None or plant.instance is not instance:
        plant = _recent.plant = Plant(instance)
    return plant
