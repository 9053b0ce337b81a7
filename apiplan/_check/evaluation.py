"""Applies every rule to a plan, and adds up its costs."""

from collections import defaultdict

from apiplan._check.batches import check_batches
from apiplan._check.changeovers import changeovers_between, check_changeovers
from apiplan._check.costs import costs_of
from apiplan._check.horizon import check_horizon
from apiplan._check.ledger import Ledger
from apiplan._check.numbering import numbers_of
from apiplan._check.pools import check_pools
from apiplan._check.purchases import Orders, check_orders
from apiplan._check.resources import check_resources
from apiplan._check.sales import Sales, check_lost_demand, check_shipments
from apiplan._check.shelf_life import expired_by_period, write_offs
from apiplan._check.stock import Stock, check_backlog, check_material, check_shipped_material
from apiplan._check.storage import check_storage
from apiplan._check.timing import Timetable
from apiplan._check.units import Bookings, check_overlap, check_shutdowns, load_by_period
from apiplan._check.validity import check_validity
from apiplan._check.zero_wait import check_zero_wait
from apiplan._model import Evaluation, Instance, Plan, Rule, Violation, check_plan
from apiplan._model.faults import check_type


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Check a plan against every rule, and add up its costs.

    A plan that breaks rules gets an evaluation that lists them. `InputError` is raised only for a plan that
    names a process, unit, product or sales order which the instance does not have, or is beyond the limit on pauses.
    """
    bookings, orders, sales = _read(instance, plan)
    timetable, ledger = bookings.timetable, Ledger(bookings.timetable, orders, sales)
    changeovers, stock = changeovers_between(bookings), Stock(ledger, write_offs(ledger))
    violations = [
        *check_batches(timetable),
        *check_horizon(timetable),
        *check_validity(timetable),
        *check_pools(timetable),
        *check_resources(timetable),
        *check_orders(orders),
        *check_shipments(sales),
        *check_lost_demand(timetable),
        *check_changeovers(bookings, changeovers),
        *check_overlap(bookings),
        *check_shutdowns(bookings),
        *check_zero_wait(timetable),
        *check_storage(stock),
        *check_material(stock),
        *check_shipped_material(stock),
        *check_backlog(stock),
    ]
    numbers = numbers_of(instance)
    return Evaluation(
        costs=costs_of(stock, bookings, changeovers),
        violations=tuple(sorted(violations, key=lambda found: (found.time, *_subject(timetable, found)))),
        stock=stock.net,
        expired=expired_by_period(ledger, stock.expired),
        load=load_by_period(bookings),
        product_ids=tuple(numbers.products),
        unit_ids=tuple(numbers.units),
    )


def expiries(instance: Instance, plan: Plan) -> dict[str, list[tuple[float, float]]]:
    """By product: when stock is written off at the end of its shelf life, and how much, as a negative quantity."""
    found: dict[str, list[tuple[float, float]]] = defaultdict(list)
    if any(product.shelf_life is not None for product in instance.products):
        bookings, orders, sales = _read(instance, plan)
        lost = write_offs(Ledger(bookings.timetable, orders, sales))
        for product, time, quantity in zip(lost.product, lost.times.tolist(), lost.quantity.tolist(), strict=True):
            found[instance.products[product].id].append((time, quantity))
    return found


def _read(instance: Instance, plan: Plan) -> tuple[Bookings, Orders, Sales]:
    check_type(plan, Plan)
    check_type(instance, Instance)
    try:
        timetable = Timetable(instance, plan)
        return Bookings(timetable), Orders(timetable), Sales(timetable)
    except KeyError as error:
        unknown = error
    check_plan(instance, plan)  # it lists every unknown id, with its place
    raise unknown


def _subject(timetable: Timetable, violation: Violation) -> tuple[float, ...]:
    """Orders the violations of one time: those of campaigns, of orders, on units and then of products.

    Those with the same subject stay in the order in which they were found.
    """
    numbers = numbers_of(timetable.instance)
    if violation.rule is Rule.ORDER:
        return (1,)
    if violation.product is not None:
        return 3, numbers.products[violation.product]
    campaign = violation.campaigns[-1]
    if violation.unit is None and violation.rule is not Rule.OVERLAP:
        return 0, campaign
    unit = len(numbers.units) + timetable.process[campaign] if violation.unit is None else numbers.units[violation.unit]
    return 2, unit, timetable.start[campaign], timetable.end[campaign], campaign
