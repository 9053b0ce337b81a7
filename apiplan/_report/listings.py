"""The plan's campaigns and orders as tables."""

from apiplan._model import Order
from apiplan._model.process import duration
from apiplan._report.markup import Column, Html, Row, note, table
from apiplan._report.subject import Subject
from apiplan._report.wording import moment, money, quantity


def campaign_list(subject: Subject) -> Html:
    horizon, rows = subject.instance.horizon, []
    named = zip(subject.names, subject.plan.campaigns, strict=True)
    for name, campaign in sorted(named, key=lambda item: item[1].start):
        process = subject.processes[campaign.process]
        times = campaign.start, campaign.start + duration(process, campaign.batches)
        made = (f"{quantity(flow.quantity * campaign.batches)} of {flow.product}" for flow in process.outputs)
        cells = name, ", ".join(process.units), *(moment(horizon, time) for time in times), f"{campaign.batches:,}"
        rows.append(Row((*cells, ", ".join(made)), subject.process_keys(process)))
    columns = "Campaign", "Units", Column("Start", True), Column("End", True), Column("Batches", True), "Makes"
    return table("campaign-list", columns, rows, shown=12) if rows else note("The plan has no campaigns.")


def order_list(subject: Subject) -> Html:
    """The fixed deliveries stand among the orders, since a buyer expects both."""
    deliveries = [(order, False) for order in subject.plan.orders]
    for product in subject.instance.products:
        fixed = product.purchase.fixed_deliveries if product.purchase else ()
        inside = (row for row in fixed if row.period <= subject.instance.horizon.periods)
        deliveries += [(Order(product.id, row.period, row.quantity), True) for row in inside]
    rows = [_order(subject, *item) for item in sorted(deliveries, key=lambda item: item[0].period) if item[0].quantity]
    columns = "Material", *(Column(title, True) for title in ("Order by", "Arrives", "Period", "Quantity", "Value"))
    return table("order-list", columns, rows, shown=12) if rows else note("The plan has no orders.")


def _order(subject: Subject, order: Order, is_fixed: bool) -> Row:
    horizon, index = subject.instance.horizon, subject.tables.product_index[order.product]
    purchase = subject.instance.products[index].purchase
    placed = moment(horizon, (order.period - purchase.lead_periods) * horizon.period_length) if purchase else ""
    cells = (
        order.product,
        "Fixed delivery" if is_fixed else placed,
        moment(horizon, order.period * horizon.period_length),
        f"{order.period:,}",
        quantity(order.quantity),
        money(order.quantity * purchase.price) if purchase else "",
    )
    return Row(cells, [index])
