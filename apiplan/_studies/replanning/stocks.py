"""What is left of each product once some campaigns, orders and sales are settled."""

import math
from dataclasses import replace
from itertools import accumulate

from apiplan._check.timing import Timetable
from apiplan._model import PeriodQuantity, Product
from apiplan._model.horizon import periods_of
from apiplan._model.limits import TOLERANCE
from apiplan._model.product import may_be_lost
from apiplan._plant.tables import History, Movement, is_limited, opening_lots
from apiplan._studies.replanning.movements import Movements
from apiplan._studies.replanning.settled import periods_before
from apiplan._studies.replanning.situation import Situation


class Stocks:
    """The past of a product is summed up until the opening or, where its sales are planned, until now.

    If it `reserves`, what the kept campaigns will draw is set aside.
    """

    def __init__(self, situation: Situation, kept: Timetable, reserves: bool) -> None:
        whole, moment = situation.instance, situation.moment
        self._horizon, self._periods, self._reserves = whole.horizon, periods_of(whole.horizon), reserves
        self._over = moment.periods_over(whole.horizon)
        self._sold = {order.product for order in whole.sales_orders}
        self._sold |= {product.id for product in whole.products if may_be_lost(product)}
        self._opening = {p.id: moment.now if p.id in self._sold else moment.opening for p in whole.products}
        plan = situation.settled.plan_with(whole, kept.plan.campaigns)
        self._moved = Movements(whole, plan)
        self.given_up = [row for row in plan.lost_demand if row.period <= self._last_period(row.product)]
        if len(self.given_up) < len(plan.lost_demand):
            self._moved = Movements(whole, replace(plan, lost_demand=self.given_up))

    def _reserved_until(self, product: str) -> float:
        draws = [time for time, quantity in self._moved.batches[product] if quantity < 0] if self._reserves else []
        return max([self._opening[product], *draws])

    def _last_period(self, product: str) -> int:
        """Whose demand is summed up. What is sold before a kept campaign draws is settled, since that goes first."""
        if product in self._sold:
            return periods_before(self._horizon, self._reserved_until(product))
        return self._periods.ended_by(self._opening[product])

    def _outside(self, product: str) -> list[Movement]:
        expired = [move for move in self._moved.expiries[product] if move[0] < self._opening[product] - TOLERANCE]
        return self._moved.outside[product] + expired

    def history(self, product: Product) -> History:
        horizon, batches, outside = self._horizon, self._moved.batches[product.id], self._outside(product.id)
        lots = [(time - product.qc_time, quantity) for time, quantity in batches if quantity > 0]
        lots += [move for move in outside if move[1] > 0 and move[0] <= horizon.end + TOLERANCE]
        exits = [(time, -quantity) for time, quantity in batches + outside if quantity < 0]
        demand = [row for row in self._moved.demand(product) if row.period <= horizon.periods]
        exits += [(self._periods.end_of(row.period), row.quantity) for row in demand]
        return History([*opening_lots(product), *sorted(lots)], sorted(exits))

    def left_of(self, product: Product) -> Product:
        if product.zero_wait:
            return product
        name, periods = product.id, self._periods
        opening, until, last_period = self._opening[name], self._reserved_until(name), self._last_period(name)
        rows = self._moved.demand(product)
        past, demand = [r for r in rows if r.period <= last_period], [r for r in rows if r.period > last_period]
        moved = self._moved.batches[name] + self._outside(name) + self._moved.lots[name]
        moved = sorted(moved + [(periods.end_of(row.period), -row.quantity) for row in past], key=_receipts_first)
        early = [move for move in moved if move[0] <= until + TOLERANCE]
        later = [move for move in moved if move[0] > until + TOLERANCE]
        if product.purchase:
            owed = self._owed(product, early, demand)
            early = sorted(early + [(time, -quantity) for time, quantity in owed], key=_receipts_first)
            later += owed + self._replaced_in_time(name, until + TOLERANCE)
        # A backlog is cleared by the time that a kept campaign draws.
        least = 0.0 if name in self._sold and until > opening else -math.inf
        initial, receipts = _available(product.initial_stock, early, opening, least)
        if initial < -1e-6:
            demand = _carried_backlog(product, past, -initial, last_period) + demand
        moved = _netted(receipts + later)
        # Its history begins with as many lots as the product has.
        lots = [replace(lot, quantity=0) for lot in product.initial_lots if is_limited(product)]
        product = replace(product, initial_stock=max(0.0, initial), initial_lots=lots, demand=demand)
        if product.purchase is None:
            return replace(product, adjustments=moved)
        deliveries = [move for move in moved if move[1] > 0 and self._is_period_end(move[0])]
        terms = replace(
            product.purchase,
            lead_periods=min(product.purchase.lead_periods + self._over, self._horizon.periods),
            fixed_deliveries=[(periods.ended_by(time), quantity) for time, quantity in deliveries],
        )
        return replace(product, adjustments=[move for move in moved if move not in deliveries], purchase=terms)

    def _owed(self, product: Product, moved: list[Movement], demand: list[PeriodQuantity]) -> list[Movement]:
        """What orders yet to be placed must bring for these movements, as write-offs when it must have come."""
        assert product.purchase is not None
        periods = self._periods
        first = periods.end_of(product.purchase.lead_periods + self._over + 1)
        owed, stock, total = [], product.initial_stock, 0.0
        for time, quantity in moved:
            stock += quantity
            if time < first - TOLERANCE and time < moved[-1][0]:
                continue
            due = sum(row.quantity for row in demand if periods.end_of(row.period) < time - TOLERANCE)
            if quantity < 0 or time == moved[-1][0]:
                lacking = (due if time >= first - TOLERANCE else 0.0) - stock - total
                if lacking > 1e-7:
                    owed.append((max(first, periods.end_of(periods.ended_by(time))), -lacking))
                    total += lacking
        return owed

    def _replaced_in_time(self, product: str, until: float) -> list[Movement]:
        """What expires while kept campaigns still draw is lacking from the last delivery before that."""
        moved = []
        for time, lost in self._moved.expiries[product]:
            period = self._periods.ended_by(time)
            if self._opening[product] - TOLERANCE <= time < until and period > self._over:
                moved += [(self._periods.end_of(period), lost), (time, -lost)]
        return moved

    def _is_period_end(self, time: float) -> bool:
        period = self._periods.ended_by(time)
        return period >= 1 and abs(time - self._periods.end_of(period)) <= TOLERANCE / 2


