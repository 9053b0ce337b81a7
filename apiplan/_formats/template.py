"""The small plant that `apiplan init` writes, with examples of events and scenarios, and a guide to every column."""

import json
from datetime import datetime
from importlib.resources import files
from typing import Any

from apiplan._formats.documents import instance_from_pages
from apiplan._formats.io.files import FilePath
from apiplan._formats.io.formats import Format, output_format
from apiplan._formats.tables import schema
from apiplan._formats.tables.cells import text
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.events import event_page
from apiplan._formats.tables.instance.instances import settings_page
from apiplan._formats.tables.schema import all_tables, event_schema
from apiplan._formats.tables.schema.columns import Kind, Table
from apiplan._formats.tables.storage import write_tables
from apiplan._model import Instance
from apiplan._model.events import Disruption

_ADVICE = (
    "Replace the rows of each sheet with your own, and empty the sheets that you do not need, down to their header.",
    "A dark heading marks a column that each row must fill. Any other empty cell is 0 unless it says otherwise below.",
    "Point at a heading to see what it means. Sheets and columns that you add are ignored, with a warning.",
)
_SCENARIOS: tuple[dict[str, Any], ...] = (
    {"scenario": "More demand", "change": "demand_scaled", "factor": 1.2},
    {"scenario": "Dear amine", "change": "prices_scaled", "factor": 1.5, "products": "Amine"},
    {"scenario": "Third reactor", "change": "unit_added", "unit": "Reactor 3", "like": "Reactor 1"},
    {"scenario": "Fourth operator", "change": "capacity_added", "resource": "Operators", "amount": 1},
    {
        "scenario": "Saturday shift",
        "change": "shift_added",
        "calendar": "weekdays",
        "start": datetime(2027, 1, 9, 6),
        "end": datetime(2027, 1, 9, 22),
    },
)


def template_instance() -> Instance:
    return instance_from_pages(_plant_pages())


def write_template(path: FilePath) -> None:
    instance = template_instance()
    if output_format(path, "an instance") is Format.JSON:
        instance.write(path)
        return
    pages = [_wide_demand(instance) if page.table is schema.DEMAND else page for page in _plant_pages()]
    pages.append(event_page(_events(instance), instance))
    pages.append(Page.of(event_schema.SCENARIO_LIST, _SCENARIOS))
    write_tables(
        path, [_guide(pages), *pages], (*schema.INSTANCE_TABLES, event_schema.EVENT_LIST, event_schema.SCENARIO_LIST)
    )


def _plant_pages() -> list[Page]:
    """template.json has the cells of each sheet, in the order of the workbook. The other usual sheets follow, empty."""
    sheets = json.loads((files(__package__) / "template.json").read_bytes())
    settings, tables = sheets.pop("settings"), {table.name: table for table in schema.INSTANCE_TABLES[1:]}
    filled = [Page.of(tables[name], [_with_dates(tables[name], row) for row in rows]) for name, rows in sheets.items()]
    usual = (table for table in tables.values() if not (table.sparse or table in schema.SHORTHANDS))
    empty = [Page.of(table, []) for table in usual if table.name not in sheets]
    return [settings_page(_with_dates(schema.SETTINGS, settings)), *filled, *empty]


def _with_dates(table: Table, cells: dict[str, Any]) -> dict[str, Any]:
    timed = (column.name for column in table.columns if column.kind in (Kind.DATE, Kind.TIME, Kind.PERIOD))
    dates = (name for name in timed if isinstance(cells.get(name), str))
    return cells | {name: datetime.fromisoformat(cells[name]) for name in dates}


def _events(instance: Instance) -> Disruption:
    events = [
        {"unit_down": {"unit": "Reactor 1", "start": "2027-02-15T06:00", "end": "2027-02-24"}},
        {"demand_changed": {"product": "Alpha API", "period": "2027-05-31", "quantity": 450}},
    ]
    data = {"now": "2027-02-15T06:00", "frozen_until": "2027-02-18", "events": events}
    return Disruption.from_dict(data, instance=instance)


def _wide_demand(instance: Instance) -> Page:
    clock = Clock(instance.horizon)
    products = (product for product in instance.to_dict()["products"] if "demand" in product)
    demand = {product["id"]: {row["period"]: row["quantity"] for row in product["demand"]} for product in products}
    periods = sorted(set().union(*demand.values()))
    rows = [[text.written(name), *map(due.get, periods)] for name, due in demand.items()]
    return Page(schema.DEMAND, ["product", *map(clock.period, periods)], rows)


def _guide(pages: list[Page]) -> Page:
    rows: list[dict[str, str]] = [{"meaning": line} for line in _ADVICE]
    for page in pages:
        table = schema.SETTINGS if page.table is schema.UPRIGHT else page.table
        rows += [{}, {"table": table.name, "meaning": table.help}]
        for column in table.columns:
            rows.append(
                {"column": column.name, "meaning": column.help} | ({"required": "yes"} if column.required else {})
            )
    return Page.of(all_tables.GUIDE, rows)
