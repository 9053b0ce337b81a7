"""The campaigns that a replan keeps, and what events leave of them."""

import math
from dataclasses import replace

from apiplan._check.evaluation import evaluate
from apiplan._model import Campaign, Order, Plan, Rule, Violation
from apiplan._model.identity import is_pinned
from apiplan._model.limits import MAX_NUMBER
from apiplan._model.moment import Moment
from apiplan._studies.replanning.chains import Chain, campaigns_in, start_of
from apiplan._studies.replanning.revision import Revision


class Frozen:
    def __init__(self, revision: Revision, moment: Moment, chains: list[Chain], placed: list[Order]) -> None:
        self._revision, self._moment, self._placed = revision, moment, placed
        self.chains = [chain for chain in chains if any(map(moment.is_frozen, chain))]
        #: Chains that start later, but that a frozen one draws from. They are kept too.
        self.suppliers: list[Chain] = []
        #: All others, with those that an event has released.
        self.open = [chain for chain in chains if not any(map(moment.is_frozen, chain))]
        #: The batches that were cut off, at the times that they had.
        self.rests: list[Chain] = []
        self._tried: set[Chain] = set()
        self._delayed: set[Chain] = set()

    def delay(self, chain: Chain, named: Campaign, delay: float) -> None:
        """The batches that have ended stay, and the others follow as a second campaign whose set-up is the delay."""
        revision = self._revision
        done = revision.batches_by(named, self._moment.now)
        (self.chains if chain in self.chains else self.open).remove(chain)
        if done == named.batches:
            longer = revision.derive(named, cleaning_time=revision.processes[named.process].cleaning_time + delay)
            late = tuple(longer if campaign == named else campaign for campaign in chain)
        elif not done:
            late = tuple(revision.derive(c, setup_time=revision.processes[c.process].setup_time + delay) for c in chain)
        else:
            no_cleaning = dict.fromkeys(("cleaning_time", "cleaning_cost", "cleaning_penalty"), 0)
            self.chains.append(tuple(revision.derive(replace(c, batches=done), **no_cleaning) for c in chain))
            for first_part in self.chains[-1]:
                revision.run_on(first_part)
            rests = [Campaign(c.process, revision.end_of_batch(c, done), c.batches - done) for c in chain]
            late = tuple(revision.derive(rest, setup_time=delay, setup_cost=0, setup_penalty=0) for rest in rests)
        self.chains.append(late)
        self._delayed.add(late)

    def settle(self) -> None:
        """Cuts or releases chains, one at a time, until those that are kept can be run."""
        while True:
            kept = self.chains + self.suppliers
            owners = [chain for chain in kept for _ in chain]
            plan = Plan(campaigns_in(kept), [*self._placed, *self._ample_orders(campaigns_in(kept))])
            broken = [v for v in evaluate(self._revision.instance, plan).violations if v.campaigns]
            if not broken:
                return
            violation = min(broken, key=lambda violation: violation.rule is Rule.MATERIAL)
            self._resolve(violation, [(owners[index], plan.campaigns[index]) for index in violation.campaigns])

    def _resolve(self, violation: Violation, parties: list[tuple[Chain, Campaign]]) -> None:
        revision, time = self._revision, violation.time or 0.0
        chain, campaign = max(parties, key=lambda party: self._willingness(party[0]))
        if violation.rule is Rule.MATERIAL and self._find_supplier(violation.product or "", time):
            return
        if chain in self.suppliers:
            self.suppliers.remove(chain)
            self.open.append(chain)
        elif violation.rule is Rule.MATERIAL:
            self._cut(chain, revision.batches_by(campaign, time), {})
        elif violation.rule is Rule.HORIZON:
            end = revision.horizon.end
            qc_time = max(
                [revision.products[f.product].qc_time for f in revision.processes[campaign.process].outputs] or [0]
            )
            self._cut(chain, revision.batches_by(campaign, end - qc_time), {campaign: end})
        else:
            self._cut(chain, revision.batches_by(campaign, time), {campaign: time})

    def _willingness(self, chain: Chain) -> tuple[bool, bool, bool, float]:
        """Of two chains that overlap, the one for which this is larger gives way."""
        return chain in self.suppliers, start_of(chain) >= self._moment.now, chain in self._delayed, start_of(chain)

    def _find_supplier(self, product: str, time: float) -> bool:
        revision = self._revision
        for chain in sorted(self.open, key=start_of):
            if chain not in self._tried and any(
                revision.batches_by(campaign, time - revision.products[product].qc_time)
                for campaign in chain
                if any(flow.product == product for flow in revision.processes[campaign.process].outputs)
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
        rooms = [limits.get(c, math.inf) - revision.end_of_batch(c, batches) for c in chain]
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
        if chain in self._delayed:
            self._delayed.add(tuple(kept))
        if left := chain[0].batches - batches:
            shift = batches * processes[0].batch_time
            self.rests.append(tuple(Campaign(c.process, c.start + shift, left) for c in chain))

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
                size = min(need, MAX_NUMBER if terms.max_quantity is None else terms.max_quantity)
                first = terms.lead_periods + self._moment.periods_over(horizon) + 1
                count = horizon.periods if product.shelf_life is not None else math.ceil(need / (size or math.inf))
                periods = range(first, horizon.periods + 1)[:count]
                orders += [Order(name, period, size) for period in periods]
        return orders
