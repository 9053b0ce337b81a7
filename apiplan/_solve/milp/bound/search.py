"""A lower bound on the cost of every feasible plan, which rises for as long as it is given time.

It extends the dissertation's section 6.4.4. docs/bounds.md says why it is valid.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from apiplan._plant.plant import Plant
from apiplan._solve.lagrangian import search as lagrangian
from apiplan._solve.milp.bound.model import Relaxation
from apiplan._solve.milp.bound.network import Family, Network
from apiplan._solve.milp.bound.proof import prove
from apiplan._solve.milp.bound.stages import stages
from apiplan._solve.milp.bound.windows import Windows
from apiplan._solve.milp.program import StoppedError
from apiplan._solve.milp.solver import Solver, Status

#: After this many crashes in a row, the solver is taken to be out of order.
_MOST_CRASHES = 3


def find_bound(
    plant: Plant, solver: Solver, *, nodes: int | None = None, report: Callable[[float], object] = bool
) -> float:
    """The best bound by the time that the solver is stopped or no stage is left. Infinite if no plan is feasible.

    `report` hears of each better bound, and of the first before the solver is used. With `nodes`, only small stages
    run, each for at most that many nodes, so the call ends by itself and repeats.
    """
    network = Network(plant, solver.stopped)
    families = network.families()
    tally = _Tally(plant.fixed_cost, [_without_solver(network, family) for family in families], report)
    with suppress(StoppedError):
        windows, crashes, is_pending = Windows(network), 0, lagrangian.suits(plant)
        for _, index, detail, most_nodes in stages(network, families, nodes, tally.gains):
            network.check()
            tally.gains[index] = 0.0
            family = network.whole() if index is None else families[index]
            program = Relaxation(network, windows, family, detail).program
            solution = prove(solver, program, most_nodes, partial(tally.raise_to, index))
            tally.raise_to(index, solution.bound)
            crashes = crashes + 1 if solution.status is Status.CRASHED else 0
            if is_pending and detail.sized and tally.best < math.inf:
                is_pending = False
                for bound in lagrangian.rising_bounds(plant, tally.best - plant.fixed_cost, solver.stopped, not nodes):
                    tally.raise_to(None, bound)
            if tally.best == math.inf or crashes == _MOST_CRASHES:
                break
    return tally.best


class _Tally:
    """The fixed cost plus the better of two bounds: that of the whole plant, and the sum of those of its families."""

    def __init__(self, fixed_cost: float, families: list[float], report: Callable[[float], object]) -> None:
        self._fixed_cost, self._families, self._report = fixed_cost, families, report
        self.best = -math.inf
        #: By family, and under None for the whole plant: by how much its bound has risen since this was reset.
        self.gains: dict[int | None, float] = defaultdict(float)
        self.raise_to(None, math.fsum(families))

    def raise_to(self, family: int | None, bound: float) -> None:
        before = self.best - self._fixed_cost if family is None else self._families[family]
        self.gains[family] += max(0.0, bound - before)
        if family is not None:
            self._families[family] = max(self._families[family], bound)
            bound = math.fsum(self._families)
        if self._fixed_cost + bound > self.best:
            self.best = self._fixed_cost + bound
            self._report(self.best)


def _without_solver(network: Network, family: Family) -> float:
    """No stock is held, and only the processes run that add more value than they cost: those all the time.

    Whatever is cheaper to lose than its stock is worth is given up.
    """
    bound, tables = 0.0, network.tables
    for product in family.products:
        stock = network.given_stock(product) + network.slack[product] * tables.end / tables.length
        value = tables.value[product]
        if (price := network.lost_cost(product)) is not None:
            bound += min(0.0, price - value) * float(tables.due[product, -1])
        for order in network.orders[product]:
            stock -= order.quantity * (tables.end - order.due) / tables.length
            bound += 0.0 if order.lost_cost is None else min(0.0, order.lost_cost - value * order.quantity)
        bound -= network.products[product].holding_cost * stock
    for process in family.processes:
        pattern = network.patterns[process]
        taken, given = (
            sum(quantity * network.values[product] for product, _, quantity in flows)
            for flows in (pattern.inputs, pattern.outputs)
        )
        bound += min(0.0, network.rates[process]["per_batch"] + taken - given) * network.most_batches(process)
    return bound
