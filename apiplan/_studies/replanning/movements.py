"""What a plan moves into and out of stock, one by one and by product."""

from collections import defaultdict

from apiplan._check.evaluation import expiries
from apiplan._check.timing import Timetable
from apiplan._model import Flow, Instance, PeriodQuantity, Plan, Product
from apiplan._model.horizon import periods_of
from apiplan._plant.tables import Movement


class Movements:
    """What leaves the stock is negative."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.timetable = timetable = Timetable(instance, plan)
        periods = periods_of(instance.horizon)
        qc_times = {product.id: product.qc_time for product in instance.products if not product.zero_wait}
        #: Releases and draws.
        self.batches: dict[str, list[Movement]] = defaultdict(list)
        #: Whose these are, in their order: the place of a campaign in the plan, a flow, and whether that is an output.
        self.flows: dict[str, list[tuple[int, Flow, bool]]] = defaultdict(list)
        rows = zip(timetable.process, timetable.first_batch, timetable.count, strict=True)
        for place, (number, first, count) in enumerate(rows):
            process, own = instance.processes[number], slice(first, first + count)
            for flow in process.inputs:
                if flow.product in qc_times:
                    self.batches[flow.product] += [(t, -flow.quantity) for t in timetable.batch_start[own].tolist()]
                    self.flows[flow.product].append((place, flow, False))
            for flow in process.outputs:
                if flow.product in qc_times:
                    releases = timetable.batch_end[own] + qc_times[flow.product]
                    self.batches[flow.product] += [(time, flow.quantity) for time in releases.tolist()]
                    self.flows[flow.product].append((place, flow, True))
        self.deliveries: dict[str, list[Movement]] = defaultdict(list)
        for product in instance.products:
            for row in product.purchase.fixed_deliveries if product.purchase else ():
                self.deliveries[product.id].append((periods.end_of(row.period), row.quantity))
        for order in plan.orders:
            self.deliveries[order.product].append((periods.end_of(order.period), order.quantity))
        #: Adjustments, deliveries and shipments.
        self.outside = {
            p.id: [(row.time, row.quantity) for row in p.adjustments] + self.deliveries[p.id] for p in instance.products
        }
        sales_orders = {order.id: order for order in instance.sales_orders}
        for shipment in plan.shipments:
            sold = sales_orders[shipment.sales_order]
            self.outside[sold.product].append((shipment.time, -sold.quantity))
        #: The releases of the initial lots.
        self.lots = {p.id: [(lot.released, lot.quantity) for lot in p.initial_lots] for p in instance.products}
        self.expiries = expiries(instance, plan)
        self._lost = {(row.product, row.period): row.quantity for row in plan.lost_demand}

    def demand(self, product: Product) -> list[PeriodQuantity]:
        """A row for each period, without what is given up."""
        totals: dict[int, float] = defaultdict(float)
        for row in product.demand:
            totals[row.period] += row.quantity
        given = {(row.period, row.quantity): row for row in product.demand}  # a new row would be checked again
        left = (
            (period, max(0.0, total - self._lost.get((product.id, period), 0.0))) for period, total in totals.items()
        )
        return [given.get(row) or PeriodQuantity(*row) for row in sorted(left)]
