"""Every table that a workbook may hold. The test of docs/tables.md follows from this list."""

from apiplan._formats.tables.schema import INSTANCE_TABLES
from apiplan._formats.tables.schema.columns import Kind, Table
from apiplan._formats.tables.schema.event_schema import EVENT_LIST, SCENARIO_LIST
from apiplan._formats.tables.schema.plan_schema import EVALUATION_TABLES, PLAN_TABLES
from apiplan._formats.tables.schema.usual_columns import shown

GUIDE = Table(
    "guide",
    "What each table and column means.",
    (
        shown("table", Kind.TEXT, "The name of the sheet."),
        shown("column", Kind.TEXT, "Its heading."),
        shown("required", Kind.TEXT, "Whether each row needs a value."),
        shown("meaning", Kind.TEXT, "What to put there."),
    ),
)

ALL_TABLES = (*INSTANCE_TABLES, *PLAN_TABLES, *EVALUATION_TABLES, EVENT_LIST, SCENARIO_LIST, GUIDE)


def table_called(name: str) -> Table | None:
    return next((table for table in ALL_TABLES if table.is_called(name)), None)
