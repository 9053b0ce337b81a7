"""Every table and column. Readers, writers, the help in a workbook and the test of docs/tables.md follow from it."""

from dataclasses import replace

from apiplan._formats.tables.columns import Column, Kind, Table
from apiplan._model.changes import CHANGES, TIMES
from apiplan._model.dates import TIME_UNITS
from apiplan._model.events import EVENTS
from apiplan._model.resources import PHASES


def _number(name: str, help: str, *, required: bool = False, field: str = "") -> Column:
    return Column(name, Kind.NUMBER, help, required=required, field=field)


def _own_id(name: str, *aliases: str) -> Column:
    help = f"A name or number for the {name.replace('_', ' ')}. The other tables use it."
    return Column(name, Kind.ID, help, required=True, field="id", aliases=("id", f"{name}_id", *aliases))


def _reference(name: str, table: str, *aliases: str) -> Column:
    help = f"As in the table {table}."
    return Column(name, Kind.ID, help, required=True, refers=table, aliases=(f"{name}_id", *aliases))


def _also(column: Column, *aliases: str) -> Column:
    return replace(column, aliases=aliases)


def _sparse(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, sparse=True) for column in columns)


def _step(help: str) -> Column:
    return Column("step", Kind.ID, help, sparse=True, shorthand=True)


def _exact(name: str) -> Column:
    help = f"The {name} before it was rounded. It is passed over once {name} is changed."
    return Column(f"exact_{name}", Kind.TEXT, help, sparse=True)


def _product(help: str = "As in the table products.", name: str = "product") -> Column:
    return Column(name, Kind.ID, help, required=True, field="product", refers="products", aliases=(f"{name}_id",))


def _units(help: str) -> Column:
    return Column("units", Kind.IDS, help, refers="units", aliases=("unit",))


def _period(help: str) -> Column:
    return Column(
        "period", Kind.PERIOD, f"{help} Give any date in it, or its number.", required=True, aliases=("date",)
    )


def _time(name: str, help: str, *, required: bool = True) -> Column:
    return Column(name, Kind.TIME, f"{help} A date alone means 00:00; a number counts from time 0.", required=required)


def _quantity(help: str) -> Column:
    return Column("quantity", Kind.NUMBER, help, required=True, aliases=("qty",))


def _shown(name: str, kind: Kind, help: str) -> Column:
    return Column(name, kind, f"{help} A change here has no effect.", derived=True)


_PROCESS = _reference("process", "processes")
_CALENDAR = _reference("calendar", "calendars")
_RESOURCE = _reference("resource", "resources", "crew")

_HORIZON = (
    Column("start_date", Kind.DATE, "When the plan begins. Without it, times and periods are plain numbers."),
    Column("time_unit", Kind.TEXT, "What all durations are counted in.", choices=tuple(TIME_UNITS)),
    _number("periods", "How many periods are planned. Demand is due at their ends.", required=True),
    Column(
        "period_length",
        Kind.NUMBER,
        "In time units, or one of the words month, week and day.",
        required=True,
        choices=("month", "week", "day"),
    ),
    _number("periods_per_year", "Needed where there is an interest rate, unless the periods are months."),
    _number("safety_stock_check_every", "Safety stock is checked every so many periods. Empty: 1."),
)
SETTINGS = Table(
    "settings",
    "The time to be planned, and what holds for the whole plant.",
    (
        Column("name", Kind.TEXT, "A title for the plant."),
        Column("description", Kind.TEXT, "Anything worth noting, such as the currency."),
        *(replace(column, field=f"horizon.{column.name}") for column in _HORIZON),
        Column("interest_rate", Kind.SHARE, "Per year, on money spent: 0.08 or 8 %."),
        _number("format_version", "The version of this layout. Leave it as it is."),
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
        _shown("meaning", Kind.TEXT, "What the setting is for."),
    ),
)

PERIOD_ENDS = Table(
    "period_ends",
    "A row for each period, where they differ in length and are not months.",
    (_also(_time("end", "When the period ends and the next begins."), "period_end"),),
    sparse=True,
)

