"""The stretches of periods in which a plan is short of a product."""

from collections.abc import Iterator

import numpy as np

from apiplan._model import Evaluation
from apiplan._model.deficit import Deficit, DeficitKind
from apiplan._plant.tables import Floats, Tables


def backlog_of(evaluation: Evaluation) -> Floats:
    return np.maximum(0.0, -evaluation.stock)


def deficits_of(tables: Tables, evaluation: Evaluation) -> list[tuple[Deficit, int]]:
    """Each with the period in which it is largest. Overdue demand comes first, and then by worth."""
    backlog = backlog_of(evaluation)
    overdue = backlog - tables.late_limit[:, 1:] if not evaluation.feasible else np.zeros_like(backlog)
    missing = tables.target[:, 1:] - np.maximum(0.0, evaluation.stock)
    every = tables.instance.horizon.safety_stock_check_every
    found = [
        *stretches(tables, DeficitKind.OVERDUE, overdue),
        *stretches(tables, DeficitKind.BACKLOG, np.where(overdue > _noise(tables), 0.0, backlog)),
        *stretches(tables, DeficitKind.SAFETY_STOCK, missing, every),
    ]

    def rank(item: tuple[Deficit, int]) -> tuple[int, float]:
        deficit = item[0]
        worth = tables.value[tables.product_index[deficit.product]] * deficit.quantity
        return list(DeficitKind).index(deficit.kind), -worth * (deficit.last_period - deficit.first_period + 1)

    return sorted(found, key=rank)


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
