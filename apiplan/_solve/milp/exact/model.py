"""Puts the families of constraints together, and translates between plans and the program's variables."""

from collections.abc import Callable, Mapping
from itertools import combinations
from typing import NamedTuple

from apiplan._model import Campaign, Order, Plan
from apiplan._solve.milp.exact.bought_inputs import BoughtInputs
from apiplan._solve.milp.exact.counts import Counts, Moment
from apiplan._solve.milp.exact.handovers import Handovers
from apiplan._solve.milp.exact.made_inputs import MadeInputs
from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.exact.orders import Orders
from apiplan._solve.milp.exact.sequence import Sequence
from apiplan._solve.milp.exact.shortfalls import Shortfalls
from apiplan._solve.milp.exact.slots import Slot, add_slots
from apiplan._solve.milp.exact.totals import Production, Totals
from apiplan._solve.milp.program import Linear, Program, total
from apiplan._solve.milp.solver import Solution

Fixed = list[tuple[Linear, float]]

#: Decimal places of a plan's numbers. The rest is the solver's noise.
_PLACES = 10


class Placement(NamedTuple):
    """The values that a plan gives the slots' variables."""

    sizes_and_order: Fixed
    starts: Fixed


class ExactModel:
    def __init__(self, network: Network, limits: Mapping[str, int], stopped: Callable[[], bool] = bool) -> None:
        self._network = network
        self.program = program = Program(stopped)
        self._slots = slots = [add_slots(program, network, i, limits[p.id]) for i, p in enumerate(network.processes)]
        self._sequence = Sequence(program, network, slots)
        self._orders = Orders(program, network, [sum(slot.largest for slot in group) for group in slots])
        self._counts = Counts(program, network, slots)
        self._shortfalls = Shortfalls(program, network)
        self._totals = Totals(program, network, list(map(self._production, slots)), self._orders)
        Handovers(program, network, slots)
        MadeInputs(program, network, slots, self._sequence, self._counts)
        BoughtInputs(program, network, slots, self._counts, self._orders)
        for product in network.stored:
            self._serve_demand(product)
            self._totals.hold_stock(product, self._shortfalls, self._stock_between_stages(product))
        self._counts.charge_early_releases()

    def plan(self, solution: Solution) -> Plan:
        campaigns = [
            Campaign(slot.process.id, max(0.0, round(solution[slot.start], _PLACES)), round(solution[slot.batches]))
            for group in self._slots
            for slot in group
            if solution[slot.active] > 0.5
        ]
        orders = [
            Order(product.id, period, round(solution[quantity], _PLACES))
            for product, quantities in zip(self._network.products, self._orders.quantities, strict=True)
            for period, quantity in quantities.items()
            if solution[quantity] > 1e-9
        ]
        return Plan(campaigns=sorted(campaigns, key=lambda campaign: campaign.start), orders=orders)

    def placement(self, plan: Plan) -> Placement | None:
        """For a feasible plan. None if it has more campaigns than there are slots."""
        starts: dict[Slot, float] = {}
        fixed: Fixed = []
        for process, slots in zip(self._network.processes, self._slots, strict=True):
            campaigns = sorted((c.start, c.batches) for c in plan.campaigns if c.process == process.id)
            if len(campaigns) > len(slots):
                return None
            campaigns += [(self._network.tables.end, 0)] * (len(slots) - len(campaigns))
            for slot, (starts[slot], batches) in zip(slots, campaigns, strict=True):
                fixed += [(has, float(before < batches)) for before, has in enumerate(slot.has)]
        fixed += [
            (choice, float(starts[one] <= starts[other])) for (one, other), choice in self._sequence.choices.items()
        ]
        return Placement(fixed, [(slot.start, start) for slot, start in starts.items()])

    def _production(self, slots: list[Slot]) -> Production:
        return Production(
            campaigns=total(slot.active for slot in slots),
            batches=total(slot.batches for slot in slots),
            left_at_setups=total(self._network.tables.end - slot.start for slot in slots),
            left_at_batches=total(slot.time_left for slot in slots),
        )

    def _serve_demand(self, product: int) -> None:
        network, tables = self._network, self._network.tables
        for period in network.checked_periods(product):
            moment = Moment.at(period * tables.length)
            made = self._counts.released(network.makers[product], moment)
            used = self._counts.drawn(network.users[product], moment)
            net = made - used + self._orders.delivered(product, period) + tables.base[product, period]
            self._shortfalls.meet_target(product, period, net)

    def _stock_between_stages(self, product: int) -> Linear:
        """Where makers and users take turns, a campaign's output piles up, and its input is there from its start."""
        network = self._network
        makers, users = network.makers[product], network.users[product]
        takes_turns = all(
            one.process != other.process and network.exclusive(one.process, other.process)
            for one, other in combinations([*makers, *users], 2)
        )
        row = network.products[product]
        if not takes_turns or row.qc_time or row.purchase or network.tables.movements[product]:
            return Linear({})
        piling = [] if network.tables.due[product, -1] else makers
        return total(
            link.quantity * (slot.waiting() + wait * slot.batches)
            for link, wait in [
                *((user, user.offset) for user in users),
                *((maker, network.processes[maker.process].cleaning_time) for maker in piling),
            ]
            for slot in self._slots[link.process]
        )
