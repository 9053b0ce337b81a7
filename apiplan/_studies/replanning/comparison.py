"""The difference between two plans."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple

from apiplan._check.evaluation import evaluate
from apiplan._model import Campaign, Costs, Evaluation, Instance, LostDemand, Order, Plan, Shipment
from apiplan._model.deficit import DeficitKind
from apiplan._model.difference import CampaignChange, Difference, OrderChange, ShipmentChange
from apiplan._model.identity import counterparts, is_same, same_time
from apiplan._plant.cache import plant_of
from apiplan._plant.tables import Tables
from apiplan._solve.explanation.deficits import backlog_of, stretches


def diff(instance: Instance, before: Plan, after: Plan, *, after_instance: Instance | None = None) -> Difference:
    """Compare two plans. `after_instance` is that of the second plan, if a replan has updated it."""
    old = evaluate(instance, before)
    instance = instance if after_instance is None else after_instance
    return difference_of(before, old, after, evaluate(instance, after), plant_of(instance).tables)


def difference_of(before: Plan, old: Evaluation, after: Plan, new: Evaluation, tables: Tables) -> Difference:
    added, removed, changed = campaign_changes(before, after)
    more, periods = backlog_of(new), min(old.stock.shape[1], new.stock.shape[1])
    for name, backlog in zip(old.product_ids, backlog_of(old), strict=True):
        if name in tables.product_index:
            more[tables.product_index[name], :periods] -= backlog[:periods]
    return Difference(
        added=added,
        removed=removed,
        changed=changed,
        orders=quantity_changes(before.orders, after.orders),
        late=tuple(deficit for deficit, _ in stretches(tables, DeficitKind.BACKLOG, more)),
        costs=Costs(*(now - was for now, was in zip(astuple(new.costs), astuple(old.costs), strict=True))),
        shipments=shipment_changes(before.shipments, after.shipments),
        lost_demand=quantity_changes(before.lost_demand, after.lost_demand),
    )


def campaign_changes(
    before: Plan, after: Plan
) -> tuple[tuple[Campaign, ...], tuple[Campaign, ...], tuple[CampaignChange, ...]]:
    """Added, removed and changed."""
    pairs = counterparts(before.campaigns, after.campaigns)
    heirs, both = set(pairs.values()), [(before.campaigns[old], after.campaigns[pairs[old]]) for old in sorted(pairs)]
    return (
        tuple(campaign for index, campaign in enumerate(after.campaigns) if index not in heirs),
        tuple(campaign for index, campaign in enumerate(before.campaigns) if index not in pairs),
        tuple(CampaignChange(*pair) for pair in both if not is_same(*pair)),
    )


def shipment_changes(before: Iterable[Shipment], after: Iterable[Shipment]) -> tuple[ShipmentChange, ...]:
    old, new = ({row.sales_order: row.time for row in rows} for rows in (before, after))
    return tuple(
        ShipmentChange(name, old.get(name), new.get(name))
        for name in sorted(old | new)
        if not (name in old and name in new and same_time(old[name], new[name]))
    )


def quantity_changes(
    before: Iterable[Order | LostDemand], after: Iterable[Order | LostDemand]
) -> tuple[OrderChange, ...]:
    quantities: dict[tuple[str, int], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, rows in enumerate((before, after)):
        for row in rows:
            quantities[row.product, row.period][side] += row.quantity
    return tuple(
        OrderChange(*key, was, now)
        for key, (was, now) in sorted(quantities.items())
        if abs(now - was) > 1e-6 + 1e-9 * abs(was)
    )
