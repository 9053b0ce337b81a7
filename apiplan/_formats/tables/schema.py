"""Every table and column. Readers, writers, the help in a workbook and the test of docs/tables.md follow from it."""

from dataclasses import replace

from apiplan._formats.tables.columns import Column, Kind, Table
from apiplan._model.changes import CHANGES, TIMES
from apiplan._model.dates import TIME_UNITS
from apiplan._model.events import EVENTS


def _number(name: str, help: str, *, required: bool = False, field: str = "") -> Column:
    return Column(name, Kind.NUMBER, help, required=required, field=field)


def _own_id(name: str) -> Column:
    help = f"A name or number for the {name}. The other tables use it."
    return Column(name, Kind.ID, help, required=True, field="id", aliases=("id", f"{name}_id"))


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


_PROCESS = Column(
    "process", Kind.ID, "As in the table processes.", required=True, refers="processes", aliases=("process_id",)
)

_HORIZON = (
    Column("start_date", Kind.DATE, "When the plan begins. Without it, times and periods are plain numbers."),
    Column("time_unit", Kind.TEXT, "What all durations are counted in.", choices=tuple(TIME_UNITS)),
    _number("periods", "How many periods are planned. Demand is due at their ends.", required=True),
    _number("period_length", "In time units: 168 hours are a week.", required=True),
    _number("periods_per_year", "Needed where there is an interest rate."),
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

UNITS = Table("units", "The equipment. A unit runs one campaign at a time.", (_own_id("unit"),))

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
        _number(
            "cover_periods",
            "The safety stock also holds the demand of so many coming periods.",
            field="safety_stock.cover_periods",
        ),
    ),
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
    ),
    field="purchase",
    owned=True,
    single=True,
)

PROCESSES = Table(
    "processes",
    "The recipes. A campaign is a set-up, some batches back to back, and a cleaning.",
    (
        _own_id("process"),
        _units("A campaign occupies all of these. Put commas between them."),
        _number("setup_time", "Before the first batch, in time units."),
        _number("batch_time", "Of one batch, in time units.", required=True),
        _number("cleaning_time", "After the last batch, in time units."),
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

_FLOW = (_PROCESS, _product(), _quantity("Per batch."))
INPUTS = Table("inputs", "What a batch takes when it starts.", _FLOW, owned=True)
OUTPUTS = Table("outputs", "What a batch gives. The first row of a process is its main product.", _FLOW, owned=True)

DEMAND = Table(
    "demand",
    "What is due: in a row for each product and period, or in a column for each period.",
    (_product(), _period("It is due at the end of this period."), _quantity("Rows of one period add up.")),
    owned=True,
    across=("period", "quantity"),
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

#: A table comes after those that it refers to.
INSTANCE_LISTS = (
    UNITS,
    PRODUCTS,
    PURCHASES,
    PROCESSES,
    INPUTS,
    OUTPUTS,
    DEMAND,
    DELIVERIES,
    SHUTDOWNS,
    CHANGEOVERS,
    SAFETY_LEVELS,
    SAFETY_TIERS,
    SAFETY_COVERS,
    ADJUSTMENTS,
)
INSTANCE_TABLES = (SETTINGS, *INSTANCE_LISTS, *MATRICES)

CAMPAIGNS = Table(
    "campaigns",
    "What runs when. Rows may be changed, added and removed.",
    (
        Column("id", Kind.ID, "Lasts from plan to plan. Empty for a new campaign.", aliases=("campaign",)),
        _PROCESS,
        _time("start", "When the set-up begins."),
        _shown("end", Kind.TIME, "When the cleaning is over."),
        _number("batches", "How many run back to back.", required=True),
        _shown("product", Kind.ID, "The main product."),
        _shown("quantity", Kind.NUMBER, "Of the main product, from all batches."),
        _shown("units", Kind.IDS, "The units that it occupies."),
        Column("pin_start", Kind.FLAG, "yes keeps the campaign and its start in improve and replan."),
        Column("pin_batches", Kind.FLAG, "yes keeps the campaign and its number of batches."),
        Column("exact_start", Kind.TEXT, "The start before it was rounded. It is passed over once start is changed."),
    ),
)

ORDERS = Table(
    "orders",
    "The raw material to be bought.",
    (_product(), _period("It arrives at the end of this period."), _quantity("In all.")),
)
PLAN_TABLES = (CAMPAIGNS, ORDERS)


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
        _shown("time", Kind.TIME, "When it happens."),
        _shown("amount", Kind.NUMBER, "By how much the rule is missed."),
    ),
)

EVALUATION_TABLES = (STOCK, EXPIRED, COSTS, VIOLATIONS)

#: Rows of the events table that give a time, and no event.
MOMENTS = ("now", "frozen_until")
EVENT_LIST = Table(
    "events",
    "For apiplan replan: the time now, and what has happened since the plan was made.",
    (
        Column("event", Kind.TEXT, "What the row says. One must be now.", required=True, choices=(*MOMENTS, *EVENTS)),
        replace(_time("start", "For now, frozen_until and unit_down.", required=False), aliases=("time",)),
        _time("end", "For unit_down.", required=False),
        Column("unit", Kind.ID, "For unit_down.", refers="units"),
        replace(_product("For the events of demand, deliveries and stock."), required=False),
        replace(_period("For demand_changed and delivery_changed."), required=False, aliases=()),
        _number("quantity", "The period's new demand, what is delivered, what is written off or what was counted."),
        Column("new_period", Kind.PERIOD, "For delivery_changed: the period in which it now arrives."),
        Column("campaign", Kind.ID, "For batches_rejected and campaign_delayed: its id in the plan."),
        _number("batches", "For batches_rejected: how many."),
        _number("first_batch", "For batches_rejected: counted from 1. Empty: the last ones that have ended."),
        _number("delay", "For campaign_delayed, in time units."),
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
        Column("like", Kind.ID, "For unit_added: the unit whose processes the new one can run.", refers="units"),
        Column("process", Kind.ID, "For process_removed.", refers="processes"),
        _time("start", "For shutdown_added, unit_down, now and frozen_until.", required=False),
        _time("end", "For shutdown_added and unit_down.", required=False),
        _time("time", "For shutdown_removed: any time in the shutdown.", required=False),
        Column("units", Kind.IDS, "For shutdown_added and shutdown_removed. Empty: all.", refers="units"),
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
