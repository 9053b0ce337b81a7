"""The rule `storage`: after each receipt, the stock in QC and released is at most `max_stock`."""

import math
from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import Floats, floats
from apiplan._check.cache import per_instance
from apiplan._check.movements import joined
from apiplan._check.stock import Stock
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.faults import quote

#: Two stocks are equally high if they differ by less than this share of the product's slack.
ROUNDING = 1e-3


def check_storage(stock: Stock) -> Iterator[Violation]:
    """A product is reported once, with its highest excess.

    Each campaign or receipt that overflows the store has a last moment at which it fills it most. The time that is
    reported is the earliest of these.
    """
    ledger, timetable = stock.ledger, stock.ledger.timetable
    if (max_stock := _limits(timetable.instance)) is None:
        return
    receipts = joined(ledger.given.deliveries, ledger.given.adjustments, ledger.made, ledger.ordered)
    receipts = receipts.only((receipts.quantity > 0) & (max_stock[receipts.product] < math.inf))
    moved, say = [ledger.all_on_site(), ledger.sales.given_up, stock.expired], Wording(timetable)
    for moments in receipts.moments(ledger.products):
        product = receipts.product[moments.row]
        excess = moments.total(moved) - max_stock[product]
        found = (excess > stock.slack[product]).nonzero()[0]
        if not len(found):
            continue
        row, product, time, excess = moments.row[found], product[found], moments.time[found], excess[found]
        peak, peak_time = np.zeros(len(receipts)), np.full(len(receipts), -np.inf)
        np.maximum.at(peak, row, excess)
        is_peak = excess >= peak[row] - ROUNDING * stock.slack[product]
        np.maximum.at(peak_time, row[is_peak], time[is_peak])
        numbers, firsts = np.unique(product, return_index=True)
        highest, earliest = np.maximum.reduceat(excess, firsts), np.minimum.reduceat(peak_time[row], firsts)
        for number, most, since in zip(numbers, highest, earliest, strict=True):
            name = timetable.instance.products[number].id
            message = (
                f"{quote(name)} is over its storage limit by up to {say.amount(most)}, first around {say.time(since)}"
            )
            yield Violation(Rule.STORAGE, message, product=name, time=since, amount=most)


@per_instance
def _limits(instance: Instance) -> Floats | None:
    limits = floats([math.inf if p.max_stock is None else p.max_stock for p in instance.products])
    return limits if np.isfinite(limits).any() else None