def _available(initial: float, moved: list[Movement], opening: float, least: float) -> tuple[float, list[Movement]]:
    """The stock at the opening that no later movement needs, and the receipts by which it rises."""
    coming = [move for move in moved if move[0] > opening + TOLERANCE]
    at_opening = initial + sum(quantity for time, quantity in moved if time <= opening + TOLERANCE)
    levels = [max(level, least) for level in accumulate((quantity for _, quantity in coming), initial=at_opening)]
    free = list(accumulate(reversed(levels), min))[::-1]
    return free[0], [(time, after - before) for (time, _), before, after in zip(coming, free, free[1:], strict=False)]


def _carried_backlog(
    product: Product, past: list[PeriodQuantity], backlog: float, last_period: int
) -> list[PeriodQuantity]:
    """The newest demand is what still waits. What is overdue is given up, or falls due as soon as that can count."""
    patience = product.backlog.max_periods if product.backlog else 0
    oldest = 1 if may_be_lost(product) else max(1, last_period + 1 - patience)
    rows = []
    for row in reversed(past):
        if row.period >= oldest and backlog > 0:
            rows.append(PeriodQuantity(row.period, min(row.quantity, backlog)))
            backlog -= row.quantity
    return [*rows, PeriodQuantity(oldest, backlog)] if backlog > 0 else rows


def _receipts_first(move: Movement) -> float:
    return move[0] - (TOLERANCE if move[1] > 0 else 0.0)


def _netted(moved: list[Movement]) -> list[Movement]:
    sums: dict[float, float] = {}
    for time, quantity in moved:
        sums[time] = sums.get(time, 0.0) + quantity
    return sorted(move for move in sums.items() if abs(move[1]) > 1e-9)
