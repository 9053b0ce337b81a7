"""When an order must be placed."""

from apiplan._model.horizon import Horizon, periods_of
from apiplan._model.product import Purchase


def order_by(horizon: Horizon, terms: Purchase, period: int) -> float:
    """The last time at which an order can be placed that is to arrive at the end of the period."""
    return periods_of(horizon).end_of(period - terms.lead_periods)
