"""Raises the prices where limits are exceeded, by the volume algorithm of Barahona and Anbil."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from apiplan._model.process import duration
from apiplan._model.rules import real_plant_rules
from apiplan._plant.plant import Plant
from apiplan._solve.lagrangian.relaxation import MOST_BATCHES, STEPS, Relaxation, largest_size

#: Of all processes together.
MOST_SIZES = 600
#: A round has so many changes of the prices. The stride shrinks after so many in a row have gained nothing.
ROUND, PATIENCE = 100, 20
#: The share of a bound that is given up for rounding.
ROUNDING = 1e-9


def suits(plant: Plant) -> bool:
    """It knows no rule that changes a campaign's times, or that can make a plan cheaper."""
    rows, shortest = plant.instance.processes, 2 * plant.tables.end / STEPS
    if real_plant_rules(plant.instance) or any(product.shelf_life for product in plant.instance.products):
        return False
    sizes = [largest_size(plant, process) for process in range(len(rows))]
    fits = all(size <= MOST_BATCHES and duration(row, 1) >= shortest for size, row in zip(sizes, rows, strict=True))
    return fits and 0 < sum(sizes) <= MOST_SIZES


def rising_bounds(plant: Plant, rival: float, stopped: Callable[[], bool]) -> Iterator[float]:
    """On the cost beyond the fixed cost, one for each round. They end once they are not likely to pass the `rival`."""
    relaxation = Relaxation(plant)
    prices = np.zeros_like(relaxation.limits)
    best, direction = relaxation.solve(prices)
    stride, failures, changes, gain = 0.01 * max(abs(best), abs(rival)), 0, 0, math.inf
    while best < math.inf and best + 10 * gain > rival and gain > 1e-4 * abs(best) and not stopped():
        before = best
        for _ in range(ROUND):
            step = np.where(prices > 0, direction, np.maximum(direction, 0))
            if stopped() or not (length := float((step**2).sum())):
                break
            trial = np.maximum(prices + stride / length * step, 0)
            bound, excess = relaxation.solve(trial)
            changes, failures = changes + 1, failures + 1
            direction += max(0.01, 30 / (300 + changes)) * (excess - direction)
            if bound > best:
                prices, best, failures = trial, bound, 0
                stride *= 1.1 if (excess * direction).sum() > 0 else 1
            elif failures == PATIENCE:
                stride, failures = 0.66 * stride, 0
        gain = max(best - before, gain / 2 if gain < math.inf else 0.01 * abs(best))
        yield best - ROUNDING * (abs(best) + abs(plant.fixed_cost))
