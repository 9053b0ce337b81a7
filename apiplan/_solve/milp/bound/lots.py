"""What demand asks of each product, through all stages below it, and the stock that lots then leave."""

import math
from itertools import pairwise

from apiplan._model.graph import components
from apiplan._solve.milp.bound.campaigns import Campaigns
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.stocks import Need, Stock
from apiplan._solve.milp.program import Linear, Program, total

#: A lot-sizing inequality looks this many needs ahead.
_REACHES = frozenset((1, 2, 3, 4, 6, 8, 11, 15, 20))
#: In batches. A smaller rise of a need is left to the next.
_SMALLEST_RISE = 1e-3
#: Few blocks cost little, so even a product with one lot gets the blocks of this many.
_FEWEST_LOTS = 3.0


class Lots:
    """Covers the products that are the main product of all their makers."""

    def __init__(self, network: Network, grid: Grid, stocks: dict[int, Stock]) -> None:
        self._network, self._grid, self._stocks = network, grid, stocks
        self._feeds = self._sure_users()
        #: By product, level and point: what its makers have done at least.
        self.needs: dict[int, list[list[Need]]] = {}
        for group in components(self._feeds, self._feeds.__getitem__):
            for product in group:
                network.check()
                self.needs[product] = [self._needs_of(product, level) for level in range(2)]

    def edges(self, product: int | None, blocks_per_lot: int) -> list[int]:
        """Blocks so long that an economic lot of the product lasts for this many."""
        buckets = self._grid.buckets
        if product is None or not (lots := self._economic_lots(product)):
            return [0, buckets]
        return [0, *range(buckets, 0, -max(1, round(buckets / lots / blocks_per_lot)))[::-1]]

    def stock_up_until_next_campaign(
        self, program: Program, progress: Progress, product: int, edges: list[int], makers: list[Campaigns]
    ) -> None:
        """What is needed before a maker next runs has been made already: the (l, S) inequalities of lot sizing."""
        scale, needs = self._network.scale[product], [self.needs[product][0][edge] for edge in edges]
        lacking = [program.shortened(need.lacking / scale) for need in needs]
        rises = [(later.wanted - earlier.wanted) / scale for earlier, later in pairwise(needs)]
        starts = [total(maker.starts[block] for maker in makers) for block in range(len(rises))]
        made, farthest = Linear({}), max(2, 2 * len(rises) / self._economic_lots(product))
        for edge in range(len(edges) - 1):
            if edge:
                added = progress.flow(self._network.makers[product], edges[edge - 1], edges[edge]) / scale
                before, made = made, program.variable() + needs[edge].wanted / scale - lacking[edge]
                program.require(made.equals(before + added))
            ahead = made + lacking[edge] - needs[edge].wanted / scale
            chances, reach = total(maker.runs[edge] for maker in makers), 0
            for block in range(edge, len(rises)):
                chances += starts[block]
                if rises[block] >= _SMALLEST_RISE:
                    ahead = total((ahead, lacking[block + 1], rises[block] * (chances - 1)))
                    reach += 1
                    if reach in _REACHES or block == len(rises) - 1:
                        program.require(ahead >= 0)
                    if reach >= min(farthest, max(_REACHES)):
                        break

    def _economic_lots(self, product: int) -> float:
        """An estimate, which only decides where the relaxation looks closely. 0 where nothing is needed."""
        network = self._network
        if product not in self.needs or not (needed := self.needs[product][0][-1].wanted):
            return 0.0
        row, makers = network.products[product], network.makers[product]
        carry = network.values[product] * network.tables.rate + row.holding_cost / network.tables.length
        setup = min(network.rates[maker]["per_campaign"] for maker in makers)
        smallest = min(size * network.patterns[maker].min_batches for maker, size in makers.items())
        largest = max(size * network.patterns[maker].max_batches for maker, size in makers.items())
        cheapest = math.sqrt(needed * carry * network.tables.end / (2 * setup)) if setup else math.inf
        return max(_FEWEST_LOTS, needed / largest, min(cheapest, needed / smallest))

    def _sure_users(self) -> dict[int, dict[int, float]]:
        """For each product, the products that cannot be made without it, and the least that one unit of them takes."""
        network = self._network
        feeds: dict[int, dict[int, float]] = {
            product: {}
            for product in self._stocks
            if {network.main_product(maker) for maker in network.makers[product]} == {product}
        }
        for product in feeds:
            makers = network.makers[product]
            for source, _, _ in network.patterns[next(iter(makers))].inputs:
                least = min(network.users[source].get(maker, 0.0) / size for maker, size in makers.items())
                if least and source in feeds:
                    feeds[source][product] = least
        return feeds

    def _needs_of(self, product: int, level: int) -> list[Need]:
        """A need that is carried over from an earlier point has been priced there."""
        stock = self._stocks[product]
        users = [(self.needs[user][level], q) for user, q in self._feeds[product].items() if user in self.needs]
        needs = [Need(0.0, Linear({}))] * (self._grid.buckets + 1)
        for point, levels in stock.checks:
            parts = [(levels[level], 1.0), *((theirs[point], factor) for theirs, factor in users)]
            wanted = sum(factor * need.wanted for need, factor in parts)
            if wanted > needs[stock.done_by[point]].wanted:
                lacking = total(factor * need.lacking for need, factor in parts)
                price = min((need.price / q for need, q in parts if need.price and need.lacking.terms), default=0.0)
                wanted = self._in_whole_batches(product, wanted - lacking.constant, lacking)
                needs[stock.done_by[point]] = Need(max(wanted, 0.0), Linear(lacking.terms), price)
        for point in range(1, len(needs)):
            if needs[point].wanted < needs[point - 1].wanted:
                needs[point] = needs[point - 1]._replace(price=0.0)
        return needs

    def _in_whole_batches(self, product: int, wanted: float, lacking: Linear) -> float:
        size, *others = set(self._network.makers[product].values())
        if others or lacking.terms:
            return wanted
        return max(wanted, size * math.ceil(wanted / size - 1e-6) - self._network.slack[product])
