"""Writes events into the instance and the frozen campaigns, and finds those that cannot be true."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar, get_args

from apiplan._model import Adjustment, Campaign, PeriodQuantity, Plan, Shutdown, Span
from apiplan._model.events import (
    BatchesRejected,
    CalendarClosed,
    CampaignDelayed,
    CapacityChanged,
    DeliveryChanged,
    DemandChanged,
    Disruption,
    SalesEvent,
    StockCounted,
    StockWrittenOff,
    UnitDown,
    key_of,
)
from apiplan._model.faults import Steps, quote
from apiplan._model.horizon import dates_of, periods_of
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._studies.replanning.chains import Chain, campaigns_in
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.movements import Movements
from apiplan._studies.replanning.resources import with_capacity
from apiplan._studies.replanning.revision import Revision
from apiplan._studies.replanning.sales import change_sales_order
from apiplan._studies.replanning.settled import Settled
from apiplan._studies.replanning.times import units_of

Kind = TypeVar("Kind")


class Effects:
    """`settled` loses the placed orders that an event hits: what comes of them is a fixed delivery."""

    def __init__(self, disruption: Disruption, revision: Revision, frozen: Frozen, settled: Settled) -> None:
        self._disruption, self._revision, self._frozen, self._settled = disruption, revision, frozen, settled
        self._now, self._periods = disruption.now, periods_of(revision.horizon)
        self._report = Report(dates=dates_of(revision.horizon))

    def check_names(self, given: Plan, named: Plan) -> None:
        """`named` is the given plan with an id for each campaign."""
        known = {
            "unit": Names(unit.id for unit in self._revision.instance.units),
            "calendar": Names(calendar.id for calendar in self._revision.instance.calendars),
            "resource": Names(self._revision.resources),
            "product": Names(self._revision.products),
            "campaign": Names(campaign.id for campaign in named.campaigns),
        }
        uses = Counter(campaign.id for campaign in given.campaigns)
        for index, event in enumerate(self._disruption.events):
            for kind in known.keys() & vars(event):
                path, name = ("events", index, key_of(event) or "", kind), getattr(event, kind)
                self._report.refer(path, name, known[kind], kind)
                if kind == "campaign" and uses[name] > 1:
                    self._report.add(path, f"{quote(name)} is the id of {uses[name]} campaigns in the plan")
                elif kind == "product" and name in known[kind] and self._revision.products[name].zero_wait:
                    self._report.add(path, f"{quote(name)} is a zero-wait product, which is never in stock")
        self._report.raise_faults(self._disruption)

    def apply(self) -> None:
        """Stock is booked last, once it is known which batches have run. A count has the last word."""
        for path, closure in self._each(CalendarClosed):
            self._close(path, closure)
        for path, change in self._each(CapacityChanged):
            self._change_capacity(path, change)
        for path, sale in self._each(*get_args(SalesEvent)):
            change_sales_order(self._revision.sales_orders, self._settled, sale, path, self._report)
        for path, outage in self._each(UnitDown):
            self._take_down(path, outage)
        for path, demand in self._each(DemandChanged):
            self._change_demand(path, demand)
        for path, delivery in self._each(DeliveryChanged):
            self._change_delivery(path, delivery)
        for path, delay in self._each(CampaignDelayed):
            self._delay(path, delay)
        self._frozen.settle()
        stock = self._stock_now()
        for path, rejection in self._each(BatchesRejected):
            self._reject(path, rejection, stock)
        for path, loss in self._each(StockWrittenOff):
            if not self._write_off(loss.product, loss.quantity, stock):
                complaint = f"{loss.quantity:.15g} is more than the {stock[loss.product]:.10g} on hand"
                self._report.add((*path, "quantity"), complaint)
        for _, count in self._each(StockCounted):
            self._adjust(count.product, self._now, count.quantity - stock[count.product])
            stock[count.product] = count.quantity
        self._report.raise_faults(self._disruption)
        self._frozen.settle()

    def _each(self, *kinds: type[Kind]) -> Iterator[tuple[Steps, Kind]]:
        for index, event in enumerate(self._disruption.events):
            if isinstance(event, kinds):
                yield ("events", index, key_of(event) or ""), event

    def _close(self, path: Steps, event: CalendarClosed) -> None:
        revision, span = self._revision, Span(event.start, event.end)
        calendar = next(calendar for calendar in revision.instance.calendars if calendar.id == event.calendar)
        if span in calendar.closed:
            return
        units = {unit.id for unit in revision.instance.units if unit.calendar == calendar.id}
        for campaign in campaigns_in(self._frozen.chains) if event.start < self._now else ():
            if units.intersection(units_of(revision.processes[campaign.process], campaign)):
                times = revision.times(campaign)
                since, until = max(campaign.start, event.start), min(times.end, event.end, self._now)
                if times.work_between(since, until) > TOLERANCE:
                    self._refuse_start(path, event.start, f"campaign {quote(campaign.id)} was worked on in that time")
        self._frozen.close(replace(calendar, closed=[*calendar.closed, span]))
        self._check_past(path, event.start)

    def _change_capacity(self, path: Steps, event: CapacityChanged) -> None:
        resources = self._revision.resources
        resource = resources[event.resource]
        resources[resource.id] = with_capacity(resource, event.start, event.end, lambda _: event.capacity)
        self._check_past(path, event.start)

    def _check_past(self, path: Steps, start: float) -> None:
        for violation in self._frozen.violations() if start < self._now else ():
            if start - TOLERANCE <= (violation.time or 0.0) < self._now - TOLERANCE:
                self._refuse_start(path, start, f"then the past breaks a rule: {violation.message}")

    def _refuse_start(self, path: Steps, start: float, cause: str) -> None:
        self._report.add((*path, "start"), f"{self._report.when(start)} is before now, but {cause}")
        self._report.raise_faults(self._disruption)

    def _take_down(self, path: Steps, event: UnitDown) -> None:
        revision = self._revision
        for campaign in campaigns_in(self._frozen.chains) if event.end < self._now else ():
            end, units = revision.times(campaign).end, units_of(revision.processes[campaign.process], campaign)
            overlap = min(end, event.end) - max(campaign.start, event.start)
            if overlap > TOLERANCE and end < self._now and event.unit in units:
                message = (
                    f"the outage is over, and so is campaign {quote(campaign.id)}, which ran on the unit in that time"
                )
                self._report.say((*path, "start"), message)
                return
        shutdown = Shutdown(event.start, event.end, [event.unit])
        if shutdown not in revision.shutdowns:
            revision.shutdowns.append(shutdown)

    def _change_demand(self, path: Steps, event: DemandChanged) -> None:
        end = self._periods.end_of(event.period)
        if end < self._now - TOLERANCE:
            self._report.add((*path, "period"), f"{event.period} ended at {self._report.when(end)}, before now")
            return
        rows = _without(self._revision.products[event.product].demand, event.period)
        self._revision.change(event.product, demand=_with(rows, event.period, event.quantity))

    def _change_delivery(self, path: Steps, event: DeliveryChanged) -> None:
        terms, name = self._revision.products[event.product].purchase, quote(event.product)
        if terms is None:
            self._report.add((*path, "product"), f"{name} is not a raw material")
            return
        orders = [
            order for order in self._settled.placed if (order.product, order.period) == (event.product, event.period)
        ]
        fixed = [row.quantity for row in terms.fixed_deliveries if row.period == event.period]
        expected = sum(fixed) + sum(order.quantity for order in orders)
        period = event.period if event.new_period is None else event.new_period
        if not expected:
            self._report.add((*path, "period"), f"{event.period} has no fixed delivery or placed order of {name}")
        elif period < event.period and self._periods.end_of(period) < self._now - TOLERANCE:
            end = self._report.when(self._periods.end_of(period))
            self._report.add((*path, "new_period"), f"{period} ended at {end}, before now")
        elif event.period < Moment(self._now).periods_over(self._revision.horizon):
            message = f"{event.period} is further back than the last period that has ended; count the stock instead"
            self._report.add((*path, "period"), message)
        else:
            for order in orders:
                self._settled.placed.remove(order)
            quantity = expected if event.quantity is None else event.quantity
            rows = _with(_without(terms.fixed_deliveries, event.period), period, quantity)
            self._revision.change(event.product, purchase=replace(terms, fixed_deliveries=rows))

    def _find(self, name: str) -> tuple[Chain, Campaign]:
        frozen = self._frozen
        return next(
            (chain, c) for chain in frozen.chains + frozen.suppliers + frozen.open for c in chain if c.id == name
        )

    def _delay(self, path: Steps, event: CampaignDelayed) -> None:
        chain, campaign = self._find(event.campaign)
        start, end = campaign.start, self._revision.times(campaign).end
        if start - TOLERANCE <= self._now < end - TOLERANCE:
            self._frozen.delay(chain, campaign, event.delay)
        else:
            span = f"from {self._report.when(start)} to {self._report.when(end)}"
            complaint = f"{quote(event.campaign)} is not running now: it lasts {span}"
            self._report.add((*path, "campaign"), complaint)

    def _reject(self, path: Steps, event: BatchesRejected, stock: dict[str, float]) -> None:
        revision, (chain, campaign) = self._revision, self._find(event.campaign)
        ended = revision.times(campaign).ended_by(self._now) if chain in self._frozen.chains else 0
        first = ended - event.batches + 1 if event.first_batch is None else event.first_batch
        outputs = [(revision.products[f.product], f.quantity) for f in revision.processes[campaign.process].outputs]
        if first < 1 or first + event.batches - 1 > ended:
            self._report.say((*path, "batches"), f"only {ended} batches of {quote(campaign.id)} have ended by now")
            return
        if not outputs or outputs[0][0].zero_wait:
            complaint = f"{quote(campaign.id)} puts no main product into stock; name the campaign that does"
            self._report.add((*path, "campaign"), complaint)
            return
        ends = [revision.times(campaign).end_of(batch) for batch in range(first, first + event.batches)]
        for position, (product, quantity) in enumerate(outputs):
            releases = [] if product.zero_wait else [end + product.qc_time for end in ends]
            released = quantity * sum(time <= self._now + TOLERANCE for time in releases)
            if not self._write_off(product.id, min(released, stock[product.id]) if position else released, stock):
                message = (
                    f"they gave {released:.10g} of {quote(product.id)}, but only {stock[product.id]:.10g} is on hand"
                )
                self._report.say((*path, "batches"), message)
            for time in releases:
                if time > self._now + TOLERANCE:
                    self._adjust(product.id, time, -quantity)

    def _write_off(self, product: str, quantity: float, stock: dict[str, float]) -> bool:
        if quantity > stock[product] * (1 + 1e-9) + 1e-6:
            return False
        quantity = min(quantity, stock[product])
        stock[product] -= quantity
        self._adjust(product, self._now, -quantity)
        return True

    def _adjust(self, product: str, time: float, quantity: float) -> None:
        if abs(quantity) > 1e-9:
            rows = self._revision.products[product].adjustments
            self._revision.change(product, adjustments=[*rows, Adjustment(time, quantity)])

    def _stock_now(self) -> dict[str, float]:
        """Released stock on hand. A batch that starts just now has not yet taken its inputs."""
        instance, now, stock = self._revision.instance, self._now, {}
        moved = Movements(instance, self._settled.plan_with(instance, campaigns_in(self._frozen.chains)))
        for product in instance.products:
            name = product.id
            others = moved.outside[name] + moved.lots[name] + moved.expiries[name]
            others += [(self._periods.end_of(row.period), -row.quantity) for row in moved.demand(product)]
            net = product.initial_stock + sum(size for time, size in others if time <= now + TOLERANCE)
            net += sum(
                size for time, size in moved.batches[name] if time <= now + (TOLERANCE if size > 0 else -TOLERANCE)
            )
            stock[name] = max(0.0, net)
        return stock


def _without(rows: tuple[PeriodQuantity, ...], period: int) -> list[PeriodQuantity]:
    return [row for row in rows if row.period != period]


def _with(rows: list[PeriodQuantity], period: int, quantity: float) -> list[PeriodQuantity]:
    return sorted([*rows, PeriodQuantity(period, quantity)], key=lambda row: row.period) if quantity else rows
