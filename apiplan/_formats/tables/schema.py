"""The tables of an instance. Readers, writers and the help in a workbook follow from them."""

from dataclasses import replace

from apiplan._formats.tables.columns import Column, Kind, Table
from apiplan._formats.tables.usual_columns import (
    PROCESS,
    also,
    duration,
    number,
    own_id,
    period_column,
    product_column,
    quantity_column,
    reference,
    shown,
    sparse,
    step_column,
    time_column,
    units_column,
)
from apiplan._model.dates import TIME_UNITS
from apiplan._model.resources import PHASES

_CALENDAR = reference("calendar", "calendars")
_RESOURCE = reference("resource", "resources", "crew")

_HORIZON = (
    Column("start_date", Kind.DATE, "When the plan begins. Without it, times and periods are plain numbers."),
    Column("time_unit", Kind.TEXT, "What all durations are counted in.", choices=tuple(TIME_UNITS)),
    number("periods", "How many periods are planned. Demand is due at their ends.", required=True),
    Column(
        "period_length",
        Kind.NUMBER,
        "In time units, or one of the words month, week and day.",
        required=True,
        choices=("month", "week", "day"),
    ),
    number("periods_per_year", "Needed where there is an interest rate, unless the periods are months."),
    number("safety_stock_check_every", "Safety stock is checked every so many periods. Empty: 1."),
)
SETTINGS = Table(
    "settings",
    "The time to be planned, and what holds for the whole plant.",
    (
        Column("name", Kind.TEXT, "A title for the plant."),
        Column("description", Kind.TEXT, "Anything worth noting, such as the currency."),
        *(replace(column, field=f"horizon.{column.name}") for column in _HORIZON),
        Column("interest_rate", Kind.SHARE, "Per year, on money spent: 0.08 or 8 %.", usually_below=0.5),
        number("format_version", "The version of this layout. Leave it as it is."),
    ),
    upright=True,
)
#: The header of a table that stands upright.
UPRIGHT = Table(
    "settings",
    SETTINGS.help,
    (
        Column("setting", Kind.TEXT, "What the row sets.", required=True, aliases=("key",)),
        Column("value", Kind.TEXT, "Its value.", required=True),
        shown("meaning", Kind.TEXT, "What the setting is for."),
    ),
)

PERIOD_ENDS = Table(
    "period_ends",
    "A row for each period, where they differ in length and are not months.",
    (also(time_column("end", "When the period ends and the next begins.", unbounded=True), "period_end"),),
    sparse=True,
)

CALENDARS = Table(
    "calendars",
    "The hours in which units work. A campaign pauses outside them.",
    (
        own_id("calendar"),
        Column(
            "week",
            Kind.TEXT,
            "Such as Mon 06:00 to Fri 22:00, or Mon-Fri 06:00-22:00, Sat 06:00-14:00. Empty: around the clock.",
            aliases=("open", "hours", "working_hours", "shifts"),
            shorthand=True,
        ),
        *sparse(
            duration("cycle", "In place of a week: the time after which the rows of open_spans repeat.", unbounded=True)
        ),
    ),
    sparse=True,
)

OPEN_SPANS = Table(
    "open_spans",
    "The working time of a calendar that has a cycle in place of a week.",
    (
        _CALENDAR,
        time_column("start", "When work begins in the first cycle.", unbounded=True),
        time_column("end", "When it stops, by the end of that cycle.", unbounded=True),
    ),
    field="open",
    owned=True,
    sparse=True,
)

HOLIDAYS = Table(
    "holidays",
    "Whole days on which work pauses.",
    (
        Column("first_day", Kind.DATE, "A day without work.", required=True, aliases=("date", "day", "from", "start")),
        Column(
            "last_day",
            Kind.DATE,
            "The last day without work. Empty: the first.",
            aliases=("to", "until", "end"),
            is_end=True,
        ),
        Column(
            "calendars", Kind.IDS, "Put commas between them. Empty: all.", refers="calendars", aliases=("calendar",)
        ),
        *sparse(also(shown("name", Kind.TEXT, "For your own notes."), "holiday")),
    ),
    sparse=True,
)

CLOSURES = Table(
    "closures",
    "Other times in which work pauses.",
    (_CALENDAR, time_column("start", "When work stops."), time_column("end", "When it goes on.")),
    field="closed",
    owned=True,
    sparse=True,
)

UNITS = Table(
    "units",
    "The equipment. A unit runs one campaign at a time.",
    (
        own_id("unit"),
        *sparse(
            Column("calendar", Kind.ID, "As in the table calendars. Empty: it never pauses.", refers="calendars"),
            Column("last_family", Kind.ID, "The family that ran on it last, for the first changeover."),
        ),
    ),
)

UNIT_GROUPS = Table(
    "unit_groups",
    "Names for sets of units. A process that names a group takes one of its units.",
    (
        own_id("group", "unit_group"),
        replace(units_column("Put commas between them, or give each a row."), required=True),
    ),
    aliases=("groups",),
)

RESOURCES = Table(
    "resources",
    "Crews, and whatever else campaigns share.",
    (own_id("resource", "crew"), number("capacity", "How much of it there is at a time.", required=True)),
    sparse=True,
    aliases=("crews",),
)

