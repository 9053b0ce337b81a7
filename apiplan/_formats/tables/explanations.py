"""What becomes of a plan's sales orders, and the demand that it never serves, as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from apiplan._formats.explanation_wording import SHOWN_CAUSES, STATUS_NAMES, cause_text, state_of
from apiplan._formats.tables import plan_schema
from apiplan._formats.tables.cells_out import cells_of
from apiplan._formats.tables.clock import Clock
from apiplan._formats.tables.columns import Table
from apiplan._formats.tables.sheets import Page
from apiplan._model import Evaluation, Instance, Plan
from apiplan._model.deficit import Cause
from apiplan._model.explanation import Explanation
from apiplan._solve.explanation.explanation import explain_evaluated


def explanation_pages(
    instance: Instance, plan: Plan, evaluation: Evaluation, explanation: Explanation | None, clock: Clock
) -> Iterator[Page]:
    """A table without rows is left out. The `explanation` is worked out if it is needed and not given."""
    if explanation is None:
        if not (instance.sales_orders or plan.lost_demand or (evaluation.stock[:, -1] < -1e-6).any()):
            return
        explanation = explain_evaluated(instance, plan, evaluation)
    orders, rows = {order.id: order for order in instance.sales_orders}, []
    for row in explanation.fulfilments:
        values = vars(orders[row.sales_order]) | vars(row)
        values |= {
            "status": STATUS_NAMES[row.status],
            "lateness": row.lateness or None,
            "reasons": _reasons(row.causes),
        }
        rows.append(_cells(plan_schema.FULFILMENTS, values, clock))
        if row.shipped is not None:
            rows[-1]["shipped"] = clock.rounded(row.shipped)
    if rows:
        yield Page.of(plan_schema.FULFILMENTS, rows)
    unserved = [
        vars(row) | {"quantity": row.unserved, "status": state_of(row), "reasons": _reasons(row.causes)}
        for row in explanation
        if row.unserved
    ]
    if unserved:
        yield Page.of(plan_schema.UNSERVED, [_cells(plan_schema.UNSERVED, values, clock) for values in unserved])


def _cells(table: Table, values: dict[str, Any], clock: Clock) -> dict[str, Any]:
    return cells_of(table, {name: values[name] for name in table.by_name}, clock)


def _reasons(causes: Sequence[Cause]) -> str | None:
    return "; ".join(map(cause_text, causes[:SHOWN_CAUSES])) or None
