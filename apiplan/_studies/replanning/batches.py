"""Books the reports of batches: checks them against each other, and writes them into the campaigns and the facts."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from apiplan._model import Campaign
from apiplan._model.actuals import BatchReported
from apiplan._model.events import BatchesRejected, UnitDown
from apiplan._model.faults import Steps, quote
from apiplan._model.identity import batch_id, whole_id
from apiplan._model.limits import TOLERANCE
from apiplan._model.report import Report
from apiplan._studies.replanning.assumptions import Topic
from apiplan._studies.replanning.chains import Chain
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.retiming import Point, retimed
from apiplan._studies.replanning.revision import is_derived
from apiplan._studies.replanning.times import units_of

_SIDES = ("start", "end")


class Batch(NamedTuple):
    #: The id of the whole campaign.
    campaign: str
    number: int

    @property
    def id(self) -> str:
        return f"{self.campaign}/{self.number}"

    def __str__(self) -> str:
        return f"batch {self.number} of {quote(self.campaign)}"


class _Told(NamedTuple):
    value: Any
    path: Steps


def batch_named(name: str) -> Batch | None:
    campaign, _, number = name.rpartition("/")
    is_number = number.isascii() and number.isdigit() and len(number) < 10
    return Batch(campaign, int(number)) if campaign and is_number else None


def mention(path: Steps) -> str:
    """Of another event. A table turns it into that event's row."""
    return f"events[{path[1]}]"


