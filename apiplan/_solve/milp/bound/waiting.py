"""How long a product must wait between its makers and its users, summed over the horizon.

A grid cannot see batch times, or what happens inside a bucket. These sums can.
"""

import math

from apiplan._solve.milp.bound.campaigns import Campaigns
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.stocks import Stock
from apiplan._solve.milp.program import Linear, Program, total


class Waiting:
    """All sums are quantities times periods."""

    def __init__(
        self,
        program: Program,
        network: Network,
        progress: Progress,
        campaigns: dict[int, Campaigns],
        product: int,
        stock: Stock,
    ) -> None:
        self._program, self._network, self._progress, self._campaigns = program, network, progress, campaigns
        self._index, self._product, self._stock = product, network.products[product], stock
        self._makers, self._users = network.makers[product], network.users[product]
        self._length = network.tables.length

    def require(self) -> None:
        if not (self._makers and self._users):
            return
        held, scale = self._held(), self._network.scale[self._index]
        slack = 2 * self._network.slack[self._index] * self._network.tables.end / self._length
        made = total(size * self._progress.batches[maker] for maker, size in self._makers.items())
        self._program.require((held - made * (self._product.qc_time / self._length) + slack) / scale >= 0)
        if self._product.zero_wait:
            if not any(self._network.paused[maker] for maker in self._makers):
                self._program.require((held - slack) / scale <= 0)
        elif self._makers_and_users_take_turns():
            self._program.require((held - self._awaiting_use() - self._piling_up() + slack) / scale >= 0)

    def _held(self) -> Linear:
        """At least the stock, in QC or released, with each period's unserved demand added back."""
        network, tables, progress = self._network, self._network.tables, self._progress
        held = [-size * progress.earliness[user] for user, size in self._users.items()]
        for maker, size in self._makers.items():
            delay = network.processes[maker].batch_time / self._length
            held.append(size * (progress.earliness[maker] - delay * progress.batches[maker]))
        held += [
            network.lengths[k] * self._stock.unserved(k) for k in range(1, tables.periods) if self._product.backlog
        ]
        return total(held) + network.given_stock(self._index)

    def _makers_and_users_take_turns(self) -> bool:
        units_of = self._network.units_of
        for maker in self._makers:
            self._network.check()
            if maker in self._users or any(units_of(maker).isdisjoint(units_of(user)) for user in self._users):
                return False
        return True

    def _awaiting_use(self) -> Linear:
        """Nothing arrives during a user's campaign, so all that it takes is there when its set-up starts."""
        if self._network.receipts(self._index, -math.inf, math.inf):
            return Linear({})
        rows = self._network.processes
        return total(size * self._queued(user, rows[user].setup_time) for user, size in self._users.items())

    def _piling_up(self) -> Linear:
        """Nothing leaves during a maker's campaign, so all that it gives is there when its cleaning ends."""
        network = self._network
        if network.tables.due[self._index, -1] or network.orders[self._index] or network.write_offs(self._index):
            return Linear({})
        rows = self._network.processes
        return total(size * self._queued(maker, rows[maker].cleaning_time) for maker, size in self._makers.items())

    def _queued(self, process: int, overhead: float) -> Linear:
        """The n batches of a campaign wait for 0, 1, ... n - 1 cycles, and each for the overhead."""
        batches, cycle = self._progress.batches[process], self._network.patterns[process].cycle_time
        return (cycle / 2 * (self._campaigns[process].squared_sizes - batches) + overhead * batches) / self._length
