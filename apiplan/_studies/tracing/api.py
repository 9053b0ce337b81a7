"""The function that traces a plan."""

from apiplan._check.evaluation import evaluate
from apiplan._check.timing import Timetable
from apiplan._model import InputError, Instance, Plan, limits
from apiplan._model.trace import SOURCES, Trace, TraceKind
from apiplan._studies.tracing.linking import links_of, movement_count

_SERVED = TraceKind.BATCH, TraceKind.SALES_ORDER, TraceKind.DEMAND


def trace(instance: Instance, plan: Plan) -> Trace:
    """Link every shipment, demand and batch input to the batches, deliveries, receipts and opening stock that feed it.

    Each takes what expires first of the stock that is released at its time. A plan that breaks rules is traced too,
    and what it lacks is in `uncovered`. A campaign without an id is named as in the report.
    """
    feasible = evaluate(instance, plan).feasible
    timetable, products = Timetable(instance, plan), {product.id for product in instance.products}
    if (count := movement_count(timetable, products)) > limits.MAX_TRACED:
        raise InputError(
            f"the plan's batches have {count:,} inputs and outputs in all, "
            f"more than the limit of {limits.MAX_TRACED:,} for a trace"
        )
    links, uncovered, unused = [], [], []
    for link in links_of(timetable, products):
        if link.source_kind not in SOURCES:
            uncovered.append(link)
        elif link.user_kind in _SERVED:
            links.append(link)
        else:
            unused.append(link)
    return Trace(feasible=feasible, links=tuple(links), uncovered=tuple(uncovered), unused=tuple(unused))
