"""A product as the new instance has it: its stock, its backlog, and its rows from the new time 0 on."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from apiplan._model import Adjustment, Evaluation, Horizon, Order, PeriodQuantity, Product, Purchase, SafetyStock
from apiplan._model.assumption import Assumption
from apiplan._model.identity import same_time
from apiplan._model.limits import MIN_DURATION
from apiplan._studies.quantities import by_period, by_product_and_period, tidy
from apiplan._studies.rolling.backlog import carried
from apiplan._studies.rolling.lots import left_of, lots_of
from apiplan._studies.rolling.origin import Origin
from apiplan._studies.rolling.receipts import Receipt, arrival, as_reported, corrected, receipts_of
from apiplan._studies.rolling.running import Batch, Progress


class Rolled(NamedTuple):
    product: Product
    #: Its batches that are under way and are no lots.
    unfinished: list[Batch]
    assumptions: list[Assumption]


class Products:
    """Each has a plain form, and an exact one for where a shelf life or a storage limit tells the two apart.

    In the plain form, batches under way are lots, a write-off at a release belongs to that lot, and backlog that may
    wait on is demand.
    """

    def __init__(self, progress: Progress, evaluation: Evaluation, horizon: Horizon) -> None:
        """The `evaluation` is of the old plan, and the `horizon` is the new one."""
        instance, plan, origin = progress.instance, progress.plan, progress.origin
        self._origin, self._old_horizon, self._horizon = origin, instance.horizon, horizon
        self._receipts = receipts_of(progress)
        self._net = dict(zip(evaluation.product_ids, evaluation.stock[:, origin.period - 1 :], strict=True))
        self._wanted = {flow.product for process in instance.processes for flow in process.inputs}
        self._wanted |= {order.product for order in instance.sales_orders}
        self._wanted |= {product.id for product in instance.products if product.demand or product.purchase}
        self._lost = by_product_and_period(plan.lost_demand)
        leads = {product.id: product.purchase.lead_periods for product in instance.products if product.purchase}
        self._placed: dict[str, list[PeriodQuantity]] = defaultdict(list)
        #: Those that are not placed yet, for the new plan.
        self.open_orders: list[Order] = []
        for order in (order for order in plan.orders if order.quantity and order.period > origin.period):
            if order.quantity > 0 and order.period - origin.period <= leads.get(order.product, 0):
                self._placed[order.product].append(PeriodQuantity(order.period, order.quantity))
            else:
                self.open_orders.append(replace(order, period=order.period - origin.period))
        #: The inputs of batches that are under way in a zero-wait chain, and have yet to reach a later stage.
        self._draws: dict[str, list[Adjustment]] = defaultdict(list)
        for batch in (batch for chain in progress.running for stage in chain for batch in stage.settled_batches()):
            for flow in batch.process.inputs if origin.is_before(batch.start) else ():
                self._draws[flow.product].append(Adjustment(batch.start, -flow.quantity))
        self._taken_at_once = _taken_at_once(progress)

    def rolled(self, product: Product, *, exactly: bool) -> Rolled:
        if product.zero_wait:
            return Rolled(product, [], [])
        origin, name, life = self._origin, product.id, product.shelf_life
        exactly |= life is not None and any(origin.shifted(row.released) >= life for row in self._receipts[name])
        receipts, adjustments = self._movements(product, exactly)
        under_way = [row for row in receipts if row.batch and origin.shifted(row.made) >= MIN_DURATION]
        made = [row for row in receipts if origin.shifted(row.made) < MIN_DURATION and row.quantity > 0]

        demand = by_period(product.demand)
        demand.subtract(self._lost[name])
        # What is taken at the origin goes before the demand of that instant, and stays in the plan.
        net, taken = float(self._net[name][0]), self._taken_at_once[name]
        released = max(net + taken, min(taken, net + taken + demand[origin.period]), 0.0)
        noise = 1e-7 + 1e-12 * (product.initial_stock + sum(row.quantity for row in made))
        left = left_of(made, released, origin, by_age=life is not None) + ([] if exactly else under_way)
        lots = [row for row in left if row.quantity > noise and self._is_lot(product, row)]
        loose = released - sum(row.quantity for row in lots if not origin.is_before(row.released))

        owed = released - taken - net
        backlog = carried(
            product,
            tidy(owed) if owed > 10 * noise else 0.0,
            demand,
            origin,
            self._horizon,
            still_owed=max(0.0, -float(self._net[name][1])) if exactly else None,
            is_drawn=taken > 0,
        )
        rolled = replace(
            product,
            initial_stock=tidy(loose) if loose > noise and life is None else 0.0,
            initial_lots=lots_of(product, lots, origin, self._horizon.end),
            demand=[*backlog.demand, *origin.later_rows(product.demand)],
            adjustments=[*backlog.adjustments, *(replace(row, time=origin.shifted(row.time)) for row in adjustments)],
            safety_stock=product.safety_stock and _safety_stock(product.safety_stock, origin),
            purchase=product.purchase and self._purchase(product.purchase, name),
        )
        return Rolled(rolled, [row.batch for row in under_way if exactly and row.batch], backlog.assumptions)

    def _movements(self, product: Product, exactly: bool) -> tuple[list[Receipt], list[Adjustment]]:
        """All its receipts, and the adjustments that are still to come."""
        receipts, adjustments = as_reported(self._receipts[product.id], product.adjustments, self._origin)
        if not exactly:
            receipts, adjustments = corrected(receipts, adjustments)
        past = [row for row in adjustments if not self._origin.is_before(row.time)]
        return (
            receipts + [arrival(self._old_horizon, "receipt", row.time, row.quantity) for row in past],
            [row for row in adjustments if self._origin.is_before(row.time)] + self._draws[product.id],
        )

    def _purchase(self, terms: Purchase, product: str) -> Purchase:
        deliveries = self._origin.later_rows([*terms.fixed_deliveries, *self._placed[product]])
        return replace(terms, fixed_deliveries=sorted(deliveries, key=lambda row: row.period))

    def _is_lot(self, product: Product, receipt: Receipt) -> bool:
        """The lots of waste would pile up, so that is only a quantity."""
        return product.id in self._wanted or product.shelf_life is not None or self._origin.is_before(receipt.released)


def _taken_at_once(progress: Progress) -> dict[str, float]:
    """By product: what the batches and shipments of the new plan take at time 0."""
    taken, now = defaultdict[str, float](float), progress.origin.time
    for stage in progress.stages:
        for flow in stage.process.inputs if stage.has_rest and same_time(stage.resumes, now) else ():
            taken[flow.product] += flow.quantity
    shipped = {row.sales_order for row in progress.plan.shipments if same_time(row.time, now)}
    for order in (order for order in progress.instance.sales_orders if order.id in shipped):
        taken[order.product] += order.quantity
    return taken


def _safety_stock(rule: SafetyStock, origin: Origin) -> SafetyStock:
    """The level that holds at the origin goes on."""
    begun = [row for row in rule.levels if row.period <= origin.period + 1]
    first = [PeriodQuantity(1, max(begun, key=lambda row: row.period).quantity)] if begun else []
    return replace(rule, levels=first + [row for row in origin.later_rows(rule.levels) if row.period > 1])
