"""Everything that enters or leaves the stock under a plan, but for what expires. Zero-wait products have no stock."""

import numpy as np

from apiplan._check.arrays import Floats, floats, ints
from apiplan._check.cache import per_instance
from apiplan._check.flows import CampaignFlows, ProcessFlows, inputs_and_outputs
from apiplan._check.movements import Movements, joined
from apiplan._check.purchases import Orders
from apiplan._check.sales import Sales
from apiplan._check.timing import Periods, Timetable, periods_of
from apiplan._model import Instance, PeriodQuantity
from apiplan._model.limits import TOLERANCE


class Given:
    """The movements inside the horizon that no plan changes."""

    def __init__(self, instance: Instance) -> None:
        products, periods = instance.products, periods_of(instance)
        count = len(products)
        self.initial = Movements.single(np.arange(count), np.zeros(count), floats([p.initial_stock for p in products]))
        self.demand = _at_period_ends([p.demand for p in products], periods, sign=-1)
        deliveries = [p.purchase.fixed_deliveries if p.purchase else () for p in products]
        self.deliveries = _at_period_ends(deliveries, periods, sign=1)
        adjustments = Movements.single(
            np.arange(count).repeat(ints([len(p.adjustments) for p in products])),
            floats([row.time for p in products for row in p.adjustments]),
            floats([row.quantity for p in products for row in p.adjustments]),
        )
        self.adjustments = adjustments.only(adjustments.times <= periods.horizon_end + TOLERANCE)
        owner = np.arange(count).repeat(ints([len(p.initial_lots) for p in products]))
        lots = [(p.shelf_life or 0.0, lot) for p in products for lot in p.initial_lots]
        quantity = floats([lot.quantity for _, lot in lots])
        #: The initial lots: from time 0, as they are released, and from when they were made by their expiry.
        self.lots, self.released_lots, aged_lots = (
            Movements.single(owner, times, quantity)
            for times in (
                np.zeros(len(lots)),
                floats([lot.released for _, lot in lots]),
                floats([0.0 if lot.expires is None else lot.expires - life for life, lot in lots]),
            )
        )
        self.all_but_lots = joined(self.initial, self.deliveries, self.adjustments, self.demand)
        self.on_site = joined(self.all_but_lots, aged_lots)


given_of = per_instance(Given)


def _at_period_ends(rows: list[tuple[PeriodQuantity, ...]], periods: Periods, sign: int) -> Movements:
    """`rows` are by product."""
    product = np.arange(len(rows)).repeat(ints([len(own) for own in rows]))
    period = ints([row.period for own in rows for row in own])
    quantity = floats([row.quantity for own in rows for row in own])
    return Movements.single(product, periods.end_of(period), sign * quantity).only(period <= periods.count)


class Ledger:
    def __init__(self, timetable: Timetable, orders: Orders, sales: Sales) -> None:
        instance = timetable.instance
        self.timetable, self.given, self.products = timetable, given_of(instance), len(instance.products)
        inputs, outputs = _stored_flows(instance)
        self.inputs, self.outputs = inputs.of_campaigns(timetable.process), outputs.of_campaigns(timetable.process)
        #: These two have the rows of `inputs` and `outputs`. What is made is in QC until it is released.
        self.draws = self._by_batch(self.inputs, -self.inputs.quantity, timetable.batch_start)
        self.made = self._by_batch(self.outputs, self.outputs.quantity, timetable.batch_end)
        self.released = self.made.delayed(_qc_times(instance))
        self.ordered = Movements.single(orders.product, orders.time, orders.quantity).only(orders.arrives)
        self.sales = sales

    def _by_batch(self, flows: CampaignFlows, quantity: Floats, times: Floats) -> Movements:
        first, count = self.timetable.first_batch[flows.campaign], self.timetable.count[flows.campaign]
        return Movements(flows.product, quantity, first, count, np.zeros(len(first)), times)

    def all_on_site(self) -> Movements:
        """The movements of the stock that is there, in QC or released, as if no demand were given up."""
        return joined(self.given.on_site, self.made, self.ordered, self.draws, self.sales.shipped)


@per_instance
def _stored_flows(instance: Instance) -> tuple[ProcessFlows, ProcessFlows]:
    return inputs_and_outputs(instance, zero_wait=False)


@per_instance
def _qc_times(instance: Instance) -> Floats:
    return floats([product.qc_time for product in instance.products])
