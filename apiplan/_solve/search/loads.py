"""An estimate of how the work is best shared out among the recipes, before there is a plan."""

import numpy as np

from apiplan._plant.plant import Plant
from apiplan._plant.tables import Floats
from apiplan._plant.workload import Workload

#: Rounds of the balancing, and how steeply a unit's price rises with its load.
_ROUNDS, _STEEPNESS = 20, 8
#: No recipe is ruled out.
_LEAST_SHARE = 1e-2
#: Jobs grow until set-ups leave a unit with this load, but at most by the factor.
_FULL, _MOST_STRETCH = 0.85, 4


def balanced(
    plant: Plant, workload: Workload, cycles: Floats, batch_sizes: Floats, recycled: set[int]
) -> tuple[Floats, Floats]:
    """Each recipe's share of its main product, and the factor by which each product's jobs grow to spare set-ups.

    Round by round, each product goes to the recipe that is cheapest at prices which rise with a unit's load.
    """
    tables, patterns = plant.tables, [recipe.pattern for recipe in plant.recipe_list]
    shares, stretches = np.full(len(patterns), _LEAST_SHARE), np.ones(plant.product_count)
    recipes = [index for index, pattern in enumerate(patterns) if pattern.outputs]
    if not recipes:
        return shares, stretches
    patterns = [patterns[recipe] for recipe in recipes]
    products = np.array([pattern.outputs[0].product for pattern in patterns])
    missing = np.maximum(workload.gross - tables.base[:, -1] - tables.due[:, -1], 1e-9 * batch_sizes)
    batches = missing[products] / [pattern.outputs[0].quantity for pattern in patterns]
    fewest_jobs = batches / [pattern.max_batches for pattern in patterns]
    jobs = np.clip(tables.end / np.maximum(cycles[products], tables.length), fewest_jobs, batches)

    uses = [(row, use) for row, pattern in enumerate(patterns) for use, _ in pattern.shares()]
    rows, units = np.array([(row, use.unit) for row, use in uses]).T
    weights = workload.slowness[recipes][rows] * [share for pattern in patterns for _, share in pattern.shares()]
    changeovers = [tables.changeovers.usual(use.unit, use.enters)[0] for _, use in uses]
    setups = weights * jobs[rows] * np.add([use.closes - use.opens for _, use in uses], changeovers)
    times = setups + weights * batches[rows] * [patterns[row].cycle_time for row, _ in uses]
    obtainable = {*products, *recycled, *(i for i, product in enumerate(plant.instance.products) if product.purchase)}
    reluctance = np.array([1 if obtainable >= {flow.product for flow in p.inputs} else 1e6 for p in patterns])

    chosen, prices = np.zeros(len(recipes)), np.ones(plant.unit_count)
    for turn in range(_ROUNDS):
        costs = np.bincount(rows, times * prices[units]) * reluctance
        least = np.full(plant.product_count, np.inf)
        np.minimum.at(least, products, costs)
        best = costs <= least[products]
        chosen += (best / np.bincount(products, best)[products] - chosen) * 2 / (turn + 2)
        loads = np.bincount(units, times * chosen[rows], plant.unit_count) / tables.end
        prices = np.exp(_STEEPNESS * loads / loads.max())
    shares[recipes] = (shares[recipes] + chosen) / reluctance

    setting_up = np.bincount(units, setups * chosen[rows], plant.unit_count) / tables.end
    by_unit = np.clip(setting_up / np.maximum(_FULL - loads + setting_up, 1e-3), 1, _MOST_STRETCH)
    np.maximum.at(stretches, products[rows], np.where(chosen[rows] > 0.2, by_unit[units], 1))
    for product in workload.upstream_first:
        stretches[product] = stretches[[product, *workload.inputs[product]]].max()
    return shares, stretches
