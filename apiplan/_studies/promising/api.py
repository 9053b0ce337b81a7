"""The public function that promises an order."""

import threading
import time
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any, TypedDict, Unpack

from apiplan._check.evaluation import evaluate
from apiplan._model import Evaluation, Instance, Plan, Rule, SalesOrder
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.events import Disruption, SalesOrderAdded, terms_of
from apiplan._model.faults import quote
from apiplan._model.horizon import dates_of
from apiplan._model.identity import with_ids
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._model.nearest import Names
from apiplan._model.promise import Promise
from apiplan._model.records import build
from apiplan._model.report import Report
from apiplan._model.result import StopReason
from apiplan._plant.tables import Tables
from apiplan._solve.options import Options, refuse_unknown, usable_cores
from apiplan._solve.team import Team
from apiplan._studies.promising.causes import causes_of
from apiplan._studies.promising.harm import Evaluated
from apiplan._studies.promising.offers import Offer, Offers
from apiplan._studies.promising.open_part import OpenPart
from apiplan._studies.promising.search import Search
from apiplan._studies.replanning.comparison import difference_of

#: Someone waits for the answer.
DEFAULT_TIME_LIMIT = 1.8
#: By default. Attempts are short, so more threads would mostly wait for Python's lock.
MOST_THREADS = 2


class PromiseKeywords(TypedDict, total=False):
    now: float | date | str
    frozen_until: float | date | str
    sales_order: str | None
    customer: str
    time_limit: float | None
    work_limit: int | None
    seed: int
    threads: int | None
    cancel: threading.Event | None


def promise(
    instance: Instance,
    plan: Plan,
    product: str,
    quantity: float,
    due: float | date | str,
    **keywords: Unpack[PromiseKeywords],
) -> Promise:
    """Answer whether `quantity` of `product` can be shipped at `due`, and if not, how much and when all of it.

    No other sales order or demand becomes later or is given up. What is past by `now`, what starts before
    `frozen_until`, and all pins stay. `sales_order` is the new order's id, and `customer` its customer. The other
    options are those of `solve`, but the default time limit is 1.8 seconds, and a work limit runs on one thread.
    """
    began, evaluation = time.monotonic(), evaluate(instance, plan)
    order, times, options = checked_promise(instance, product, quantity, due, keywords)
    tables, earlier = Tables(instance), (replace(plan, campaigns=with_ids(plan.campaigns)), evaluation)
    no = _refusal(tables, plan, evaluation, order)
    if broken := [v for v in evaluation.violations if v.rule not in (Rule.BACKLOG, Rule.SHIPMENT)]:
        message = f"the given plan cannot be run: {broken[0].message}"
        return replace(no, causes=(Cause(kind=CauseKind.FROZEN, proven=True, message=message),))
    if order.due > tables.end + TOLERANCE:
        return replace(no, causes=causes_of(instance, *earlier, order, Moment()))

    part = OpenPart(tables, earlier, order, times)
    offers = Offers(tables, earlier, order, part.moment, part.price)
    offers.take(earlier[0], part.given)
    # The last plans and the causes take about as long as all this has.
    _search(part, offers, replace(options, time_limit=max(0.0, options.time_limit - 2 * (time.monotonic() - began))))
    answer = no if offers.whole is None else _promise_of(offers.whole, tables, earlier)
    if answer.on_time:
        return answer
    partial = offers.part and _promise_of(offers.part, tables, earlier)
    causes = causes_of(instance, *earlier, order, part.moment)
    return replace(answer, quantity_by_due=partial.quantity_by_due if partial else 0.0, causes=causes, partial=partial)


def checked_promise(
    instance: Instance, product: str, quantity: float, due: float | date | str, keywords: PromiseKeywords
) -> tuple[SalesOrder, Disruption, Options]:
    """The disruption has no events."""
    refuse_unknown("promise", keywords, PromiseKeywords)
    given: dict[str, Any] = dict(keywords)
    terms = {"product": product, "quantity": quantity, "due": due, "customer": given.pop("customer", "")}
    order = _checked_order(instance, given.pop("sales_order", None), **terms)
    times = Disruption(given.pop("now", 0), frozen_until=given.pop("frozen_until", 0), instance=instance)
    if given.get("time_limit") is None and given.get("work_limit") is None:
        given["time_limit"] = DEFAULT_TIME_LIMIT
    options = Options.checked(**given)
    if options.work_limit is not None:  # threads share their offers at once, so a seed would not repeat
        options = replace(options, threads=1)
    elif not given.get("threads"):
        options = replace(options, threads=min(usable_cores(), MOST_THREADS))
    return order, times, options


def _checked_order(instance: Instance, name: str | None, **terms: object) -> SalesOrder:
    report, taken = Report(dates=dates_of(instance.horizon)), {order.id for order in instance.sales_orders}
    if name is None:
        name = next(free for number in count(1) if (free := f"promise-{number}") not in taken)
    asked = build(SalesOrderAdded, {"sales_order": name, **terms}, (), report)
    report.refer(("product",), asked.product, Names(product.id for product in instance.products), "product")
    if any(product.zero_wait and product.id == asked.product for product in instance.products):
        report.add(("product",), f"{quote(asked.product)} is a zero-wait product, which is never in stock")
    if asked.sales_order in taken:
        report.add(("sales_order",), f"{quote(asked.sales_order)} is the id of another sales order")
    report.raise_faults(None)
    return SalesOrder(asked.sales_order, **terms_of(asked))


def _search(part: OpenPart, offers: Offers, options: Options) -> None:
    """Ctrl-C ends it, and leaves the best offers so far."""
    team = Team(options, lambda: None)
    try:
        team.start(lambda index: Search(index, part, offers, team, options).run(), beside=[])
        while not team.ended.wait(0.1):  # without a timeout, Windows would not deliver Ctrl-C
            pass
    except KeyboardInterrupt:
        team.stop(StopReason.INTERRUPTED)
    team.reason()


def _refusal(tables: Tables, plan: Plan, evaluation: Evaluation, order: SalesOrder) -> Promise:
    return Promise(
        sales_order=order,
        on_time=False,
        earliest=None,
        quantity_by_due=0.0,
        extra_cost=None,
        causes=(),
        instance=tables.instance,
        plan=plan,
        evaluation=evaluation,
        difference=difference_of(plan, evaluation, plan, evaluation, tables),
    )


def _promise_of(offer: Offer, tables: Tables, earlier: Evaluated) -> Promise:
    on_time = offer.time <= offer.order.due + TOLERANCE
    return Promise(
        sales_order=offer.order,
        on_time=on_time,
        earliest=offer.time,
        quantity_by_due=offer.order.quantity * on_time,
        extra_cost=offer.evaluation.total_cost - earlier[1].total_cost,
        causes=(),
        instance=offer.instance,
        plan=offer.plan,
        evaluation=offer.evaluation,
        difference=difference_of(*earlier, offer.plan, offer.evaluation, tables),
    )
