"""Chooses the campaigns that one model frees, and the spare slots that it gets."""

from collections.abc import Callable, Iterable
from random import Random

from benchmarks.cpsat.plan import Plan
from benchmarks.cpsat.plant import Campaign, Recipe
from benchmarks.cpsat.slots import Freedom


class Neighbourhood:
    """Lies around one product and time: where backlog is over its limit, where stock is short, or anywhere."""

    def __init__(self, plan: Plan, random: Random) -> None:
        self.plan, self.plant, self.random = plan, plan.plant, random
        self.freedoms: dict[Campaign, Freedom] = {}
        self.product, self.time = self._focus()
        self.chain = self.plant.upstream(self.product)

    def slide(self) -> None:
        """All campaigns move, in line."""
        for campaign in self.plan.campaigns:
            self._free(campaign, (0, self.plant.horizon), 0, in_line=True)

    def resequence(self, size: int) -> None:
        """The campaigns nearest in time move, on all units: some freely, the others in line."""
        chosen = self._nearest(self.plan.campaigns, 4 * size)
        window = self._window(chosen, 0.25)
        loose = self.random.sample(chosen[: 2 * size], min(size, len(chosen)))
        for campaign in chosen:
            self._free(campaign, window, 0, in_line=campaign not in loose)

    def resize(self, size: int) -> None:
        """Campaigns of one supply chain move, grow, shrink or go."""
        self._free_chain(size)

    def split(self, size: int) -> None:
        """Likewise, with a spare slot for each stage of the chain."""
        window = self._free_chain(size // 2 + 1)
        for product in self.chain:
            if self.plant.makers[product]:
                self._spare(self.random.choice(self.plant.makers[product]), self.time, window)

    def switch(self, size: int) -> None:
        """Likewise, with a spare slot for another recipe beside each campaign that has one."""
        window = self._free_chain(size // 2 + 1)
        for recipe, start, _ in list(self.freedoms):
            others = [other for other in self.plant.makers[recipe.outputs[0].product] if other is not recipe]
            if others:
                self._spare(self.random.choice(others), start, window)

    def make_room(self, size: int) -> None:
        """Campaigns of one chain are free, at times with spare slots, and their neighbours on the units move."""
        self.random.choice([self.resize, self.resize, self.split, self.switch])(size // 2 + 1)
        units = {o.unit for campaign in self.freedoms for o in campaign.recipe.occupations}
        others = (c for c in self.plan.campaigns if any(o.unit in units for o in c.recipe.occupations))
        chosen = self._nearest((campaign for campaign in others if campaign not in self.freedoms), 3 * size)
        window = self._window(chosen, 0.25)
        for campaign in chosen:
            self._free(campaign, window, 0, in_line=True)

    def _focus(self) -> tuple[int, int]:
        plan, random, length = self.plan, self.random, self.plant.period_length
        breaches = [(p, k) for p, b in enumerate(plan.balances) if b.breach_cost for k, x in enumerate(b.breach) if x]
        if breaches and random.random() < 0.8:
            product = random.choice(sorted({p for p, _ in breaches}))
            period = next(k for p, k in breaches if p == product)
            return product, max(0, period * length - int(random.expovariate(12 / self.plant.horizon)))
        short = [(p, k, cost) for p, b in enumerate(plan.balances) for k, cost in enumerate(b.shortage) if cost > 0]
        short = [entry for entry in short if self.plant.makers[entry[0]]]
        if short and random.random() < 0.5:
            product, period, _ = random.choices(short, [cost**0.7 for _, _, cost in short])[0]
            return product, max(0, period * length - int(random.expovariate(24 / self.plant.horizon)))
        sold = [p for p, product in enumerate(self.plant.products) if product.due[-1]] or [0]
        worth = [(self.plant.products[p].carrying * self.plant.products[p].due[-1]) ** 0.4 + 1e-9 for p in sold]
        return random.choices(sold, worth)[0], random.randrange(self.plant.horizon)

    def _nearest(self, campaigns: Iterable[Campaign], count: int) -> list[Campaign]:
        return sorted(campaigns, key=lambda c: max(c.start - self.time, self.time - c.start - c.run_time))[:count]

    def _window(self, campaigns: list[Campaign], margin: float) -> tuple[int, int]:
        begin = min([self.time] + [campaign.start for campaign in campaigns])
        end = max([self.time] + [campaign.start + campaign.run_time for campaign in campaigns])
        extra = int(margin * (end - begin)) + self.plant.horizon // 24
        return max(0, begin - extra), end + extra

    def _free_chain(self, size: int) -> tuple[int, int]:
        chosen = self._nearest((c for c in self.plan.campaigns if c.recipe.outputs[0].product in self.chain), size)
        window = self._window(chosen, 0.1)
        for campaign in chosen:
            self._free(campaign, window, campaign.recipe.max_batches)
        return window

    def _free(self, campaign: Campaign, window: tuple[int, int], growth: int, in_line: bool = False) -> None:
        """Without growth the batch count stays. The more campaigns a plan has, the less far each may move."""
        recipe, start, batches = campaign
        horizon = self.plant.horizon
        reach = max(horizon // (8 if growth else 16), 12 * horizon // (len(self.plan.campaigns) + 1))
        earliest = max(window[0], start - reach)
        until = min(window[1], start + campaign.run_time + reach, horizon - recipe.tail)
        most = min(recipe.max_batches, batches + growth, (until - earliest) // recipe.batch_time)
        fewest = recipe.min_batches if growth else batches
        if fewest <= most:
            self.freedoms[campaign] = Freedom(earliest, until, fewest, most, growth > 0, in_line)

    def _spare(self, recipe: Recipe, time: int, window: tuple[int, int]) -> None:
        self._free(Campaign(recipe, time, 0), window, recipe.max_batches)


#: Drawn with equal odds; the kind that does most is listed twice.
KINDS: list[Callable[[Neighbourhood, int], None]] = [
    Neighbourhood.resequence,
    Neighbourhood.resize,
    Neighbourhood.split,
    Neighbourhood.switch,
    Neighbourhood.make_room,
    Neighbourhood.make_room,
]
