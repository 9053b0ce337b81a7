"""The events of deliveries.

What has arrived is a fixed delivery of the period in which it came, so that it costs what it did. A pair of adjustments
brings it forward from that period's end to the time of its arrival, and the reason of the first says how much it was.
"""

import re
from collections import Counter
from dataclasses import replace

from apiplan._model import Adjustment, PeriodQuantity
from apiplan._model.actuals import DeliveryReceived
from apiplan._model.events import DeliveryChanged
from apiplan._model.faults import Steps, quote
from apiplan._model.horizon import periods_of
from apiplan._model.identity import same_time
from apiplan._model.limits import TOLERANCE
from apiplan._model.report import Report
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.facts import NUMBER, exact_text
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.settled import periods_before

_RECEIVED = re.compile(f"delivery of ({NUMBER})")


class Deliveries:
    """`settled` loses the placed orders that an event hits: what comes of them is a fixed delivery."""

    def __init__(self, frozen: Frozen) -> None:
        self._revision, self._settled, self._assumptions = frozen.revision, frozen.settled, frozen.assumptions
        self._periods = periods_of(frozen.revision.horizon)
        #: By product and period: where an event has moved all of a delivery.
        self._moved: dict[tuple[str, int], int] = {}
        #: The product and the two adjustments of each pair that was booked here.
        self._pairs: list[tuple[str, Adjustment, Adjustment]] = []

    def change(self, path: Steps, event: DeliveryChanged, report: Report) -> None:
        name = quote(event.product)
        if self._revision.products[event.product].purchase is None:
            report.add((*path, "product"), f"{name} is not a raw material")
        elif not (expected := self._expected(event.product, event.period)):
            report.add((*path, "period"), f"{event.period} has no fixed delivery or placed order of {name} to come")
        else:
            period = event.period if event.new_period is None else event.new_period
            self._withdraw(event.product, event.period)
            self._deliver(event.product, period, expected if event.quantity is None else event.quantity)
            if event.quantity is None:
                self._moved[event.product, event.period] = period

    def receive(self, events: list[DeliveryReceived]) -> None:
        events = [event for event in events if not self._is_known(event)]
        received: Counter[tuple[str, int]] = Counter()
        for event in events:
            if period := self._period_of(event):
                received.update({(event.product, period): event.quantity})
            elif not event.unplanned:
                message = (
                    f"no delivery of {quote(event.product)} was expected for the {amount(event.quantity)} received at "
                    f"{self._assumptions.time(event.time)}, so it is taken to come on top of the others"
                )
                self._assumptions.note(Topic.DELIVERY, event, message, product=event.product)
        for (product, period), quantity in received.items():
            if abs(quantity - (expected := self._expected(product, period))) > TOLERANCE:
                message = (
                    f"the {amount(quantity)} of {quote(product)} that was received is taken to replace the "
                    f"{amount(expected)} expected for {self._assumptions.period(period)}"
                ) + ", so that the rest does not come" * (quantity < expected)
                self._assumptions.note(Topic.DELIVERY, (product, period), message, product=product)
            self._withdraw(product, period)
        for event in events:
            self._book(event)

    def perishable_pairs(self, now: float) -> list[tuple[str, Adjustment, Adjustment]]:
        """Those that are over. What leaves the stock is the oldest, so each unit of a pair renews a unit of that."""
        products = self._revision.products
        return [p for p in self._pairs if products[p[0]].shelf_life is not None and p[2].time <= now + TOLERANCE]

    def _book(self, event: DeliveryReceived) -> None:
        name, period = event.product, periods_before(self._revision.horizon, event.time) + 1
        rows = [Adjustment(event.time, event.quantity, reason=f"delivery of {exact_text(event.quantity)}")]
        if self._revision.products[name].purchase:
            self._deliver(name, period, event.quantity)
            if same_time(end := self._periods.end_of(period), event.time):
                rows = [replace(rows[0], quantity=0)]
            else:
                rows.append(Adjustment(end, -event.quantity, reason="this period's delivery came earlier"))
                self._pairs.append((name, rows[0], rows[1]))
        self._revision.change(name, adjustments=[*self._revision.products[name].adjustments, *rows])

    def _period_of(self, event: DeliveryReceived) -> int | None:
        """The one whose delivery it replaces."""
        own = periods_before(self._revision.horizon, event.time) + 1
        periods = [own - 1, own]
        if event.period is not None:
            periods = [self._moved.get((event.product, event.period), event.period)]
        expecting = [] if event.unplanned else [period for period in periods if self._expected(event.product, period)]
        return min(expecting, key=lambda period: abs(self._periods.end_of(period) - event.time), default=None)

    def _received(self, product: str) -> list[tuple[float, float]]:
        rows = self._revision.products[product].adjustments
        return [(row.time, float(found[1])) for row in rows if (found := _RECEIVED.fullmatch(row.reason))]

    def _is_known(self, event: DeliveryReceived) -> bool:
        return any(
            same_time(time, event.time) and size == event.quantity for time, size in self._received(event.product)
        )

    def _received_in(self, product: str, period: int) -> float:
        horizon = self._revision.horizon
        return sum(size for time, size in self._received(product) if periods_before(horizon, time) + 1 == period)

    def _expected(self, product: str, period: int) -> float:
        """What is fixed or placed for the period, and has not been reported as received."""
        if (terms := self._revision.products[product].purchase) is None:
            return 0.0
        fixed = sum(row.quantity for row in terms.fixed_deliveries if row.period == period)
        placed = sum(o.quantity for o in self._settled.placed if (o.product, o.period) == (product, period))
        expected = max(0.0, fixed - self._received_in(product, period)) + placed
        return expected if expected > 1e-12 * fixed else 0.0

    def _withdraw(self, product: str, period: int) -> None:
        terms, placed = self._revision.products[product].purchase, self._settled.placed
        assert terms is not None
        placed[:] = [order for order in placed if (order.product, order.period) != (product, period)]
        rows = [row for row in terms.fixed_deliveries if row.period != period]
        self._revision.change(product, purchase=replace(terms, fixed_deliveries=rows))
        self._deliver(product, period, self._received_in(product, period))

    def _deliver(self, product: str, period: int, quantity: float) -> None:
        self._revision.deliver(product, PeriodQuantity(period, quantity))
