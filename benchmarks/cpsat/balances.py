"""One product under a plan: its stock at each period end, its orders and what both cost."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

from benchmarks.cpsat import pegging
from benchmarks.cpsat.plant import Movements, Plant, Product, Purchase


@dataclass(frozen=True)
class Balance:
    """Lists have one entry for each period end, from 0. A raw material's stocks assume the largest orders."""

    #: Whether every batch finds this input.
    supplied: bool
    net: list[int]
    #: For a raw material, what is left just before the next period's deliveries.
    lowest: list[int]
    orders: list[int]
    #: The cost of backlog and of missing safety stock.
    shortage: list[float]
    #: By how much the backlog is over its limit.
    breach: list[int]
    #: Shortage, and interest on deliveries.
    cost: float
    breach_cost: float


@lru_cache(maxsize=2048)
def balance(plant: Plant, index: int, makers: Movements, users: Movements) -> Balance:
    product, purchase = plant.products[index], plant.products[index].purchase
    used, lowest, orders, interest = _moved(plant, users), [], [], 0.0
    if purchase is None:
        supplied = pegging.holds(plant, product, makers, users)
        net = [product.initial + m - u - d for m, u, d in zip(_moved(plant, makers), used, product.due, strict=True)]
        stock = net
    else:
        drawn = [*_moved(plant, users, before=1)[1:], used[-1]]
        net = [product.initial + most - u for most, u in zip(purchase.most, used, strict=True)]
        lowest = [product.initial + most - d for most, d in zip(purchase.most, drawn, strict=True)]
        supplied, orders = min(lowest) >= 0, _orders(product, purchase, used, drawn)
        arrived = [fixed + ordered for fixed, ordered in zip(purchase.fixed, accumulate(orders), strict=True)]
        interest = purchase.price * plant.rate * plant.period_length * sum(arrived[:-1])
        stock = [product.initial + a - u for a, u in zip(arrived, used, strict=True)]
    shortage = [
        sum(price * (level - held) for level, price in hinges if level > held) if hinges else 0.0
        for hinges, held in zip(product.hinges, stock, strict=True)
    ]
    breach = [max(0, floor - held) for floor, held in zip(product.floor, stock, strict=True)]
    breach_cost = sum(breach) * plant.breach_price[index]
    return Balance(supplied, net, lowest, orders, shortage, breach, interest + sum(shortage), breach_cost)


def _moved(plant: Plant, movements: Movements, before: int = 0) -> list[int]:
    """The quantity moved up to `before` ticks ahead of each period end."""
    amounts = [0] * (plant.periods + 1)
    for campaign, flow in movements:
        first = campaign.start + flow.offset + before
        for time in range(first, first + campaign.run_time, campaign.recipe.batch_time):
            amounts[-(-time // plant.period_length)] += flow.quantity
    return list(accumulate(amounts))


def _orders(product: Product, purchase: Purchase, used: list[int], drawn: list[int]) -> list[int]:
    """The latest orders that serve every batch and as much of the safety stock as lead time and limits allow."""
    wanted = [
        min(most, max(d, u + target) - product.initial) - fixed
        for most, fixed, d, u, target in zip(purchase.most, purchase.fixed, drawn, used, product.target, strict=True)
    ]
    for period in reversed(range(len(wanted) - 1)):
        wanted[period] = max(wanted[period], wanted[period + 1] - purchase.max_quantity)
    orders, total = [], 0
    for cumulative in wanted:
        orders.append(max(cumulative - total, purchase.min_quantity) if cumulative > total else 0)
        total += orders[-1]
    return orders
