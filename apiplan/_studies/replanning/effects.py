"""Writes events into the instance and the frozen campaigns, and finds those that cannot be true."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar, get_args

from apiplan._model import Plan, Shutdown, Span
from apiplan._model.actuals import BatchReported, DeliveryReceived, SalesOrderShipped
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
from apiplan._model.horizon import dates_of
from apiplan._model.identity import whole_id
from apiplan._model.limits import TOLERANCE
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._studies.replanning.batches import Batches
from apiplan._studies.replanning.books import Books
from apiplan._studies.replanning.counts import Counts
from apiplan._studies.replanning.deliveries import Deliveries
from apiplan._studies.replanning.demand import set_demand
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.mending import Mending
from apiplan._studies.replanning.resources import with_capacity
from apiplan._studies.replanning.sales import Shipments

AnyEvent = TypeVar("AnyEvent")


class Effects:
    def __init__(self, disruption: Disruption, frozen: Frozen) -> None:
        self._disruption, self._revision, self._frozen, self._now = disruption, frozen.revision, frozen, disruption.now
        self._report = Report(dates=dates_of(self._revision.horizon))
        self._batches, self._deliveries = Batches(frozen, self._report, disruption), Deliveries(frozen)

    def check(self, given: Plan, named: Plan) -> None:
        """Each event's names and times. `named` is the given plan with an id for each campaign."""
        campaigns = [name for campaign in named.campaigns for name in (campaign.id, whole_id(campaign))]
        rolled = [*(batch.campaign for batch in self._batches.lots), *(name.rpartition("/")[0] for name in campaigns)]
        known = {
            "unit": Names(unit.id for unit in self._revision.instance.units),
            "calendar": Names(calendar.id for calendar in self._revision.instance.calendars),
            "resource": Names(self._revision.resources),
            "product": Names(self._revision.products),
            "campaign": Names([*campaigns, *rolled]),
        }
        uses = Counter(campaign.id for campaign in given.campaigns)
        for index, event in enumerate(self._disruption.events):
            place = ("events", index, key_of(event) or "")
            for kind in known.keys() & vars(event):
                path, name = (*place, kind), getattr(event, kind)
                self._report.refer(path, name, known[kind], kind)
                if kind == "campaign" and uses[name] > 1:
                    self._report.add(path, f"{quote(name)} is the id of {uses[name]} campaigns in the plan")
                elif kind == "product" and name in known[kind] and self._revision.products[name].zero_wait:
                    self._report.add(path, f"{quote(name)} is a zero-wait product, which is never in stock")
            for key in ("start", "end") if isinstance(event, BatchReported) else ("time",):
                if (time := getattr(event, key, None)) is not None and time > self._now + TOLERANCE:
                    now = self._report.when(self._now)
                    self._report.add((*place, key), f"{self._report.when(time)} is after now, which is {now}")
        self._report.raise_faults(self._disruption)

    def apply(self) -> None:
        """Stock is booked last, once it is known which batches have run. A count has the last word."""
        frozen, report, batches = self._frozen, self._report, self._batches
        frozen.facts.recall(self._revision, frozen.chains, self._now)
        frozen.settled.confirm(frozen.facts.shipped)
        self._change_plant()
        self._change_sales_and_purchases()
        for path, batch in self._each(BatchReported):
            batches.add(path, batch)
        batches.book(self._each(UnitDown))
        for path, delay in self._each(CampaignDelayed):
            self._delay(path, delay)
        self._reject(numbered=True)
        books = Books(frozen)
        for product, *pair in self._deliveries.perishable_pairs(self._now):
            books.shrink_pair(product, *pair)
        for _, loss in self._each(StockWrittenOff):
            books.write_off(loss.product, self._now if loss.time is None else loss.time, loss.quantity)
        counts, mending = Counts(frozen, books, report), Mending(frozen, books, report, self._disruption)
        counts.add(list(self._each(StockCounted)))
        report.raise_faults(self._disruption)
        mending.settle()
        if self._reject(numbered=False):
            mending.settle()
        if counts.book_lots():
            report.raise_faults(self._disruption)
            mending.settle()
        mending.finish()
        batches.note_deviations()
        books.note_assumptions()

    def _each(self, *kinds: type[AnyEvent]) -> Iterator[tuple[Steps, AnyEvent]]:
        for index, event in enumerate(self._disruption.events):
            if isinstance(event, kinds):
                yield ("events", index, key_of(event) or ""), event

    def _change_plant(self) -> None:
        revision = self._revision
        for _, closure in self._each(CalendarClosed):
            calendar = next(calendar for calendar in revision.instance.calendars if calendar.id == closure.calendar)
            if (span := Span(closure.start, closure.end)) not in calendar.closed:
                self._frozen.close(replace(calendar, closed=[*calendar.closed, span]))
        for _, change in self._each(CapacityChanged):
            self._change_capacity(change)
        for _, outage in self._each(UnitDown):
            self._frozen.outages.append(shutdown := Shutdown(outage.start, outage.end, [outage.unit]))
            if shutdown not in revision.shutdowns:
                revision.shutdowns.append(shutdown)

    def _change_capacity(self, event: CapacityChanged) -> None:
        resources = self._revision.resources
        resource = resources[event.resource]
        resources[resource.id] = with_capacity(resource, event.start, event.end, lambda _: event.capacity)

    def _change_sales_and_purchases(self) -> None:
        shipments = Shipments(self._frozen)
        for path, sale in self._each(*get_args(SalesEvent)):
            shipments.change(path, sale, self._report)
        for path, shipment in self._each(SalesOrderShipped):
            shipments.ship(path, shipment, self._report)
        for _, demand in self._each(DemandChanged):
            set_demand(self._revision, demand.product, demand.period, demand.quantity)
        for path, delivery in self._each(DeliveryChanged):
            self._deliveries.change(path, delivery, self._report)
        self._deliveries.receive([event for _, event in self._each(DeliveryReceived)])

    def _reject(self, numbered: bool) -> bool:
        """Whether there are any. Which batches have ended last is known only once the other events are worked in."""
        found = [row for row in self._each(BatchesRejected) if (row[1].first_batch is not None) == numbered]
        for path, rejection in found:
            self._batches.add_rejection(path, rejection)
        self._batches.book()
        return bool(found)

    def _delay(self, path: Steps, event: CampaignDelayed) -> None:
        spans = []
        for chain, campaign in self._frozen.parts_of(event.campaign):
            spans += [campaign.start, self._revision.times(campaign).end]
            if spans[-2] - TOLERANCE <= self._now < spans[-1] - TOLERANCE:
                self._frozen.delay(chain, campaign, event.delay)
                return
        when = self._report.when
        span = f"it lasts from {when(spans[0])} to {when(spans[-1])}" if spans else "it ended before time 0"
        self._report.add((*path, "campaign"), f"{quote(event.campaign)} is not running now: {span}")
