"""Variants of a plant with changeovers, validity, storage limits and shelf lives. Each rule is meant to bind."""

import itertools
import random
from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from apiplan import Changeover, Instance, Product


def with_changeovers(instance: Instance) -> Instance:
    """Five families. A change takes up to the time of a set-up with cleaning, and costs up to twice as much."""
    rng, processes = random.Random("changeovers"), instance.processes
    families = {product.id: rng.choice("ABCDE") for product in instance.products}
    time = fmean(process.setup_time + process.cleaning_time for process in processes)
    cost = fmean(p.setup_cost + p.setup_penalty + p.cleaning_cost + p.cleaning_penalty for p in processes)
    rows = [
        Changeover(*pair, time=round(rng.uniform(0.1, 1) * time), cost=round(rng.uniform(0, 2) * cost))
        for pair in itertools.permutations("ABCDE", 2)
    ]
    named = [replace(process, family=families[process.outputs[0].product]) for process in processes]
    return replace(instance, processes=named, changeovers=rows)


def with_validity(instance: Instance) -> Instance:
    """Of two recipes, one replaces the other midway. Every third sole recipe of a sold product ends early."""
    end = instance.horizon.end
    changes: dict[str, tuple[float, float]] = {}
    for index, product in enumerate(instance.products):
        makers = [process.id for process in instance.processes if process.outputs[0].product == product.id]
        if len(makers) == 2:
            changes |= {makers[0]: (0.0, 0.6 * end), makers[1]: (0.4 * end, end)}
        elif len(makers) == 1 and product.demand and index % 3 == 0:
            changes[makers[0]] = (0.0, 0.88 * end)
    processes = [
        replace(p, valid_from=changes[p.id][0], valid_until=changes[p.id][1]) if p.id in changes else p
        for p in instance.processes
    ]
    return replace(instance, processes=processes)


def with_storage(instance: Instance) -> Instance:
    """Room for a dozen batches of an intermediate, and for 30 % of all demand for a product that is sold."""

    def limit(product: Product) -> float | None:
        if terms := product.purchase:
            fixed = sum(row.quantity for row in terms.fixed_deliveries)
            return terms.max_quantity and product.initial_stock + fixed + terms.max_quantity
        flows = [(process, flow) for process in instance.processes for flow in process.inputs + process.outputs]
        sizes = [flow.quantity * max(12, 1.5 * p.min_batches) for p, flow in flows if flow.product == product.id]
        received = product.initial_stock + sum(max(0, row.quantity) for row in product.adjustments)
        return max(received, 0.3 * sum(row.quantity for row in product.demand), *sizes)

    return replace(instance, products=[replace(p, max_stock=limit(p)) for p in instance.products])


def with_shelf_lives(instance: Instance) -> Instance:
    """Every other product keeps: a third of a year as an intermediate, a year as a raw material, three if sold."""
    products = list(instance.products)
    for index, product in list(enumerate(products))[::2]:
        years = 3 if product.demand else 1 if product.purchase else 1 / 3
        products[index] = replace(product, shelf_life=years * _year(instance))
    return replace(instance, products=products)


def with_all_rules(instance: Instance) -> Instance:
    return with_shelf_lives(with_storage(with_validity(with_changeovers(instance))))


def with_mild_rules(instance: Instance) -> Instance:
    """Two days between any two processes, and half a year of shelf life for every fifth intermediate."""
    rows = [Changeover(a.id, b.id, time=48) for a, b in itertools.permutations(instance.processes, 2)]
    perishable = [p.id for p in instance.products if not (p.purchase or p.demand or p.zero_wait)][::5]
    products = [replace(p, shelf_life=_year(instance) / 2) if p.id in perishable else p for p in instance.products]
    return replace(instance, products=products, changeovers=rows)


def without_rules(instance: Instance) -> Instance:
    products = [replace(product, max_stock=None, shelf_life=None) for product in instance.products]
    processes = [replace(process, valid_from=0, valid_until=None) for process in instance.processes]
    return replace(instance, products=products, processes=processes, changeovers=())


def _year(instance: Instance) -> float:
    return instance.horizon.periods_per_year * instance.horizon.period_length


RULES: dict[str, Callable[[Instance], Instance]] = {
    "changeovers": with_changeovers,
    "validity": with_validity,
    "storage": with_storage,
    "shelf-life": with_shelf_lives,
    "rules": with_all_rules,
    "mild": with_mild_rules,
}
