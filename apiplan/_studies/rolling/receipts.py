"""All that has entered the stock by the origin, or is bound to, lot by lot."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from apiplan._model import Adjustment, Horizon, Product
from apiplan._model.horizon import periods_of, time_text
from apiplan._model.identity import batch_id, same_time
from apiplan._model.limits import TOLERANCE
from apiplan._studies.quantities import by_period, by_product_and_period
from apiplan._studies.replanning.facts import batch_in
from apiplan._studies.rolling.origin import Origin
from apiplan._studies.rolling.running import Batch, Progress


@dataclass(frozen=True)
class Receipt:
    """Its times are those of the old horizon."""

    id: str
    quantity: float
    #: From when its shelf life counts.
    made: float
    released: float
    batch: Batch | None = None


def arrival(horizon: Horizon, kind: str, time: float, quantity: float) -> Receipt:
    return Receipt(f"{kind} {time_text(horizon, time, 'at ').removesuffix(' 00:00')}", quantity, time, time)


def receipts_of(progress: Progress) -> dict[str, list[Receipt]]:
    """By product that can be stored. Adjustments are left out, and so is initial stock that keeps for ever."""
    ordered = by_product_and_period(progress.plan.orders)
    products = {product.id: product for product in progress.instance.products if not product.zero_wait}
    receipts = {name: _from_outside(progress, product, ordered[name]) for name, product in products.items()}
    for batch in (batch for stage in progress.stages for batch in stage.settled_batches()):
        for flow in batch.process.outputs:
            if product := products.get(flow.product):
                name, released = batch_id(batch.campaign, batch.number), batch.end + product.qc_time
                receipts[product.id].append(Receipt(name, flow.quantity, batch.end, released, batch))
    return receipts


def _from_outside(progress: Progress, product: Product, ordered: Counter[int]) -> list[Receipt]:
    horizon, life = progress.instance.horizon, product.shelf_life or 0.0
    ordered = ordered + by_period(product.purchase.fixed_deliveries if product.purchase else ())
    lots = [
        Receipt(lot.id, lot.quantity, 0.0 if lot.expires is None else lot.expires - life, lot.released)
        for lot in product.initial_lots
    ]
    deliveries = [
        arrival(horizon, "delivery", periods_of(horizon).end_of(period), quantity)
        for period, quantity in sorted(ordered.items())
        if period <= progress.origin.period
    ]
    return [*lots, *([arrival(horizon, "stock", 0.0, product.initial_stock)] if life else []), *deliveries]


def as_reported(
    receipts: list[Receipt], adjustments: Iterable[Adjustment], origin: Origin
) -> tuple[list[Receipt], list[Adjustment]]:
    """Each batch that has ended gives what was reported of it. The other adjustments are returned."""
    places = {row.id: place for place, row in enumerate(receipts) if row.batch and not origin.is_before(row.made)}
    receipts, others = list(receipts), []
    for row in adjustments:
        if (place := places.get(batch_in(row.reason) or "")) is None:
            others.append(row)
        else:
            receipts[place] = replace(receipts[place], quantity=receipts[place].quantity + row.quantity)
    return receipts, others


def corrected(receipts: list[Receipt], adjustments: Iterable[Adjustment]) -> tuple[list[Receipt], list[Adjustment]]:
    """An adjustment at the release of a lot is its yield or its rejection. The other adjustments are returned."""
    receipts, others, places = list(receipts), [], defaultdict(list)
    for place, receipt in enumerate(receipts):
        if receipt.batch or receipt.released > max(receipt.made, 0.0):
            places[round(receipt.released, 4)].append(place)
    for row in adjustments:
        for place in places.get(round(row.time, 4), ()):
            if same_time(receipts[place].released, row.time) and receipts[place].quantity + row.quantity > -TOLERANCE:
                receipts[place] = replace(receipts[place], quantity=receipts[place].quantity + row.quantity)
                break
        else:
            others.append(row)
    return receipts, others