CALENDARS = Table(
    "calendars",
    "The hours in which units work. A campaign pauses outside them.",
    (
        _own_id("calendar"),
        Column(
            "week",
            Kind.TEXT,
            "Such as Mon 06:00 to Fri 22:00, or Mon-Fri 06:00-22:00, Sat 06:00-14:00. Empty: around the clock.",
            aliases=("open", "hours", "working_hours", "shifts"),
            shorthand=True,
        ),
        *_sparse(_number("cycle", "In place of a week: the time after which the rows of open_spans repeat.")),
    ),
    sparse=True,
)

OPEN_SPANS = Table(
    "open_spans",
    "The working time of a calendar that has a cycle in place of a week.",
    (
        _CALENDAR,
        _time("start", "When work begins in the first cycle."),
        _time("end", "When it stops, by the end of that cycle."),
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
        Column("last_day", Kind.DATE, "The last day without work. Empty: the first.", aliases=("to", "until", "end")),
        Column(
            "calendars", Kind.IDS, "Put commas between them. Empty: all.", refers="calendars", aliases=("calendar",)
        ),
        *_sparse(_also(_shown("name", Kind.TEXT, "For your own notes."), "holiday")),
    ),
    sparse=True,
)

CLOSURES = Table(
    "closures",
    "Other times in which work pauses.",
    (_CALENDAR, _time("start", "When work stops."), _time("end", "When it goes on.")),
    field="closed",
    owned=True,
    sparse=True,
)

UNITS = Table(
    "units",
    "The equipment. A unit runs one campaign at a time.",
    (
        _own_id("unit"),
        *_sparse(
            Column("calendar", Kind.ID, "As in the table calendars. Empty: it never pauses.", refers="calendars"),
            Column("last_family", Kind.ID, "The family that ran on it last, for the first changeover."),
        ),
    ),
)

UNIT_GROUPS = Table(
    "unit_groups",
    "Names for sets of units. A process that names a group takes one of its units.",
    (_own_id("group", "unit_group"), replace(_units("Put commas between them, or give each a row."), required=True)),
    aliases=("groups",),
)

RESOURCES = Table(
    "resources",
    "Crews, and whatever else campaigns share.",
    (_own_id("resource", "crew"), _number("capacity", "How much of it there is at a time.", required=True)),
    sparse=True,
    aliases=("crews",),
)

CAPACITY_CHANGES = Table(
    "capacity_changes",
    "Times from which there is more or less of a resource.",
    (
        _RESOURCE,
        _also(_time("time", "When the capacity changes."), "from", "date"),
        _number("capacity", "How much there is from then on.", required=True),
    ),
    field="changes",
    owned=True,
    sparse=True,
)

