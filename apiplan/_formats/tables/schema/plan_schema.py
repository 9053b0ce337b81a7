"""The tables of a plan and of its evaluation."""

from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.schema.usual_columns import (
    PROCESS,
    exact,
    number,
    period_column,
    product_column,
    quantity_column,
    reference,
    shown,
    sparse,
    time_column,
)
from apiplan._model.explanation import FulfilmentStatus

CAMPAIGNS = Table(
    "campaigns",
    "What runs when. Rows may be changed, added and removed.",
    (
        Column("id", Kind.ID, "Lasts from plan to plan. Empty for a new campaign.", aliases=("campaign",)),
        PROCESS,
        time_column("start", "When the set-up begins."),
        shown("end", Kind.TIME, "When the cleaning is over."),
        number("batches", "How many it runs.", required=True),
        *sparse(Column("chosen_units", Kind.IDS, "One from each pool of the process, in order.", refers="units")),
        shown("product", Kind.ID, "The main product."),
        shown("quantity", Kind.NUMBER, "Of the main product, from all batches."),
        shown("units", Kind.IDS, "The units that it occupies."),
        Column("pin_start", Kind.FLAG, "yes keeps the campaign and its start in improve and replan."),
        Column("pin_batches", Kind.FLAG, "yes keeps the campaign and its number of batches."),
        *sparse(number("earlier_batches", "Done before time 0. The numbers of its batches go on from there.")),
        exact("start"),
    ),
)

_ARRIVAL = shown("arrival", Kind.TIME, "The instant at which its period ends.")
_VALUE = shown("value", Kind.NUMBER, "The quantity times the price.")
ORDERS = Table(
    "orders",
    "The raw material to be bought.",
    (
        product_column(),
        period_column("It arrives at the end of this period.", from_start=False),
        quantity_column("In all."),
        shown("order_by", Kind.TIME, "The last time at which it can be placed."),
        _ARRIVAL,
        _VALUE,
    ),
)

_ORDERED = (
    shown("customer", Kind.TEXT, "Who ordered it."),
    shown("product", Kind.ID, "What was ordered."),
    shown("quantity", Kind.NUMBER, "How much was ordered."),
)
SHIPMENTS = Table(
    "shipments",
    "When each sales order leaves the stock. One without a row is not shipped.",
    (
        reference("sales_order", "sales_orders", "order"),
        time_column("time", "When it is shipped."),
        shown("due", Kind.TIME, "When it is due."),
        *_ORDERED,
        exact("time"),
    ),
    sparse=True,
)

LOST_DEMAND = Table(
    "lost_demand",
    "The demand that is given up.",
    (
        product_column(),
        period_column("It was due at the end of this period.", from_start=False),
        quantity_column("The part that is given up."),
    ),
    sparse=True,
)
PLAN_TABLES = (CAMPAIGNS, ORDERS, SHIPMENTS, LOST_DEMAND)


def _by_period(name: str, help: str) -> Table:
    columns = shown("product", Kind.ID, help), shown("period", Kind.PERIOD, ""), shown(name, Kind.NUMBER, "")
    return Table(name, help, columns, across=("period", name))


STOCK = _by_period("stock", "The stock at the end of each period, negative for a backlog.")
EXPIRED = _by_period("expired", "What is written off in each period for its age.")

COSTS = Table(
    "costs",
    "What the plan costs.",
    (shown("part", Kind.TEXT, "The kind of cost."), shown("cost", Kind.NUMBER, "Over the whole horizon.")),
)

VIOLATIONS = Table(
    "violations",
    "The rules that the plan breaks. A feasible plan has no row here.",
    (
        shown("rule", Kind.TEXT, "The rule that is broken."),
        shown("message", Kind.TEXT, "What is wrong."),
        shown("campaigns", Kind.IDS, "Those involved."),
        shown("unit", Kind.ID, "The unit involved."),
        shown("product", Kind.ID, "The product involved."),
        *sparse(
            shown("resource", Kind.ID, "The resource involved."),
            shown("sales_order", Kind.ID, "The sales order involved."),
        ),
        shown("time", Kind.TIME, "When it happens."),
        shown("amount", Kind.NUMBER, "By how much the rule is missed."),
    ),
)

_REASONS = shown("reasons", Kind.TEXT, "The main causes, the weightiest first.")
FULFILMENTS = Table(
    "fulfilments",
    "What becomes of each sales order.",
    (
        shown("sales_order", Kind.ID, "Its id."),
        *_ORDERED,
        shown("due", Kind.TIME, "When it is due."),
        shown("promised", Kind.TIME, "The time of its shipment, if there is stock for it."),
        shown("status", Kind.TEXT, f"One of {', '.join(FulfilmentStatus)}."),
        shown("shipped", Kind.TIME, "When it is shipped."),
        shown("lateness", Kind.NUMBER, "By how much it is late, in time units."),
        _REASONS,
    ),
)

UNSERVED = Table(
    "unserved",
    "The demand that is given up, or that still waits when the horizon ends.",
    (
        shown("product", Kind.ID, "What was demanded."),
        shown("first_period", Kind.PERIOD, "From when it is short."),
        shown("last_period", Kind.PERIOD, "Until when it is short."),
        shown("quantity", Kind.NUMBER, "What is never served."),
        shown("status", Kind.TEXT, "Given up, never served or overdue."),
        _REASONS,
    ),
)

BATCHES = Table(
    "batches",
    "Each batch of each campaign.",
    (
        shown("batch", Kind.ID, "The id of its campaign, and its number in that."),
        shown("campaign", Kind.ID, "The id of its campaign."),
        shown("process", Kind.ID, "What it runs."),
        shown("units", Kind.IDS, "The units that it occupies, with those chosen from pools."),
        shown("start", Kind.TIME, "When it takes its inputs."),
        shown("end", Kind.TIME, "When its outputs are there."),
        shown("released", Kind.TIME, "When the main product has passed QC."),
        shown("product", Kind.ID, "The main product."),
        shown("quantity", Kind.NUMBER, "Of the main product."),
    ),
)

BATCH_MATERIALS = Table(
    "batch_materials",
    "Each input and output of each batch.",
    (
        shown("batch", Kind.ID, "As in the table batches."),
        shown("direction", Kind.TEXT, "Either input or output."),
        shown("product", Kind.ID, "What is taken or made."),
        shown("quantity", Kind.NUMBER, "How much is taken or made."),
        shown("time", Kind.TIME, "The batch's start for an input, and its end for an output."),
        shown("released", Kind.TIME, "When an output has passed QC."),
        shown("expires", Kind.TIME, "When the shelf life of an output ends."),
    ),
)

# An instance may share the folder, and its own table answers to "deliveries" and "fixed_deliveries".
FIXED_ORDERS = Table(
    "fixed_orders",
    "The fixed deliveries, which have been ordered already.",
    (
        shown("product", Kind.ID, "What arrives."),
        shown("period", Kind.PERIOD, "It arrives at the end of this period."),
        shown("quantity", Kind.NUMBER, "In all."),
        _ARRIVAL,
        _VALUE,
    ),
)

HANDOVER_TABLES = (BATCHES, BATCH_MATERIALS, FIXED_ORDERS)
EVALUATION_TABLES = (STOCK, EXPIRED, COSTS, VIOLATIONS, FULFILMENTS, UNSERVED, *HANDOVER_TABLES)
