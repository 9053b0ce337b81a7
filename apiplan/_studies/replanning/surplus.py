"""What a replan would make for nothing, and the batches that can go for that reason."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from apiplan._check.timing import Timetable
from apiplan._model import Campaign, Evaluation, Plan, stock_values
from apiplan._model.identity import is_pinned
from apiplan._model.surplus import Surplus
from apiplan._plant.tables import Floats, Tables
from apiplan._solve.incumbent import Judged
from apiplan._studies.quantities import noise_of
from apiplan._studies.replanning.chains import Chain, chains_of


class Leftovers:
    """Sets what plans leave over against what the earlier plan did."""

    def __init__(self, tables: Tables, earlier: Evaluation) -> None:
        self._tables, self._instance = tables, tables.instance
        self._earlier = np.maximum(earlier.stock[:, -1], 0) + earlier.expired.sum(axis=1)

    def _spare(self, evaluation: Evaluation) -> Floats:
        """By product and period: how much less could have come by its end, without any need going short."""
        above = evaluation.stock - self._tables.target[:, 1:] + evaluation.expired.cumsum(axis=1)
        spare: Floats = np.minimum.accumulate(above[:, ::-1], axis=1)[:, ::-1] + noise_of(evaluation)
        return spare

    def _quantities(self, evaluation: Evaluation) -> Floats:
        left = evaluation.stock[:, -1] + evaluation.expired.sum(axis=1)
        quantities = np.minimum(left - self._earlier, left - self._tables.target[:, -1])
        return np.where(quantities > 1e-5 + 1e-8 * np.abs(evaluation.stock).max(axis=1), quantities, 0)

    def surplus_in(self, evaluation: Evaluation) -> tuple[Surplus, ...]:
        """The most valuable comes first."""
        values = stock_values(self._instance)
        rows = [
            Surplus(
                product.id, quantity, quantity * (product.purchase.price if product.purchase else values[product.id])
            )
            for product, quantity in zip(self._instance.products, self._quantities(evaluation).tolist(), strict=True)
            if quantity
        ]
        return tuple(sorted(rows, key=lambda row: -row.value))

    def shorter(self, campaigns: Sequence[Campaign], evaluation: Evaluation) -> Iterator[list[Campaign]]:
        """The campaigns with fewer batches in one chain that seems to make surplus. Early chains come first."""
        index, quantities, spare = self._tables.product_index, self._quantities(evaluation), self._spare(evaluation)
        processes = {process.id: process for process in self._instance.processes}
        makers = {
            name
            for name, process in processes.items()
            if any(quantities[index[f.product]] and spare[index[f.product], -1] >= f.quantity for f in process.outputs)
        }
        for chain in chains_of(self._instance, campaigns) if makers else ():
            if any(c.process in makers for c in chain) and not any(c.pin_batches for c in chain):
                fewest = max(processes[campaign.process].min_batches for campaign in chain)
                others = [campaign for campaign in campaigns if campaign not in chain]
                for batches in self._sizes(chain, fewest, spare):
                    yield others + [replace(campaign, batches=batches) for campaign in chain if batches]

    def _sizes(self, chain: Chain, fewest: int, spare: Floats) -> list[int]:
        """The fewest batches that may do, and one fewer than now. Stock is known only at the ends of periods."""
        timetable, batches, index = Timetable(self._instance, Plan(chain)), chain[0].batches, self._tables.product_index
        is_spare = np.ones(batches, bool)
        for process, first in zip(timetable.process.tolist(), timetable.first_batch.tolist(), strict=True):
            for flow in self._instance.processes[process].outputs:
                product = self._instance.products[index[flow.product]]
                if not product.zero_wait:
                    releases = timetable.batch_end[first : first + batches] + product.qc_time
                    columns = np.minimum(timetable.periods.column_of(releases), spare.shape[1] - 1)
                    is_spare &= spare[index[product.id], columns] >= flow.quantity
                    is_spare &= spare[index[product.id], columns[-1]] >= flow.quantity * np.arange(batches, 0, -1)
        needed = int(np.flatnonzero(~is_spare).max(initial=-1)) + 1
        least = max(needed, fewest) if needed or any(map(is_pinned, chain)) else 0
        return sorted(
            {size for size in (least, batches - 1) if least <= size < batches and (size >= fewest or not size)}
        )


def serves_as_well(new: Judged, old: Judged) -> bool:
    """Whether it breaks no more rules, and no need is met later or less."""
    before, after = (
        costs.backlog + costs.safety_stock + costs.lateness + costs.lost_sales
        for costs in (old.evaluation.costs, new.evaluation.costs)
    )
    backlog = np.minimum(old.evaluation.stock, 0) - new.evaluation.stock
    return (
        new.rank.damage <= old.rank.damage < math.inf
        and new.rank.lateness <= old.rank.lateness
        and after <= before * (1 + 1e-9) + 1e-6
        and len(new.plan.shipments) >= len(old.plan.shipments)
        and backlog.max(initial=0) <= 1e-6
    )
