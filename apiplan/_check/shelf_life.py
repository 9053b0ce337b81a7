"""What is written off at the end of its shelf life. That breaks no rule, but it is gone and costs its value.

Stock is used oldest first. So when a lot expires, all that has expired so far is the most by which the lots up to
this one, or up to an earlier one, exceeded what had left by their expiry.
"""

import math

import numpy as np

from apiplan._check.arrays import Floats, floats, highest_before, ints, sums_by
from apiplan._check.cache import per_instance
from apiplan._check.ledger import Ledger
from apiplan._check.movements import NO_MOVEMENTS, Movements, joined
from apiplan._model import Instance
from apiplan._model.limits import TOLERANCE

#: A rest this small is rounding, and is not written off.
TRACE = 1e-6


def write_offs(ledger: Ledger) -> Movements:
    """Single movements, by product and then by time."""
    if (shelf_life := _shelf_lives(ledger.timetable.instance)) is None:
        return NO_MOVEMENTS
    moved = ledger.all_on_site()
    perishes = shelf_life[moved.product] < math.inf
    lots, exits = moved.only(perishes & (moved.quantity > 0)), moved.only(perishes & (moved.quantity < 0))
    exits = joined(exits, ledger.sales.given_up)
    exits_by_age = exits.delayed(-shelf_life)  # so that the arrival of a lot sees what has left by its expiry

    products: list[int] = []
    times, quantities, lost = [], [], 0.0
    for arrivals in lots.moments(ledger.products):
        rest = arrivals.total([lots, exits_by_age])
        found = (rest > TRACE).nonzero()[0]
        product, rest = lots.product[arrivals.row[found]], rest[found]
        expiry = arrivals.time[found] + shelf_life[product]
        rises = (rest > highest_before(product, rest)) & (expiry <= ledger.timetable.periods.horizon_end + TOLERANCE)
        for number, time, total in zip(*(each[rises].tolist() for each in (product, expiry, rest)), strict=True):
            lost = lost if products and products[-1] == number else 0.0
            if total > lost + TRACE:
                products.append(number)
                times.append(time)
                quantities.append(lost - total)
                lost = total
    return Movements.single(ints(products), floats(times), floats(quantities))


def expired_by_period(ledger: Ledger, expired: Movements) -> Floats:
    """Products x periods."""
    periods = ledger.timetable.periods
    if not len(expired):
        return np.zeros((ledger.products, periods.count))
    cells = expired.product * periods.count + periods.column_of(expired.times)
    return sums_by(cells, -expired.quantity, ledger.products * periods.count).reshape(-1, periods.count)


@per_instance
def _shelf_lives(instance: Instance) -> Floats | None:
    lives = floats([math.inf if p.shelf_life is None else p.shelf_life for p in instance.products])
    return lives if np.isfinite(lives).any() else None
