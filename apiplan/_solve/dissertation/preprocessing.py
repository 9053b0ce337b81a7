"""What the method works out for its heuristics (6.4): a plant with fewer units, and a bound on the cost."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from apiplan._model import Instance, Plan
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.inspection.virtual_units import virtual_units
from apiplan._solve.milp.solver import Solver

#: Where conflicts form more cliques than this, finding the fewest units could hold up the first plan.
MOST_CLIQUES = 200


class Preprocessing:
    """The first thread that asks for a result works it out, and the others wait for it."""

    def __init__(self, plant: Plant, given: Plan | None, stopped: Callable[[], bool]) -> None:
        self._real, self._given, self._stopped = plant, given, stopped
        self._lock = threading.Lock()
        self._plant: Plant | None = None
        self._bound: float | None = None

    def plant(self) -> Plant:
        with self._lock, Solver(self._stopped) as solver:
            if self._plant is None:
                self._plant = _shrunk(self._real, self._given, solver)
            return self._plant

    def bound(self) -> float:
        with self._lock:
            if self._bound is None:
                self._bound = _first_bound(self._real, self._stopped)
            return self._bound


def _shrunk(plant: Plant, given: Plan | None, solver: Solver) -> Plant:
    """The plant with virtual units, where they are fewer than its own. A job means the same in both."""
    instance = plant.instance
    if instance.changeovers or len(instance.units) < 2:  # a changeover belongs to its real unit
        return plant
    groups = virtual_units(instance, solver, MOST_CLIQUES)
    if not groups or len(groups) >= len(instance.units):
        return plant
    virtual = Plant(_on_units(instance, groups), plans=() if given is None else [given.campaigns])
    is_alike = [recipe.stages for recipe in virtual.recipe_list] == [recipe.stages for recipe in plant.recipe_list]
    return virtual if is_alike else plant


def _on_units(instance: Instance, groups: tuple[tuple[str, ...], ...]) -> Instance:
    """Each group of processes gets one unit, which stands still in the shutdowns that stop them all."""
    real = {process.id: set(process.units) for process in instance.processes}
    members = {str(number): set(group) for number, group in enumerate(groups)}
    processes = [
        replace(process, units=[unit for unit, group in members.items() if process.id in group])
        for process in instance.processes
    ]
    shutdowns = []
    for shutdown in instance.shutdowns:
        stopped = {process for process, units in real.items() if not units.isdisjoint(shutdown.units)}
        closed = [unit for unit, group in members.items() if group <= stopped]
        if closed or not shutdown.units:
            shutdowns.append(replace(shutdown, units=closed))
    return replace(instance, units=list(members), processes=processes, shutdowns=shutdowns)


def _first_bound(plant: Plant, stopped: Callable[[], bool]) -> float:
    """The first bound that is above the value of the demand. The best one takes longer than most searches."""
    bounds = [plant.tables.value_of_demand]

    def note(bound: float) -> None:
        if len(bounds) == 1 and bounds[0] < bound < math.inf:
            bounds.append(bound)

    with Solver(lambda: len(bounds) > 1 or stopped()) as solver:
        find_bound(plant, solver, nodes=1, report=note)
    return bounds[-1]
