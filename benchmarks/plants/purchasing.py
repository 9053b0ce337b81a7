"""Order limits, orders and early supply of a raw material, derived from what a planted schedule takes."""

import math
from dataclasses import replace
from random import Random

from apiplan import Order, Product, Purchase


def supplied(rng: Random, raw: Product, needs: list[float], headroom: float) -> tuple[Product, list[Order]]:
    """The raw material with order limits and with stock and fixed deliveries that bridge its lead time; its orders.

    `needs[k]` must be there by the end of period k. The largest order allowed is `headroom` times the largest need,
    so under 1 the peaks have to be bought ahead.
    """
    terms = raw.purchase or Purchase()
    lead = min(terms.lead_periods, len(needs) - 1)
    most = max(1, math.ceil(headroom * max(needs)), math.ceil(1.2 * sum(needs) / len(needs)))
    least = math.floor(most * rng.uniform(0.03, 0.3))
    due = [math.ceil(need) for need in needs]
    for period in range(len(due) - 1, lead, -1):
        due[period - 1] += max(0, due[period] - most)
        due[period] = min(due[period], most)

    orders, left = [], 0
    for period in range(lead + 1, len(due)):
        left -= due[period]
        if left < 0:
            orders.append(Order(raw.id, period, max(least, -left)))
            left += max(least, -left)
    fixed = {period: due[period] for period in range(1, lead + 1) if due[period] and rng.random() < 0.7}
    stock = raw.initial_stock + sum(due[: lead + 1]) - sum(fixed.values())
    terms = replace(terms, min_quantity=least, max_quantity=most, fixed_deliveries=fixed)
    return replace(raw, initial_stock=stock, purchase=terms), orders
