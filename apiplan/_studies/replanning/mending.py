"""Changes what is kept until it breaks no rule, with the earliest fault first.

What was reported stays. What was only planned waits where its unit, its crew or its material is late, and is cut where
they are lost. After now, a campaign waits only for what a report has made late.
"""

import math
from collections import Counter

from apiplan._check.timing import Timetable
from apiplan._model import Evaluation, Plan, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.horizon import periods_of
from apiplan._model.identity import whole_id
from apiplan._model.limits import TOLERANCE
from apiplan._model.report import Report
from apiplan._studies.replanning.assumptions import Topic
from apiplan._studies.replanning.batches import mention
from apiplan._studies.replanning.books import Books, Kind, Shortfall
from apiplan._studies.replanning.chains import Chain, Party, start_of
from apiplan._studies.replanning.delays import SHORTEST, leeway, paused, set_up_longer, shifted
from apiplan._studies.replanning.demand import Arrears
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.resources import holds_in, parties_to
from apiplan._studies.replanning.retiming import squeezed
from apiplan._studies.replanning.sales import Shipments
from apiplan._studies.replanning.settled import periods_before
from apiplan._studies.replanning.times import clock_of
from apiplan._studies.replanning.waivers import Waivers

#: A campaign waits so often, and three more times for each batch. Campaigns that wait for each other would never stop.
WAITS = 30
#: The order in which faults are mended.
PAST, COMING, COMING_MATERIAL = range(3)


