"""Places a campaign, and those that supply it, in the free time of the units."""

from bisect import bisect_left, insort
from random import Random

from benchmarks.cpsat import pegging
from benchmarks.cpsat.plant import Campaign, Flow, Plant, Recipe


class Chains:
    def __init__(self, plant: Plant, random: Random) -> None:
        self.plant = plant
        self.campaigns: list[Campaign] = []
        self._busy = [list(spans) for spans in plant.shutdowns]
        self._makers: list[list[tuple[Campaign, Flow]]] = [[] for _ in plant.products]
        self._stock = [product.initial for product in plant.products]
        self._dislike = {recipe: random.uniform(0.5, 2) for recipe in plant.recipes}
        self._recipes = [[r for r in recipes if self._obtainable(r, ())] for recipes in plant.makers]

    def stock(self, product: int) -> int:
        """Initial stock and all that is made, less all that is used."""
        return self._stock[product]

    def lead_time(self, product: int, quantity: int) -> int:
        """An estimate of the time from the start of the chain to the first release."""
        if not self._recipes[product]:
            return 0
        recipe = self._recipes[product][0]
        batches, before = _batches(recipe, quantity), 0
        for flow in recipe.inputs:
            missing = batches * flow.quantity - self._stock[flow.product]
            if missing > 0 and self._recipes[flow.product]:
                maker = self._recipes[flow.product][0]
                before = max(
                    before, self.lead_time(flow.product, missing) + _batches(maker, missing) * maker.batch_time
                )
        return before + recipe.outputs[0].offset

    def make(self, product: int, quantity: int, begin: int) -> bool:
        """Adds one campaign of at most about the quantity, after its suppliers. On failure some of these remain."""
        if not self._recipes[product]:
            return False
        expected = begin + self.lead_time(product, quantity) - self._recipes[product][0].outputs[0].offset
        options = [Campaign(recipe, expected, _batches(recipe, quantity)) for recipe in self._recipes[product]]
        campaign = min(options, key=self._burden) if len(options) > 1 else options[0]
        start = begin
        for flow in campaign.recipe.inputs:
            ready = self._supply(campaign, flow, begin)
            if ready is None:
                return False
            start = max(start, ready)
        campaign = self._fit(campaign._replace(start=start))
        if campaign.start + campaign.run_time + campaign.recipe.tail > self.plant.horizon:
            return False
        self.add(campaign)
        return True

    def add(self, campaign: Campaign) -> None:
        self.campaigns.append(campaign)
        self._book(campaign, campaign.batches)
        for occupation in campaign.recipe.occupations:
            insort(self._busy[occupation.unit], campaign.span(occupation))
        for flow in campaign.recipe.outputs:
            self._makers[flow.product].append((campaign, flow))

    def undo(self, count: int) -> None:
        """Keeps the first `count` campaigns."""
        while len(self.campaigns) > count:
            campaign = self.campaigns.pop()
            self._book(campaign, -campaign.batches)
            for occupation in campaign.recipe.occupations:
                self._busy[occupation.unit].remove(campaign.span(occupation))
            for flow in campaign.recipe.outputs:
                self._makers[flow.product].pop()

    def _book(self, campaign: Campaign, batches: int) -> None:
        for flow in campaign.recipe.inputs:
            self._stock[flow.product] -= batches * flow.quantity
        for flow in campaign.recipe.outputs:
            self._stock[flow.product] += batches * flow.quantity

    def _obtainable(self, recipe: Recipe, path: tuple[Recipe, ...]) -> bool:
        """Whether all inputs can be bought or made as main products, without a loop."""
        return recipe not in path and all(
            self.plant.products[flow.product].purchase
            or any(self._obtainable(maker, (*path, recipe)) for maker in self.plant.makers[flow.product])
            for flow in recipe.inputs
        )

    def _burden(self, campaign: Campaign) -> float:
        """The wait for the units and the time taken from them, for each part made."""
        held = sum(campaign.run_time + occupation.overhead for occupation in campaign.recipe.occupations)
        time = self._fit(campaign).start - campaign.start + held * self._dislike[campaign.recipe]
        return time / (campaign.batches * campaign.recipe.outputs[0].quantity)

    def _supply(self, user: Campaign, flow: Flow, begin: int) -> int | None:
        """Makes what is missing of an input, and returns the first start at which it suffices."""
        product, length = self.plant.products[flow.product], self.plant.period_length
        if product.purchase:
            most, stock = product.purchase.most, self._stock[flow.product]
            periods = (bisect_left(most, (j + 1) * flow.quantity - stock) for j in range(user.batches))
            return max(period * length - j * user.recipe.batch_time for j, period in enumerate(periods)) - flow.offset
        needed = user.batches * flow.quantity + product.due[-1]
        reserve = max(product.target[user.start // length :], default=0)
        while (missing := needed + reserve - self._stock[flow.product]) > 0:
            if not self.make(flow.product, missing, begin):
                return None
        spare, ready = self._stock[flow.product] - needed, 0
        for maker, made in reversed(self._makers[flow.product]):
            spare -= maker.batches * made.quantity
            if spare < 0:
                ready = max(ready, pegging.earliest_start(maker, made, user, flow))
        return ready

    def _fit(self, campaign: Campaign) -> Campaign:
        """Delays the campaign until all its units are free."""
        start, previous = campaign.start, -1
        while start != previous:
            previous = start
            for unit, offset, overhead in campaign.recipe.occupations:
                spans, length = self._busy[unit], overhead + campaign.run_time
                for begin, end in spans[max(0, bisect_left(spans, (start + offset,)) - 1) :]:
                    if begin >= start + offset + length:
                        break
                    start = max(start, end - offset)
        return campaign._replace(start=start)


def _batches(recipe: Recipe, quantity: int) -> int:
    return max(recipe.min_batches, min(recipe.max_batches, -(-quantity // recipe.outputs[0].quantity)))
