"""Causes that lie in keeping stock: it expires, or there is no room for it."""

from collections.abc import Iterator

import numpy as np

from apiplan._model import Evaluation, Plan
from apiplan._model.deficit import Cause, CauseKind, Deficit, DeficitKind
from apiplan._model.faults import quote
from apiplan._model.horizon import length_text, periods_text, time_text
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.making import Makers
from apiplan._solve.explanation.occupancy import Occupancy

#: An expiry is named if it amounts to this share of the deficit or, for an input, of a batch's need.
NOTABLE = 0.25


class Keeping:
    def __init__(self, plant: Plant, makers: Makers, plan: Plan, evaluation: Evaluation) -> None:
        self._plant, self._makers, self._evaluation = plant, makers, evaluation
        self._occupancy = Occupancy(plant, plan.campaigns)

    def causes(self, deficit: Deficit, period: int) -> list[Cause]:
        """For the product itself and its direct inputs. `period` is that of the largest deficit."""
        if not self._plant.has_limits:
            return []
        row = self._plant.tables.product_index[deficit.product]
        causes = [*self._too_small(row, deficit, period), *self._own(row, deficit.quantity, period)]
        for pattern, _ in self._makers.get(row, ()):
            for flow in pattern.inputs:
                causes += self._expired(flow.product, flow.quantity, period)
                causes += self._full(flow.product, period)
        return causes

    def _too_small(self, row: int, deficit: Deficit, period: int) -> Iterator[Cause]:
        most, target = self._plant.instance.products[row].max_stock, self._plant.tables.target[row, period]
        if deficit.kind is DeficitKind.SAFETY_STOCK and most is not None and most < target:
            message = f"the storage limit of {quote(deficit.product)}, {most:,.8g}, is below its safety stock"
            yield Cause(kind=CauseKind.STORAGE, proven=True, product=deficit.product, message=message)

    def _own(self, row: int, quantity: float, period: int) -> Iterator[Cause]:
        yield from self._expired(row, quantity, period)
        yield from self._full(row, period)
        product, deadline = self._plant.instance.products[row], period * self._plant.tables.length
        if product.shelf_life is None:
            return
        fresh_from = deadline - product.shelf_life + product.qc_time
        if self._first_release(row, 0.0) <= deadline < self._first_release(row, fresh_from):
            life = length_text(self._plant.instance.horizon, product.shelf_life)
            message = f"there is room to make {quote(product.id)} only before its shelf life of {life} allows"
            yield Cause(kind=CauseKind.SHELF_LIFE, proven=False, product=product.id, message=message)

    def _expired(self, row: int, quantity: float, period: int) -> Iterator[Cause]:
        """Looks back over one shelf life."""
        product, horizon = self._plant.instance.products[row], self._plant.instance.horizon
        first = max(0, period - 1 - int((product.shelf_life or 0) / horizon.period_length))
        lost = float(self._evaluation.expired[row, first:period].sum())
        if lost > NOTABLE * quantity:
            when = time_text(horizon, period * horizon.period_length, "time ")
            message = f"{lost:,.8g} of {quote(product.id)} reaches the end of its shelf life by {when}"
            yield Cause(kind=CauseKind.SHELF_LIFE, proven=False, product=product.id, message=message)

    def _full(self, row: int, period: int) -> Iterator[Cause]:
        """The store has had no room for one more batch since the product last ran out."""
        product, stock = self._plant.instance.products[row], self._evaluation.stock[row, : period - 1]
        if product.max_stock is None or product.zero_wait:
            return
        sizes = [flow.quantity for _, flow in self._makers.get(row, ())]
        least = min(sizes, default=product.purchase.min_quantity if product.purchase else 0.0)
        full = np.flatnonzero(stock + least >= product.max_stock * (1 + 1e-9 if least else 1 - 1e-9))
        if len(full):
            when = periods_text(self._plant.instance.horizon, int(full[-1]) + 1)
            message = f"the store of {quote(product.id)} has no room for more at the end of {when}"
            yield Cause(kind=CauseKind.STORAGE, proven=False, product=product.id, message=message)

    def _first_release(self, row: int, since: float) -> float:
        """Of one more smallest campaign, at this time or later."""
        return min(
            (
                self._occupancy.first_fit(pattern, pattern.min_batches, max(0.0, since - flow.offset))[0] + flow.offset
                for pattern, flow in self._makers.get(row, ())
            ),
            default=np.inf,
        )
