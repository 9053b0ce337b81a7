"""Six bounds on the time that campaigns hold each unit: the dissertation's section 6.4.3."""

import math
from contextlib import suppress
from typing import NamedTuple

from apiplan._model.inspection import UnitLoad
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.network import Family, Network
from apiplan._solve.milp.bound.windows import open_spans
from apiplan._solve.milp.inspection.loads_model import Volumes
from apiplan._solve.milp.program import StoppedError, total
from apiplan._solve.milp.solver import Solution, Solver, Status

_NODES = 500
_OPTIONS = {"mip_heuristic_run_feasibility_jump": False}  # on programs this small it takes longer than all the rest


class _Kind(NamedTuple):
    full_service: bool
    short_campaigns: bool
    most: bool


_KINDS = {
    "least": _Kind(False, False, False),
    "least_in_short_campaigns": _Kind(False, True, False),
    "full_service": _Kind(True, False, False),
    "full_service_in_short_campaigns": _Kind(True, True, False),
    "most": _Kind(True, False, True),
    "most_in_short_campaigns": _Kind(True, True, True),
}


def unit_loads(plant: Plant, solver: Solver) -> tuple[UnitLoad, ...]:
    """The bottleneck first. A unit is left out if a stop or the solver kept one of its loads from being found."""
    found: list[UnitLoad] = []
    with suppress(StoppedError):
        loads = _Loads(Network(plant, solver.stopped), solver)
        for unit in range(len(plant.instance.units)):
            if (load := loads.of_unit(unit)) is not None:
                found.append(load)
    return tuple(sorted(found, key=lambda load: -load.full_service / (load.available or math.ulp(1))))


class _Loads:
    """Families that exchange no material add their loads up, so each gets small programs of its own."""

    def __init__(self, network: Network, solver: Solver) -> None:
        self._network, self._solver = network, solver
        self._open = open_spans(network)
        self._families = network.families(ignored=lambda product: not network.makers[product])
        self._on_unit = [network.by_unit(family.processes) for family in self._families]
        self._leanest: dict[int, dict[int, int] | None] = {}

    def of_unit(self, unit: int) -> UnitLoad | None:
        loads: dict[str, float] = dict.fromkeys(_KINDS, 0.0)
        for family in [index for index, on_unit in enumerate(self._on_unit) if unit in on_unit]:
            for name, kind in _KINDS.items():
                loads[name] += self._load(family, self._on_unit[family][unit], kind)
                if not math.isfinite(loads[name]):
                    return None
        loads = {name: float(f"{load:.9g}") for name, load in loads.items()}  # without the solver's noise
        available = sum(end - start for start, end in self._open[unit])
        return UnitLoad(unit=self._network.plant.instance.units[unit].id, available=available, **loads)

    def _load(self, family: int, processes: list[int], kind: _Kind) -> float:
        """Where the solver does not finish, its bound, which errs on the safe side. Not finite where it has none."""
        volumes = Volumes(self._network, self._families[family], full_service=kind.full_service)
        if kind.most:
            if family not in self._leanest:
                self._leanest[family] = self._fewest_batches(self._families[family])
            if (leanest := self._leanest[family]) is None:
                return math.nan
            volumes.forbid_needless_production(leanest)
        load = total(volumes.time_held(process, short_campaigns=kind.short_campaigns) for process in processes)
        volumes.program.charge(-load if kind.most else load)
        solution = self._solve(volumes)
        value = solution.objective if solution.status is Status.OPTIMAL else solution.bound
        return abs(value)

    def _fewest_batches(self, family: Family) -> dict[int, int] | None:
        volumes = Volumes(self._network, family, full_service=True)
        volumes.program.charge(total(volumes.batches.values()))
        solution = self._solve(volumes)
        if solution.values is None:
            return None
        return {process: round(solution[batches]) for process, batches in volumes.batches.items()}

    def _solve(self, volumes: Volumes) -> Solution:
        self._network.check()
        return self._solver.solve(volumes.program, nodes=_NODES, options=_OPTIONS)
