"""A plan's deficits and the status of its sales orders, each with its ranked causes."""

from collections.abc import Sequence
from dataclasses import replace

from apiplan._check.evaluation import evaluate
from apiplan._model import Evaluation, Instance, Plan
from apiplan._model.deficit import Deficit, DeficitKind
from apiplan._model.explanation import Explanation, FulfilmentStatus
from apiplan._model.identity import is_pinned, with_ids
from apiplan._model.inspection import Shortfall
from apiplan._model.moment import Moment
from apiplan._model.product import may_be_lost
from apiplan._plant.cache import plant_of
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.deficits import deficits_of
from apiplan._solve.explanation.fulfilments import statuses, with_causes
from apiplan._solve.explanation.inquiry import IN_STOCK, MOST_EXPLAINED, Inquiry


def explain(instance: Instance, plan: Plan) -> Explanation:
    """List the demand that a plan serves late or never and the safety stock that it lacks, each with its causes.

    The result is a tuple of these deficits. Its `fulfilments` say what becomes of each sales order, and why.
    """
    return explain_evaluated(instance, plan, evaluate(instance, plan))


def explain_evaluated(
    instance: Instance, plan: Plan, evaluation: Evaluation, frozen_until: float = 0.0, now: float = 0.0
) -> Explanation:
    moment = Moment(now, max(now, frozen_until))
    if moment.opening or any(map(is_pinned, plan.campaigns)):  # only such campaigns are named in a cause
        plan = replace(plan, campaigns=with_ids(plan.campaigns))
    return explained(plant_of(instance), plan, evaluation, moment, ())


def explained(
    plant: Plant, plan: Plan, evaluation: Evaluation, moment: Moment, shortfalls: Sequence[Shortfall]
) -> Explanation:
    found, fulfilments = deficits_of(plant.tables, plan, evaluation), statuses(plant.instance, plan, evaluation)
    if not found and all(row.status is FulfilmentStatus.ON_TIME for row in fulfilments):
        return Explanation((), fulfilments)
    inquiry = Inquiry(plant, plan, evaluation, moment, shortfalls)
    fulfilments = with_causes(inquiry, fulfilments)
    deficits = [_with_causes(inquiry, *item) for item in found[:MOST_EXPLAINED]]
    return Explanation(deficits + [deficit for deficit, _ in found[MOST_EXPLAINED:]], fulfilments)


def proves_infeasible(instance: Instance, explanation: Explanation) -> bool:
    """Whether a proven cause keeps every plan from serving what must be served."""
    may_lose = {row.id for row in instance.products if may_be_lost(row)}
    overdue = [row.causes for row in explanation if row.kind is DeficitKind.OVERDUE and row.product not in may_lose]
    unshipped = [row.causes for row in explanation.fulfilments if row.status is FulfilmentStatus.NOT_SHIPPED]
    return any(cause.proven for causes in overdue + unshipped for cause in causes)


def _with_causes(inquiry: Inquiry, deficit: Deficit, worst: int) -> Deficit:
    tables = inquiry.plant.tables
    product, causes = tables.product_index[deficit.product], inquiry.certainties.causes(deficit)
    backlog, is_given_up = tables.instance.products[product].backlog, deficit.kind is DeficitKind.GIVEN_UP
    deadline = float(tables.period_ends[worst])
    if is_given_up and backlog and backlog.lost_cost is not None:
        causes += inquiry.too_cheap(product, deficit.unserved, backlog.lost_cost * deficit.unserved)
        deadline = float(tables.period_ends[min(tables.periods, worst + backlog.max_periods)])
        if deadline > inquiry.moment.now and inquiry.levels.spare(product, deadline) >= deficit.quantity - 1e-6:
            return replace(deficit, causes=inquiry.ranked([*causes, IN_STOCK], deadline))
    if deadline > inquiry.moment.now:
        causes += inquiry.supplies.causes(deficit) if deficit.kind is DeficitKind.OVERDUE else []
        causes += inquiry.keeping.too_small(product, worst) if deficit.kind is DeficitKind.SAFETY_STOCK else []
        causes += inquiry.likely(product, deficit.quantity, deadline, has_causes=bool(causes), whole=is_given_up)
    return replace(deficit, causes=inquiry.ranked(causes, deadline))
