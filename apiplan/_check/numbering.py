"""The number of each product, process and unit, by its id."""

from typing import NamedTuple

from apiplan._check.cache import per_instance
from apiplan._model import Instance


class Numbers(NamedTuple):
    products: dict[str, int]
    processes: dict[str, int]
    units: dict[str, int]


@per_instance
def numbers_of(instance: Instance) -> Numbers:
    return Numbers(
        {product.id: number for number, product in enumerate(instance.products)},
        {process.id: number for number, process in enumerate(instance.processes)},
        {unit.id: number for number, unit in enumerate(instance.units)},
    )
