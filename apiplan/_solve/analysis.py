"""The public functions that analyse an instance without planning it."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from apiplan._model import InputError, Instance, manufacturing_costs
from apiplan._model.inspection import Inspection
from apiplan._plant.cache import plant_of
from apiplan._plant.plant import Plant
from apiplan._solve.log import log
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.inspection.loads import find_loads
from apiplan._solve.milp.inspection.shortfalls import ShortfallSearch
from apiplan._solve.milp.inspection.virtual_units import virtual_units
from apiplan._solve.milp.rules import PROOFS, unmodelled_rules
from apiplan._solve.milp.solver import Solver
from apiplan._solve.options import Options


def lower_bound(instance: Instance, *, time_limit: float | None = None, cancel: threading.Event | None = None) -> float:
    """A cost that no feasible plan is below. It is `math.inf` where it is proven that no plan is feasible.

    Args:
        time_limit: Seconds, 60 by default. The bound rises with time, and is valid however early it is stopped.
        cancel: Set this event, from anywhere, to get the best bound so far. Ctrl-C does the same.
    """
    stopped = _stopping_rule(time_limit, cancel)
    plant = _known_plant(instance)
    bounds: list[float] = []

    def report(bound: float) -> None:
        bounds.append(bound)
        log.info("better_bound", lower_bound=bound)

    try:
        with Solver(stopped) as solver:
            find_bound(plant, solver, report=report)
            solver.warn_of_failure("the bound may be weak")
    except KeyboardInterrupt:
        if not bounds:
            raise
    return bounds[-1]


def inspect(
    instance: Instance, *, time_limit: float | None = None, cancel: threading.Event | None = None
) -> Inspection:
    """Find an instance's bottlenecks and manufacturing costs, and look for proof that its demand cannot be met.

    Args:
        time_limit: Seconds, 60 by default. The result's `unfinished` names what there was no time for.
        cancel: Set this event, from anywhere, to get what is known so far. Ctrl-C does the same.
    """
    stopped = _stopping_rule(time_limit, cancel)
    plant = _known_plant(instance)
    size = {name: len(getattr(instance, name)) for name in ("units", "products", "processes")}
    result = Inspection(
        size=size | {"periods": instance.horizon.periods},
        virtual_units=(),
        loads=(),
        manufacturing_costs={},
        shortfalls=(),
        unfinished=("virtual_units", "loads", "manufacturing_costs", "shortfalls"),
    )

    def without(field: str, finished: bool) -> tuple[str, ...]:
        return tuple(name for name in result.unfinished if name != field or not finished)

    with suppress(KeyboardInterrupt), Solver(stopped) as solver:
        with suppress(InputError):  # the recipes are too tangled, which given stock values make up for elsewhere
            costs = manufacturing_costs(instance)
            result = replace(result, manufacturing_costs=costs, unfinished=without("manufacturing_costs", True))
        search = ShortfallSearch(plant, solver)
        result = replace(result, shortfalls=search.run(), unfinished=without("shortfalls", search.finished))
        loads = find_loads(plant, solver)
        result = replace(result, loads=loads.units, pool_loads=loads.pools, resource_loads=loads.resources)
        result = replace(result, unfinished=without("loads", loads.finished))
        units = virtual_units(instance, solver)
        result = replace(result, virtual_units=units or (), unfinished=without("virtual_units", units is not None))
        solver.warn_of_failure("the inspection may be incomplete")
    return result


def _known_plant(instance: Instance) -> Plant:
    plant = plant_of(instance)
    if rules := unmodelled_rules(plant, PROOFS):
        raise InputError(f"nothing can be proven about an instance with {rules}")
    return plant


def _stopping_rule(time_limit: float | None, cancel: threading.Event | None) -> Callable[[], bool]:
    deadline = time.monotonic() + Options.checked(time_limit, threads=1, cancel=cancel).time_limit
    return lambda: time.monotonic() >= deadline or (cancel is not None and cancel.is_set())
