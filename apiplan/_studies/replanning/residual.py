"""The instance that is left to plan once some campaigns and orders are settled. The ordinary search can work on it.

Their units are shut down, their stock movements become initial stock and adjustments, and lead times grow by the
periods that are over. Its costs differ from the real ones by a sum that the open part hardly changes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from apiplan._check.evaluation import expiries
from apiplan._model import Campaign, Instance, PeriodQuantity, Plan, Process, Product, Shutdown, stock_values
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import duration
from apiplan._plant.plant import Plant
from apiplan._plant.tables import History, Movement, is_limited
from apiplan._studies.replanning.borders import Borders
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.movements import batch_movements, outside_movements
from apiplan._studies.replanning.situation import Situation


def residual_for_search(situation: Situation) -> Plant:
    """The stock that the kept campaigns will draw is set aside, so each plan for this instance can really be run."""
    return _Residual(situation, situation.kept, reserves=True).plant(campaigns_in(situation.open + situation.rests))


def residual_for_proofs(situation: Situation) -> Plant:
    """A relaxation: what cannot be met here cannot be met by any replan."""
    return _Residual(situation, situation.frozen, reserves=False).plant()


class _Residual:
    def __init__(self, situation: Situation, kept: list[Campaign], reserves: bool) -> None:
        self._whole, self._kept, self._reserves = situation.instance, kept, reserves
        self._length = situation.instance.horizon.period_length
        self._opening, self._over = situation.moment.opening, situation.moment.periods_over(situation.instance.horizon)
        self._batches = batch_movements(self._whole, kept)
        self._outside = outside_movements(self._whole, situation.placed)
        self._expiries = expiries(self._whole, Plan(kept, situation.placed))
        for name, lost in self._expiries.items():
            self._outside[name] += [move for move in lost if move[0] < self._opening - TOLERANCE]
        self._borders = Borders(self._whole, kept if reserves else [], self._opening)

    def plant(self, given: Sequence[Campaign] = ()) -> Plant:
        """It has a recipe for each zero-wait chain of the `given` campaigns."""
        if not self._opening and not self._kept:
            return Plant(self._whole, plans=[given])
        histories = {p.id: self._history(p) for p in self._whole.products if is_limited(p)}
        return Plant(self._instance(), histories, [given])

    def _history(self, product: Product) -> History:
        horizon, batches, outside = self._whole.horizon, self._batches[product.id], self._outside[product.id]
        lots = [(time - product.qc_time, quantity) for time, quantity in batches if quantity > 0]
        lots += [move for move in outside if move[1] > 0 and move[0] <= horizon.end + TOLERANCE]
        exits = [(time, -quantity) for time, quantity in batches + outside if quantity < 0]
        exits += [(row.period * self._length, row.quantity) for row in product.demand if row.period <= horizon.periods]
        return History([(0.0, product.initial_stock), *sorted(lots)], sorted(exits))

    def _instance(self) -> Instance:
        whole = self._whole
        processes, values = {process.id: process for process in whole.processes}, stock_values(whole)
        shutdowns = [Shutdown(0, self._opening), *(row for row in whole.shutdowns if row.end > self._opening)]
        busy_until: dict[str, float] = {}
        for campaign in self._kept:
            process = processes[campaign.process]
            end = campaign.start + duration(process, campaign.batches)
            busy_until[process.id] = max(end, busy_until.get(process.id, 0.0))
            if process.units and end > self._opening:
                shutdowns.append(Shutdown(max(0.0, campaign.start), end, process.units))
        return replace(
            whole,
            shutdowns=shutdowns + self._borders.margins(),
            processes=self._usable(busy_until),
            products=[self._product(replace(product, stock_value=values[product.id])) for product in whole.products],
        )

    def _usable(self, busy_until: dict[str, float]) -> Iterator[Process]:
        """Processes that were derived for a campaign of the past are left out."""
        for process in self._whole.processes:
            free = max(self._opening, process.valid_from)
            is_spent = process.min_batches == process.max_batches or not process.units
            free = max(free, busy_until.get(process.id, 0.0)) if is_spent and self._reserves else free
            ready = self._borders.ready_for(process)
            free = max(free, ready)
            until = math.inf if process.valid_until is None else process.valid_until
            if free + duration(process, process.min_batches) <= until + TOLERANCE:
                yield process if process.units and ready <= self._opening else replace(process, valid_from=free)

    def _product(self, product: Product) -> Product:
        if product.zero_wait:
            return product
        last_period = math.floor((self._opening + TOLERANCE) / self._length)
        demand = [row for row in product.demand if row.period > last_period]
        shipped = [(row.period * self._length, -row.quantity) for row in product.demand if row.period <= last_period]
        draws = [time for time, quantity in self._batches[product.id] if quantity < 0]
        until = max([self._opening, *draws] if self._reserves else [self._opening]) + TOLERANCE
        moved = sorted(self._batches[product.id] + self._outside[product.id] + shipped, key=_receipts_first)
        early, later = [move for move in moved if move[0] <= until], [move for move in moved if move[0] > until]
        if product.purchase:
            owed = self._owed(product, early, demand)
            early = sorted(early + [(time, -quantity) for time, quantity in owed], key=_receipts_first)
            later += owed + self._replaced_in_time(product, until)
        initial, receipts = self._available(product.initial_stock, early)
        if initial < -1e-6:
            demand = self._carried_backlog(product, -initial, last_period) + demand
        moved = _netted(receipts + later)
        if product.purchase is None:
            return replace(product, initial_stock=max(0.0, initial), demand=demand, adjustments=moved)
        deliveries = [move for move in moved if move[1] > 0 and self._is_period_end(move[0])]
        terms = replace(
            product.purchase,
            lead_periods=min(product.purchase.lead_periods + self._over, self._whole.horizon.periods),
            fixed_deliveries=[(round(time / self._length), quantity) for time, quantity in deliveries],
        )
        adjustments = [move for move in moved if move not in deliveries]
        return replace(product, initial_stock=max(0.0, initial), demand=demand, adjustments=adjustments, purchase=terms)

    def _owed(self, product: Product, moved: list[Movement], demand: list[PeriodQuantity]) -> list[Movement]:
        """What orders yet to be placed must bring for these movements, as write-offs when it must have come."""
        assert product.purchase is not None
        first = (product.purchase.lead_periods + self._over + 1) * self._length
        owed, stock, total = [], product.initial_stock, 0.0
        for time, quantity in moved:
            stock += quantity
            if time < first - TOLERANCE and time < moved[-1][0]:
                continue
            due = sum(row.quantity for row in demand if row.period * self._length < time - TOLERANCE)
            if quantity < 0 or time == moved[-1][0]:
                lacking = (due if time >= first - TOLERANCE else 0.0) - stock - total
                if lacking > 1e-7:
                    owed.append((max(first, math.floor((time + TOLERANCE) / self._length) * self._length), -lacking))
                    total += lacking
        return owed

    def _replaced_in_time(self, product: Product, until: float) -> list[Movement]:
        """What expires while kept campaigns still draw is lacking from the last delivery before that."""
        moved = []
        for time, lost in self._expiries.get(product.id, ()):
            delivery = math.floor(time / self._length) * self._length
            if self._opening - TOLERANCE <= time < until and delivery > self._over * self._length:
                moved += [(delivery, lost), (time, -lost)]
        return moved

    def _available(self, initial: float, moved: list[Movement]) -> tuple[float, list[Movement]]:
        """The stock at the opening that no later movement needs, and the receipts by which it rises."""
        coming = [move for move in moved if move[0] > self._opening + TOLERANCE]
        at_opening = initial + sum(quantity for time, quantity in moved if time <= self._opening + TOLERANCE)
        levels = list(accumulate((quantity for _, quantity in coming), initial=at_opening))
        free = list(accumulate(reversed(levels), min))[::-1]
        return free[0], [
            (time, after - before) for (time, _), before, after in zip(coming, free, free[1:], strict=False)
        ]

    def _carried_backlog(self, product: Product, backlog: float, last_period: int) -> list[PeriodQuantity]:
        """The newest demand is what still waits. What is overdue already falls due again as soon as that can count."""
        oldest = max(1, last_period + 1 - (product.backlog.max_periods if product.backlog else 0))
        rows = []
        for row in sorted(product.demand, key=lambda row: -row.period):
            if oldest <= row.period <= last_period and backlog > 0:
                rows.append(PeriodQuantity(row.period, min(row.quantity, backlog)))
                backlog -= row.quantity
        return [*rows, PeriodQuantity(oldest, backlog)] if backlog > 0 else rows

    def _is_period_end(self, time: float) -> bool:
        period = round(time / self._length)
        return period >= 1 and abs(time - period * self._length) <= TOLERANCE / 2


def _receipts_first(move: Movement) -> float:
    return move[0] - (TOLERANCE if move[1] > 0 else 0.0)


def _netted(moved: list[Movement]) -> list[Movement]:
    sums: dict[float, float] = {}
    for time, quantity in moved:
        sums[time] = sums.get(time, 0.0) + quantity
    return sorted(move for move in sums.items() if abs(move[1]) > 1e-9)
