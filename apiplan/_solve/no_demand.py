"""A plant without demand gets a feasible plan without campaigns, which would look like a success."""

import warnings

from apiplan._model import InputWarning, Instance
from apiplan._model.horizon import periods_text, time_text


def warn_of_no_demand(instance: Instance) -> None:
    if message := no_demand_warning(instance):
        warnings.warn(message, InputWarning, stacklevel=4)


def no_demand_warning(instance: Instance) -> str | None:
    horizon = instance.horizon
    periods = [row.period for product in instance.products for row in product.demand if row.quantity > 0]
    times = [order.due for order in instance.sales_orders]
    if any(period <= horizon.periods for period in periods) or any(time <= horizon.end for time in times):
        return None
    message = f"no demand and no sales order is due within the horizon, {periods_text(horizon, 1, horizon.periods)}"
    if periods:
        message += f"; the first demand is due in {periods_text(horizon, min(periods))}"
    elif times:
        message += f"; the first sales order is due at {time_text(horizon, min(times), 'time ')}"
    return message
