"""Demand that still waits at the origin. An instance has no demand before its first period to hold it."""

from collections import Counter
from typing import NamedTuple

from apiplan._model import Adjustment, Horizon, PeriodQuantity, Product
from apiplan._model.assumption import Assumption
from apiplan._model.faults import quote
from apiplan._model.horizon import periods_of, periods_text
from apiplan._model.limits import MIN_DURATION
from apiplan._model.product import may_be_lost
from apiplan._studies.quantities import tidy
from apiplan._studies.replanning.assumptions import amount
from apiplan._studies.rolling.origin import Origin


class Carried(NamedTuple):
    demand: list[PeriodQuantity]
    adjustments: list[Adjustment]
    assumptions: list[Assumption]


def carried(
    product: Product,
    owed: float,
    demand: Counter[int],
    origin: Origin,
    horizon: Horizon,
    *,
    still_owed: float | None,
    is_drawn: bool,
) -> Carried:
    """What must be served within the first period is a write-off at time 0, which allows just that. The rest is demand.

    So is all that may be given up. The newest of the old `demand` is what waits. If the backlog that is `still_owed`
    a period later is given, only what waits that long is demand. Where the stock `is_drawn` at time 0, that goes first.
    """
    if not owed:
        return Carried([], [], [])
    name, patience = quote(product.id), product.backlog.max_periods if product.backlog else 0
    young = sum(size for period, size in demand.items() if origin.period - patience + 1 < period <= origin.period)
    waiting = tidy(owed if may_be_lost(product) else min(owed, young))
    written_off, returned = tidy(owed - waiting), []
    if still_owed is not None:
        waiting = tidy(min(waiting, max(0.0, still_owed - demand[origin.period + 1])))
        written_off = tidy(owed - waiting)
        if waiting and product.max_stock is not None:  # what is owed takes no room, even while it is in QC
            written_off, returned = owed, [Adjustment(periods_of(horizon).end_of(1), waiting)]
    first, messages = periods_text(horizon, 1), []
    if owed > waiting:
        messages.append(
            f"{amount(owed - waiting)} of {name} is late, and is a write-off that must be made up in {first}"
        )
    if waiting > 0:
        messages.append(
            f"{amount(waiting)} of {name} is late, and is now demand of {first}, from which its delay counts"
        )
    return Carried(
        [PeriodQuantity(1, waiting)] * (waiting > 0),
        [Adjustment(MIN_DURATION * is_drawn, -written_off)] * (written_off > 0) + returned,
        [Assumption(message, product=product.id) for message in messages],
    )