class Mending:
    def __init__(self, frozen: Frozen, books: Books, report: Report, root: object) -> None:
        """`root` is what the paths of the report start from."""
        self._frozen, self._books, self._report, self._root = frozen, books, report, root
        self._revision, self._facts, self._now = frozen.revision, frozen.facts, frozen.moment.now
        self._shipments, self._arrears, self._waivers = Shipments(frozen), Arrears(frozen), Waivers(frozen)
        self._waits: Counter[str] = Counter()
        self._overfull: set[str] = set()
        self._timetable: Timetable

    def settle(self) -> None:
        while self._mend(self._books.update(), self._frozen.evaluation()):
            pass

    def finish(self) -> None:
        """The limits of sales orders and of stores that the past has broken cannot be kept any more."""
        self._shipments.allow_past()
        for name in sorted(self._overfull) if self._now else ():
            product = self._revision.products[name]
            self._waivers.raise_storage_limit(product, self._books.highest_stock(product))

    def _mend(self, shortfalls: list[Shortfall], evaluation: Evaluation) -> bool:
        """Mends the faults of the first phase, but for those that an earlier one may bear on. False if none is left."""
        self._overfull = {v.product or "" for v in evaluation.violations if v.rule is Rule.STORAGE}
        faults: list[tuple[int, float, Violation | Shortfall]] = [(PAST, row.time, row) for row in shortfalls]
        faults += [(phase, v.time or 0.0, v) for v in evaluation.violations if (phase := self._phase(v)) is not None]
        if not faults:
            return False
        kept = [Party(chain, campaign) for chain in self._frozen.kept for campaign in chain]
        self._timetable = Timetable(self._revision.instance, Plan(party.campaign for party in kept))
        touched: set[Chain | str | None] = set()
        done = None
        for phase, _, fault in sorted(faults, key=lambda fault: (*fault[:2], isinstance(fault[2], Shortfall))):
            if done is not None and (phase != done or phase == COMING_MATERIAL):
                break
            if isinstance(fault, Shortfall):
                parties = [Party(fault.taker.chain, fault.taker.campaign)] if fault.taker.campaign else []
            else:
                parties = [kept[index] for index in parties_to(fault, self._timetable)]
            chains = {party.chain for party in parties}
            if touched.isdisjoint(chains) and not (fault.product and fault.product in touched):
                if not self._mend_one(fault, parties, evaluation):
                    continue
                done = phase
            elif isinstance(fault, Violation) and fault.rule is Rule.RESOURCE:
                continue
            processes = [self._revision.processes[campaign.process] for chain in chains for campaign in chain]
            touched |= {*chains, fault.product, *(flow.product for p in processes for flow in p.inputs + p.outputs)}
        return done is not None

    def _phase(self, violation: Violation) -> int | None:
        time = violation.time or 0.0
        if violation.rule is Rule.BACKLOG:
            return PAST if time <= self._now + TOLERANCE else None
        if not (violation.campaigns or violation.rule is Rule.MATERIAL):
            return None
        if time < self._now - TOLERANCE:
            return PAST
        return COMING_MATERIAL if violation.rule is Rule.MATERIAL else COMING

    def _mend_one(self, fault: Violation | Shortfall, parties: list[Party], evaluation: Evaluation) -> bool:
        """False for a lack of material that only follows from another fault."""
        if isinstance(fault, Shortfall):
            self._take_back(fault)
            return True
        product, time = fault.product or "", fault.time or 0.0
        if fault.rule is Rule.BACKLOG:
            if product not in self._books.watched:
                self._books.watched.add(product)
                return True
            return self._arrears.settle(product, periods_of(self._revision.horizon).ended_by(time), evaluation)
        if fault.rule is Rule.MATERIAL:
            return self._lack_material(fault, parties)
        if fault.rule in (Rule.OVERLAP, Rule.CHANGEOVER):
            self._share_unit(fault, parties)
        elif fault.rule is Rule.RESOURCE:
            self._share_resource(fault, parties)
        elif fault.rule is Rule.SHUTDOWN:
            self._meet_shutdown(fault, parties[0])
        elif fault.rule in (Rule.BATCHES, Rule.UNITS, Rule.VALIDITY) and self._is_bound(fault, parties[0]):
            self._waivers.approve(parties[0])
        else:
            self._frozen.give_way(fault, parties)
        return True

    def _is_bound(self, violation: Violation, party: Party) -> bool:
        """Whether it is too late for the campaign to keep this rule of its process."""
        if violation.rule is not Rule.VALIDITY and start_of(party.chain) < self._now:
            return True
        return self._phase(violation) == PAST or not self._can_give_way(violation, party)

    def _can_give_way(self, violation: Violation, party: Party) -> bool:
        return self._frozen.batches_before(violation, party.campaign) >= self._facts.begun_in(party.chain)

    def _may_wait(self, violation: Violation, chains: list[Chain]) -> bool:
        return self._phase(violation) == PAST or any(c.id in self._frozen.moved for chain in chains for c in chain)

    def _take_back(self, shortfall: Shortfall) -> None:
        product, time, quantity, taker = shortfall
        cause = f"what was reported at {self._frozen.assumptions.time(time)} leaves too little of {quote(product)}"
        if taker.kind is Kind.DEMAND:
            period = max(periods_before(self._revision.horizon, time), taker.number) + 1
            self._arrears.postpone(product, taker.number, min(quantity, -taker.quantity), period)
        elif taker.kind is Kind.SHIPMENT:
            self._shipments.reopen(taker.name, cause)
        else:
            self._frozen.cut(taker.chain, taker.number, {}, cause)

    def _lack_material(self, violation: Violation, parties: list[Party]) -> bool:
        product, time, books = violation.product or "", violation.time or 0.0, self._books
        if name := violation.sales_order:
            if name not in self._facts.shipped:
                self._shipments.put_off(name, books.available_at(product, time, violation.amount or 0.0))
            return name not in self._facts.shipped
        chain, campaign = parties[0]
        times = self._revision.times(campaign)
        batch = times.started_before(time)
        if self._facts.has_drawn(chain, campaign, batch, is_due=time <= self._now + TOLERANCE):
            return False
        if self._frozen.find_supplier(product, time):
            return True
        if self._frozen.moved or self._phase(violation) == PAST:
            makers = [entry.chain for entry in books.entries(product) if entry.quantity > 0]
            ready = books.available_at(product, time, violation.amount or 0.0)
            may_wait = ready is not None and self._may_wait(violation, [chain, *makers])
            if may_wait and self._wait(
                chain, batch, times.work_between(time, ready or 0), quote(product), in_setup=True
            ):
                return True
        self._frozen.give_way(violation, parties)
        return True

    def _share_unit(self, violation: Violation, parties: list[Party]) -> None:
        """The one that starts later waits, unless it was reported. A changeover from time 0 has only that party."""
        revision, begun, unit = self._revision, self._facts.begun_in, violation.unit
        if violation.rule is Rule.OVERLAP and all(begun(party.chain) for party in parties):
            parties = sorted(parties, key=lambda party: revision.times(party.campaign).start_of(1))
        first, second = parties[0], parties[-1]
        ready, deadline = revision.times(first.campaign).end, second.campaign.start
        if violation.rule is Rule.CHANGEOVER:
            clock, lack = clock_of(revision.instance, (unit or "",)), violation.amount or 0.0
            ready, deadline = clock.ends(clock.work_at(deadline) + lack), clock.ends(clock.work_at(ready) - lack)
        if not begun(second.chain):
            is_apart = len({party.chain for party in parties}) == len(parties)
            may_wait = is_apart and self._may_wait(violation, [first.chain, second.chain])
            if not (may_wait and self._wait_for_unit(second, ready, unit)):
                self._frozen.give_way(violation, [second] if begun(first.chain) else parties)
            return
        first_batch = revision.times(second.campaign).start_of(1)
        if len(parties) > 1 and revision.times(first.campaign).ended_by(first_batch) < first.campaign.batches:
            self._make_room(first, second, unit)
            return
        cause = (
            f"{quote(whole_id(second.campaign))} has begun its batches at {self._frozen.assumptions.time(first_batch)}"
        )
        is_later_part = second.campaign.id != whole_id(second.campaign)
        if not (
            (is_later_part and self._waivers.shorten_setup(second, ready, cause))
            or (len(parties) > 1 and self._waivers.shorten_cleaning(first, deadline, cause))
            or self._waivers.shorten_setup(second, ready, "its unit was not ready sooner")
        ):
            self._count_try(first, second)
            self._waivers.shorten_changeover(second, violation.amount or 0.0)

    def _make_room(self, first: Party, second: Party, unit: str | None) -> None:
        """The batches of the first last beyond the start of those of the second, which were reported."""
        revision, facts = self._revision, self._facts
        times, others = revision.times(first.campaign), revision.times(second.campaign)
        until, begun = others.start_of(1), facts.begun_in(first.chain)
        batches = max(begun, times.ended_by(until))
        is_close = times.work_between(until, times.end_of(first.campaign.batches)) <= leeway(revision, first.chain)
        self._count_try(first, second)
        if first.chain != second.chain:
            if self._can_follow(second, times.end) and self._wait_for_unit(second, times.end, unit, reported=True):
                return
            is_overtaken = not (times.ended_by(until) or is_close) and self._can_follow(first, others.end)
            if is_overtaken and self._wait_for_unit(first, others.end, unit, reported=True):
                return
        if batches < first.campaign.batches and not is_close:
            cause = f"{quote(whole_id(second.campaign))} was reported on its unit"
            self._frozen.cut(first.chain, batches, {}, cause)
        else:
            self._frozen.keep(first.chain, squeezed(revision, first.chain, first.campaign, until, self._now))
            name = whole_id(first.campaign)
            if first.campaign.id not in facts.timed:
                message = (
                    f"the batches of {quote(name)} are taken to have ended by {self._frozen.assumptions.time(until)}, "
                    f"when those of {quote(whole_id(second.campaign))} began"
                )
                self._frozen.assumptions.note(Topic.SHORTER, (name, "batches"), message, campaign=first.campaign.id)

    def _can_follow(self, party: Party, time: float) -> bool:
        """Whether no time was reported for it, and what has happened of it can still have if it starts at this time."""
        times, begun = self._revision.times(party.campaign), self._facts.begun_in(party.chain)
        if party.campaign.id in self._facts.timed:
            return False
        return not begun or times.work_between(party.campaign.start, time) <= times.work_between(
            times.end_of(begun), self._now
        )

    def _count_try(self, first: Party, second: Party) -> None:
        """Raises an InputError if no way is found to fit the two together."""
        self._waits[f"{first.campaign.id} {second.campaign.id}"] += 1
        if self._waits[f"{first.campaign.id} {second.campaign.id}"] > WAITS:
            names = [whole_id(party.campaign) for party in (first, second)]
            paths = [self._facts.places.get(name) for name in names]
            told = [
                f"{quote(n)} ({mention(p) if p else 'reported earlier'})" for n, p in zip(names, paths, strict=True)
            ]
            message = f"the batches of {told[0]} and {told[1]} cannot both have run on their unit; give their times"
            self._report.say(paths[1] or paths[0] or ("events",), message)
            self._report.raise_faults(self._root)

    def _share_resource(self, violation: Violation, parties: list[Party]) -> None:
        revision, time, is_past = self._revision, violation.time or 0.0, self._phase(violation) == PAST
        by_campaign = {party.campaign: party for party in parties}
        holds = [
            (by_campaign[self._timetable.plan.campaigns[index]], start, end)
            for index, start, end in sorted(holds_in(violation, self._timetable), key=lambda hold: -hold[1])
        ]
        changes = [row.time for row in revision.resources[violation.resource or ""].changes if row.time > time]
        newcomers = [party for party, start, _ in holds if start >= time - 2 * TOLERANCE]
        for party, start, _ in holds if self._may_wait(violation, [party.chain for party in parties]) else ():
            free = min([*changes, *(end for other, _, end in holds if other.chain != party.chain)], default=math.inf)
            if free < math.inf and (party in newcomers or start >= self._now):
                times, last = revision.times(party.campaign), party.campaign.batches
                batch = last - 1 if times.ended_by(start) == last else 0
                if self._wait(party.chain, batch, times.work_between(start, free), quote(violation.resource or "")):
                    return
        able = [party for party in parties if self._can_give_way(violation, party)]
        if able and not (is_past and any(self._facts.begun_in(party.chain) for party in newcomers)):
            self._frozen.give_way(violation, able)
        else:
            until = min([*changes, *(end for *_, end in holds), *[self._now] * is_past])
            self._waivers.raise_capacity(violation, until)

    def _meet_shutdown(self, violation: Violation, party: Party) -> None:
        """A batch that is known to have begun is interrupted only by a reported outage that is not over."""
        time, unit, times = violation.time or 0.0, violation.unit or "", self._revision.times(party.campaign)
        kept = self._facts.begun_in(party.chain)
        if any(unit in row.units and row.start <= time and self._now < row.end for row in self._frozen.outages):
            kept = min(self._facts.ended_in(party.chain), times.ended_by(self._now))
        if times.ended_by(time) >= kept:
            self._frozen.give_way(violation, [party])
        elif time >= times.start_of(1) - TOLERANCE or not self._waivers.shorten_setup(
            party, time + (violation.amount or 0.0), f"{quote(unit)} was down"
        ):
            self._waivers.lift_shutdowns(party.campaign, unit, time, times.end_of(kept))

    def _wait_for_unit(self, party: Party, ready: float, unit: str | None, reported: bool = False) -> bool:
        work = self._revision.times(party.campaign).work_between(party.campaign.start, ready)
        return self._wait(party.chain, 0, work, quote(unit) if unit else "another campaign", reported=reported)

    def _wait(
        self, chain: Chain, batch: int, work: float, awaited: str, *, in_setup: bool = False, reported: bool = False
    ) -> bool:
        """Lets the batch of this index come later by so much working time. False if it must not or has too often.

        The batches before it wait too where that is little. `in_setup`, a chain that is set up already keeps its units.
        """
        revision, frozen, first = self._revision, self._frozen, chain[0]
        begun = 0 if reported else self._facts.begun_in(chain)
        self._waits[first.id] += 1
        if batch < begun or self._waits[first.id] > WAITS + 3 * first.batches:
            return False
        times = revision.times(first)
        if batch and (begun or work > leeway(revision, chain) or revision.processes[first.process].unbroken):
            parts = paused(revision, chain, batch, max(work, SHORTEST))
        elif in_setup and first.id != whole_id(first):
            parts = [set_up_longer(revision, chain, max(work, SHORTEST))]
        else:
            waited = times.work_between(times.setup_end, times.start_of(1)) if in_setup else 0.0
            parts = [shifted(revision, chain, work + waited)]
        late = parts[-1][0]
        total = frozen.assumptions.total(Topic.LATER, late.id, work)
        since = f" from batch {late.earlier_batches + 1} on" * (late.id != whole_id(late))
        message = (
            f"{quote(whole_id(late))} is taken to run {frozen.assumptions.length(total)} later{since}, "
            f"because it waits for {awaited}"
        )
        if total > SHORTEST:
            frozen.assumptions.note(Topic.LATER, late.id, message, campaign=late.id)
        frozen.postpone(chain, parts)
        return True