CAPACITY_CHANGES = Table(
    "capacity_changes",
    "Times from which there is more or less of a resource.",
    (
        _RESOURCE,
        also(time_column("time", "When the capacity changes."), "from", "date"),
        number("capacity", "How much there is from then on.", required=True),
    ),
    field="changes",
    owned=True,
    sparse=True,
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

PROCESSES = Table(
    "processes",
    "The recipes. A campaign is a set-up, some batches, and a cleaning. A train has a row for each step.",
    (
        own_id("process"),
        step_column(
            "For a train: the name of this step. Each batch goes through the rows of its process in their order."
        ),
        units_column("A campaign occupies all of these, and one unit of each group. Put commas between them."),
        duration("setup_time", "Before the first batch, in time units."),
        duration("batch_time", "Of one batch, in time units.", required=True),
        duration("cleaning_time", "After the last batch, in time units."),
        *sparse(
            duration("cycle_time", "From one batch's start to the next. Empty: batch_time, or a train's longest step."),
            Column("unbroken", Kind.FLAG, "yes if no pause may fall inside a batch."),
        ),
        number("setup_cost", "Per campaign."),
        number("batch_cost", "Per batch, without its inputs."),
        number("cleaning_cost", "Per campaign."),
        number("min_batches", "Per campaign. Empty: 1."),
        number("max_batches", "Per campaign. Empty: no limit."),
        Column("family", Kind.ID, "Its group in the changeovers. Empty: the process is a family of its own."),
        time_column("valid_from", "No campaign starts before this.", required=False, from_start=True),
        time_column("valid_until", "No campaign ends after this.", required=False, from_start=True, unbounded=True),
        number("setup_penalty", "A price on each set-up that is not paid, to express a preference."),
        number("batch_penalty", "The same for each batch."),
        number("cleaning_penalty", "The same for each cleaning."),
    ),
)

UNIT_POOLS = Table(
    "unit_pools",
    "Choices of units that have no name in unit_groups. A campaign takes one unit from each row of its process.",
    (PROCESS, step_column("Needed for a train."), replace(units_column("Put commas between them."), required=True)),
    owned=True,
    sparse=True,
    aliases=("pools",),
)

_FLOW = (product_column(), quantity_column("Per batch."))
INPUTS = Table(
    "inputs",
    "What a batch takes when it starts.",
    (PROCESS, step_column("For a train. Empty: its first step."), *_FLOW),
    owned=True,
)
OUTPUTS = Table(
    "outputs",
    "What a batch gives. The first row of a process is its main product.",
    (PROCESS, step_column("For a train. Empty: its last step."), *_FLOW),
    owned=True,
)

NEEDS = Table(
    "needs",
    "What a campaign holds of a resource.",
    (
        PROCESS,
        step_column("Needed for a train."),
        _RESOURCE,
        number("amount", "How much it holds.", required=True),
        Column("during", Kind.TEXT, f"One of {', '.join(PHASES)}. Empty: the whole campaign.", choices=PHASES),
    ),
    owned=True,
    sparse=True,
    aliases=("crew_needs", "resource_needs"),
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

SHUTDOWNS = Table(
    "shutdowns",
    "Times in which units cannot be used.",
    (
        time_column("start", "When they stop.", from_start=True),
        time_column("end", "When they can be used again.", from_start=True),
        units_column("Put commas between them. Empty: the whole plant."),
    ),
)

_PAIR = (
    Column(
        "from_family",
        Kind.ID,
        "The family of the campaign before.",
        required=True,
        refers="families",
        aliases=("from", "from_to"),
    ),
    Column("to_family", Kind.ID, "That of the campaign after.", required=True, refers="families", aliases=("to",)),
    units_column("Where the row applies. Empty: on all units."),
)
_CHANGEOVER_TIME = duration("time", "Between the two campaigns, in time units.")
_CHANGEOVER_COST = number("cost", "Per changeover and unit.")
CHANGEOVERS = Table(
    "changeovers",
    "Extra time and cost where one family follows another on a unit.",
    (*_PAIR, _CHANGEOVER_TIME, _CHANGEOVER_COST),
)
MATRICES = tuple(
    Table(
        f"changeover_{column.name}s",
        f"The {column.name} of a changeover from the family of a row to that of a column.",
        (*_PAIR, replace(column, required=True)),
        across=("to_family", column.name),
    )
    for column in (_CHANGEOVER_TIME, _CHANGEOVER_COST)
)

#: Each row of these is a record of the model. A table comes after those that it refers to.
INSTANCE_LISTS = (
    CALENDARS,
    OPEN_SPANS,
    CLOSURES,
    UNITS,
    RESOURCES,
    CAPACITY_CHANGES,
    PRODUCTS,
    LOTS,
    PURCHASES,
    PROCESSES,
    UNIT_POOLS,
    INPUTS,
    OUTPUTS,
    NEEDS,
    DEMAND,
    SALES_ORDERS,
    DELIVERIES,
    SHUTDOWNS,
    CHANGEOVERS,
    SAFETY_LEVELS,
    SAFETY_TIERS,
    SAFETY_COVERS,
    ADJUSTMENTS,
)
#: People type these, and an instance is never written with them.
SHORTHANDS = (UNIT_GROUPS, PRIORITIES, *MATRICES)
INSTANCE_TABLES = (SETTINGS, PERIOD_ENDS, HOLIDAYS, *INSTANCE_LISTS, *SHORTHANDS)
