"""The section on what differs from an earlier plan."""

from collections.abc import Iterable
from functools import partial

from apiplan._formats.explanation_wording import shipment_texts
from apiplan._formats.report.markup import Column, Html, Row, joined, table, tag
from apiplan._formats.report.subject import Subject
from apiplan._formats.report.summary import deficit_row
from apiplan._formats.report.wording import amount_of, capitalised, moment, money, periods, quantity
from apiplan._model import Campaign, Process
from apiplan._model.difference import CampaignChange, Difference, OrderChange


def changes(subject: Subject, difference: Difference) -> Html:
    amounts = Column("Before", True), Column("Now", True)
    late = [deficit_row(subject, deficit) for deficit in difference.late]
    assumed = [Row((capitalised(row.message),), subject.product_keys(row.product)) for row in subject.assumptions]
    surplus = [
        Row((row.product, quantity(row.quantity), money(row.value)), subject.product_keys(row.product))
        for row in subject.surplus
    ]
    lists: list[tuple[str, str, tuple[Column | str, ...], list[Row]]] = [
        ("Outages", "outages", ("Units", Column("From", True), Column("Until", True)), _outages(subject)),
        ("What was assumed", "assumptions", (Column("Assumption", prose=True),), assumed),
        (
            "Campaigns that differ",
            "campaigns",
            ("Campaign", "Change", "Units", "Start", "Batches"),
            _campaigns(subject, difference),
        ),
        ("Orders that differ", "orders", ("Material", "For", *amounts), _quantities(subject, difference.orders)),
        ("Shipments that differ", "shipments", ("Sales order", *amounts), _shipments(subject, difference)),
        ("Demand that is given up", "lost", ("Product", "For", *amounts), _quantities(subject, difference.lost_demand)),
        ("Shortages that are new or larger", "late", ("Product", "When", Column("Grown by up to", True)), late),
        ("Surplus that must stay", "surplus", ("Product", Column("Quantity", True), Column("Value", True)), surplus),
    ]
    return joined(
        tag("p", _headline(subject, difference)),
        *(
            joined(tag("h3", title), table(f"changed-{name}", columns, rows, shown=8))
            for title, name, columns, rows in lists
            if rows
        ),
    )


def change_name(before: Campaign | None, after: Campaign | None) -> str:
    if before is None or after is None:
        return "Added" if before is None else "Removed"
    change = CampaignChange(before, after)
    kinds = {"moved": change.moved, "resized": change.resized, "other process": before.process != after.process}
    kinds["other units"] = before.process == after.process and change.reassigned
    return ", ".join(kind for kind, applies in kinds.items() if applies).capitalize()


def _headline(subject: Subject, difference: Difference) -> str:
    text = "The plan has the same campaigns and orders as the earlier one."
    if difference.changes:
        text = (
            f"The plan adds {amount_of(len(difference.added), 'campaign')}, removes {len(difference.removed):,} and "
            f"changes {len(difference.changed):,}. It changes {amount_of(len(difference.orders), 'order')}."
        )
    if difference.shipments:
        text += f" It changes {amount_of(len(difference.shipments), 'shipment')}."
    if outages := subject.standstills[1]:
        text = f"The plant has {amount_of(len(outages), 'outage')} that the earlier plan did not know of. {text}"
    if subject.frozen_until:
        text += f" It is frozen until {moment(subject.instance.horizon, subject.frozen_until)}."
    return text


def _outages(subject: Subject) -> list[Row]:
    say = partial(moment, subject.instance.horizon)
    outages = sorted(subject.standstills[1], key=lambda row: row.start)
    return [Row((", ".join(row.units) or "The whole plant", say(row.start), say(row.end))) for row in outages]


def _quantities(subject: Subject, changed: Iterable[OrderChange]) -> list[Row]:
    return [
        Row(
            (row.product, periods(subject.instance.horizon, row.period), quantity(row.before), quantity(row.after)),
            subject.product_keys(row.product),
        )
        for row in sorted(changed, key=lambda row: row.period)
    ]


def _shipments(subject: Subject, difference: Difference) -> list[Row]:
    """An order that has been cancelled is only in the earlier instance."""
    orders = *subject.earlier_instance.sales_orders, *subject.instance.sales_orders
    products = {order.id: order.product for order in orders}
    say = partial(moment, subject.instance.horizon)
    return [
        Row(
            (name, capitalised(before), capitalised(after)),
            subject.product_keys(products.get(name)),
        )
        for name, before, after in shipment_texts(difference, subject.earlier_instance, subject.instance, say)
    ]


def _campaigns(subject: Subject, difference: Difference) -> list[Row]:
    rows = [(old.start, _row(subject, old.id or old.process, old, None)) for old in difference.removed]
    for index, before in subject.predecessors.items():
        after = subject.plan.campaigns[index]
        rows.append((min(after.start, (before or after).start), _row(subject, subject.names[index], before, after)))
    return [row for _, row in sorted(rows, key=lambda item: item[0])]


def _row(subject: Subject, name: str, before: Campaign | None, after: Campaign | None) -> Row:
    sides: list[tuple[Campaign, Process]] = [
        (campaign, processes[campaign.process])
        for campaign, processes in ((before, subject.earlier_processes), (after, subject.processes))
        if campaign is not None
    ]
    facts = [
        (
            ", ".join(process.units + campaign.chosen_units),
            moment(subject.instance.horizon, campaign.start),
            f"{campaign.batches:,}",
        )
        for campaign, process in sides
    ]
    cells = (" → ".join(dict.fromkeys(values)) for values in zip(*facts, strict=True))
    return Row((name, change_name(before, after), *cells), subject.process_keys(sides[-1][1]))
