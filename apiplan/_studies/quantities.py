"""Sums of quantities, and how they are rounded."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from apiplan._check.arrays import Floats
from apiplan._model import Evaluation, LostDemand, Order, PeriodQuantity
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
    """A quantity that is all but round becomes so, also where that is 0. Any other stays exactly as it is."""
    rounded = round(quantity, 6)
    return rounded if abs(rounded - quantity) < 1e-9 + 1e-14 * abs(quantity) else quantity


def to_12_digits(quantity: float) -> float:
    """Unlike `tidy`, it shortens every quantity, and keeps a tiny one."""
    return float(f"{quantity:.12g}")


def noise_of(evaluation: Evaluation) -> Floats:
    """By product, as a column: a difference in stock that is only rounding."""
    noise: Floats = 1e-6 + 1e-9 * np.abs(evaluation.stock).max(axis=1, keepdims=True)
    return noise
