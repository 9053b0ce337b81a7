"""Proves that demand cannot be met, and says what is lacking, by when and by how much."""

import math
from collections.abc import Iterator
from contextlib import suppress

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
#: Products, processes and the shares of processes in pools, times the deadlines that are screened. The last always is.
_SCREENED_CELLS = 40_000
_NODES = 200
#: In periods of a capacity's time, or batches of a product. Less could be the solver's rounding.
_SMALLEST = 1e-5


def proven_shortfalls(plant: Plant, solver: Solver) -> tuple[Shortfall, ...]:
    """In order of time. Each capacity or product is named once, for the time at which it seems to lack most."""
    return ShortfallSearch(plant, solver).run()


class ShortfallSearch:
    """A screening of many deadlines at once finds suspects. A program for each suspect then gives the proof."""

    def __init__(self, plant: Plant, solver: Solver) -> None:
        self._network, self._solver = Network(plant, solver.stopped), solver
        #: False once a stop or the solver has left a question open.
        self.finished = True

    def run(self) -> tuple[Shortfall, ...]:
        found: list[Shortfall] = []
        with suppress(StoppedError):
            deadlines = Deadlines(self._network)
            suspects = self._screen(deadlines, self._thinned(deadlines), None)
            suspects = suspects or self._screen(deadlines, [self._network.tables.end], _NODES)
            for shortfall in self._proofs(deadlines, suspects):
                found.append(shortfall)
                if len(found) == MOST_SHORTFALLS:
                    break
        self.finished &= not self._solver.stopped()
        return tuple(sorted(found, key=lambda shortfall: shortfall.time))

    def _thinned(self, deadlines: Deadlines) -> list[float]:
        times, pools = deadlines.times(), (each for each in deadlines.capacities.all if each.kind == "pool")
        cells = len(self._network.products) + len(self._network.processes) + sum(len(pool.shares) for pool in pools)
        return times[:: -math.ceil(len(times) * (cells + 1) / _SCREENED_CELLS)][::-1]

    def _screen(self, deadlines: Deadlines, times: list[float], nodes: int | None) -> dict[float, dict[Limit, float]]:
        """By deadline, the limits that the least excess overall breaks. A product is blamed last."""
        program = Program(self._solver.stopped)
        excesses = {time: deadlines.add(program, time, lambda _: True) for time in times}
        for of_time in excesses.values():
            for limit, excess in of_time.items():
                program.charge(excess * (1000 if deadlines.is_made(limit) else 1))
        solution = self._solver.solve(program, nodes=nodes, relaxed=nodes is None, absolute_gap=_SMALLEST)
        if solution.values is None:
            self.finished = False
            return {}
        broken = {
            time: {limit: amount for limit, excess in of_time.items() if (amount := solution[excess]) > _SMALLEST}
            for time, of_time in excesses.items()
        }
        return {time: limits for time, limits in broken.items() if limits}

    def _proofs(self, deadlines: Deadlines, suspects: dict[float, dict[Limit, float]]) -> Iterator[Shortfall]:
        """A suspect's proof is its least excess while the others may have any. One that needs none is cleared."""
        worst: dict[Limit, float] = {}
        for time, limits in suspects.items():
            for limit, amount in limits.items():
                if limit not in worst or amount > suspects[worst[limit]][limit] + _SMALLEST:
                    worst[limit] = time
        lifted = {time: set(limits) for time, limits in suspects.items()}
        for limit, time in sorted(worst.items(), key=lambda item: item[1]):
            excess = self._least_excess(deadlines, limit, time, lifted[time])
            if excess == math.inf:  # whole batches break further limits
                excess = self._least_excess(deadlines, limit, time, lifted[time], nodes=None)
            if _SMALLEST < excess < math.inf:
                yield self._describe(deadlines, limit, time, excess * deadlines.scale(limit))
            else:
                lifted[time].remove(limit)

    def _least_excess(
        self, deadlines: Deadlines, limit: Limit, time: float, lifted: set[Limit], nodes: int | None = _NODES
    ) -> float:
        program = Program(self._solver.stopped)
        program.charge(deadlines.add(program, time, lifted.__contains__)[limit])
        solution = prove(self._solver, program, nodes)
        self.finished &= solution.bound > -math.inf and solution.status is not Status.CRASHED
        return solution.bound

    def _describe(self, deadlines: Deadlines, limit: Limit, time: float, amount: float) -> Shortfall:
        instance, period = self._network.plant.instance, self._network.periods_over(time)
        when = time_text(instance.horizon, time, "time ")
        if period and time == self._network.tables.period_ends[period]:
            when = f"the end of period {period} ({when})"
        opening = f"demand cannot be met by {when}"
        digit = 10.0 ** min(0, math.floor(math.log10(amount)) - 3)
        about = f"{math.floor(amount / digit + 0.1) * digit:,.12g}"  # rounded down, but for the tolerances
        if limit.is_capacity:
            capacity = deadlines.capacities.all[limit.number]
            measure = f"{instance.horizon.time_unit}s" if instance.horizon.time_unit else "of time"
            message = f"{opening}: {capacity.kind} {quote(capacity.name)} lacks at least {about} {measure}"
            return Shortfall(unit=capacity.name, time=time, amount=amount, message=message)
        product = instance.products[limit.number]
        kind, verb = ("raw material", "bought") if product.purchase else ("product", "made")
        message = f"{opening}: at least {about} of {kind} {quote(product.id)} cannot be {verb} in time"
        return Shortfall(product=product.id, time=time, amount=amount, message=message)
