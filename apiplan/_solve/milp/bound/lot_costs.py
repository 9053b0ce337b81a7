"""What a product's campaigns, stock and shortage cost together at least, which a linear program cannot see.

For any prices of the three, the cheapest lots of the product alone give an inequality. The program gets several, and so
finds for itself which stage of a chain bears how much of the stock's value and of the shortage.
"""

import math
from itertools import product as pairs

import numpy as np

from apiplan._plant.tables import Floats
from apiplan._solve.milp.bound.campaigns import Campaigns, interest_on
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.lot_sizing import least_cost
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.stocks import Need
from apiplan._solve.milp.program import Program, total

#: The steps into which all that is needed is divided.
STEPS = 600
#: Factors on the true prices of campaigns and of shortage.
CAMPAIGN_WEIGHTS, SHORTAGE_WEIGHTS = (1, 3, 9, 27), (0.4, 1, 2.5)
#: The share of the stock's cost that is given up for rounding.
ROUNDING = 1e-7


def require_lot_costs(
    program: Program,
    network: Network,
    grid: Grid,
    progress: Progress,
    product: int,
    needs: list[list[Need]],
    campaigns: dict[int, Campaigns],
) -> None:
    """`needs` is by level and point."""
    makers, tables = network.makers[product], network.tables
    carry = network.values[product] * tables.rate + network.products[product].holding_cost / tables.length
    step = (max(level[-1].wanted for level in needs) + max(makers.values())) / STEPS
    made, holding = np.linspace(0, STEPS * step, STEPS + 1, dtype=np.float64), carry * np.array([0, *grid.lengths])
    if not (unit := float(holding.sum() * network.scale[product])):
        return
    wanted = np.array([need.wanted for need in needs[0]])
    stock_costs = np.outer(holding, made) - (holding * wanted)[:, None]
    shortage_costs, shortages = np.zeros_like(stock_costs), []
    for point, need in (pair for level in needs for pair in enumerate(level)):
        if price := need.price if need.lacking.terms else 100 * holding.sum():
            shortage_costs[point] += price * np.maximum(need.wanted - network.slack[product] - made - step, 0)
            shortages.append(price * need.lacking)
    held_for = holding[::-1].cumsum()[::-1][1:].tolist()
    stock = total(
        size * time * done for p, size in makers.items() for time, done in zip(held_for, progress.done[p], strict=True)
    )
    stock, shortage = (program.shortened(part / unit) for part in (stock, total(shortages)))
    spent, offset = total(campaigns[maker].cost for maker in makers) / unit, float(holding @ wanted)

    slowest = np.min([size * _least_progress(network, grid, p) for p, size in makers.items()], axis=0) * (1 - 1e-6)
    fastest = np.sum([size * np.array(progress.room[p]) for p, size in makers.items()], axis=0)
    smallest = min(size * network.patterns[p].min_batches for p, size in makers.items()) * (1 - 1e-6)
    setups, cleanings = np.min([_campaign_costs(network, grid, p) for p in makers], axis=0)
    limits = _whole_batches(made, set(makers.values())), slowest / step, fastest / step, smallest / step
    for on_campaigns, on_shortage in pairs(CAMPAIGN_WEIGHTS, SHORTAGE_WEIGHTS):
        network.check()
        costs = stock_costs + on_shortage * shortage_costs
        least = least_cost(costs, *limits, on_campaigns * setups, on_campaigns * cleanings) + (1 - ROUNDING) * offset
        program.require(stock + on_shortage * shortage + on_campaigns * spent >= least / unit)


def _least_progress(network: Network, grid: Grid, process: int) -> Floats:
    """By bucket: the batches of a campaign that runs all through it, whichever units it has."""
    pattern, row = network.patterns[process], network.processes[process]
    if row.unbroken and network.paused[process]:
        return np.zeros(grid.buckets)
    worked = np.diff([[clock.work_at(time) for time in grid.times] for clock in network.clocks_of(process)])
    cycles = worked.min(axis=0) / pattern.cycle_time
    least: Floats = np.maximum(cycles - (pattern.cycle_time > row.batch_time), 0)
    return least


def _campaign_costs(network: Network, grid: Grid, process: int) -> Floats:
    """Of a start and of an end, by bucket."""
    costs = np.array([interest_on(network, process, time) for time in grid.times[1:]]).T
    costs[0] += network.rates[process]["per_campaign"]
    return costs


def _whole_batches(made: Floats, sizes: set[float]) -> Floats:
    """Infinite at each step that holds no whole number of batches. Several sizes are taken to fit any."""
    size, step = min(sizes), made[1]
    fits = np.ceil(made / size - 1e-6) * size <= made + step + 1e-6 * size
    fits[-1] = True
    return np.where(fits | (len(sizes) > 1), 0.0, math.inf)
