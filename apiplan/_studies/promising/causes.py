"""What keeps an order from being shipped when it is due."""

from dataclasses import replace

from apiplan._model import Evaluation, Instance, Plan, SalesOrder
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.explanation import FulfilmentStatus
from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._model.moment import Moment
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.fulfilments import statuses, with_causes
from apiplan._solve.explanation.inquiry import Inquiry


def causes_of(
    instance: Instance, plan: Plan, evaluation: Evaluation, order: SalesOrder, moment: Moment
) -> tuple[Cause, ...]:
    """Those that `explain` finds in the given plan, for an order that had to leave when it is due.

    Whether it pays is not the question here. Where nothing else is found, the stock is spoken for.
    """
    instance = replace(instance, sales_orders=[*instance.sales_orders, replace(order, latest=order.due)])
    *others, own = statuses(instance, plan, evaluation)
    rows = [*(replace(row, status=FulfilmentStatus.ON_TIME) for row in others), own]
    causes = with_causes(Inquiry(Plant(instance), plan, evaluation, moment, ()), rows)[-1].causes
    when = time_text(instance.horizon, order.due, "time ")
    message = f"too little of {quote(order.product)} is free by {when}, and no plan was found that has enough by then"
    lack = Cause(kind=CauseKind.MATERIAL, proven=False, product=order.product, message=message)
    return tuple(cause for cause in causes if cause.kind is not CauseKind.COST) or (lack,)
