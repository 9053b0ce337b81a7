"""The tables of products, with their stock, purchases and sales."""

from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.schema.usual_columns import (
    also,
    duration,
    number,
    own_id,
    period_column,
    product_column,
    quantity_column,
    sparse,
    time_column,
)

PRODUCTS = Table(
    "products",
    "Raw materials, intermediates and finished products.",
    (
        own_id("product"),
        number("initial_stock", "Released stock at the start."),
        duration("qc_time", "From the end of a batch until its output may be used, in time units."),
        number("holding_cost", "Per unit in stock and period."),
        number("stock_value", "Of one unit. Empty: the least that it costs to make."),
        number("max_stock", "The most that can be stored, in QC or released. Empty: no limit."),
        duration("shelf_life", "Stock is written off at this age, in time units. Empty: never.", unbounded=True),
        Column("zero_wait", Kind.FLAG, "yes if it cannot be stored and goes straight into the next process."),
        number("backlog_max_periods", "How many periods demand may be late. Empty: 0.", field="backlog.max_periods"),
        number("backlog_cost", "Money paid per late unit and period.", field="backlog.cost"),
        number("backlog_penalty", "A price on each late unit and period that is not paid.", field="backlog.penalty"),
        *sparse(
            number("lost_cost", "Per unit of demand that is given up. Empty: none may be.", field="backlog.lost_cost")
        ),
        number(
            "cover_periods",
            "The safety stock also holds the demand of so many coming periods.",
            field="safety_stock.cover_periods",
        ),
    ),
)

LOTS = Table(
    "lots",
    "Stock at the start that is in QC or has an expiry date. It comes on top of initial_stock.",
    (
        product_column(),
        Column("lot", Kind.ID, "A name or number for the lot.", field="id", aliases=("id", "lot_id")),
        quantity_column("In the lot."),
        time_column("released", "When it leaves QC. Empty: it has left.", required=False, unbounded=True),
        also(
            time_column(
                "expires", "It needs a shelf_life, which holds if this is empty.", required=False, unbounded=True
            ),
            "expiry_date",
        ),
    ),
    field="initial_lots",
    owned=True,
    sparse=True,
    aliases=("stock_lots", "initial_lots"),
)

PURCHASES = Table(
    "purchases",
    "A row for each raw material, with the terms on which it is bought.",
    (
        product_column(),
        number("price", "Per unit."),
        number("lead_periods", "No new order arrives in the first so many periods."),
        number("min_quantity", "The smallest order."),
        number("max_quantity", "The largest order. Empty: no limit."),
        *sparse(also(number("multiple", "An order is a whole number of packs of this size."), "pack_size")),
    ),
    field="purchase",
    owned=True,
    single=True,
)

DEMAND = Table(
    "demand",
    "What is due: in a row for each product and period, or in a column for each period.",
    (
        product_column(),
        period_column("It is due at the end of this period."),
        quantity_column("Rows of one period add up."),
    ),
    owned=True,
    across=("period", "quantity"),
)

PRIORITIES = Table(
    "priorities",
    "The terms of the sales orders of a class. A cell in an order's own row overrides them.",
    (
        own_id("priority", "class", "priority_class"),
        number("late_cost", "Per order, for each period that it is late."),
        number("late_cost_per_unit", "The same per unit of its quantity. The two add up."),
        number("lost_cost", "Per order that is given up. With no lost cost of either kind, it must be shipped."),
        number("lost_cost_per_unit", "The same per unit of its quantity. The two add up."),
        duration(
            "max_delay",
            "How long after it is due an order may be shipped, in time units. Empty: no limit.",
            unbounded=True,
        ),
    ),
    aliases=("priority", "priority_classes"),
)

SALES_ORDERS = Table(
    "sales_orders",
    "What customers have ordered. Each order is shipped whole, and comes on top of the demand.",
    (
        own_id("sales_order", "order", "order_id"),
        Column("customer", Kind.TEXT, "Who ordered it."),
        product_column(),
        quantity_column("In all."),
        also(time_column("due", "It is late from this time on."), "due_date"),
        Column(
            "priority",
            Kind.ID,
            "As in the table priorities. It fills the empty cells of latest, late_cost and lost_cost.",
            refers="priorities",
            aliases=("class", "priority_class"),
            sparse=True,
            shorthand=True,
        ),
        time_column("latest", "It is not shipped after this. Empty: no limit.", required=False, unbounded=True),
        number("late_cost", "For each period that the order is late."),
        number("lost_cost", "For giving the order up. Empty: it must be shipped."),
    ),
    sparse=True,
    aliases=("customer_orders",),
)

DELIVERIES = Table(
    "deliveries",
    "Raw material that has been ordered already.",
    (
        product_column("As in the table purchases."),
        period_column("It arrives at the end of this period."),
        quantity_column("In all."),
    ),
    field="purchase.fixed_deliveries",
    owned=True,
    aliases=("fixed_deliveries", "delivery"),
)

ADJUSTMENTS = Table(
    "adjustments",
    "Known receipts, such as work in progress, and write-offs.",
    (
        product_column(),
        time_column("time", "When the stock changes.", from_start=True),
        quantity_column("Negative for a write-off."),
        *sparse(Column("reason", Kind.TEXT, "Free text. A replan notes here which report it has booked.")),
    ),
    owned=True,
)

SAFETY_LEVELS = Table(
    "safety_levels",
    "Fixed targets for the safety stock. They need a price in safety_tiers.",
    (
        product_column(),
        period_column("The target holds from this period until the next row's."),
        quantity_column("The target."),
    ),
    field="safety_stock.levels",
    owned=True,
)

SAFETY_TIERS = Table(
    "safety_tiers",
    "The price of missing safety stock. It must not rise from one row of a product to the next.",
    (
        product_column(),
        Column("up_to", Kind.SHARE, "The share of the target at which this tier ends: 1 in the last.", required=True),
        number("cost", "Money paid per missing unit and period."),
        number("penalty", "A price on each missing unit and period that is not paid."),
    ),
    field="safety_stock.tiers",
    owned=True,
)

SAFETY_COVERS = Table(
    "safety_covers",
    "Safety stock that is held for the demand of another product, over cover_periods.",
    (
        product_column("The product that is held."),
        product_column("The product whose demand it covers.", "covered_product"),
        Column("factor", Kind.SHARE, "Units held per unit of that demand.", required=True),
    ),
    field="safety_stock.covers",
    owned=True,
)
