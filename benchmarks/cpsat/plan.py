"""A list of campaigns, with its true cost. The search judges by this, whatever a model's objective says."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from benchmarks.cpsat.balances import balance
from benchmarks.cpsat.features import Row
from benchmarks.cpsat.plant import PARTS, Campaign, Flow, Plant


class Change(NamedTuple):
    """A campaign with 0 batches is absent: as `old` it marks the place of a new one, as `new` it removes one."""

    old: Campaign
    new: Campaign


class Plan:
    def __init__(self, plant: Plant, campaigns: Iterable[Campaign]) -> None:
        self.plant = plant
        #: In the order of pegging.
        self.campaigns = list(campaigns)
        makers: list[list[tuple[Campaign, Flow]]] = [[] for _ in plant.products]
        users: list[list[tuple[Campaign, Flow]]] = [[] for _ in plant.products]
        self.busy = [list(spans) for spans in plant.shutdowns]
        for campaign in self.campaigns:
            for flow in campaign.recipe.outputs:
                makers[flow.product].append((campaign, flow))
            for flow in campaign.recipe.inputs:
                users[flow.product].append((campaign, flow))
            for occupation in campaign.recipe.occupations:
                self.busy[occupation.unit].append(campaign.span(occupation))
        self.balances = [balance(plant, p, tuple(makers[p]), tuple(users[p])) for p in range(len(makers))]
        self.cost = plant.constant + sum(c.cost for c in self.campaigns) + sum(b.cost for b in self.balances)
        self.breach_cost = sum(b.breach_cost for b in self.balances)
        self.score = self.cost + self.breach_cost

    @property
    def workable(self) -> bool:
        """Whether the units and the materials suffice. Such a plan is feasible unless it has a `breach_cost`."""
        apart = all(a[1] <= b[0] for spans in self.busy for a, b in pairwise(sorted(spans)))
        return apart and all(b.supplied for b in self.balances)

    def with_places(self, absent: Iterable[Campaign]) -> list[Campaign]:
        """The campaigns, with each absent one ahead of the first later one that shares its product or an input."""
        listed = list(self.campaigns)
        for new in sorted(absent, key=lambda campaign: campaign.start):
            made = new.recipe.outputs[0].product
            taken = {flow.product for flow in new.recipe.inputs}
            later = (
                place
                for place, (recipe, start, _) in enumerate(listed)
                if start > new.start
                and (recipe.outputs[0].product == made or any(flow.product in taken for flow in recipe.inputs))
            )
            listed.insert(next(later, len(listed)), new)
        return listed

    def changed(self, changes: list[Change]) -> "Plan | None":
        """None where the changes, which may stem from an older plan, do not give a workable one."""
        if not {old for old, _ in changes if old.batches} <= set(self.campaigns):
            return None
        replacements: dict[Campaign, Campaign] = {change.old: change.new for change in changes}
        listed = [replacements.get(c, c) for c in self.with_places(old for old, _ in changes if not old.batches)]
        plan = Plan(self.plant, (campaign for campaign in listed if campaign.batches))
        return plan.in_time_order() if plan.workable else None

    def in_time_order(self) -> "Plan":
        """Pegs by start time, which leaves the next model most room, except around products where that fails."""
        plan = Plan(self.plant, sorted(self.campaigns, key=lambda campaign: campaign.start))
        kept: set[int] = set()
        while failed := {p for p, b in enumerate(plan.balances) if not b.supplied} - kept:
            kept |= failed
            tied = [c for c in self.campaigns if any(f.product in kept for f in c.recipe.inputs + c.recipe.outputs)]
            members, order = set(tied), iter(tied)
            plan = Plan(self.plant, [next(order) if c in members else c for c in plan.campaigns])
        return plan

    def as_json(self) -> Row:
        campaigns = [
            {"process": process, "start": (start + offset) / self.plant.ticks, "batches": batches}
            for recipe, start, batches in self.campaigns
            for process, offset in recipe.stages
        ]
        orders = [
            {"product": product.name, "period": period, "quantity": quantity / PARTS}
            for product, b in zip(self.plant.products, self.balances, strict=True)
            for period, quantity in enumerate(b.orders)
            if quantity
        ]
        return {"campaigns": campaigns, "orders": orders}
