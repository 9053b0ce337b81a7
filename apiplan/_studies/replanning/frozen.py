"""The campaigns that a replan keeps, and what events leave of them."""

import math
from dataclasses import replace

from apiplan._check.evaluation import evaluate
from apiplan._check.timing import Timetable
from apiplan._model import Calendar, Campaign, Order, Plan, Rule, Violation
from apiplan._model.identity import is_pinned
from apiplan._model.limits import MAX_NUMBER
from apiplan._model.moment import Moment
from apiplan._model.process import cycle_of
from apiplan._plant.tables import largest_order
from apiplan._studies.replanning.chains import Chain, campaigns_in, start_of
from apiplan._studies.replanning.delays import delayed, in_step, rest_of
from apiplan._studies.replanning.resources import parties_to
from apiplan._studies.replanning.revision import Revision
from apiplan._studies.replanning.settled import Settled


class Frozen:
    def __init__(self, revision: Revision, moment: Moment, chains: list[Chain], settled: Settled) -> None:
        self._revision, self._moment, self._settled = revision, moment, settled
        self.chains = [chain for chain in chains if any(map(moment.is_frozen, chain))]
        #: Chains that start later, but that a frozen one draws from. They are kept too.
        self.suppliers: list[Chain] = []
        #: All others, with those that an event has released.
        self.open = [chain for chain in chains if not any(map(moment.is_frozen, chain))]
        #: The batches that were cut off, at the times that they had.
        self.rests: list[Chain] = []
        self._tried: set[Chain] = set()
        #: Those that an event has delayed or cut.
        self._changed: set[Chain] = set()

    def delay(self, chain: Chain, named: Campaign, delay: float) -> None:
        (self.chains if chain in self.chains else self.open).remove(chain)
        *done, late = delayed(self._revision, chain, named, self._moment.now, delay)
        self.chains += [*done, late]
        self._changed.add(late)

    def close(self, calendar: Calendar) -> None:
        """Gives the calendar its new pauses. Campaigns keep their start, unless they must stay in step with a chain."""
        revision = self._revision
        before = revision.instance
        revision.change_calendar(calendar)
        self.chains = [in_step(revision, before, chain, keeps_pins=False) for chain in self.chains]
        self.open = [in_step(revision, before, chain, keeps_pins=True) for chain in self.open]

    def violations(self) -> list[Violation]:
        """Of the kept campaigns, in their order, and of the shipments that were made."""
        instance, campaigns = self._revision.instance, campaigns_in(self.chains + self.suppliers)
        plan = self._settled.plan_with(instance, campaigns, self._ample_orders(campaigns))
        return [v for v in evaluate(instance, plan).violations if v.campaigns or v.rule is Rule.MATERIAL]

    def settle(self) -> None:
        """Cuts or releases chains, one at a time, until those that are kept can be run."""
        while broken := self.violations():
            violation = min(broken, key=lambda violation: violation.rule is Rule.MATERIAL)
            if shipment := self._settled.shipment_of(violation.sales_order or ""):
                self._settled.shipped.remove(shipment)
                continue
            kept = [(chain, campaign) for chain in self.chains + self.suppliers for campaign in chain]
            timetable = Timetable(self._revision.instance, Plan(campaign for _, campaign in kept))
            self._resolve(violation, [kept[index] for index in parties_to(violation, timetable)])

    def _resolve(self, violation: Violation, parties: list[tuple[Chain, Campaign]]) -> None:
        revision, time = self._revision, violation.time or 0.0
        chain, campaign = max(parties, key=lambda party: self._willingness(time, *party))
        if violation.rule is Rule.MATERIAL and self._find_supplier(violation.product or "", time):
            return
        times = revision.times(campaign)
        if chain in self.suppliers:
            self.suppliers.remove(chain)
            self.open.append(chain)
        elif violation.rule is Rule.MATERIAL:
            self._cut(chain, times.started_before(time), {})
        elif violation.rule is Rule.HORIZON:
            end = revision.horizon.end
            qc_time = max(
                [revision.products[f.product].qc_time for f in revision.processes[campaign.process].outputs] or [0]
            )
            self._cut(chain, times.ended_by(end - qc_time), {campaign: end})
        else:
            self._cut(chain, times.ended_by(time), {campaign: time})

    def _willingness(self, time: float, chain: Chain, campaign: Campaign) -> tuple[float, ...]:
        """Of the chains that want a unit or a resource at one time, the one for which this is largest gives way."""
        is_changed, start = chain in self._changed, start_of(chain)
        loses_nothing = is_changed and self._revision.times(campaign).ended_by(time) == campaign.batches
        return chain in self.suppliers, start >= self._moment.now, is_changed, loses_nothing, start

    def _find_supplier(self, product: str, time: float) -> bool:
        revision = self._revision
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

    def _cut(self, chain: Chain, batches: int, limits: dict[Campaign, float]) -> None:
        """Keeps so many batches, and ends campaigns by their limits. Only a chain that has begun may be derived."""
        revision = self._revision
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
        has_begun = start_of(chain) < self._moment.now
        if not batches or is_unchanged or (not has_begun and (not fits or any(map(is_pinned, chain)))):
            self._tried.add(chain)
            self.open.append(chain)
            return
        if not fits:
            kept = [
                revision.derive(campaign, cleaning_time=max(0.0, min(process.cleaning_time, room)))
                for campaign, process, room in zip(kept, processes, rooms, strict=True)
            ]
        self.chains.append(tuple(kept))
        self._changed.add(tuple(kept))
        if left := chain[0].batches - batches:
            shift = batches * cycle_of(processes[0])
            self.rests.append(tuple(rest_of(c, revision.times(c).clock.after(c.start, shift), left) for c in chain))

    def _ample_orders(self, campaigns: list[Campaign]) -> list[Order]:
        """As much as the campaigns may need, as soon as it can still be ordered."""
        revision, horizon = self._revision, self._revision.horizon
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
                first = terms.lead_periods + self._moment.periods_over(horizon) + 1
                count = horizon.periods if product.shelf_life is not None else math.ceil(need / (size or math.inf))
                periods = range(first, horizon.periods + 1)[:count]
                orders += [Order(name, period, size) for period in periods]
        return orders
