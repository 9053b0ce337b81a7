"""The campaigns that a replan keeps, and what events leave of them."""

import math
from collections import defaultdict
from dataclasses import replace

from apiplan._check.evaluation import evaluate
from apiplan._model import Calendar, Campaign, Evaluation, Order, Rule, Shutdown, Violation
from apiplan._model.faults import quote
from apiplan._model.identity import is_pinned, whole_id
from apiplan._model.limits import MAX_NUMBER
from apiplan._model.moment import Moment
from apiplan._model.process import cycle_of, family_of
from apiplan._plant.tables import largest_order
from apiplan._studies.replanning.assumptions import Assumptions, Topic
from apiplan._studies.replanning.chains import Chain, Party, campaigns_in, start_of
from apiplan._studies.replanning.delays import CLEANING, delayed, in_step, rest_of, shifted
from apiplan._studies.replanning.facts import Facts
from apiplan._studies.replanning.revision import Revision, is_derived
from apiplan._studies.replanning.settled import Settled


class Frozen:
    def __init__(self, revision: Revision, moment: Moment, chains: list[Chain], settled: Settled) -> None:
        self.revision, self.moment, self.settled = revision, moment, settled
        self.facts, self.assumptions = Facts(), Assumptions(revision.horizon)
        self.chains = [chain for chain in chains if any(map(moment.is_frozen, chain))]
        #: Chains that start later, but that a frozen one draws from. They are kept too.
        self.suppliers: list[Chain] = []
        #: All others, with those that an event has released.
        self.open = [chain for chain in chains if not any(map(moment.is_frozen, chain))]
        #: The batches that were cut off, at the times that they had.
        self.rests: list[Chain] = []
        #: The shutdowns that events have added.
        self.outages: list[Shutdown] = []
        #: The ids of the campaigns that a report has moved, or that have waited for those.
        self.moved: set[str] = set()
        #: By whole campaign.
        self.planned_starts = {c.id: c.start for c in campaigns_in(chains) if c.id == whole_id(c)}
        self._tried: set[Chain] = set()
        #: Those that an event has delayed or cut.
        self._changed: set[Chain] = set()
        self._parts: tuple[list[Chain], dict[str, list[Party]]] = [], {}

    @property
    def kept(self) -> list[Chain]:
        return self.chains + self.suppliers

    def parts_of(self, name: str) -> list[Party]:
        """The campaign of this id, or all parts of it, in the order of their batches."""
        if self._parts[0] != (chains := self.kept + self.open):
            parts = defaultdict(list)
            for party in sorted((Party(ch, c) for ch in chains for c in ch), key=lambda p: p.campaign.earlier_batches):
                for key in {party.campaign.id, whole_id(party.campaign)}:
                    parts[key].append(party)
            self._parts = chains, parts
        return self._parts[1].get(name, [])

    def keep(self, chain: Chain, parts: list[Chain]) -> None:
        """In its place, which may be among the open ones."""
        if parts != [chain]:
            self.moved.update(campaign.id for campaign in campaigns_in(parts))
        if chain in self.open:
            self.open.remove(chain)
            self.chains += parts
        else:
            chains = self.suppliers if chain in self.suppliers else self.chains
            place = chains.index(chain)
            chains[place : place + 1] = parts

    def postpone(self, chain: Chain, parts: list[Chain]) -> None:
        """One that now starts after the frozen zone is open again."""
        is_late = chain in self.chains and start_of(parts[0]) >= self.moment.opening
        self.keep(chain, parts)
        if is_late and not (self.facts.begun_in(chain) or self._has_own_process(parts[0])):
            self.chains.remove(parts[0])
            self.open.append(tuple(replace(campaign, pin_start=False) for campaign in parts[0]))

    def delay(self, chain: Chain, named: Campaign, delay: float) -> None:
        (self.chains if chain in self.chains else self.open).remove(chain)
        *done, late = delayed(self.revision, chain, named, self.moment.now, delay)
        self.chains += [*done, late]
        self._changed.add(late)

    def close(self, calendar: Calendar) -> None:
        """Gives the calendar its new pauses. Campaigns keep their start, unless they must stay in step with a chain."""
        revision = self.revision
        before = revision.instance
        revision.change_calendar(calendar)
        self.chains = [in_step(revision, before, chain, keeps_pins=False) for chain in self.chains]
        self.open = [in_step(revision, before, chain, keeps_pins=True) for chain in self.open]

    def evaluation(self) -> Evaluation:
        """Of the kept campaigns, in their order, and of the shipments that were made."""
        instance, campaigns = self.revision.instance, campaigns_in(self.kept)
        return evaluate(instance, self.settled.plan_with(instance, campaigns, self._ample_orders(campaigns)))

    def batches_before(self, violation: Violation, campaign: Campaign) -> int:
        """Those that it can keep if it gives way."""
        revision, time, times = self.revision, violation.time or 0.0, self.revision.times(campaign)
        if violation.rule is Rule.MATERIAL:
            return times.started_before(time)
        if violation.rule is Rule.HORIZON:
            qc_times = [revision.products[f.product].qc_time for f in revision.processes[campaign.process].outputs]
            return times.ended_by(revision.horizon.end - max(qc_times, default=0))
        return times.ended_by(time)

    def give_way(self, violation: Violation, parties: list[Party]) -> None:
        """One of them is cut or released."""
        time = violation.time or 0.0
        chain, campaign = max(parties, key=lambda party: self._willingness(time, *party))
        if chain in self.suppliers:
            self.suppliers.remove(chain)
            self._tried.add(chain)
            self.open.append(chain)
            return
        limits = {campaign: self.revision.horizon.end if violation.rule is Rule.HORIZON else time}
        batches = self.batches_before(violation, campaign)
        self.cut(chain, batches, {} if violation.rule is Rule.MATERIAL else limits, self._cause(violation))

    def _cause(self, violation: Violation) -> str:
        when = self.assumptions.time(violation.time or 0.0)
        if violation.rule in (Rule.MATERIAL, Rule.RESOURCE):
            return f"there is too little of {quote(violation.resource or violation.product or '')} at {when}"
        if violation.unit is not None:
            return f"{quote(violation.unit)} is {'down' if violation.rule is Rule.SHUTDOWN else 'taken'} at {when}"
        return f"it breaks the rule {violation.rule.value} at {when}"

    def _willingness(self, time: float, chain: Chain, campaign: Campaign) -> tuple[float, ...]:
        """Of the chains that want a unit or a resource at one time, the one for which this is largest gives way."""
        is_changed, start = chain in self._changed, start_of(chain)
        loses_nothing = is_changed and self.revision.times(campaign).ended_by(time) == campaign.batches
        return chain in self.suppliers, not self._has_begun(chain), is_changed, loses_nothing, start

    def _has_begun(self, chain: Chain) -> bool:
        return start_of(chain) < self.moment.now or self.facts.begun_in(chain) > 0

    def _has_own_process(self, chain: Chain) -> bool:
        return any(is_derived(self.revision.processes[campaign.process]) for campaign in chain)

    def find_supplier(self, product: str, time: float) -> bool:
        """Keeps an open chain that releases the product by this time, if there is one."""
        revision = self.revision
        for chain in sorted(self.open, key=start_of):
            if chain not in self._tried and any(
                revision.times(campaign).ended_by(time - revision.products[product].qc_time)
                for campaign in chain
                if campaign.start < time
                and any(flow.product == product for flow in revision.processes[campaign.process].outputs)
            ):
                self._tried.add(chain)
                self.open.remove(chain)
                self.suppliers.append(chain)
                return True
        return False

    def cut(self, chain: Chain, batches: int, limits: dict[Campaign, float], cause: str) -> None:
        """Keeps so many batches, and ends campaigns by their limits. Only a chain that has begun may be derived."""
        revision = self.revision
        self.chains.remove(chain)
        kept = [replace(campaign, batches=batches) for campaign in chain]
        rooms = [
            times.work_between(times.end_of(batches), limits[campaign]) if campaign in limits else math.inf
            for campaign, times in zip(chain, map(revision.times, chain), strict=True)
        ]
        processes = [revision.processes[campaign.process] for campaign in chain]
        fits = all(
            p.min_batches <= batches and p.cleaning_time <= room for p, room in zip(processes, rooms, strict=True)
        )
        is_unchanged = fits and batches == chain[0].batches
        if not batches or is_unchanged or (not self._has_begun(chain) and (not fits or any(map(is_pinned, chain)))):
            self._note_cut(chain, 0, cause)
            self._release(chain)
            return
        self._note_cut(chain, batches, cause)
        if not fits:
            kept = [
                revision.derive(campaign, cleaning_time=max(0.0, min(process.cleaning_time, room)))
                for campaign, process, room in zip(kept, processes, rooms, strict=True)
            ]
        self.chains.append(tuple(kept))
        self._changed.add(tuple(kept))
        if (left := chain[0].batches - batches) and not self._has_own_process(chain):
            shift = batches * cycle_of(processes[0])
            self.rests.append(tuple(rest_of(c, revision.times(c).clock.after(c.start, shift), left) for c in chain))

    def _note_cut(self, chain: Chain, batches: int, cause: str) -> None:
        """Only batches that were to have begun by now are a matter of the past."""
        for campaign in chain:
            if not batches:
                self.assumptions.withdraw(Topic.LATER, campaign.id)
            begun = self.revision.times(campaign).started_before(self.moment.now)
            if max(begun, self.facts.begun_in((campaign,))) > batches:
                name, first = whole_id(campaign), campaign.earlier_batches + batches + 1
                is_last = not any(part.campaign.earlier_batches >= first for part in self.parts_of(name))
                last = "on" if is_last else f"to {campaign.earlier_batches + campaign.batches}"
                which = "" if first == 1 and is_last else f" from batch {first} {last}"
                message = f"{quote(name)} is taken not to have run{which}, because {cause}"
                self.assumptions.note(Topic.NOT_RUN, campaign.id, message, campaign=campaign.id if batches else name)

    def _release(self, chain: Chain) -> None:
        """One that should have begun has no place in the past any more, and has lost its pins."""
        revision = self.revision
        if any(campaign.id != whole_id(campaign) for campaign in chain):
            self._end_earlier_part(chain)
            return
        if start_of(chain) < self.moment.now:
            if self._has_own_process(chain):
                return
            work = revision.times(chain[0]).work_between(start_of(chain), self.moment.opening)
            chain = tuple(replace(c, pin_start=False, pin_batches=False) for c in shifted(revision, chain, work))
        self._tried.add(chain)
        self.open.append(chain)

    def _end_earlier_part(self, chain: Chain) -> None:
        """The part before one that is not run cleans the units in its place."""
        for campaign in chain:
            process = self.revision.processes[campaign.process]
            for other, earlier in self.parts_of(whole_id(campaign)):
                if other in self.chains and earlier.earlier_batches + earlier.batches == campaign.earlier_batches:
                    fields = {key: getattr(process, key) for key in CLEANING}
                    last = self.revision.derive(earlier, family=family_of(process), **fields)
                    self.chains[self.chains.index(other)] = tuple(last if c == earlier else c for c in other)

    def _ample_orders(self, campaigns: list[Campaign]) -> list[Order]:
        """As much as the campaigns may need, as soon as it can still be ordered."""
        revision, horizon = self.revision, self.revision.horizon
        needs: dict[str, float] = {}
        for campaign in campaigns:
            for flow in revision.processes[campaign.process].inputs:
                needs[flow.product] = needs.get(flow.product, 0.0) + campaign.batches * flow.quantity
        orders = []
        for name, need in needs.items():
            product = revision.products[name]
            if terms := product.purchase:
                need += sum(row.quantity for row in product.demand) + sum(
                    abs(row.quantity) for row in product.adjustments
                )
                need += sum(order.quantity for order in revision.sales_orders.values() if order.product == name)
                size = min(need, MAX_NUMBER, largest_order(terms))
                first = terms.lead_periods + self.moment.periods_over(horizon) + 1
                count = horizon.periods if product.shelf_life is not None else math.ceil(need / (size or math.inf))
                periods = range(first, horizon.periods + 1)[:count]
                orders += [Order(name, period, size) for period in periods]
        return orders
