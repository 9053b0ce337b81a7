"""Sums of quantities."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from apiplan._model import LostDemand, Order, PeriodQuantity
from apiplan._model.events import DemandChanged


def by_period(rows: Iterable[PeriodQuantity]) -> Counter[int]:
    totals = Counter[int]()
    for row in rows:
        totals.update({row.period: row.quantity})
    return totals


def by_product_and_period(rows: Iterable[Order | LostDemand | DemandChanged]) -> dict[str, Counter[int]]:
    """Any product may be looked up."""
    totals: dict[str, Counter[int]] = defaultdict(Counter)
    for row in rows:
        totals[row.product].update({row.period: row.quantity})
    return totals


def tidy(quantity: float) -> float:
    """Without the noise that sums leave in the last digits."""
    rounded = round(quantity, 6)
    return rounded if abs(rounded - quantity) < 1e-9 + 1e-14 * abs(quantity) else quantity
