"""Counts of stock, in all and by lot.

A lot is taken to have been larger or smaller from the start by what its count shows, so that it keeps its age.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from apiplan._model import Product
from apiplan._model.events import StockCounted
from apiplan._model.faults import Steps, quote
from apiplan._model.identity import batch_id
from apiplan._model.limits import TOLERANCE
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._studies.quantities import to_12_digits
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.batches import batch_named, mention
from apiplan._studies.replanning.books import Books, Entry, Kind
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.frozen import Frozen


class _Count(NamedTuple):
    quantity: float
    path: Steps


class Counts:
    def __init__(self, frozen: Frozen, books: Books, report: Report) -> None:
        self._frozen, self._revision, self._books, self._report = frozen, frozen.revision, books, report
        #: By time and product, and then by lot. The count of all released stock has the lot "".
        self._counts: dict[tuple[float, str], dict[str, _Count]] = defaultdict(dict)

    def add(self, events: list[tuple[Steps, StockCounted]]) -> None:
        """Counts of all stock take effect at once, and those of lots with `book_lots`."""
        for path, event in events:
            time = self._frozen.moment.now if event.time is None else event.time
            counts = self._counts[time, event.product]
            if (other := counts.get(event.lot)) and abs(other.quantity - event.quantity) > TOLERANCE:
                if event.lot or event.time is not None:
                    complaint = f"contradicts {mention(other.path)}, which counts {amount(other.quantity)} at that time"
                    self._report.add((*path, "quantity"), complaint)
                message = f"{quote(event.product)} is counted more than once, and the last count is taken to hold"
                self._frozen.assumptions.note(Topic.REPORT, (time, event.product), message, product=event.product)
            counts[event.lot] = _Count(event.quantity, path)
            if event.lot:
                self._check_lot(path, self._revision.products[event.product], event.lot, time)
        for (time, product), counts in self._counts.items():
            if counts.keys() - {""}:
                self._books.count(product, time, None)
            if "" in counts:
                self._books.count(product, time, counts[""].quantity)

    def book_lots(self) -> bool:
        """Whether there are any. The past must be settled, since it tells what is left of each."""
        by_lot = sorted(key for key, counts in self._counts.items() if counts.keys() - {""})
        for place, (time, product) in enumerate(by_lot):
            if not place or time != by_lot[place - 1][0]:
                self._books.update()
            self._book(self._revision.products[product], time, self._counts[time, product])
        return bool(by_lot)

    def _check_lot(self, path: Steps, product: Product, lot: str, time: float) -> None:
        """A batch that is counted has ended."""
        if any(row.id == lot for row in product.initial_lots):
            return
        revision, batch = self._revision, batch_named(lot)
        ended = {
            batch_id(campaign, index)
            for campaign in campaigns_in(self._frozen.chains)
            if any(flow.product == product.id for flow in revision.processes[campaign.process].outputs)
            for index in range(revision.times(campaign).ended_by(time))
        }
        if batch and lot in ended:
            self._frozen.facts.has_run(*batch, has_ended=True)
            self._frozen.facts.places.setdefault(batch.campaign, path)
        else:
            known = Names([*ended, *(row.id for row in product.initial_lots)])
            message = f"{quote(product.id)} has no lot {quote(lot)} at {self._report.when(time)}; {known.hint(lot)}"
            self._report.say((*path, "lot"), message)

    def _book(self, product: Product, time: float, counts: dict[str, _Count]) -> None:
        facts, lots, released = self._frozen.facts, {lot.id: lot for lot in product.initial_lots}, []
        for entry, left in self._left_of_lots(product, time):
            if entry.name and (count := counts.get(entry.name)):
                quantity = max(0.0, entry.quantity + count.quantity - left)
                if entry.name in facts.rejected:
                    message = f"the lot {quote(entry.name)} was rejected, so what is counted of it cannot be used"
                    self._frozen.assumptions.note(Topic.REPORT, entry.name, message, product=product.id)
                    continue
                if entry.campaign:
                    facts.yields[entry.name, product.id] = to_12_digits(quantity)
                else:
                    lots[entry.name] = replace(lots[entry.name], quantity=to_12_digits(quantity))
                released += [count] * (entry.time <= time + TOLERANCE)
        self._revision.change(
            product.id, initial_lots=[lots[lot.id] if lot.id else lot for lot in product.initial_lots]
        )
        if (total := counts.get("")) and (in_lots := sum(c.quantity for c in released)) > total.quantity + TOLERANCE:
            others = ", ".join(mention(count.path) for count in released[:5])
            complaint = f"{amount(total.quantity)} is less than the {amount(in_lots)} in the lots of {others}"
            self._report.add((*total.path, "quantity"), complaint)

    def _left_of_lots(self, product: Product, time: float) -> list[tuple[Entry, float]]:
        """What expires first is used first, so the stock on hand is in the youngest lots that have been released."""
        life = product.shelf_life

        def made(entry: Entry) -> float:
            if life is None:
                return entry.time
            if entry.lot:
                return 0.0 if entry.lot.expires is None else entry.lot.expires - life
            return entry.time - product.qc_time if entry.campaign else entry.time

        receipts = [e for e in self._books.entries(product.id) if e.kind is Kind.RECEIPT and e.quantity >= 0]
        rest, found = self._books.on_hand[product.id, time], []
        for entry in reversed(sorted(receipts, key=made)):  # noqa: C413
            left = min(rest, entry.quantity) if entry.time <= time + TOLERANCE else entry.quantity
            rest -= left if entry.time <= time + TOLERANCE else 0.0
            found.append((entry, left))
        return found
