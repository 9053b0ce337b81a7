"""The instance that is left to plan once some campaigns and orders are settled. The ordinary search can work on it.

Their units are shut down, what they hold is taken off the resources, their stock movements become initial stock and
adjustments, and lead times grow by the periods that are over. Its costs differ from the real ones by a sum that the
open part hardly changes.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from apiplan._check.timing import Timetable
from apiplan._model import Instance, Plan, Process, SalesOrder, Shutdown, stock_values
from apiplan._model.identity import with_ids
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import duration
from apiplan._plant.plant import Plant
from apiplan._plant.tables import is_limited
from apiplan._studies.replanning.borders import Borders, downtimes
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.resources import left_by
from apiplan._studies.replanning.revision import is_derived
from apiplan._studies.replanning.settled import within_demand
from apiplan._studies.replanning.situation import Situation
from apiplan._studies.replanning.stocks import Stocks


class Residual:
    """The stock that the kept campaigns will draw is set aside, so each plan for `plant` can really be run.

    `for_proofs` it is a relaxation instead: what cannot be met there cannot be met by any replan.
    """

    def __init__(self, situation: Situation, for_proofs: bool = False) -> None:
        self._situation, self._whole, self._opening = situation, situation.instance, situation.moment.opening
        self._reserves = not for_proofs
        self._kept = Timetable(self._whole, Plan(situation.frozen if for_proofs else situation.kept))
        self._stocks = Stocks(situation, self._kept, self._reserves)
        # The plant has a recipe for each zero-wait chain of the earlier plan.
        given = [] if for_proofs else campaigns_in(situation.open + situation.rests)
        if self._opening or self._kept.plan.campaigns:
            histories = {p.id: self._stocks.history(p) for p in self._whole.products if is_limited(p)}
            self.plant = Plant(self._instance(), histories, [given])
        else:
            self.plant = Plant(self._whole, plans=[given])

    def joined(self, part: Plan) -> Plan:
        """The whole plan, of one for `plant` and all that is settled."""
        situation, products = self._situation, self.plant.tables.product_index
        campaigns = sorted([*situation.kept, *part.campaigns], key=lambda campaign: campaign.start)
        return Plan(
            with_ids(campaigns, (campaign.id for campaign in situation.old_plan.campaigns)),
            sorted(
                [*situation.settled.placed, *part.orders], key=lambda order: (products[order.product], order.period)
            ),
            [*situation.settled.shipped, *part.shipments],
            within_demand(self._whole, [*self._stocks.given_up, *part.lost_demand]),
        )

    def _instance(self) -> Instance:
        whole, opening, values = self._whole, self._opening, stock_values(self._whole)
        shutdowns = [Shutdown(0, opening), *(row for row in whole.shutdowns if row.end > opening)]
        shutdowns += downtimes(self._kept, opening)
        fields: dict[str, Any] = {
            "shutdowns": shutdowns,
            "units": [replace(unit, last_family="") for unit in whole.units],
        }
        if self._reserves and whole.changeovers:
            parts = self._situation.frozen, campaigns_in(self._situation.open)
            fields = Borders(self._kept, opening, *(Timetable(whole, Plan(part)) for part in parts)).fields(shutdowns)
        return replace(
            whole,
            processes=self._usable(),
            products=[self._stocks.left_of(replace(p, stock_value=values[p.id])) for p in whole.products],
            resources=left_by(self._kept, opening),
            sales_orders=self._open_sales_orders(),
            **fields,
        )

    def _usable(self) -> Iterator[Process]:
        """Processes that were derived for a campaign of the past are left out."""
        busy_until: dict[str, float] = {}
        for campaign, end in zip(self._kept.plan.campaigns, self._kept.end.tolist(), strict=True):
            busy_until[campaign.process] = max(end, busy_until.get(campaign.process, 0.0))
        for process in self._whole.processes:
            free, has_units = max(self._opening, process.valid_from), bool(process.units or process.unit_pools)
            if self._reserves and (is_derived(process) or not has_units):
                free = max(free, busy_until.get(process.id, 0.0))
            until = math.inf if process.valid_until is None else process.valid_until
            if free + duration(process, process.min_batches) <= until + TOLERANCE:
                yield process if has_units else replace(process, valid_from=free)

    def _open_sales_orders(self) -> Iterator[SalesOrder]:
        """One that is late falls due now, and giving it up saves the lateness that it has so far."""
        now, shipped = self._situation.moment.now, {row.sales_order for row in self._situation.settled.shipped}
        for order in self._whole.sales_orders:
            is_lost = order.lost_cost is not None and order.latest is not None and order.latest < now - TOLERANCE
            if order.id in shipped or is_lost:
                continue
            lateness = order.late_cost * max(0.0, now - order.due) / self._whole.horizon.period_length
            yield replace(
                order,
                due=max(order.due, now),
                latest=None if order.latest is None else max(order.latest, now),
                lost_cost=None if order.lost_cost is None else max(0.0, order.lost_cost - lateness),
            )
