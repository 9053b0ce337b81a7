"""The optional rules that an instance uses, by the names that messages give them."""

from collections.abc import Callable, Iterable

from apiplan._model.instance import Instance
from apiplan._model.process import cycle_of
from apiplan._model.product import may_be_lost

#: For each rule, values of which one is true if an instance uses it.
_USES: dict[str, Callable[[Instance], Iterable[object]]] = {
    "unequal periods": lambda i: (
        end != period * i.horizon.period_length for period, end in enumerate(i.horizon.period_ends, 1)
    ),
    "calendars": lambda i: (unit.calendar for unit in i.units),
    "cycle times": lambda i: (cycle_of(process) != process.batch_time for process in i.processes),
    "unit pools": lambda i: (process.unit_pools for process in i.processes),
    "resources": lambda i: (process.needs for process in i.processes),
    "sales orders": lambda i: i.sales_orders,
    "lost demand": lambda i: map(may_be_lost, i.products),
    "last families": lambda i: (unit.last_family for unit in i.units if i.changeovers),
    "initial lots": lambda i: (product.initial_lots for product in i.products),
    "pack sizes": lambda i: (product.purchase and product.purchase.multiple for product in i.products),
}


def real_plant_rules(instance: Instance) -> list[str]:
    """Those of the rules that the dissertation's method and the exact model do not know."""
    return [name for name, uses in _USES.items() if any(uses(instance))]