class Batches:
    def __init__(self, frozen: Frozen, report: Report, root: object) -> None:
        """`root` is what the paths of the report start from."""
        self._frozen, self._report, self._root = frozen, report, root
        self._revision, self._facts, self._assumptions = frozen.revision, frozen.facts, frozen.assumptions
        self._now = frozen.moment.now
        #: By batch and by field. Each batch has the key "batch", and "ended" unless it may still run.
        self._told: dict[Batch, dict[str, _Told]] = defaultdict(dict)
        self._timed: dict[Batch, dict[str, _Told]] = {}
        #: The products that have an initial lot from a batch. A roll makes those.
        self.lots: dict[Batch, list[str]] = defaultdict(list)
        for product in self._revision.products.values():
            for batch in filter(None, (batch_named(lot.id) for lot in product.initial_lots)):
                self.lots[batch].append(product.id)

    def add(self, path: Steps, event: BatchReported) -> None:
        """It takes effect with `book`."""
        batch = self._batch(event.campaign, event.batch)
        told = self._told[batch]
        told.setdefault("batch", _Told(event.batch, path))
        if event.start is None or event.end is not None or event.quantity is not None or event.rejected:
            told.setdefault("ended", _Told(True, path))
        for field in (*_SIDES, "quantity", "rejected"):
            if (value := getattr(event, field)) is not None and value is not False:
                first = told.setdefault(field, _Told(value, path))
                if abs(first.value - value) > TOLERANCE:
                    self._report.add((*path, field), f"contradicts {mention(first.path)}, which also reports {batch}")

    def add_rejection(self, path: Steps, event: BatchesRejected) -> None:
        name = self._batch(event.campaign, 0).campaign
        ended = [batch.number for batch in self.lots if batch.campaign == name]
        for chain, campaign in self._frozen.parts_of(name):
            if chain in self._frozen.chains and (count := self._revision.times(campaign).ended_by(self._now)):
                ended.append(campaign.earlier_batches + count)
        last = max(ended, default=0)
        first = last - event.batches + 1 if event.first_batch is None else event.first_batch
        if first < 1 or first + event.batches - 1 > last:
            self._report.say((*path, "batches"), f"only {last} batches of {quote(name)} have ended by now")
            return
        for number in range(first, first + event.batches):
            self.add(path, BatchReported(name, number, rejected=True))

    def book(self, outages: Iterable[tuple[Steps, UnitDown]] = ()) -> None:
        """Raises an InputError for reports that cannot be true."""
        self._report.raise_faults(self._root)
        told, self._told = dict(sorted(self._told.items())), defaultdict(dict)
        for batch in list(told):
            if not self._has_campaign(batch, told[batch]):
                del told[batch]
        self._check_order(told)
        self._check_units(told, outages)
        self._report.raise_faults(self._root)
        self._timed |= {batch: fields for batch, fields in told.items() if fields.keys() & _SIDES}
        self._retime({(batch, side): told[batch][side].value for batch in told for side in told[batch].keys() & _SIDES})
        for batch, fields in reversed(told.items()):
            self._book_outcome(batch, fields)
        self._report.raise_faults(self._root)
        for batch in told.keys() & self._timed.keys():
            self._facts.timed.update(campaign.id for campaign in self._find(batch)[0])

    def note_deviations(self) -> None:
        """Of the campaigns as they finally are from the times that were reported."""
        worst: dict[str, tuple[float, Batch]] = {}
        for batch, fields in self._timed.items():
            for _, campaign in self._frozen.parts_of(batch.campaign):
                if 0 < (number := batch.number - campaign.earlier_batches) <= campaign.batches:
                    times = self._revision.times(campaign)
                    shown = {"start": times.start_of(number), "end": times.end_of(number)}
                    off = max(abs(shown[side] - fields[side].value) for side in fields.keys() & _SIDES)
                    if off > 1e-3:
                        worst[batch.campaign] = max(worst.get(batch.campaign, (off, batch)), (off, batch))
        if worst:
            off, batch = max(worst.values())
            where = quote(batch.campaign) if len(worst) == 1 else f"{len(worst):,} campaigns"
            message = (
                f"the plan spaces the batches of {where} evenly in working time, so it differs from their reported "
                f"times by up to {self._assumptions.length(off)}, most for {batch}"
            )
            self._assumptions.note(Topic.EVEN, None, message, campaign=batch.campaign)

    def _batch(self, name: str, number: int) -> Batch:
        """A roll may leave a batch that is under way as a campaign of its own."""
        name = next((whole_id(campaign) for _, campaign in self._frozen.parts_of(name)), name)
        return Batch(f"{name}/{number}", 1) if self._frozen.parts_of(f"{name}/{number}") else Batch(name, number)

    def _parts_before(self, batch: Batch) -> list[tuple[Chain, Campaign]]:
        return [part for part in self._frozen.parts_of(batch.campaign) if part[1].earlier_batches < batch.number]

    def _find(self, batch: Batch) -> tuple[Chain, Campaign, int]:
        """With the batch's index in that campaign."""
        chain, campaign = self._parts_before(batch)[-1]
        return chain, campaign, batch.number - campaign.earlier_batches - 1

    def _has_campaign(self, batch: Batch, fields: dict[str, _Told]) -> bool:
        """One batch more than were planned is added to it. One from before time 0 is booked on its lots."""
        if not self._parts_before(batch):
            self._book_on_lots(batch, fields)
            return False
        chain, campaign, index = self._find(batch)
        if index > campaign.batches:
            last = campaign.earlier_batches + campaign.batches
            message = f"{quote(batch.campaign)} has {last} batches; if it had more, report batch {last + 1} too"
            self._report.say((*fields["batch"].path, "batch"), message)
            return False
        if index == campaign.batches:
            revision, stages = self._revision, []
            for stage in chain:
                process, longer = revision.processes[stage.process], replace(stage, batches=index + 1)
                stages.append(revision.derive(longer) if is_derived(process) else longer)
            self._frozen.keep(chain, [tuple(stages)])
        return True

    def _book_on_lots(self, batch: Batch, fields: dict[str, _Told]) -> None:
        """What had been released at time 0 may have been used in part, so only a rejection tells what is left."""
        revision, is_booked = self._revision, False
        mains = {process.outputs[0].product for process in revision.processes.values() if process.outputs}
        for product in (revision.products[name] for name in self.lots.get(batch, ())):
            lots = list(product.initial_lots)
            place, lot = next((place, lot) for place, lot in enumerate(lots) if lot.id == batch.id)
            if "rejected" in fields:
                lot = replace(lot, quantity=0)
            elif lot.released <= 0:
                continue
            elif "quantity" in fields and (product.id in mains or len(self.lots[batch]) == 1):
                lot = replace(lot, quantity=fields["quantity"].value)
            if "end" in fields:
                expires = product.shelf_life if lot.expires is None else lot.expires
                released = min(fields["end"].value + product.qc_time, revision.horizon.end)
                lot = replace(lot, released=released) if expires is None or released < expires else lot
            lots[place], is_booked = lot, True
            revision.change(product.id, initial_lots=lots)
        if not is_booked and fields.keys() & {"quantity", "rejected"}:
            message = f"{batch} was released before time 0, so its report changes nothing; count its stock instead"
            self._assumptions.note(Topic.REPORT, batch, message, campaign=batch.campaign)

    def _check_order(self, told: dict[Batch, dict[str, _Told]]) -> None:
        """A batch ends after it starts, and the batches of a campaign start and end in the order of their numbers."""
        pairs = [((batch, "start"), (batch, "end")) for batch, fields in told.items() if fields.keys() >= {*_SIDES}]
        starts = [
            (batch, "start" if "start" in told[batch] else "end") for batch in told if told[batch].keys() & _SIDES
        ]
        pairs += [pair for pair in pairwise(starts) if pair[0][1] == "start"]
        pairs += pairwise((batch, "end") for batch in told if "end" in told[batch])
        for (batch, side), (later, other) in pairs:
            first, second = told[batch][side], told[later][other]
            if batch.campaign == later.campaign and second.value < first.value - TOLERANCE:
                complaint = f"is before the {side} of {batch}, which {mention(first.path)} reports"
                self._report.add((*second.path, other), f"{self._report.when(second.value)} {complaint}")

    def _check_units(self, told: dict[Batch, dict[str, _Told]], outages: Iterable[tuple[Steps, UnitDown]]) -> None:
        """Two campaigns cannot share a unit. A batch may last through an outage, but not start or end in it."""
        spans, down = defaultdict(list), list(outages)
        for batch, fields in told.items():
            if times := [(side, fields[side]) for side in _SIDES if side in fields]:
                campaign = self._find(batch)[1]
                for unit in units_of(self._revision.processes[campaign.process], campaign):
                    spans[unit].append((times[0][1].value, times[-1][1].value, batch, (*times[0][1].path, times[0][0])))
                    for (path, outage), (side, time) in ((each, time) for each in down for time in times):
                        if outage.unit == unit and outage.start + TOLERANCE < time.value < outage.end - TOLERANCE:
                            complaint = f"lies in the outage of {quote(unit)} that {mention(path)} reports"
                            self._report.add((*time.path, side), f"{self._report.when(time.value)} {complaint}")
        for unit, rows in spans.items():
            holder = min(rows)
            for row in sorted(rows):
                if row[0] < holder[1] - TOLERANCE and row[2].campaign != holder[2].campaign:
                    message = (
                        f"{row[2]} cannot run on {quote(unit)} at {self._report.when(row[0])}, since "
                        f"{mention(holder[3])} reports {holder[2]} there until {self._report.when(holder[1])}"
                    )
                    self._report.say(row[3], message)
                holder = max(holder, row, key=lambda span: span[1])

    def _retime(self, times: dict[tuple[Batch, str], float]) -> None:
        by_chain: dict[Chain, dict[Point, float]] = defaultdict(dict)
        for (batch, side), time in times.items():
            chain, campaign, index = self._find(batch)
            by_chain[chain][campaign, index, _SIDES.index(side)] = time
        for chain, reported in by_chain.items():
            self._frozen.keep(chain, retimed(self._revision, chain, reported, self._now))

    def _book_outcome(self, batch: Batch, fields: dict[str, _Told]) -> None:
        revision, facts, (chain, campaign, index) = self._revision, self._facts, self._find(batch)
        times = revision.times(campaign)
        if "ended" in fields and "end" not in fields and times.end_of(index + 1) > self._now + TOLERANCE:
            if "start" not in fields and times.start_of(index + 1) >= self._now:
                start = self._report.when(times.start_of(index + 1))
                message = f"{batch} is not due to start until {start}, after now; if it has run, give its start or end"
                self._report.say(fields["ended"].path, message)
                return
            message = f"{batch} is reported without an end, and is taken to have ended just now"
            self._assumptions.note(Topic.REPORT, batch, message, campaign=campaign.id)
            self._retime({(batch, "end"): self._now})
            chain, campaign, index = self._find(batch)
        self._frozen.keep(chain, [chain])
        facts.has_run(batch.campaign, batch.number, has_ended="ended" in fields)
        facts.places[batch.campaign] = fields["batch"].path
        if "rejected" in fields:
            since = revision.times(campaign).start_of(1)
            facts.rejected.update(batch_id(c, index) for c in chain if revision.times(c).end_of(1) > since + TOLERANCE)
        elif "quantity" in fields:
            outputs = revision.processes[campaign.process].outputs
            if outputs and not revision.products[outputs[0].product].zero_wait:
                facts.yields[batch.id, outputs[0].product] = fields["quantity"].value
            else:
                message = f"{quote(batch.campaign)} puts no main product into stock, so its quantities change nothing"
                self._assumptions.note(Topic.REPORT, batch.campaign, message, campaign=campaign.id)