PRODUCTS = Table(
    "products",
    "Raw materials, intermediates and finished products.",
    (
        _own_id("product"),
        _number("initial_stock", "Released stock at the start."),
        _number("qc_time", "From the end of a batch until its output may be used, in time units."),
        _number("holding_cost", "Per unit in stock and period."),
        _number("stock_value", "Of one unit. Empty: the least that it costs to make."),
        _number("max_stock", "The most that can be stored, in QC or released. Empty: no limit."),
        _number("shelf_life", "Stock is written off at this age, in time units. Empty: never."),
        Column("zero_wait", Kind.FLAG, "yes if it cannot be stored and goes straight into the next process."),
        _number("backlog_max_periods", "How many periods demand may be late. Empty: 0.", field="backlog.max_periods"),
        _number("backlog_cost", "Money paid per late unit and period.", field="backlog.cost"),
        _number("backlog_penalty", "A price on each late unit and period that is not paid.", field="backlog.penalty"),
        *_sparse(
            _number("lost_cost", "Per unit of demand that is given up. Empty: none may be.", field="backlog.lost_cost")
        ),
        _number(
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
        _product(),
        Column("lot", Kind.ID, "A name or number for the lot.", field="id", aliases=("id", "lot_id")),
        _quantity("In the lot."),
        _time("released", "When it leaves QC. Empty: it has left.", required=False),
        _also(_time("expires", "It needs a shelf_life, which holds if this is empty.", required=False), "expiry_date"),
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
        _product(),
        _number("price", "Per unit."),
        _number("lead_periods", "No new order arrives in the first so many periods."),
        _number("min_quantity", "The smallest order."),
        _number("max_quantity", "The largest order. Empty: no limit."),
        *_sparse(_also(_number("multiple", "An order is a whole number of packs of this size."), "pack_size")),
    ),
    field="purchase",
    owned=True,
    single=True,
)

PROCESSES = Table(
    "processes",
    "The recipes. A campaign is a set-up, some batches, and a cleaning. A train has a row for each step.",
    (
        _own_id("process"),
        _step("For a train: the name of this step. Each batch goes through the rows of its process in their order."),
        _units("A campaign occupies all of these, and one unit of each group. Put commas between them."),
        _number("setup_time", "Before the first batch, in time units."),
        _number("batch_time", "Of one batch, in time units.", required=True),
        _number("cleaning_time", "After the last batch, in time units."),
        *_sparse(
            _number("cycle_time", "From one batch's start to the next. Empty: batch_time, or a train's longest step."),
            Column("unbroken", Kind.FLAG, "yes if no pause may fall inside a batch."),
        ),
        _number("setup_cost", "Per campaign."),
        _number("batch_cost", "Per batch, without its inputs."),
        _number("cleaning_cost", "Per campaign."),
        _number("min_batches", "Per campaign. Empty: 1."),
        _number("max_batches", "Per campaign. Empty: no limit."),
        Column("family", Kind.ID, "Its group in the changeovers. Empty: the process is a family of its own."),
        _time("valid_from", "No campaign starts before this.", required=False),
        _time("valid_until", "No campaign ends after this.", required=False),
        _number("setup_penalty", "A price on each set-up that is not paid, to express a preference."),
        _number("batch_penalty", "The same for each batch."),
        _number("cleaning_penalty", "The same for each cleaning."),
    ),
)

UNIT_POOLS = Table(
    "unit_pools",
    "Choices of units that have no name in unit_groups. A campaign takes one unit from each row of its process.",
    (_PROCESS, _step("Needed for a train."), replace(_units("Put commas between them."), required=True)),
    owned=True,
    sparse=True,
    aliases=("pools",),
)

_FLOW = (_product(), _quantity("Per batch."))
INPUTS = Table(
    "inputs",
    "What a batch takes when it starts.",
    (_PROCESS, _step("For a train. Empty: its first step."), *_FLOW),
    owned=True,
)
OUTPUTS = Table(
    "outputs",
    "What a batch gives. The first row of a process is its main product.",
    (_PROCESS, _step("For a train. Empty: its last step."), *_FLOW),
    owned=True,
)

NEEDS = Table(
    "needs",
    "What a campaign holds of a resource.",
    (
        _PROCESS,
        _step("Needed for a train."),
        _RESOURCE,
        _number("amount", "How much it holds.", required=True),
        Column("during", Kind.TEXT, f"One of {', '.join(PHASES)}. Empty: the whole campaign.", choices=PHASES),
    ),
    owned=True,
    sparse=True,
    aliases=("crew_needs", "resource_needs"),
)

DEMAND = Table(
    "demand",
    "What is due: in a row for each product and period, or in a column for each period.",
    (_product(), _period("It is due at the end of this period."), _quantity("Rows of one period add up.")),
    owned=True,
    across=("period", "quantity"),
)

PRIORITIES = Table(
    "priorities",
    "The terms of the sales orders of a class. A cell in an order's own row overrides them.",
    (
        _own_id("priority", "class", "priority_class"),
        _number("late_cost", "Per order, for each period that it is late."),
        _number("late_cost_per_unit", "The same per unit of its quantity. The two add up."),
        _number("lost_cost", "Per order that is given up. With no lost cost of either kind, it must be shipped."),
        _number("lost_cost_per_unit", "The same per unit of its quantity. The two add up."),
        _number("max_delay", "How long after it is due an order may be shipped, in time units. Empty: no limit."),
    ),
    aliases=("priority", "priority_classes"),
)

SALES_ORDERS = Table(
    "sales_orders",
    "What customers have ordered. Each order is shipped whole, and comes on top of the demand.",
    (
        _own_id("sales_order", "order", "order_id"),
        Column("customer", Kind.TEXT, "Who ordered it."),
        _product(),
        _quantity("In all."),
        _also(_time("due", "It is late from this time on."), "due_date"),
        Column(
            "priority",
            Kind.ID,
            "As in the table priorities. It fills the empty cells of latest, late_cost and lost_cost.",
            refers="priorities",
            aliases=("class", "priority_class"),
            sparse=True,
            shorthand=True,
        ),
        _time("latest", "It is not shipped after this. Empty: no limit.", required=False),
        _number("late_cost", "For each period that the order is late."),
        _number("lost_cost", "For giving the order up. Empty: it must be shipped."),
    ),
    sparse=True,
    aliases=("customer_orders",),
)

DELIVERIES = Table(
    "deliveries",
    "Raw material that has been ordered already.",
    (_product("As in the table purchases."), _period("It arrives at the end of this period."), _quantity("In all.")),
    field="purchase.fixed_deliveries",
    owned=True,
    aliases=("fixed_deliveries", "delivery"),
)

ADJUSTMENTS = Table(
    "adjustments",
    "Known receipts, such as work in progress, and write-offs.",
    (_product(), _time("time", "When the stock changes."), _quantity("Negative for a write-off.")),
    owned=True,
)

SAFETY_LEVELS = Table(
    "safety_levels",
    "Fixed targets for the safety stock. They need a price in safety_tiers.",
    (_product(), _period("The target holds from this period until the next row's."), _quantity("The target.")),
    field="safety_stock.levels",
    owned=True,
)

SAFETY_TIERS = Table(
    "safety_tiers",
    "The price of missing safety stock. It must not rise from one row of a product to the next.",
    (
        _product(),
        Column("up_to", Kind.SHARE, "The share of the target at which this tier ends: 1 in the last.", required=True),
        _number("cost", "Money paid per missing unit and period."),
        _number("penalty", "A price on each missing unit and period that is not paid."),
    ),
    field="safety_stock.tiers",
    owned=True,
)

SAFETY_COVERS = Table(
    "safety_covers",
    "Safety stock that is held for the demand of another product, over cover_periods.",
    (
        _product("The product that is held."),
        _product("The product whose demand it covers.", "covered_product"),
        Column("factor", Kind.SHARE, "Units held per unit of that demand.", required=True),
    ),
    field="safety_stock.covers",
    owned=True,
)

SHUTDOWNS = Table(
    "shutdowns",
    "Times in which units cannot be used.",
    (
        _time("start", "When they stop."),
        _time("end", "When they can be used again."),
        _units("Put commas between them. Empty: the whole plant."),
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
    _units("Where the row applies. Empty: on all units."),
)
_CHANGEOVER_TIME = _number("time", "Between the two campaigns, in time units.")
_CHANGEOVER_COST = _number("cost", "Per changeover and unit.")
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

CAMPAIGNS = Table(
    "campaigns",
    "What runs when. Rows may be changed, added and removed.",
    (
        Column("id", Kind.ID, "Lasts from plan to plan. Empty for a new campaign.", aliases=("campaign",)),
        _PROCESS,
        _time("start", "When the set-up begins."),
        _shown("end", Kind.TIME, "When the cleaning is over."),
        _number("batches", "How many it runs.", required=True),
        *_sparse(Column("chosen_units", Kind.IDS, "One from each pool of the process, in order.", refers="units")),
        _shown("product", Kind.ID, "The main product."),
        _shown("quantity", Kind.NUMBER, "Of the main product, from all batches."),
        _shown("units", Kind.IDS, "The units that it occupies."),
        Column("pin_start", Kind.FLAG, "yes keeps the campaign and its start in improve and replan."),
        Column("pin_batches", Kind.FLAG, "yes keeps the campaign and its number of batches."),
        _exact("start"),
    ),
)

ORDERS = Table(
    "orders",
    "The raw material to be bought.",
    (_product(), _period("It arrives at the end of this period."), _quantity("In all.")),
)

SHIPMENTS = Table(
    "shipments",
    "When each sales order leaves the stock. One without a row is not shipped.",
    (
        _reference("sales_order", "sales_orders", "order"),
        _time("time", "When it is shipped."),
        _shown("due", Kind.TIME, "When it is due."),
        _shown("customer", Kind.TEXT, "Who ordered it."),
        _shown("product", Kind.ID, "What was ordered."),
        _shown("quantity", Kind.NUMBER, "How much was ordered."),
        _exact("time"),
    ),
    sparse=True,
)

LOST_DEMAND = Table(
    "lost_demand",
    "The demand that is given up.",
    (_product(), _period("It was due at the end of this period."), _quantity("The part that is given up.")),
    sparse=True,
)
PLAN_TABLES = (CAMPAIGNS, ORDERS, SHIPMENTS, LOST_DEMAND)


def _by_period(name: str, help: str, row: str) -> Table:
    columns = _shown(row, Kind.ID, help), _shown("period", Kind.PERIOD, ""), _shown(name, Kind.NUMBER, "")
    return Table(name, help, columns, across=("period", name))


STOCK = _by_period("stock", "The stock at the end of each period, negative for a backlog.", "product")
EXPIRED = _by_period("expired", "What is written off in each period for its age.", "product")

COSTS = Table(
    "costs",
    "What the plan costs.",
    (_shown("part", Kind.TEXT, "The kind of cost."), _shown("cost", Kind.NUMBER, "Over the whole horizon.")),
)

VIOLATIONS = Table(
    "violations",
    "The rules that the plan breaks. A feasible plan has no row here.",
    (
        _shown("rule", Kind.TEXT, "The rule that is broken."),
        _shown("message", Kind.TEXT, "What is wrong."),
        _shown("campaigns", Kind.IDS, "Those involved."),
        _shown("unit", Kind.ID, "The unit involved."),
        _shown("product", Kind.ID, "The product involved."),
        *_sparse(
            _shown("resource", Kind.ID, "The resource involved."),
            _shown("sales_order", Kind.ID, "The sales order involved."),
        ),
        _shown("time", Kind.TIME, "When it happens."),
        _shown("amount", Kind.NUMBER, "By how much the rule is missed."),
    ),
)

_REASONS = _shown("reasons", Kind.TEXT, "The main causes, the weightiest first.")
FULFILMENTS = Table(
    "fulfilments",
    "What becomes of each sales order.",
    (
        _shown("sales_order", Kind.ID, "Its id."),
        _shown("customer", Kind.TEXT, "Who ordered it."),
        _shown("product", Kind.ID, "What was ordered."),
        _shown("quantity", Kind.NUMBER, "How much was ordered."),
        _shown("due", Kind.TIME, "When it is due."),
        _shown("status", Kind.TEXT, "Whether it is on time, late or given up, for example."),
        _shown("shipped", Kind.TIME, "When it is shipped."),
        _shown("lateness", Kind.NUMBER, "By how much it is late, in time units."),
        _REASONS,
    ),
)

UNSERVED = Table(
    "unserved",
    "The demand that is given up, or that still waits when the horizon ends.",
    (
        _shown("product", Kind.ID, "What was demanded."),
        _shown("first_period", Kind.PERIOD, "From when it is short."),
        _shown("last_period", Kind.PERIOD, "Until when it is short."),
        _shown("quantity", Kind.NUMBER, "What is never served."),
        _shown("status", Kind.TEXT, "Given up, never served or overdue."),
        _REASONS,
    ),
)

EVALUATION_TABLES = (STOCK, EXPIRED, COSTS, VIOLATIONS, FULFILMENTS, UNSERVED)

#: Rows of the events table that give a time, and no event.
MOMENTS = ("now", "frozen_until")
EVENT_LIST = Table(
    "events",
    "For apiplan replan: the time now, and what has happened since the plan was made.",
    (
        Column("event", Kind.TEXT, "What the row says. One must be now.", required=True, choices=(*MOMENTS, *EVENTS)),
        replace(
            _time("start", "For now, frozen_until and the events that last for a time.", required=False),
            aliases=("time",),
        ),
        _time("end", "For unit_down, calendar_closed and capacity_changed.", required=False),
        Column("unit", Kind.ID, "For unit_down.", refers="units"),
        replace(_product("For sales_order_added, and the events of demand, deliveries and stock."), required=False),
        replace(_period("For demand_changed and delivery_changed."), required=False, aliases=()),
        _number("quantity", "The period's new demand, or what is ordered, delivered, written off or counted."),
        Column("new_period", Kind.PERIOD, "For delivery_changed: the period in which it now arrives."),
        Column("campaign", Kind.ID, "For batches_rejected and campaign_delayed: its id in the plan."),
        _number("batches", "For batches_rejected: how many."),
        _number("first_batch", "For batches_rejected: counted from 1. Empty: the last ones that have ended."),
        _number("delay", "For campaign_delayed, in time units."),
        Column("sales_order", Kind.ID, "For the events of sales orders: its id.", refers="sales_orders"),
        Column("customer", Kind.TEXT, "For sales_order_added."),
        _time("due", "For a sales order that is added or changed.", required=False),
        _time("latest", "For a sales order that is added or changed.", required=False),
        _number("late_cost", "For a sales order that is added or changed."),
        _number("lost_cost", "For a sales order that is added or changed."),
        Column("resource", Kind.ID, "For a change of its capacity.", refers="resources"),
        _number("capacity", "For capacity_changed: how much there is in all."),
        Column("calendar", Kind.ID, "For a change of its working time.", refers="calendars"),
    ),
)

#: A whole process does not fit in a row.
TABLE_CHANGES = {key: cls for key, cls in CHANGES.items() if key != "process_added"}

SCENARIO_LIST = Table(
    "scenarios",
    "For apiplan scenarios: a row for each change. Rows of the same name make one scenario.",
    (
        Column("scenario", Kind.ID, "Its name. Empty for now and frozen_until.", aliases=("name",)),
        Column("change", Kind.TEXT, "What the row says.", required=True, choices=(*TABLE_CHANGES, *MOMENTS)),
        Column("factor", Kind.SHARE, "For the changes that scale: 1.2 or 120 % is a fifth more."),
        Column("products", Kind.IDS, "For demand_scaled and prices_scaled. Empty: all.", refers="products"),
        Column("first_period", Kind.PERIOD, "For demand_scaled. Empty: the first."),
        Column("last_period", Kind.PERIOD, "For demand_scaled. Empty: the last."),
        Column("processes", Kind.IDS, "For times_scaled. Empty: all.", refers="processes"),
        Column("times", Kind.IDS, f"For times_scaled: any of {', '.join(TIMES)}. Empty: all."),
        Column("unit", Kind.ID, "For unit_added, unit_removed and unit_down.", refers="units"),
        Column("like", Kind.ID, "For unit_added: the unit whose work the new one can do.", refers="units"),
        Column("process", Kind.ID, "For process_removed.", refers="processes"),
        _time("start", "For now, frozen_until, a shutdown, a shift and the events that last.", required=False),
        _time("end", "For shutdown_added, shift_added and the events that last.", required=False),
        _time("time", "For shutdown_removed: any time in the shutdown.", required=False),
        Column("units", Kind.IDS, "For shutdown_added and shutdown_removed. Empty: all.", refers="units"),
        _number("amount", "For capacity_added: how much more there is of the resource."),
        *(column for column in EVENT_LIST.columns if column.name not in ("event", "start", "end", "unit")),
    ),
)

GUIDE = Table(
    "guide",
    "What each table and column means.",
    (
        _shown("table", Kind.TEXT, "The name of the sheet."),
        _shown("column", Kind.TEXT, "Its heading."),
        _shown("required", Kind.TEXT, "Whether each row needs a value."),
        _shown("meaning", Kind.TEXT, "What to put there."),
    ),
)

ALL_TABLES = (*INSTANCE_TABLES, *PLAN_TABLES, *EVALUATION_TABLES, EVENT_LIST, SCENARIO_LIST, GUIDE)


def table_called(name: str) -> Table | None:
    return next((table for table in ALL_TABLES if table.is_called(name)), None)
