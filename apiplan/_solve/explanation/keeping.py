"""Causes that lie in keeping stock: it is still in QC, it expires, or there is no room for it."""

from collections.abc import Iterator

import numpy as np

from apiplan._model import Evaluation
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.faults import quote
from apiplan._model.horizon import length_text, periods_text, time_text
from apiplan._model.limits import TOLERANCE
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.fitting import Fitter
from apiplan._solve.explanation.levels import Levels
from apiplan._solve.explanation.making import Makers

#: An expiry or a lot in QC is named if it amounts to this share of the deficit or, for an input, of a batch's need.
NOTABLE = 0.25


class Keeping:
    def __init__(self, plant: Plant, makers: Makers, fitter: Fitter, levels: Levels, evaluation: Evaluation) -> None:
        self._plant, self._makers, self._evaluation = plant, makers, evaluation
        self._fitter, self._levels = fitter, levels

    def causes(self, row: int, quantity: float, deadline: float) -> list[Cause]:
        """For the product itself and its direct inputs."""
        causes = list(self._in_qc(row, quantity, deadline))
        if not self._plant.has_limits:
            return causes
        period = self._period_of(deadline)
        causes += [*self._expired(row, quantity, deadline), *self._full(row, period), *self._stale(row, deadline)]
        for pattern, _ in self._makers.get(row, ()):
            for flow in pattern.inputs:
                causes += self._expired(flow.product, flow.quantity, deadline)
                causes += self._full(flow.product, period)
        return causes

    def too_small(self, row: int, period: int) -> list[Cause]:
        """For missing safety stock."""
        product = self._plant.instance.products[row]
        if product.max_stock is None or product.max_stock >= self._plant.tables.target[row, period]:
            return []
        message = f"the storage limit of {quote(product.id)}, {product.max_stock:,.8g}, is below its safety stock"
        return [Cause(kind=CauseKind.STORAGE, proven=True, product=product.id, message=message)]

    def _period_of(self, time: float) -> int:
        return max(1, int(self._plant.tables.period_ends.searchsorted(time - TOLERANCE)))

    def _in_qc(self, row: int, quantity: float, deadline: float) -> Iterator[Cause]:
        product = self._plant.instance.products[row]
        lots = [lot for lot in product.initial_lots if lot.released > deadline + TOLERANCE]
        if (held := sum(lot.quantity for lot in lots)) > NOTABLE * quantity:
            when = time_text(self._plant.instance.horizon, min(lot.released for lot in lots), "time ")
            message = f"{held:,.8g} of {quote(product.id)} is in QC, and none of it is released before {when}"
            yield Cause(kind=CauseKind.MATERIAL, proven=False, product=product.id, message=message)

    def _stale(self, row: int, deadline: float) -> Iterator[Cause]:
        product = self._plant.instance.products[row]
        if product.shelf_life is None:
            return
        fresh_from = deadline - product.shelf_life + product.qc_time
        if fresh_from > 0 and self._first_release(row, fresh_from) > deadline >= self._first_release(row, 0.0):
            life = length_text(self._plant.instance.horizon, product.shelf_life)
            message = f"there is room to make {quote(product.id)} only before its shelf life of {life} allows"
            yield Cause(kind=CauseKind.SHELF_LIFE, proven=False, product=product.id, message=message)

    def _expired(self, row: int, quantity: float, deadline: float) -> Iterator[Cause]:
        """Looks back over one shelf life, in whole periods."""
        product, tables = self._plant.instance.products[row], self._plant.tables
        if product.shelf_life is None:
            return
        since = float(tables.period_ends[self._period_of(deadline - product.shelf_life) - 1])
        if (lost := self._levels.expired(row, since, deadline)) > NOTABLE * quantity:
            when = time_text(tables.instance.horizon, deadline, "time ")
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
        qc_time, releases = self._plant.instance.products[row].qc_time, [np.inf]
        for pattern, flow in self._makers.get(row, ()):
            ready = (0.0, 0.0), (since - qc_time, flow.offset - qc_time)
            releases.append(self._fitter.first_fit(pattern, pattern.min_batches, ready, flow).release)
        return min(releases)
