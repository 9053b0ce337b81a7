"""Orders that differ from the earlier ones only where more is needed, or sooner."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from apiplan._check.evaluation import evaluate
from apiplan._model import Order, Plan, Purchase
from apiplan._plant.tables import Tables, smallest_order
from apiplan._studies.promising.harm import Evaluated
from apiplan._studies.quantities import noise_of


def with_steady_orders(tables: Tables, earlier: Evaluated, plan: Plan, sold: str) -> Plan:
    """Each material keeps its earlier orders if they will do, or else has them topped up, or else has the plan's.

    Planning them all anew would mix the gains of better buying into the cost of a promise.
    """
    instance, (old, was) = tables.instance, earlier
    terms = {product.id: product.purchase for product in instance.products if product.purchase}
    before, needed = _by_product(old.orders), _by_product(plan.orders)
    topped = {name: list(_topped_up(name, terms[name], before[name], needed[name])) for name in terms}
    choices = {name: [before[name], topped[name], needed[name]][name == sold :] for name in terms}
    least = np.minimum(was.stock, tables.target[:, 1:]) - noise_of(was)
    broken = {(violation.rule, violation.product) for violation in was.violations}
    while True:
        plan = replace(plan, orders=[order for rest in choices.values() for order in rest[0]])
        evaluation = evaluate(instance, plan)
        faulty = {v.product for v in evaluation.violations if (v.rule, v.product) not in broken}
        faulty |= {was.product_ids[row] for row in np.flatnonzero((evaluation.stock < least).any(axis=1))}
        if not (changing := [rest for name, rest in choices.items() if name in faulty and len(rest) > 1]):
            return plan
        for rest in changing:
            del rest[0]


def _by_product(orders: Iterable[Order]) -> dict[str, list[Order]]:
    found = defaultdict(list)
    for order in orders:
        found[order.product].append(order)
    return found


def _topped_up(product: str, terms: Purchase, before: list[Order], needed: list[Order]) -> Iterator[Order]:
    """By each period, as much has come as by either of the two. What comes sooner is not bought again."""
    old, new = (Counter({row.period: row.quantity for row in rows if row.quantity}) for rows in (before, needed))
    above_old = above_new = 0.0
    for period in sorted(old.keys() | new.keys()):
        lack = max(old[period] - above_old, new[period] - above_new)
        quantity = max(lack, smallest_order(terms)) if lack > 1e-7 else 0.0
        above_old, above_new = above_old + (quantity - old[period]), above_new + (quantity - new[period])
        if quantity:
            yield Order(product, period, quantity)
