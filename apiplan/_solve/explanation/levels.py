"""The released stock of a product at any time, and not only at the ends of periods."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Floats, ranges, sums_by
from apiplan._check.ledger import Ledger
from apiplan._check.movements import Movements, joined
from apiplan._check.purchases import Orders
from apiplan._check.sales import Sales
from apiplan._check.shelf_life import write_offs
from apiplan._check.timing import Timetable
from apiplan._model.limits import TOLERANCE


class _Movements(NamedTuple):
    receipts: Movements
    all_but_expired: Movements
    expired: Movements


class Levels:
    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._known: dict[int, tuple[Floats, Floats]] = {}

    def spare(self, product: int, time: float, until: float = math.inf) -> float:
        """What could leave at a time, and be missed by nothing before `until`."""
        times, quantities = self._of(product)
        levels = np.append(0.0, quantities.cumsum()) - self.expired(product, -math.inf, time)
        first, last = times.searchsorted([time + TOLERANCE, until - TOLERANCE]).tolist()
        return max(0.0, float(levels[first : max(first, last) + 1].min()))

    def received(self, product: int, time: float) -> float:
        """All that has entered the stock by then."""
        times, quantities = _singly(self._movements.receipts, product)
        return float(quantities[times <= time + TOLERANCE].sum())

    def expired(self, product: int, since: float, until: float) -> float:
        lost = self._movements.expired
        rows = (lost.product == product) & (lost.times > since + TOLERANCE) & (lost.times <= until + TOLERANCE)
        return -float(lost.quantity[rows].sum())

    def _of(self, product: int) -> tuple[Floats, Floats]:
        """The times at which anything but expiry moves it, and the sum of what moves at each."""
        if product not in self._known:
            times, quantities = _singly(self._movements.all_but_expired, product)
            times, places = np.unique(times, return_inverse=True)
            self._known[product] = times, sums_by(places, quantities, len(times))
        return self._known[product]

    @cached_property
    def _movements(self) -> _Movements:
        ledger = Ledger(self._timetable, Orders(self._timetable), Sales(self._timetable))
        given, sales = ledger.given, ledger.sales
        moved = joined(given.all_but_lots, given.released_lots, ledger.released, ledger.ordered, ledger.draws)
        return _Movements(
            moved.only(moved.quantity > 0), joined(moved, sales.shipped, sales.given_up), write_offs(ledger)
        )


def _singly(movements: Movements, product: int) -> tuple[Floats, Floats]:
    """The time and the quantity of each, in any order."""
    own = movements.only(movements.product == product)
    row, place = ranges(own.first, own.count)
    return own.times[place] + own.delay[row], own.quantity[row]
