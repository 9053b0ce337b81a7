"""Proves that demand cannot be met, and says what is lacking, by when and by how much."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._model.inspection import Shortfall
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.bound.proof import prove
from apiplan._solve.milp.inspection.shortfalls_model import Deadlines, Limit
from apiplan._solve.milp.program import Program, StoppedError
from apiplan._solve.milp.solver import Solver, Status

MOST_SHORTFALLS = 25
#: Products and processes, times the periods that are screened. The last period always is.
_SCREENED_CELLS = 40_000
_NODES = 200
#: In periods of a unit's time, or batches of a product. Less could be the solver's rounding.
_SMALLEST = 1e-5


def proven_shortfalls(plant: Plant, solver: Solver) -> tuple[Shortfall, ...]:
    """In order of time. Each unit or product is named once, for the period in which it seems to lack most."""
    return ShortfallSearch(plant, solver).run()


class ShortfallSearch:
    """A screening of many periods at once finds suspects. A program for each suspect then gives the proof."""

    def __init__(self, plant: Plant, solver: Solver) -> None:
        self._network, self._solver = Network(plant, solver.stopped), solver
        #: False once a stop or the solver has left a question open.
        self.finished = True

    def run(self) -> tuple[Shortfall, ...]:
        found: list[Shortfall] = []
        with suppress(StoppedError):
            deadlines = Deadlines(self._network)
            suspects = self._screen(deadlines, self._periods(), None)
            for shortfall in self._proofs(deadlines, suspects or self._screen(deadlines, self._periods()[-1:], _NODES)):
                found.append(shortfall)
                if len(found) == MOST_SHORTFALLS:
                    break
        self.finished &= not self._solver.stopped()
        return tuple(sorted(found, key=lambda shortfall: shortfall.time))

    def _periods(self) -> list[int]:
        """Those in which more falls due, thinned out evenly on a large instance, and the last."""
        network, tables = self._network, self._network.tables
        rises = (np.diff(tables.base + tables.late_limit, axis=1) < 0).any(axis=0)
        periods = sorted({1, *(np.flatnonzero(rises) + 1).tolist(), tables.periods})
        step = math.ceil(len(periods) * (len(network.products) + len(network.processes) + 1) / _SCREENED_CELLS)
        return periods[::-step][::-1]

    def _screen(self, deadlines: Deadlines, periods: list[int], nodes: int | None) -> dict[int, dict[Limit, float]]:
        """By period, the limits that the least excess overall breaks. A product is blamed last."""
        program = Program(self._solver.stopped)
        excesses = {period: deadlines.add(program, period, lambda _: True) for period in periods}
        for of_period in excesses.values():
            for limit, excess in of_period.items():
                program.charge(excess * (1000 if deadlines.is_made(limit) else 1))
        solution = self._solver.solve(program, nodes=nodes, relaxed=nodes is None, absolute_gap=_SMALLEST)
        if solution.values is None:
            self.finished = False
            return {}
        broken = {
            period: {limit: amount for limit, excess in of_period.items() if (amount := solution[excess]) > _SMALLEST}
            for period, of_period in excesses.items()
        }
        return {period: limits for period, limits in broken.items() if limits}

    def _proofs(self, deadlines: Deadlines, suspects: dict[int, dict[Limit, float]]) -> Iterator[Shortfall]:
        """A suspect's proof is its least excess while the others may have any. One that needs none is cleared."""
        worst: dict[Limit, int] = {}
        for period, limits in suspects.items():
            for limit, amount in limits.items():
                if limit not in worst or amount > suspects[worst[limit]][limit] + _SMALLEST:
                    worst[limit] = period
        lifted = {period: set(limits) for period, limits in suspects.items()}
        for limit, period in sorted(worst.items(), key=lambda item: item[1]):
            excess = self._least_excess(deadlines, limit, period, lifted[period])
            if excess == math.inf:  # whole batches break further limits
                excess = self._least_excess(deadlines, limit, period, lifted[period], nodes=None)
            if _SMALLEST < excess < math.inf:
                yield self._describe(limit, period, excess * deadlines.scale(limit))
            else:
                lifted[period].remove(limit)

    def _least_excess(
        self, deadlines: Deadlines, limit: Limit, period: int, lifted: set[Limit], nodes: int | None = _NODES
    ) -> float:
        program = Program(self._solver.stopped)
        program.charge(deadlines.add(program, period, lifted.__contains__)[limit])
        solution = prove(self._solver, program, nodes)
        self.finished &= solution.bound > -math.inf and solution.status is not Status.CRASHED
        return solution.bound

    def _describe(self, limit: Limit, period: int, amount: float) -> Shortfall:
        instance, time = self._network.plant.instance, period * self._network.tables.length
        opening = f"demand cannot be met by the end of period {period} ({time_text(instance.horizon, time, 'time ')})"
        digit = 10.0 ** min(0, math.floor(math.log10(amount)) - 3)
        about = f"{math.floor(amount / digit + 0.1) * digit:,.12g}"  # rounded down, but for the tolerances
        if limit.is_unit:
            unit = instance.units[limit.number].id
            measure = f"{instance.horizon.time_unit}s" if instance.horizon.time_unit else "of time"
            message = f"{opening}: unit {quote(unit)} lacks at least {about} {measure}"
            return Shortfall(unit=unit, time=time, amount=amount, message=message)
        product = instance.products[limit.number]
        kind, verb = ("raw material", "bought") if product.purchase else ("product", "made")
        message = f"{opening}: at least {about} of {kind} {quote(product.id)} cannot be {verb} in time"
        return Shortfall(product=product.id, time=time, amount=amount, message=message)
