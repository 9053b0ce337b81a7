"""The tables of the settings and of the periods."""

from dataclasses import replace

from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.schema.usual_columns import (
    also,
    number,
    shown,
    time_column,
)
from apiplan._model.dates import TIME_UNITS

_HORIZON = (
    Column("start_date", Kind.DATE, "When the plan begins. Without it, times and periods are plain numbers."),
    Column("time_unit", Kind.TEXT, "What all durations are counted in.", choices=tuple(TIME_UNITS)),
    number("periods", "How many periods are planned. Demand is due at their ends.", required=True),
    Column(
        "period_length",
        Kind.DURATION,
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
