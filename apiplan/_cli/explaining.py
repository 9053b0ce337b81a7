"""Puts deficits, sales orders and the difference between two plans into lines for people to read."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

from apiplan import Campaign, CampaignChange, Cause, Deficit, DeficitKind, Difference, Instance, OrderChange
from apiplan._cli.wording import left_out
from apiplan._formats.explanation_wording import (
    SHOWN_CAUSES,
    cause_text,
    gravity,
    shipment_texts,
    state_of,
    status_text,
    tally,
)
from apiplan._formats.report.wording import amount_of, money, part_name
from apiplan._model.assumption import Assumption
from apiplan._model.explanation import Fulfilment
from apiplan._model.faults import quote
from apiplan._model.horizon import Horizon, periods_text, time_text
from apiplan._model.product import may_be_lost
from apiplan._model.surplus import Surplus

#: Rows of each list without --verbose.
SHOWN_ROWS = 10


def deficits(found: Sequence[Deficit], instance: Instance, verbose: bool) -> list[str]:
    rows = [[_deficit(deficit, instance), *causes(deficit.causes, verbose)] for deficit in found]
    return [*section("What is short, and why", rows, verbose), *_pricing(found, instance)]


def fulfilments(found: Sequence[Fulfilment], instance: Instance, verbose: bool) -> list[str]:
    horizon, orders, rows = instance.horizon, {order.id: order for order in instance.sales_orders}, []
    for row in sorted((row for row in found if row.causes), key=gravity):
        order = orders[row.sales_order]
        what = f"{number_text(order.quantity)} of {quote(order.product)}"
        what += f" for {quote(order.customer)}" if order.customer else ""
        line = f"{quote(order.id)} ({what}, due {time_text(horizon, order.due, 'at ')}): {status_text(horizon, row)}"
        rows.append([line, *causes(row.causes, verbose)])
    title = f"Sales orders: {tally(found)}"
    return section(f"{title}. Those that are not on time", rows, verbose) or ["", f"{title}."] * bool(found)


def assumptions(found: Sequence[Assumption], verbose: bool) -> list[str]:
    return section("What was assumed", [[row.message] for row in found], verbose)


def surplus(found: Sequence[Surplus], verbose: bool) -> list[str]:
    rows = [[f"{quote(row.product)}: {number_text(row.quantity)}, worth {money(row.value)}"] for row in found]
    return section(f"Surplus that must stay, worth {money(sum(row.value for row in found))}", rows, verbose)


def causes(found: Sequence[Cause], verbose: bool) -> list[str]:
    return [f"  {cause_text(cause)}" for cause in found[: None if verbose else SHOWN_CAUSES]]


def _pricing(found: Sequence[Deficit], instance: Instance) -> list[str]:
    unpriced = {row.id for row in instance.products if not may_be_lost(row)}
    if not any(deficit.unserved and deficit.product in unpriced for deficit in found):
        return []
    return [
        "",
        "Demand that is never served is charged only as backlog, until the horizon ends. To price it as a lost sale,",
        "give the product's backlog a lost_cost for each unit. A plan then serves that demand or gives it up.",
    ]


def difference(found: Difference, earlier: Instance, instance: Instance, verbose: bool) -> list[str]:
    horizon = instance.horizon
    counts = {
        "added": len(found.added),
        "removed": len(found.removed),
        "moved": sum(change.moved for change in found.changed),
        "resized": sum(change.resized for change in found.changed),
    }
    if reassigned := sum(change.reassigned for change in found.changed):
        counts["on other units"] = reassigned
    when = partial(time_text, horizon)
    campaigns = [(c.start, f"{_name(c)} added at {when(c.start)}, {_batches(c)}") for c in found.added]
    campaigns += [(c.start, f"{_name(c)} removed from {when(c.start)}, {_batches(c)}") for c in found.removed]
    campaigns += [(change.after.start, _change(change, horizon)) for change in found.changed]
    orders, shipments = _quantities(found.orders, horizon), shipment_texts(found, earlier, instance, when)
    parts = [[f"{part_name(part)} {_signed(rise)}"] for part, rise in asdict(found.costs).items() if abs(rise) >= 0.005]
    summary = ", ".join(f"{count:,} {what}" for what, count in counts.items())
    return [
        f"Campaigns: {summary}. {amount_of(len(orders), 'order')} changed. Cost {_signed(found.costs.total)}.",
        *section("Campaigns", [[line] for _, line in sorted(campaigns)], verbose),
        *section("Orders", orders, verbose),
        *section("Shipments", [[f"{quote(name)}: {before} -> {after}"] for name, before, after in shipments], verbose),
        *section("Demand that is given up", _quantities(found.lost_demand, horizon), verbose),
        *section("Demand that is now late", [[_deficit(deficit, instance)] for deficit in found.late], verbose),
        *section("Change of cost", parts, verbose),
    ]


def section(title: str, rows: list[list[str]], verbose: bool) -> list[str]:
    shown = rows if verbose else rows[:SHOWN_ROWS]
    lines = [f"  {line}" for row in shown for line in row] + left_out(len(rows) - len(shown))
    return ["", f"{title}:", *lines] if rows else []


def _deficit(deficit: Deficit, instance: Instance) -> str:
    state = state_of(deficit, instance)
    periods = periods_text(instance.horizon, deficit.first_period, deficit.last_period)
    name, most, unserved = quote(deficit.product), number_text(deficit.quantity), number_text(deficit.unserved)
    if deficit.kind is DeficitKind.GIVEN_UP:
        return f"{name}: {unserved} {state} in {periods}"
    if deficit.kind is DeficitKind.BACKLOG and deficit.unserved:
        return f"{name}: {unserved} {state}, and up to {most} short in {periods}"
    rest = f", and {unserved} never served" if deficit.unserved else ""
    return f"{name}: up to {most} {state} in {periods}{rest}"


def _change(change: CampaignChange, horizon: Horizon) -> str:
    before, after = change.before, change.after
    parts = [
        f"start {time_text(horizon, before.start)} -> {time_text(horizon, after.start)}" * change.moved,
        f"batches {before.batches} -> {after.batches}" * change.resized,
        f"units {_units(before)} -> {_units(after)}" * change.reassigned,
        f"now of the process {quote(after.process)}" * (before.process != after.process),
    ]
    return f"{_name(after)} {', '.join(filter(None, parts))}"


def _quantities(changes: Sequence[OrderChange], horizon: Horizon) -> list[list[str]]:
    return [
        [f"{quote(c.product)} in {periods_text(horizon, c.period)}: {number_text(c.before)} -> {number_text(c.after)}"]
        for c in sorted(changes, key=lambda change: change.period)
    ]


def _units(campaign: Campaign) -> str:
    return " and ".join(map(quote, campaign.chosen_units)) or "none"


def _name(campaign: Campaign) -> str:
    return quote(campaign.id or campaign.process)


def _batches(campaign: Campaign) -> str:
    return amount_of(campaign.batches, "batch", "batches")


def number_text(value: float) -> str:
    return f"{value:,.8g}"


def _signed(amount: float) -> str:
    return ("+" if amount > -0.005 else "") + money(amount)
