"""The evaluator's movements as sources and users, each with its name."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from apiplan._check.arrays import Floats, Ints
from apiplan._check.flows import CampaignFlows
from apiplan._check.ledger import Ledger
from apiplan._check.movements import Movements
from apiplan._check.purchases import Orders
from apiplan._check.timing import Timetable
from apiplan._model import Product
from apiplan._model.identity import batch_id, with_ids
from apiplan._model.limits import TOLERANCE
from apiplan._model.trace import TraceKind
from apiplan._studies.tracing.allocation import ROUNDING, Source, User, decimal

#: Quantities by the number that their names end in, such as a period, and by their time.
_Numbered = dict[tuple[int, float], Decimal]


class Batches:
    """What the campaigns take and give of each product, which is known by its number."""

    def __init__(self, timetable: Timetable, inputs: CampaignFlows, outputs: CampaignFlows) -> None:
        self._timetable, self._campaigns = timetable, with_ids(timetable.plan.campaigns)
        self._inputs, self._outputs = (_by_product(f.product, f.campaign, f.quantity) for f in (inputs, outputs))
        self._names: dict[int, list[str]] = {}

    def users(self, number: int) -> Iterator[tuple[int, list[User]]]:
        """By campaign."""
        for campaign, quantity in self._inputs[number]:
            size, batches = decimal(quantity), self._batches(campaign, self._timetable.batch_start)
            yield campaign, [User(TraceKind.BATCH, name, size, start) for name, start in batches]

    def sources(self, number: int) -> Iterator[tuple[int, list[Source]]]:
        """By campaign."""
        product = self._timetable.instance.products[number]
        qc, life = product.qc_time, _life_of(product)
        for campaign, quantity in self._outputs[number]:
            size, batches = decimal(quantity), self._batches(campaign, self._timetable.batch_end)
            yield campaign, [Source(TraceKind.BATCH, name, size, end + qc, end, end + life) for name, end in batches]

    def _batches(self, campaign: int, times: Floats) -> Iterable[tuple[str, float]]:
        first, count = self._timetable.first_batch[campaign], self._timetable.count[campaign]
        if campaign not in self._names:
            self._names[campaign] = [batch_id(self._campaigns[campaign], index) for index in range(count)]
        return zip(self._names[campaign], times[first : first + count].tolist(), strict=True)


class Entries:
    """All that enters and leaves the stock of each product, but for what expires."""

    def __init__(self, ledger: Ledger, orders: Orders) -> None:
        self._instance, self._periods = ledger.timetable.instance, ledger.timetable.periods
        self._batches = Batches(ledger.timetable, ledger.inputs, ledger.outputs)
        given, sales, comes = ledger.given, ledger.sales, orders.arrives
        self._ordered = _by_period(
            orders.product[comes], orders.period[comes], orders.time[comes], orders.quantity[comes]
        )
        self._delivered, self._demand, self._given_up = map(
            self._at_period_ends, (given.deliveries, given.demand, sales.given_up)
        )
        adjusted = given.adjustments
        self._adjusted = _by_product(adjusted.product, adjusted.first_times(), adjusted.quantity)
        self._shipped = _by_product(sales.shipped.product, sales.order, sales.shipped.first_times())

    def sources(self, number: int) -> Iterator[Source]:
        product = self._instance.products[number]
        life = _life_of(product)
        if product.initial_stock:
            kind = TraceKind.INITIAL_STOCK  # it is there even for a batch that starts before time 0
            yield Source(kind, f"{kind}:{product.id}", decimal(product.initial_stock), -math.inf, 0.0, life)
        for place, lot in enumerate(product.initial_lots, start=1):
            if lot.quantity:
                name = lot.id or _name(TraceKind.LOT, product, place)
                expires = life if lot.expires is None else lot.expires
                yield Source(TraceKind.LOT, name, decimal(lot.quantity), lot.released, 0.0, expires)
        arrivals = {
            TraceKind.RECEIPT: self._adjustments(number, sign=1),
            TraceKind.FIXED_DELIVERY: self._delivered[number],
            TraceKind.ORDER: self._ordered[number],
        }
        for kind, rows in arrivals.items():
            for (place, time), quantity in rows.items():
                if quantity > 0:
                    yield Source(kind, _name(kind, product, place), quantity, time, time, time + life)
        for _, batches in self._batches.sources(number):
            yield from batches

    def users(self, number: int) -> Iterator[User]:
        product = self._instance.products[number]
        for (place, time), quantity in self._adjustments(number, sign=-1).items():
            yield User(TraceKind.WRITE_OFF, _name(TraceKind.WRITE_OFF, product, place), quantity, time)
        for (period, time), quantity in self._ordered[number].items():
            if quantity < -ROUNDING:  # it breaks a rule, and takes stock all the same
                yield User(TraceKind.WRITE_OFF, _name(TraceKind.ORDER, product, period), -quantity, time)
        for _, batches in self._batches.users(number):
            yield from batches
        for index, time in self._shipped[number]:
            order = self._instance.sales_orders[index]
            lateness = time - order.due if time > order.due + TOLERANCE else 0.0
            yield User(TraceKind.SALES_ORDER, order.id, decimal(order.quantity), time, lateness)
        yield from (kept for kept, _ in self._demands(number) if kept.quantity)

    def given_up(self, number: int) -> Iterator[User]:
        """The demand that the plan gives up."""
        return (lost for _, lost in self._demands(number) if lost.quantity) if self._given_up[number] else iter(())

    def _demands(self, number: int) -> Iterator[tuple[User, User]]:
        """What is kept of each period's demand, and what is given up. Neither is a mere rest of rounding."""
        for (period, time), change in self._demand[number].items():
            whole, lost = -change, self._given_up[number].get((period, time), Decimal(0))
            rounding = min(ROUNDING + whole / 10**9, whole / 1000)
            lost = Decimal(0) if lost <= rounding else whole if lost >= whole - rounding else lost
            name = _name(TraceKind.DEMAND, self._instance.products[number], period)
            yield User(TraceKind.DEMAND, name, whole - lost, time), User(TraceKind.DEMAND, name, lost, time)

    def _adjustments(self, number: int, sign: int) -> _Numbered:
        """Those of one sign, numbered in order of time."""
        rows = sorted((time, sign * quantity) for time, quantity in self._adjusted[number] if sign * quantity > 0)
        return {(place, time): decimal(quantity) for place, (time, quantity) in enumerate(rows, start=1)}

    def _at_period_ends(self, moved: Movements) -> dict[int, _Numbered]:
        times = moved.first_times()
        return _by_period(moved.product, self._periods.column_of(times) + 1, times, moved.quantity)


def _name(kind: TraceKind, product: Product, number: int) -> str:
    return f"{kind}:{product.id}/{number}"


def _life_of(product: Product) -> float:
    return math.inf if product.shelf_life is None else product.shelf_life


def _by_product(product: Ints, *columns: Ints | Floats) -> dict[int, list[list[Any]]]:
    rows = defaultdict(list)
    for number, *row in zip(product.tolist(), *(column.tolist() for column in columns), strict=True):
        rows[number].append(row)
    return rows


def _by_period(product: Ints, period: Ints, time: Floats, quantity: Floats) -> dict[int, _Numbered]:
    """By product. Rows of one period add up."""
    sums: dict[int, _Numbered] = defaultdict(lambda: defaultdict(Decimal))
    for number, rows in _by_product(product, period, time, quantity).items():
        for own, end, size in rows:
            sums[number][own, end] += decimal(size)
    return sums
