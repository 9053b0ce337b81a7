"""Writes a forecast into an instance."""

from collections.abc import Iterable
from dataclasses import replace

from apiplan._model import Instance
from apiplan._model.events import DemandChanged
from apiplan._model.faults import quote
from apiplan._model.forecast import Forecast, check_forecast
from apiplan._model.horizon import periods_text
from apiplan._studies.quantities import by_period, by_product_and_period


def changes_in(forecast: Forecast, instance: Instance, periods_over: int) -> tuple[list[DemandChanged], list[str]]:
    """The totals that differ from the instance's in the periods that are not over, and a message about any others."""
    check_forecast(instance, forecast)
    old = {product.id: by_period(product.demand) for product in instance.products}
    changes = [
        DemandChanged(product, period, total)
        for product, totals in by_product_and_period(forecast.demand).items()
        for period, total in totals.items()
        if abs(total - old[product][period]) > 1e-9 * total
    ]
    messages = []
    if past := [change for change in changes if change.period <= periods_over]:
        first = f"{quote(past[0].product)} in {periods_text(instance.horizon, past[0].period)}"
        more = f", and {len(past) - 1:,} more" * (len(past) > 1)
        messages.append(f"the forecast is ignored for periods that are over: {first}{more}")
    return [change for change in changes if change.period > periods_over], messages


def with_demand(instance: Instance, changes: Iterable[DemandChanged]) -> Instance:
    totals = by_product_and_period(changes)
    products = list(instance.products)
    for index, product in enumerate(products):
        if new := totals.get(product.id):
            rows = [(row.period, row.quantity) for row in product.demand if row.period not in new]
            rows += [row for row in new.items() if row[1]]
            products[index] = replace(product, demand=sorted(rows, key=lambda row: row[0]))
    return replace(instance, products=products) if totals else instance
