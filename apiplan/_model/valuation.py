"""What a unit of each product is worth in stock: its given value, or else its minimal manufacturing cost."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from apiplan._model.faults import InputError
from apiplan._model.graph import components
from apiplan._model.limits import MAX_NUMBER
from apiplan._model.report import Report
from apiplan._model.routes import Recipes, TooTangledError

if TYPE_CHECKING:
    from apiplan._model.instance import Instance

_TOO_TANGLED = "there are too many recycle loops and by-products to derive costs from"
_RECIPE_KEYS = {"id", "purchase", "price", "stock_value", "batch_cost", "batch_penalty", "inputs", "outputs"}


def stock_values(instance: Instance) -> dict[str, float]:
    """Every product's `stock_value` or, where that is missing, its minimal manufacturing cost (0 if none makes it).

    Where only zero-wait products lack a value, they get 0.
    """
    return dict(vars(instance)["_stock_values"])


def manufacturing_costs(instance: Instance) -> dict[str, float | None]:
    """The least that one unit of each product costs in raw materials and batches (the dissertation's section 6.4.2).

    A raw material costs its price, and another product that nothing makes costs 0. A by-product whose cost the recipes
    leave open has None. Given stock values count only for those last two, where they enter other products' costs.
    """
    cache = vars(instance)
    if "_manufacturing_costs" not in cache:
        ids = [product.id for product in instance.products]
        try:
            costs = _Costing(instance, ids).costs
        except TooTangledError:
            raise InputError(_TOO_TANGLED) from None
        cache["_manufacturing_costs"] = {name: costs[name] for name in ids}
    return dict(cache["_manufacturing_costs"])


def check_stock_values(instance: Instance, report: Report) -> None:
    """Derive the missing stock values and keep them with the instance, or report those that have to be given."""
    if any(_spoils_recipes(path) for path, _ in report.found):
        return
    made = {flow.product for process in instance.processes for flow in process.outputs}
    missing = {p.id: index for index, p in enumerate(instance.products) if p.stock_value is None and p.id in made}
    values = {product.id: product.stock_value or 0.0 for product in instance.products}
    vars(instance)["_stock_values"] = values
    # A zero-wait product is never in stock, so its value matters only as a step towards other missing values.
    if all(instance.products[index].zero_wait for index in missing.values()):
        return
    try:
        costing = _Costing(instance, missing)
    except TooTangledError:
        report.say(("products",), f"{_TOO_TANGLED}; give a stock_value for each product that a process makes")
        return
    if len(costing.costs) == len(values):
        vars(instance)["_manufacturing_costs"] = {name: costing.costs[name] for name in values}
    for name, index in missing.items():
        cost = costing.costs[name]
        if cost is not None and cost <= MAX_NUMBER:
            values[name] = cost
        else:
            reason = (
                "this by-product's share of the manufacturing cost cannot be derived (0 is fine for waste)"
                if cost is None
                else f"the manufacturing cost is above {MAX_NUMBER:g}"
            )
            report.add(("products", index, "stock_value"), f"is required: {reason}")


def _spoils_recipes(path: tuple[str | int, ...]) -> bool:
    """Whether a fault here could make derived values, and so faults about them, wrong."""
    if path[:1] not in (("products",), ("processes",)):
        return False
    return len(path) < 3 or path[2] in _RECIPE_KEYS


class _Costing:
    """Costs along the cheapest routes, with a credit for whatever a route leaves over.

    Products whose costs depend on each other, as a main product's and its by-product's do, have no cost of their own.
    The by-products' given values then settle the split.
    """

    def __init__(self, instance: Instance, wanted: Iterable[str]) -> None:
        recipes = Recipes(instance.processes)
        self._by_products = recipes.by_products
        self._given = {product.id for product in instance.products if product.stock_value is not None}
        self._worth = {p.id: p.purchase.price if p.purchase else p.stock_value or 0.0 for p in instance.products}
        self.costs: dict[str, float | None] = {
            p.id: p.purchase.price if p.purchase else 0.0 for p in instance.products if p.id not in recipes.makers
        }
        wanted = list(wanted)
        self._routes = recipes.cheapest_routes(wanted, self._worth)
        for name in wanted:
            if name not in self._routes:
                self.costs.setdefault(name, None if name in self._by_products else 0.0)
        self._settle(self._routes)

    def _settle(self, names: Iterable[str]) -> None:
        for group in components(names, self._unsettled_needs):
            if len(group) == 1:
                route = self._routes[group[0]]
                cost = route.batch_costs + sum(taken * self._worth[other] for other, taken in route.takes.items())
                self.costs[group[0]] = self._worth[group[0]] = max(cost, 0.0)
                continue
            by_products = [name for name in group if name in self._by_products] or group
            for name in [name for name in by_products if name in self._given] or by_products:
                self.costs[name] = None
            self._settle([name for name in group if name not in self.costs])

    def _unsettled_needs(self, name: str) -> list[str]:
        return [other for other in self._routes[name].takes if other in self._routes and other not in self.costs]
