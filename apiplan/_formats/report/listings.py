"""The plan's campaigns, orders and sales orders as tables."""

from apiplan._check.numbering import numbers_of
from apiplan._formats.explanation_wording import gravity, status_text, tally
from apiplan._formats.report.markup import Column, Html, Row, joined, note, table, tag
from apiplan._formats.report.subject import Subject
from apiplan._formats.report.summary import causes_note, status_cell
from apiplan._formats.report.wording import moment, money, quantity
from apiplan._model.handover import PurchaseLine
from apiplan._model.horizon import dates_of
from apiplan._studies.handover import fixed_lines, order_lines


def campaign_list(subject: Subject) -> Html:
    horizon, rows = subject.instance.horizon, []
    named = zip(subject.names, subject.plan.campaigns, subject.timetable.end.tolist(), strict=True)
    for index, (name, campaign, end) in sorted(enumerate(named), key=lambda item: item[1][1].start):
        process = subject.processes[campaign.process]
        times = campaign.start, end
        made = (f"{quantity(flow.quantity * campaign.batches)} of {flow.product}" for flow in process.outputs)
        units = ", ".join(process.units + campaign.chosen_units)
        cells = name, units, *(moment(horizon, time) for time in times), f"{campaign.batches:,}"
        rows.append(Row((*cells, ", ".join(made)), subject.process_keys(process), index))
    columns = "Campaign", "Units", Column("Start", True), Column("End", True), Column("Batches", True), "Makes"
    if not rows:
        return note("The plan has no campaigns.")
    hint = note("This list follows the toolbar's product and unit, and the time that the charts show.")
    return joined(hint, tag("p", id="campaign-scope", role="status"), table("campaign-list", columns, rows, shown=12))


def sales_order_list(subject: Subject, *, traced: bool) -> Html:
    """The gravest first, and then by when they are due. If they are `traced`, each id is a button that chooses it."""
    horizon, orders = subject.instance.horizon, {order.id: order for order in subject.instance.sales_orders}
    found, rows = subject.explanation.fulfilments, []
    has_customers = any(order.customer for order in orders.values())
    places = numbers_of(subject.instance).sales_orders
    for row in sorted(found, key=lambda row: (gravity(row), orders[row.sales_order].due)):
        order = orders[row.sales_order]
        times = moment(horizon, order.due), "" if row.shipped is None else moment(horizon, row.shipped)
        name = tag("button", order.id, value=str(places[order.id])) if traced else order.id
        cells = name, *[order.customer] * has_customers, order.product, quantity(order.quantity), *times
        status = status_cell(status_text(horizon, row), row.status.value, row.causes)
        rows.append(Row((*cells, status), subject.product_keys(order.product)))
    facts = (Column(title, True) for title in ("Quantity", "Due", "Shipped"))
    columns: tuple[Column | str, ...] = (
        "Order",
        *(["Customer"] if has_customers else []),
        "Product",
        *facts,
        Column("Status and why", prose=True),
    )
    hint = " Press an order to see the campaigns that feed it." * traced
    meaning = causes_note(subject, (cause for row in found for cause in row.causes))
    return joined(
        note(f"Sales orders: {tally(found)}.{hint}"), table("sales-order-list", columns, rows, shown=8), meaning
    )


def order_list(subject: Subject) -> Html:
    """The orders by when they must be placed, and then the fixed deliveries."""
    horizon = subject.instance.horizon

    def delivery(line: PurchaseLine, *more: str) -> Row:
        arrival = moment(horizon, line.arrival), f"{line.period:,}"
        cells = line.product, *more, *arrival, quantity(line.quantity), "" if line.value is None else money(line.value)
        return Row(cells, subject.product_keys(line.product))

    orders = sorted(order_lines(subject.instance, subject.plan.orders), key=lambda line: line.order_by or 0.0)
    fixed = sorted(fixed_lines(subject.instance), key=lambda line: line.period)
    facts = [Column(title, True) for title in ("Arrives", "End of period", "Quantity", "Value")]
    rows = (delivery(line, "" if line.order_by is None else moment(horizon, line.order_by)) for line in orders)
    planned = table("order-list", ("Material", Column("Order by", True), *facts), rows, shown=12)
    given = tag("h3", "Fixed deliveries"), table("delivery-list", ("Material", *facts), map(delivery, fixed), shown=4)
    hint = "An order arrives as its period ends."
    if dates_of(horizon):
        hint += " A workbook names that period by its last day, and a day ends at 00:00 of the next."
    return joined(*((note(hint), planned) if orders else [note("The plan has no orders.")]), *(given if fixed else ()))
