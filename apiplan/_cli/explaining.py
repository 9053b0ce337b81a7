"""Puts deficits and the difference between two plans into lines for people to read."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

from apiplan import Campaign, CampaignChange, Deficit, DeficitKind, Difference, OrderChange, ShipmentChange
from apiplan._formats.report.wording import amount_of, money, part_name
from apiplan._model.faults import quote
from apiplan._model.horizon import Horizon, periods_text, time_text

#: Rows of each list, and causes of each deficit, without --verbose.
SHOWN_ROWS, SHOWN_CAUSES = 10, 3

_STATES = {DeficitKind.OVERDUE: "overdue", DeficitKind.BACKLOG: "late", DeficitKind.SAFETY_STOCK: "below safety stock"}


def deficits(found: Sequence[Deficit], horizon: Horizon, verbose: bool) -> list[str]:
    rows = [
        [
            _deficit(deficit, horizon),
            *(
                f"  {'proven' if cause.proven else 'likely'}: {cause.message}"
                for cause in deficit.causes[: None if verbose else SHOWN_CAUSES]
            ),
        ]
        for deficit in found
    ]
    return _section("What is short, and why", rows, verbose)


def difference(found: Difference, horizon: Horizon, verbose: bool) -> list[str]:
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
    orders = _quantities(found.orders, horizon)
    parts = [[f"{part_name(part)} {_signed(rise)}"] for part, rise in asdict(found.costs).items() if abs(rise) >= 0.005]
    summary = ", ".join(f"{count:,} {what}" for what, count in counts.items())
    return [
        f"Campaigns: {summary}. {amount_of(len(orders), 'order')} changed. Cost {_signed(found.costs.total)}.",
        *_section("Campaigns", [[line] for _, line in sorted(campaigns)], verbose),
        *_section("Orders", orders, verbose),
        *_section("Shipments", [[_shipment(change, horizon)] for change in found.shipments], verbose),
        *_section("Demand that is given up", _quantities(found.lost_demand, horizon), verbose),
        *_section("Demand that is now late", [[_deficit(deficit, horizon)] for deficit in found.late], verbose),
        *_section("Change of cost", parts, verbose),
    ]


def _section(title: str, rows: list[list[str]], verbose: bool) -> list[str]:
    shown = rows if verbose else rows[:SHOWN_ROWS]
    lines = [f"  {line}" for row in shown for line in row]
    if len(shown) < len(rows):
        lines.append(f"  and {len(rows) - len(shown):,} more; --verbose or --json lists them all")
    return ["", f"{title}:", *lines] if rows else []


def _deficit(deficit: Deficit, horizon: Horizon) -> str:
    periods = periods_text(horizon, deficit.first_period, deficit.last_period)
    return f"{quote(deficit.product)}: up to {_number(deficit.quantity)} {_STATES[deficit.kind]} in {periods}"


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
        [f"{quote(c.product)} in {periods_text(horizon, c.period)}: {_number(c.before)} -> {_number(c.after)}"]
        for c in sorted(changes, key=lambda change: change.period)
    ]


def _shipment(change: ShipmentChange, horizon: Horizon) -> str:
    times = ("not shipped" if time is None else time_text(horizon, time) for time in (change.before, change.after))
    return f"{quote(change.sales_order)}: {' -> '.join(times)}"


def _units(campaign: Campaign) -> str:
    return " and ".join(map(quote, campaign.chosen_units)) or "none"


def _name(campaign: Campaign) -> str:
    return quote(campaign.id or campaign.process)


def _batches(campaign: Campaign) -> str:
    return amount_of(campaign.batches, "batch", "batches")


def _number(value: float) -> str:
    return f"{value:,.8g}"


def _signed(amount: float) -> str:
    return ("+" if amount > -0.005 else "") + money(amount)
