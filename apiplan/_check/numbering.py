"""The number of each product, process, unit, resource and sales order, by its id."""

from typing import NamedTuple

from apiplan._check.cache import per_instance
from apiplan._model import Instance


class Numbers(NamedTuple):
    products: dict[str, int]
    processes: dict[str, int]
    units: dict[str, int]
    resources: dict[str, int]
    sales_orders: dict[str, int]


@per_instance
def numbers_of(instance: Instance) -> Numbers:
    return Numbers(*({row.id: number for number, row in enumerate(getattr(instance, key))} for key in Numbers._fields))
