"""How many batches and campaigns a family needs over the whole horizon, with no regard to time."""

from collections.abc import Mapping

from apiplan._solve.milp.bound.capacities import Share
from apiplan._solve.milp.bound.network import Family, Network
from apiplan._solve.milp.program import Linear, Program, Term, total

#: The most that a process is asked for, in horizons of batch time. It ends loops that feed only themselves.
_MOST_HORIZONS = 10
#: In batches: how far a surplus must stay below a whole campaign.
_MARGIN = 1e-3


class Volumes:
    """What no process makes is taken to be there, so that an instance with too little of it has loads too."""

    def __init__(self, network: Network, family: Family, *, full_service: bool) -> None:
        self._network, self._family, self._full_service = network, family, full_service
        self.program = Program(network.stopped)
        self.batches = {process: self.program.variable(integer=True) for process in family.processes}
        self._campaigns = {process: self.program.variable(integer=True) for process in family.processes}
        self._keep_sizes_in_limits()
        for product in family.products:
            if network.products[product].zero_wait:
                self._pair_campaigns(product)
            else:
                self.program.require(
                    self._surplus(product, self.batches) >= -network.slack[product] / network.scale[product]
                )

    def time_held(self, process: int, share: Share, *, short_campaigns: bool) -> Linear:
        """With the batches split into as many campaigns as can be, or as few. They swap where campaigns save time."""
        row, batches = self._network.processes[process], self.batches[process]
        campaigns = self.program.variable(integer=True)
        short_campaigns ^= share.overhead(row) < 0
        size = row.min_batches if short_campaigns else row.max_batches
        if size is None:
            self.program.require(campaigns <= 1)
            self.program.require(campaigns <= batches)
            self.program.require(self._campaigns[process] <= self._most_campaigns(process) * campaigns)
        else:
            spare = batches - size * campaigns if short_campaigns else size * campaigns - batches
            self.program.require(spare >= 0)
            self.program.require(spare <= size - 1)
        return share.load(row, batches, campaigns)

    def forbid_needless_production(self, leanest: dict[int, int]) -> None:
        """A main product's surplus stays below a smallest campaign, or at what the `leanest` batch counts leave."""
        network, most = self._network, {}
        for process, batches in self.batches.items():
            has_use = network.main_product(process) is not None
            most[process] = max(leanest[process], has_use * _MOST_HORIZONS * network.most_batches(process))
            self.program.require(batches <= most[process])
        for product in self._family.products:
            if not network.products[product].zero_wait:
                self._limit_surplus(product, self._surplus(product, leanest).constant, most)

    def _limit_surplus(self, product: int, lean_surplus: float, most: dict[int, int]) -> None:
        network, surplus = self._network, self._surplus(product, self.batches)
        sizes = {maker: size / network.scale[product] for maker, size in network.makers[product].items()}
        mains = [maker for maker in sizes if network.main_product(maker) == product]
        if not mains:
            return
        allowed = max(sizes[maker] * (network.smallest_campaigns[maker] - _MARGIN) for maker in mains)
        unasked = max(0.0, surplus.constant) + sum(sizes[maker] * most[maker] for maker in sizes if maker not in mains)
        is_made = self.program.binary()
        for maker in mains:
            self.program.require(self.batches[maker] <= most[maker] * is_made)
        self.program.require(surplus <= max(allowed, lean_surplus + _MARGIN / 2) * is_made + unasked * (1 - is_made))

    def _most_campaigns(self, process: int) -> int:
        return _MOST_HORIZONS * max(1, self._network.most_batches(process))

    def _keep_sizes_in_limits(self) -> None:
        for process, batches in self.batches.items():
            row, campaigns = self._network.processes[process], self._campaigns[process]
            longest = row.max_batches or max(row.min_batches, self._most_campaigns(process))
            self.program.require(batches >= row.min_batches * campaigns)
            self.program.require(batches <= longest * campaigns)

    def _pair_campaigns(self, product: int) -> None:
        makers, users = self._network.makers[product], self._network.users[product]
        for counts in (self.batches, self._campaigns):
            self.program.require(total(counts[p] for p in makers).equals(total(counts[p] for p in users)))

    def _surplus(self, product: int, batches: Mapping[int, Term]) -> Linear:
        network, tables = self._network, self._network.tables
        if self._full_service:
            given = tables.base[product, -1] - tables.target[product, -1] - tables.ordered[product]
        else:
            given = network.spare(product)[-1] - network.firm_orders(product, tables.end)
        made, used = (
            total(size * batches[owner] for owner, size in owners.items())
            for owners in (network.makers[product], network.users[product])
        )
        return (made - used + float(given)) / network.scale[product]
