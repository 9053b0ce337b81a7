"""How much of a product a plan can spare for one more shipment, and when."""

import numpy as np

from apiplan._check.arrays import Floats
from apiplan._check.ledger import Ledger
from apiplan._check.movements import NO_MOVEMENTS, Moments, Movements
from apiplan._check.purchases import Orders
from apiplan._check.sales import Sales
from apiplan._check.shelf_life import write_offs
from apiplan._check.stock import Stock
from apiplan._check.timing import Timetable
from apiplan._model import Instance, Plan
from apiplan._model.limits import TOLERANCE
from apiplan._studies.quantities import to_12_digits


class FreeStock:
    """A shipment may take what no later batch or shipment needs, and what raises no backlog above the given one.

    It takes the oldest stock. So only what has expired before it is lost to it.
    """

    def __init__(self, instance: Instance, plan: Plan, product: int, backlog: Floats, since: float) -> None:
        timetable = Timetable(instance, plan)
        ledger, ends = Ledger(timetable, Orders(timetable), Sales(timetable)), timetable.periods.ends
        self._product, self._products, stock = product, ledger.products, Stock(ledger, NO_MOVEMENTS)
        draws = self._times_of(ledger.draws, ledger.sales.shipped)
        checks = np.concatenate([draws, ends])
        levels = np.concatenate([stock.left_at(self._moments(draws)), stock.net[product] + backlog])
        order = checks.argsort()
        lowest = np.minimum.accumulate(levels[order][::-1])[::-1]

        times = self._times_of(ledger.released, ledger.ordered, ledger.given.all_but_lots, ledger.given.released_lots)
        #: From `since` on, those at which more may be free than before.
        self._times = np.append(since, np.minimum(times[(times > since) & (times <= ends[-1] + TOLERANCE)], ends[-1]))
        later = checks[order].searchsorted(self._times - TOLERANCE)
        moments = self._moments(self._times)
        self._free = np.minimum(stock.left_at(moments), lowest[later])
        if len(expired := write_offs(ledger)):
            self._free += moments.total([], strictly_before=[expired])
        self._slack = float(stock.slack[product]) / 2

    @property
    def at_once(self) -> float:
        return to_12_digits(self._free[0]) if self._free[0] > 2 * self._slack else 0.0

    def first_time_with(self, quantity: float) -> float | None:
        enough = np.flatnonzero(self._free >= quantity - self._slack)
        return float(self._times[enough[0]]) if len(enough) else None

    def _times_of(self, *kinds: Movements) -> Floats:
        own = [kind.only(kind.product == self._product) for kind in kinds]
        return np.sort(np.concatenate([[], *(part.time for kind in own for part in kind.moments(self._products))]))

    def _moments(self, times: Floats) -> Moments:
        bounds = np.where(np.arange(self._products + 1) > self._product, len(times), 0)
        return Moments(np.zeros(len(times), np.intp), times, bounds)
