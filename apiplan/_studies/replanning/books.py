"""The stock of the past as the reports have it, and the adjustments that make the instance agree with them.

They are worked out anew whenever a campaign has changed, so that each lies where its batch or its count then does.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from apiplan._model import Adjustment, Campaign, Lot, Product
from apiplan._model.faults import quote
from apiplan._model.horizon import periods_of
from apiplan._model.identity import batch_id, whole_id
from apiplan._model.limits import TOLERANCE
from apiplan._studies.quantities import to_12_digits
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.chains import Chain, campaigns_in
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.movements import Movements

_EARLY, _FOUND = "used before it was released", "used although it was not in stock"
#: What expires depends on the counts, and these on what has expired. The two agree after a turn for each count.
_TURNS = 100


class Kind(Enum):
    """The value orders the entries of one instant, in tolerances."""

    RECEIPT = -1.0
    WRITE_OFF = -0.5
    REPORTED = 0.0
    SHIPMENT = 0.5
    DEMAND = 1.0
    COUNT = 2.0
    DRAW = 3.0
    EXPIRY = 4.0
    PERIOD_END = 5.0


class Entry(NamedTuple):
    """`REPORTED` is a draw or a shipment that is known to have happened. A count without a quantity only looks."""

    time: float
    kind: Kind
    quantity: float
    #: The id of its batch, lot or sales order.
    name: str = ""
    chain: Chain = ()
    campaign: Campaign | None = None
    #: The index of its batch, or its period.
    number: int = 0
    lot: Lot | None = None


class Shortfall(NamedTuple):
    """Something reported lacks stock, which the `taker` had by the plan."""

    product: str
    time: float
    quantity: float
    taker: Entry


class Books:
    def __init__(self, frozen: Frozen) -> None:
        """The adjustments that the instance has at this point stay."""
        self._frozen, self._revision, self._facts, self._now = frozen, frozen.revision, frozen.facts, frozen.moment.now
        self._periods = periods_of(self._revision.horizon)
        self._given = {name: list(product.adjustments) for name, product in self._revision.products.items()}
        self._booked: dict[str, list[Adjustment]] = defaultdict(list)
        self._events: dict[str, list[Entry]] = defaultdict(list)
        self._moved: Movements | None = None
        self._kept: list[tuple[Chain, Campaign]] = []
        self._entries: dict[str, list[Entry]] = {}
        #: Products that are looked at although nothing was reported of them.
        self.watched: set[str] = set()
        #: By product and time of a count: the released stock before it.
        self.on_hand: dict[tuple[str, float], float] = {}

    def write_off(self, product: str, time: float, quantity: float) -> None:
        self._events[product].append(Entry(time, Kind.WRITE_OFF, -quantity))

    def count(self, product: str, time: float, quantity: float | None) -> None:
        self._events[product].append(Entry(time, Kind.COUNT, quantity or 0.0, "" if quantity is None else "counted"))

    def update(self) -> list[Shortfall]:
        """Books the adjustments. A shortfall is booked as stock that was found, until its taker has given way."""
        revision, shortfalls = self._revision, list[Shortfall]()
        for _ in range(_TURNS):
            self._moved, self._entries, shortfalls = None, {}, []
            rows, is_settled = self._batch_rows(), True
            for name in self._concerned():
                rows[name] += self._swept(revision.products[name], shortfalls)
            for name in {*rows, *self._booked}:
                if rows[name] != self._booked[name]:
                    self._booked[name] = rows[name]
                    self._write(name)
                    is_settled &= revision.products[name].shelf_life is None
            if is_settled:
                break
        return shortfalls

    def shrink_pair(self, product: str, first: Adjustment, second: Adjustment) -> None:
        """Of a delivery, only so much is brought forward as is taken before the end of its period."""
        self._moved, self._entries = None, {}
        level, spare = 0.0, first.quantity
        for entry in self.entries(product):
            level += entry.quantity if entry.kind is not Kind.COUNT else 0.0
            if first.time - TOLERANCE <= entry.time < second.time - TOLERANCE and entry.quantity < 0:
                spare = min(spare, max(0.0, level))
        rows, needed = self._given[product], to_12_digits(first.quantity - spare)
        rows[rows.index(first)] = replace(first, quantity=needed)
        rows.remove(second)
        rows += [replace(second, quantity=-needed)] * (needed > 0)
        self._write(product)

    def available_at(self, product: str, time: float, quantity: float) -> float | None:
        """When so much more has come from what is on its way at this time, if it ever does."""
        for entry in self._on_the_way(product, time):
            quantity -= entry.quantity
            if quantity <= TOLERANCE:
                return entry.time
        return None

    def note_assumptions(self) -> None:
        assumptions = self._frozen.assumptions
        for name, rows in sorted(self._booked.items()):
            if found := [row for row in rows if row.reason == _FOUND]:
                message = (
                    f"what was reported needs {amount(sum(row.quantity for row in found))} more of {quote(name)} than "
                    f"there was, first at {assumptions.time(found[0].time)}; it is taken to have been in stock"
                )
                assumptions.note(Topic.FOUND, name, message, product=name)
            if early := [row for row in rows if row.reason == _EARLY and row.quantity > 0]:
                message = (
                    f"up to {amount(max(row.quantity for row in early))} of {quote(name)} is taken to have been used "
                    f"before the plan releases it, first at {assumptions.time(early[0].time)}"
                )
                assumptions.note(Topic.EARLY, name, message, product=name)

    def highest_stock(self, product: Product) -> float:
        """Up to now and after a receipt, in QC or released."""
        moved, name = self._movements(), product.id
        moves = [(time - product.qc_time * (size > 0), size) for time, size in moved.batches[name]]
        moves += moved.outside[name] + moved.expiries[name]
        moves += [(self._periods.end_of(row.period), -row.quantity) for row in moved.demand(product)]
        level, highest = product.initial_stock + sum(lot.quantity for lot in product.initial_lots), 0.0
        for time, quantity in sorted(moves, key=lambda move: move[0] + TOLERANCE * (move[1] > 0)):
            level += quantity
            if quantity > 0 and time <= self._now + TOLERANCE:
                highest = max(highest, level)
        return highest

    def entries(self, name: str) -> list[Entry]:
        """In order. They hold each batch's own yield, and none of the other adjustments that are booked here."""
        if name not in self._entries:
            product = self._revision.products[name]
            found = [*self._from_outside(product), *self._of_batches(name), *self._events.get(name, ())]
            self._entries[name] = sorted(found, key=lambda entry: entry.time + TOLERANCE * entry.kind.value)
        return self._entries[name]

    def _write(self, name: str) -> None:
        rows, old = self._given[name] + self._booked[name], self._revision.original(name).adjustments
        self._revision.change(name, adjustments=old if Counter(old) == Counter(rows) else rows)

    def _movements(self) -> Movements:
        if self._moved is None:
            frozen, instance = self._frozen, self._revision.instance
            self._kept = [(chain, campaign) for chain in frozen.kept for campaign in chain]
            self._moved = Movements(instance, frozen.settled.plan_with(instance, campaigns_in(frozen.kept)))
        return self._moved

    def _concerned(self) -> list[str]:
        revision, facts = self._revision, self._facts
        reported = campaigns_in([chain for chain in self._frozen.chains if facts.begun_in(chain)])
        names = {flow.product for campaign in reported for flow in revision.processes[campaign.process].inputs}
        names |= {revision.sales_orders[name].product for name in facts.shipped & revision.sales_orders.keys()}
        return sorted(name for name in {*names, *self._events, *self.watched} if not revision.products[name].zero_wait)

    def _batch_rows(self) -> dict[str, list[Adjustment]]:
        revision, facts, rows = self._revision, self._facts, defaultdict(list)
        if any(map(facts.begun_in, self._frozen.chains)):
            timetable = self._movements().timetable
            for (chain, campaign), first in zip(self._kept, timetable.first_batch.tolist(), strict=True):
                for index, flow, reason in facts.bookings(chain, campaign, revision.processes[campaign.process]):
                    product = revision.products[flow.product]
                    more = 0 if product.zero_wait else facts.output_of(batch_id(campaign, index), flow) - flow.quantity
                    release = float(timetable.batch_end[first + index]) + product.qc_time
                    rows[product.id].append(Adjustment(release, to_12_digits(more), reason=reason))
        return rows

    def _from_outside(self, product: Product) -> Iterator[Entry]:
        moved, name, periods = self._movements(), product.id, self._periods
        sums: Counter[float] = Counter({0.0: product.initial_stock})
        for time, quantity in (*((row.time, row.quantity) for row in self._given[name]), *moved.deliveries[name]):
            sums.update({time: quantity})
        yield from (Entry(time, Kind.RECEIPT, quantity) for time, quantity in sums.items() if quantity)
        yield from (Entry(lot.released, Kind.RECEIPT, lot.quantity, lot.id, lot=lot) for lot in product.initial_lots)
        yield from (Entry(time, Kind.EXPIRY, quantity) for time, quantity in moved.expiries[name])
        for row in moved.demand(product):
            yield Entry(periods.end_of(row.period), Kind.DEMAND, -row.quantity, number=row.period)
        for period in range(1, periods.ended_by(self._now) + 1) if name in self.watched else ():
            yield Entry(periods.end_of(period), Kind.PERIOD_END, 0.0)
        for shipment in self._frozen.settled.shipped:
            if (order := self._revision.sales_orders[shipment.sales_order]).product == name:
                kind = Kind.REPORTED if order.id in self._facts.shipped else Kind.SHIPMENT
                yield Entry(shipment.time, kind, -order.quantity, order.id)

    def _of_batches(self, name: str) -> Iterator[Entry]:
        moved, facts = self._movements(), self._facts
        moves = iter(moved.batches[name])
        for place, flow, is_output in moved.flows[name]:
            chain, campaign = self._kept[place]
            for index, (time, quantity) in zip(range(campaign.batches), moves, strict=False):
                if is_output:
                    batch = batch_id(campaign, index)
                    yield Entry(time, Kind.RECEIPT, facts.output_of(batch, flow), batch, chain, campaign, index)
                else:
                    is_known = facts.has_drawn(chain, campaign, index, is_due=time <= self._now + TOLERANCE)
                    yield Entry(time, Kind.REPORTED if is_known else Kind.DRAW, quantity, "", chain, campaign, index)

    def _on_the_way(self, product: str, time: float, until: float = 0.0) -> Iterator[Entry]:
        """The later receipts from campaigns that had begun or were planned to have, and others that come soon.

        Any that comes by `until` counts too.
        """
        horizon, starts = self._revision.horizon, self._frozen.planned_starts
        for entry in self.entries(product):
            if entry.kind is Kind.RECEIPT and entry.quantity > 0 and time + TOLERANCE < entry.time <= horizon.end:
                if (maker := entry.campaign) is None:
                    is_coming = entry.time <= time + horizon.period_length / 2
                else:
                    is_coming = min(maker.start, starts.get(whole_id(maker), maker.start)) < time
                if is_coming or entry.time <= until:
                    yield entry

    def _swept(self, product: Product, shortfalls: list[Shortfall]) -> list[Adjustment]:
        """What a report lacks is taken from receipts that are on their way, else from the plan's takers, else found."""
        rows, name = [], product.id
        level = owed = due = flow = 0.0
        takers: list[Entry] = []
        last = max([self._now, *(entry.time for entry in self.entries(name) if entry.kind is Kind.REPORTED)])
        for entry in self.entries(name):
            time, kind, quantity = entry[:3]
            if time > last + TOLERANCE and not owed:
                break
            if kind is Kind.COUNT:
                if not entry.name:
                    self.on_hand[name, time] = max(0.0, level)
                    continue
                quantity, takers = quantity - max(0.0, level), []
            level, flow = level + quantity, flow + abs(quantity)
            slack = 5e-7 + 5e-10 * flow  # half of what the evaluator allows
            if kind is Kind.RECEIPT and (repaid := min(owed, quantity)) > 0:
                rows.append(Adjustment(time, -to_12_digits(repaid), reason=_EARLY))
                level, owed = level - repaid, to_12_digits(owed - repaid) if owed - repaid > 1e-9 else 0.0
            elif kind in (Kind.SHIPMENT, Kind.DRAW, Kind.DEMAND) and time <= self._now + TOLERANCE:
                takers += [entry] * (-quantity > slack)
                due -= quantity if kind is Kind.DEMAND else 0.0
            elif kind is Kind.EXPIRY:
                takers = []
            lack = -level - (due if kind is Kind.PERIOD_END else 0.0)
            if kind in (Kind.WRITE_OFF, Kind.REPORTED, Kind.PERIOD_END) and lack > slack:
                level += lack
                if kind is not Kind.WRITE_OFF and (early := self._borrowed(name, entry, lack, owed)) > 0:
                    rows.append(Adjustment(time, to_12_digits(early), reason=_EARLY))
                    lack, owed = lack - early, owed + early
                if lack > 1e-9:
                    rows.append(Adjustment(time, to_12_digits(lack), reason=_FOUND))
                    rivals = [taker for taker in takers if kind is not Kind.PERIOD_END or taker.kind is not Kind.DEMAND]
                    shortfalls += [Shortfall(name, time, lack, taker) for taker in rivals[-1:]]
            if kind in (Kind.WRITE_OFF, Kind.COUNT) and abs(quantity) > 1e-9:
                rows.append(Adjustment(time, to_12_digits(quantity)))
        return rows

    def _borrowed(self, product: str, entry: Entry, lack: float, owed: float) -> float:
        """A small lack comes from low yields. A large one means that its stock came earlier than the plan has it."""
        own = -entry.quantity or lack
        coming = self._on_the_way(product, entry.time, self._now if lack > own / 2 else 0.0)
        return min(lack, own, sum(receipt.quantity for receipt in coming) - owed)
