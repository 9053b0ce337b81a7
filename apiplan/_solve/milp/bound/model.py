"""A relaxation of the planning problem on a grid of buckets: each feasible plan is a solution that costs no more."""

from typing import NamedTuple

from apiplan._solve.milp.bound.campaigns import Campaigns
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.lot_costs import require_lot_costs
from apiplan._solve.milp.bound.lots import Lots
from apiplan._solve.milp.bound.network import Family, Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.stocks import Stock
from apiplan._solve.milp.bound.waiting import Waiting
from apiplan._solve.milp.bound.windows import Windows
from apiplan._solve.milp.program import Program, total


class Detail(NamedTuple):
    """How close a relaxation looks."""

    joined: int = 1
    parts: int = 1
    #: The cheapest lots of each product are worked out.
    sized: bool = False
    #: Campaigns are counted in blocks, so many to an economic lot. With 0, only over the whole horizon.
    blocks_per_lot: int = 0
    #: Campaigns are counted in each bucket, where their set-up and cleaning take time too.
    timed: bool = False


class Relaxation:
    """For one family, as if it had all capacities to itself. The plant's fixed cost is left out."""

    def __init__(self, network: Network, windows: Windows, family: Family, detail: Detail) -> None:
        self._network, self._capacities, self._family, self._detail = network, windows.capacities, family, detail
        self.grid = grid = Grid(network.tables, joined=detail.joined, parts=detail.parts)
        self.program = program = Program(network.stopped)
        self.progress = progress = Progress(program, network, windows, grid, family.processes)
        stocks = {product: Stock(program, network, grid, progress, product) for product in family.products}
        self._lots = Lots(network, grid, stocks)
        self.campaigns = {
            process: Campaigns(program, network, grid, progress, process, self._edges(network.main_product(process)))
            for process in family.processes
        }
        for product, stock in stocks.items():
            Waiting(program, network, progress, self.campaigns, product, stock).require()
        self._pair_zero_wait_campaigns()
        self._fit_campaigns_into_horizon()
        self._size_lots()
        if detail.timed:
            self._time_campaigns()
        else:
            progress.share_capacities({})
            for process in family.processes:
                progress.place_batches_anywhere_in_buckets(process)

    def _edges(self, product: int | None) -> list[int]:
        if self._detail.timed:
            return list(range(self.grid.buckets + 1))
        if self._detail.blocks_per_lot:
            return self._lots.edges(product, self._detail.blocks_per_lot)
        return [0, self.grid.buckets]

    def _pair_zero_wait_campaigns(self) -> None:
        campaigns = {process: own.count for process, own in self.campaigns.items()}
        for product in self._family.products:
            makers, users = self._network.makers[product], self._network.users[product]
            for counts in (self.progress.batches, campaigns) if self._network.products[product].zero_wait else ():
                self.program.require(total(counts[p] for p in makers).equals(total(counts[p] for p in users)))

    def _fit_campaigns_into_horizon(self) -> None:
        network, batches = self._network, self.progress.batches
        for number, shares in self._capacities.holders(self._family.processes).items():
            capacity = self._capacities.all[number]
            busy = total(
                share.load(network.processes[p], batches[p], self.campaigns[p].count) for p, share in shares.items()
            )
            time = self._capacities.fitting(capacity, capacity.total, shares, capacity.pieces)
            self.program.require((busy - time) / network.tables.length <= 0)

    def _size_lots(self) -> None:
        for product, needs in self._lots.needs.items():
            if needs[0][-1].wanted:
                makers, edges = {p: self.campaigns[p] for p in self._network.makers[product]}, self._edges(product)
                self._lots.stock_up_until_next_campaign(self.program, self.progress, product, edges, [*makers.values()])
                if self._detail.sized:
                    require_lot_costs(self.program, self._network, self.grid, self.progress, product, needs, makers)

    def _time_campaigns(self) -> None:
        buckets = range(self.grid.buckets)
        overheads = {process: campaigns.overheads() for process, campaigns in self.campaigns.items()}
        self.progress.share_capacities({process: spent for process, (spent, _) in overheads.items()})
        for number, shares in self._capacities.holders(self._family.processes).items():
            for edge in buckets[1:]:
                held = total(share.of(overheads[process][1][edge]) for process, share in shares.items())
                self.program.require(held <= self._capacities.all[number].peak)
        for process, campaigns in self.campaigns.items():
            self.progress.place_batches_one_after_another(process, [campaigns.active(bucket) for bucket in buckets])
