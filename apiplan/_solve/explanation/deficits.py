"""The stretches of periods in which a plan is short of a product."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from apiplan._model import Evaluation, Plan
from apiplan._model.deficit import Deficit, DeficitKind
from apiplan._plant.tables import Floats, Tables

_GRAVITY = DeficitKind.OVERDUE, DeficitKind.GIVEN_UP, DeficitKind.BACKLOG, DeficitKind.SAFETY_STOCK


def backlog_of(evaluation: Evaluation) -> Floats:
    return np.maximum(0.0, -evaluation.stock)


def given_up_by(tables: Tables, plan: Plan) -> Floats:
    """Products x periods."""
    given_up = np.zeros((len(tables.product_index), tables.periods))
    for row in plan.lost_demand:
        if row.period <= tables.periods:
            given_up[tables.product_index[row.product], row.period - 1] += row.quantity
    return given_up


def deficits_of(tables: Tables, plan: Plan, evaluation: Evaluation) -> list[tuple[Deficit, int]]:
    """Each with the period in which it is largest. The gravest kind comes first, and then by worth."""
    backlog, given_up = backlog_of(evaluation), given_up_by(tables, plan)
    overdue = overdue_of(tables, plan, evaluation) if not evaluation.feasible else np.zeros_like(backlog)
    missing = tables.target[:, 1:] - np.maximum(0.0, evaluation.stock)
    every = tables.instance.horizon.safety_stock_check_every
    found = [
        *stretches(tables, DeficitKind.OVERDUE, overdue),
        *stretches(tables, DeficitKind.GIVEN_UP, given_up),
        *stretches(tables, DeficitKind.BACKLOG, np.where(overdue > _noise(tables), 0.0, backlog)),
        *stretches(tables, DeficitKind.SAFETY_STOCK, missing, every),
    ]

    def rank(item: tuple[Deficit, int]) -> tuple[int, float]:
        deficit = item[0]
        worth = tables.value[tables.product_index[deficit.product]] * deficit.quantity
        return _GRAVITY.index(deficit.kind), -worth * (deficit.last_period - deficit.first_period + 1)

    def with_unserved(deficit: Deficit) -> Deficit:
        row = tables.product_index[deficit.product]
        if deficit.kind is DeficitKind.GIVEN_UP:
            return replace(deficit, unserved=float(given_up[row, deficit.first_period - 1 : deficit.last_period].sum()))
        if deficit.kind is DeficitKind.SAFETY_STOCK or deficit.last_period < tables.periods:
            return deficit
        return replace(deficit, unserved=float(min(backlog[row, -1], tables.due[row, -1])))

    return [(with_unserved(deficit), worst) for deficit, worst in sorted(found, key=rank)]


def overdue_of(tables: Tables, plan: Plan, evaluation: Evaluation) -> Floats:
    """The backlog that is older than allowed, by product and period. Demand that is given up does not wait."""
    limit, periods, given_up = tables.late_limit.copy(), np.arange(tables.periods + 1), given_up_by(tables, plan)
    for row in np.flatnonzero(given_up.any(axis=1)).tolist():
        if backlog := tables.instance.products[row].backlog:
            total = np.append(0.0, given_up[row].cumsum())
            limit[row] -= total - total[np.maximum(0, periods - backlog.max_periods)]
    return np.maximum(0.0, backlog_of(evaluation) - np.maximum(limit[:, 1:], 0.0))


def stretches(tables: Tables, kind: DeficitKind, amounts: Floats, step: int = 1) -> Iterator[tuple[Deficit, int]]:
    """`amounts` is by product and period, and is looked at every `step` periods."""
    is_short = amounts > _noise(tables)
    for row in np.flatnonzero(is_short.any(axis=1)).tolist():
        places = np.flatnonzero(is_short[row])
        for stretch in np.split(places, np.flatnonzero(np.diff(places) > step) + 1):
            worst = int(stretch[amounts[row, stretch].argmax()])
            deficit = Deficit(
                kind=kind,
                product=tables.instance.products[row].id,
                quantity=float(amounts[row, worst]),
                first_period=int(stretch[0]) + 1,
                last_period=int(stretch[-1]) + 1,
            )
            yield deficit, worst + 1


def _noise(tables: Tables) -> Floats:
    return 1e-6 + 1e-9 * tables.fixed_flow.reshape(-1, 1)
