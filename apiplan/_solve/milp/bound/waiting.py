"""How long a product must wait between its makers and its users, summed over the horizon.

A grid cannot see batch times, or what happens inside a bucket. These sums can. They are quantities times times.
"""

import math

from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.bound.campaigns import Campaigns
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.stocks import Stock
from apiplan._solve.milp.program import Linear, Program, total


class Waiting:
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
        self._unit = network.scale[product] * network.tables.length

    def require(self) -> None:
        if not (self._makers and self._users):
            return
        network, program, index, tables = self._network, self._program, self._index, self._network.tables
        held, slack = self._held(), 2 * network.slack[index] * tables.end
        made, used = (total(q * self._progress.batches[p] for p, q in o.items()) for o in (self._makers, self._users))
        released = (held - made * self._product.qc_time + slack) / self._unit
        program.require(released >= 0)
        if self._product.zero_wait:
            if not any(network.paused[maker] for maker in self._makers):
                program.require((held - slack) / self._unit <= 0)
        elif self._makers.keys().isdisjoint(self._users):
            given = self._product.initial_stock + network.receipts(index, -math.inf, 0)
            if not network.receipts(index, 0, math.inf):
                program.require(released >= total(self._wait(user, given) for user in self._users))
            if not (tables.due[index, -1] or network.orders[index] or network.write_offs(index)):
                unused = made - used + given + network.receipts(index, 0, math.inf) + network.slack[index]
                program.require(released >= total(self._wait(maker, unused) for maker in self._makers))

    def _held(self) -> Linear:
        """At least the stock, in QC or released, with each period's unserved demand added back."""
        network, tables, progress = self._network, self._network.tables, self._progress
        held = [-size * progress.earliness[user] for user, size in self._users.items()]
        for maker, size in self._makers.items():
            delay = network.processes[maker].batch_time / tables.length
            held.append(size * (progress.earliness[maker] - delay * progress.batches[maker]))
        held += [
            network.lengths[k] * self._stock.unserved(k) for k in range(1, tables.periods) if self._product.backlog
        ]
        return (total(held) + network.given_stock(self._index)) * tables.length

    def _wait(self, process: int, exempt: Linear | float) -> Linear:
        """After QC, of what a process takes or gives. `exempt` is the quantity that does not pass from maker to user.

        The other side needs time for all of a campaign. It may work beside the campaign, unless they share a unit.
        """
        network, rows, is_maker = self._network, self._network.processes, process in self._makers
        size, others = (self._makers[process], self._users) if is_maker else (self._users[process], self._makers)
        lines = [(q, network.pace[p] - TOLERANCE) for p, q in others.items() for _ in range(network.parallel[p])]
        rate, at_once = sum(q / pace for q, pace in lines), sum(q for q, _ in lines)
        takes_turns = not any(network.units_of(process).isdisjoint(network.units_of(other)) for other in others)
        cycle = network.patterns[process].cycle_time
        if not takes_turns and (network.paused[process] or size / rate <= cycle):
            return Linear({})
        batches, count = self._program.variable(), self._campaigns[process].count
        self._program.require(batches >= self._progress.batches[process] - exempt / size)
        squares, wait = self._campaigns[process].squared_sizes(batches), self._program.variable()
        uneven = (sum(q * pace for q, pace in lines) - at_once**2 / rate) / 8
        theirs = size / rate / 2 * (size * squares - at_once * batches) - uneven * count
        own = size * cycle / 2 * (squares - batches)
        if size / rate > cycle and not network.paused[process]:
            self._require(wait, theirs - own - size * cycle / 8)  # one batch may be exempt in part
        if takes_turns:
            makers, users = ([process], others) if is_maker else (others, [process])
            gap = min(rows[p].cleaning_time for p in makers) + min(rows[p].setup_time for p in users)
            self._require(wait, theirs + own + (gap - self._product.qc_time) * size * batches)
        return wait

    def _require(self, wait: Linear, least: Linear) -> None:
        """Terms that nearly cancel would leave factors too small for the solver, so each is rounded down."""
        terms = {index: math.floor(factor / self._unit * 1e8) / 1e8 for index, factor in least.terms.items()}
        self._program.require(wait >= Linear(terms, least.constant / self._unit))
