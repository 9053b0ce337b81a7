"""The costs and cuts that need only each process's totals, and so hold for any number of campaigns."""

from typing import NamedTuple

from apiplan._model.process import duration
from apiplan._plant.patterns import process_rates
from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.exact.orders import Orders
from apiplan._solve.milp.exact.shortfalls import Shortfalls
from apiplan._solve.milp.program import Linear, Program, Term, total


class Production(NamedTuple):
    """All campaigns of one process together."""

    campaigns: Linear
    batches: Linear
    #: The time left until the horizon's end, added up over the starts of the campaigns.
    left_at_setups: Linear
    #: The same over the starts of the batches.
    left_at_batches: Linear


class Totals:
    def __init__(self, program: Program, network: Network, production: list[Production], orders: Orders) -> None:
        self._program, self._network, self._production, self._orders = program, network, production, orders
        program.charge(sum(network.tables.fixed_costs.values()))
        self._charge_campaigns()
        self._charge_orders()
        self._fit_units()

    def final_stock(self, product: int) -> Linear:
        network = self._network
        made = total(link.quantity * self._production[link.process].batches for link in network.makers[product])
        used = total(link.quantity * self._production[link.process].batches for link in network.users[product])
        delivered = self._orders.delivered(product, network.tables.periods)
        return made - used + delivered + float(network.tables.base[product, -1])

    def hold_stock(self, product: int, shortfalls: Shortfalls, least: Term = 0.0) -> None:
        """A cut: released stock, added up over time, is at least `least`, but for backlog and write-offs."""
        network, tables = self._network, self._network.tables
        parts: list[Term] = [network.products[product].initial_stock * tables.end, self._ordered_stock(product)]
        for sign, links in ((1, network.makers[product]), (-1, network.users[product])):
            for link in links:
                production = self._production[link.process]
                delay = link.offset - network.processes[link.process].setup_time
                parts.append(sign * link.quantity * (production.left_at_batches - delay * production.batches))
        for time, _, quantity in network.steps(product):
            counts_from = time if quantity > 0 else network.period_of(time) * tables.length
            parts.append(quantity * (tables.end - counts_from))
        parts += [
            tables.length * late for period, late in shortfalls.backlogs[product].items() if period < tables.periods
        ]
        self._program.require((total(parts) - least) / tables.length >= 0)

    def _charge_campaigns(self) -> None:
        rate = self._network.tables.rate
        for process, production in zip(self._network.processes, self._production, strict=True):
            rates = process_rates(self._network.tables, process)
            campaigns, batches, left_at_setups, left_at_batches = production
            left_at_cleanings = left_at_setups - process.setup_time * campaigns - process.batch_time * batches
            self._program.charge(
                rates["per_campaign"] * campaigns
                + (rates["per_batch"] + rates["material"] + rates["value_lost"]) * batches
                + (rates["holding"] + rate * process.batch_cost) * left_at_batches
                + rate * (process.setup_cost * left_at_setups + process.cleaning_cost * left_at_cleanings)
            )

    def _charge_orders(self) -> None:
        for product in self._network.stored:
            self._program.charge(self._network.tables.carry[product] * self._ordered_stock(product))

    def _fit_units(self) -> None:
        """A cut: a unit's campaigns fit its time between shutdowns."""
        tables = self._network.tables
        for unit, shutdowns in zip(tables.instance.units, tables.made_up.shutdowns, strict=False):
            busy = total(
                duration(process, 0) * production.campaigns + process.batch_time * production.batches
                for process, production in zip(self._network.processes, self._production, strict=True)
                if unit.id in process.units
            )
            down = sum(min(ends, tables.end) - min(begins, tables.end) for begins, ends in shutdowns)
            self._program.require(busy <= tables.end - down)

    def _ordered_stock(self, product: int) -> Linear:
        """Each order times the time from its arrival to the horizon's end."""
        tables, orders = self._network.tables, self._orders.quantities[product]
        return total((tables.periods - period) * tables.length * quantity for period, quantity in orders.items())
