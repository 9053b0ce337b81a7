"""Six bounds on the time that campaigns hold each unit, pool and resource: the dissertation's section 6.4.3."""

import math
from contextlib import suppress
from typing import NamedTuple

from apiplan._model.inspection import UnitLoad
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.capacities import Capacities, Capacity, Share
from apiplan._solve.milp.bound.network import Family, Network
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


class Loads(NamedTuple):
    """Each has its bottleneck first. One is left out if a stop or the solver kept a figure from being found."""

    units: tuple[UnitLoad, ...]
    pools: tuple[UnitLoad, ...]
    resources: tuple[UnitLoad, ...]
    finished: bool


def find_loads(plant: Plant, solver: Solver) -> Loads:
    """What most processes need is measured first, so that a stop leaves the likeliest bottlenecks."""
    named: list[Capacity] = []
    found: dict[int, UnitLoad] = {}
    finished = False
    with suppress(StoppedError):
        network = Network(plant, solver.stopped)
        loads, named = _Loads(network, solver), [capacity for capacity in Capacities(network).all if capacity.name]
        for index, capacity in sorted(enumerate(named), key=lambda item: -len(item[1].shares)):
            if (load := loads.of(capacity)) is not None:
                found[index] = load
        finished = len(found) == len(named)
    units, pools, resources = (
        tuple(sorted((found[index] for index in sorted(found) if named[index].kind == kind), key=_rank))
        for kind in ("unit", "pool", "resource")
    )
    return Loads(units, pools, resources, finished)


def _rank(load: UnitLoad) -> float:
    return -load.full_service / (load.available or math.ulp(1))


class _Loads:
    """Families that exchange no material add their loads up, so each gets small programs of its own."""

    def __init__(self, network: Network, solver: Solver) -> None:
        self._network, self._solver = network, solver
        self._families = network.families(ignored=lambda product: not network.makers[product])
        self._family_of = {process: index for index, own in enumerate(self._families) for process in own.processes}
        #: Pools that overlap often get the same from a family.
        self._known: dict[object, float] = {}
        self._leanest: dict[int, dict[int, int] | None] = {}

    def of(self, capacity: Capacity) -> UnitLoad | None:
        loads: dict[str, float] = dict.fromkeys(_KINDS, 0.0)
        for name, kind in _KINDS.items():
            by_family: dict[int, dict[int, Share]] = {}
            for process, share in (capacity.largest_shares if kind.most else capacity.shares).items():
                by_family.setdefault(self._family_of[process], {})[process] = share
            for family, shares in by_family.items():
                if (key := (family, kind, tuple(shares.items()))) not in self._known:
                    self._known[key] = self._load(family, shares, kind)
                loads[name] += self._known[key]
                if not math.isfinite(loads[name]):
                    return None
        loads = {name: float(f"{load:.9g}") for name, load in loads.items()}  # without the solver's noise
        return UnitLoad(unit=capacity.name, available=capacity.total, **loads)

    def _load(self, family: int, shares: dict[int, Share], kind: _Kind) -> float:
        """Where the solver does not finish, its bound, which errs on the safe side. Not finite where it has none."""
        volumes = Volumes(self._network, self._families[family], full_service=kind.full_service)
        if kind.most:
            if family not in self._leanest:
                self._leanest[family] = self._fewest_batches(self._families[family])
            if (leanest := self._leanest[family]) is None:
                return math.nan
            volumes.forbid_needless_production(leanest)
        load = total(volumes.time_held(p, share, short_campaigns=kind.short_campaigns) for p, share in shares.items())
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
