"""The plan's campaigns and orders as tables."""

from apiplan._model.process import duration
from apiplan._report.markup import Column, Html, Row, joined, note, table, tag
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
    horizon, orders, fixed = subject.instance.horizon, [], []
    purchases = {product.id: product.purchase for product in subject.instance.products if product.purchase}

    def delivery(product: str, period: int, amount: float, *placed: str) -> Row:
        value = money(amount * purchases[product].price) if product in purchases else ""
        cells = (
            product,
            *placed,
            moment(horizon, period * horizon.period_length),
            f"{period:,}",
            quantity(amount),
            value,
        )
        return Row(cells, subject.product_keys(product))

    for order in sorted((order for order in subject.plan.orders if order.quantity), key=lambda order: order.period):
        lead = purchases[order.product].lead_periods if order.product in purchases else 0
        placed = moment(horizon, (order.period - lead) * horizon.period_length)
        orders.append(delivery(order.product, order.period, order.quantity, placed))
    agreed = [(product, row) for product, purchase in purchases.items() for row in purchase.fixed_deliveries]
    for product, row in sorted(agreed, key=lambda item: item[1].period):
        if row.period <= horizon.periods:
            fixed.append(delivery(product, row.period, row.quantity))

    facts = [Column(title, True) for title in ("Arrives", "End of period", "Quantity", "Value")]
    planned = table("order-list", ("Material", Column("Order by", True), *facts), orders, shown=12)
    given = tag("h3", "Fixed deliveries"), table("delivery-list", ("Material", *facts), fixed, shown=4)
    return joined(planned if orders else note("The plan has no orders."), *(given if fixed else ()))
