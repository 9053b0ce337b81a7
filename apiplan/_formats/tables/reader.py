"""Reads the tables of one workbook, folder or set of data frames."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.conventions import Conventions
from apiplan._formats.tables.cells.corrections import correct_dates
from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.ids import KnownIds
from apiplan._formats.tables.cells.plausibility import Plausibility
from apiplan._formats.tables.cells.sheets import Entry, Row
from apiplan._formats.tables.cells.values import Values
from apiplan._formats.tables.layout.header import has_header
from apiplan._formats.tables.layout.headings import guess
from apiplan._formats.tables.layout.layout import grid_of
from apiplan._formats.tables.layout.summaries import drop_summaries
from apiplan._formats.tables.origins import Origins
from apiplan._formats.tables.schema import DEMAND, SALES_ORDERS, SETTINGS
from apiplan._formats.tables.schema.all_tables import table_called
from apiplan._formats.tables.schema.columns import Table
from apiplan._formats.tables.schema.event_schema import EVENT_LIST, SCENARIO_LIST
from apiplan._formats.tables.schema.plan_schema import CAMPAIGNS, HANDOVER_TABLES, ORDERS
from apiplan._model.faults import InputError, quote
from apiplan._model.instance import Instance
from apiplan._model.notation import Notation

T = TypeVar("T")

_TITLES = {
    SETTINGS: "an instance",
    CAMPAIGNS: "a plan",
    EVENT_LIST: "events",
    SCENARIO_LIST: "scenarios",
    DEMAND: "a forecast",
}


class Reader:
    def __init__(self, entries: Sequence[Entry], notation: Notation) -> None:
        self._entries = entries
        self._conventions = Conventions(notation)
        self.findings = Findings()
        self.origins = Origins()
        self.values = Values(self._conventions, self.findings)
        self._plausibility = Plausibility(self.findings)

    @contextmanager
    def reporting(self, source: str | None) -> Iterator[None]:
        """Names the source in an error, and gives the warnings in any case, since they may explain it."""
        try:
            yield
        except InputError as error:
            raise InputError(error.faults, source) from None
        finally:
            self.findings.warn(source)

    def load(self, tables: Sequence[Table], instance: Instance | None = None) -> dict[Table, list[Row]]:
        """The rows of those tables that are there. The first must be. Ids and dates refer to the instance."""
        if instance:
            self._refer_to(instance)
        grids = {
            table: grid_of(entry.load(), table, self.findings, is_needed=table is tables[0])
            for table, entry in self._pick(tables).items()
        }
        present = [grid for grid in grids.values() if grid]
        drop_summaries(present, self.values.known, self.findings)
        dashes = {dash for grid in present for dash in grid.dashes_as_ids()}

        def is_id(dash: str) -> bool:
            return dash in dashes or any(dash in ids for ids in self.values.known.values())

        found = {table: grid.rows(self.findings, is_id) if grid else [] for table, grid in grids.items()}
        self.findings.raise_faults()
        for table, rows in found.items():
            for row in rows:
                for name, cell in row.items():
                    if not table.by_name[name].derived:
                        self._conventions.observe(cell, table.by_name[name].kind)
        return found

    def _refer_to(self, instance: Instance) -> None:
        self.values.clock = Clock(instance.horizon)
        self._plausibility.refer_to(instance)
        for name in ("units", "products", "processes", "calendars", "resources", "sales_orders"):
            self.values.known[name] = KnownIds(record.id for record in getattr(instance, name))

    def record(self, table: Table, row: Row) -> dict[str, Any]:
        """The row as it would stand in a JSON file, without its empty cells and its owner."""
        columns = (column for column in table.columns[table.owned :] if column.name in row and not column.derived)
        read = ((column.name, self.values.read(row[column.name], column)) for column in columns)
        values = {name: value for name, value in read if value is not None}
        correct_dates(table, row, values, self.values.clock, self.findings)
        self._plausibility.check(table, row, values, self.values.clock)
        record: dict[str, Any] = {}
        for name, value in values.items():
            steps = table.by_name[name].steps
            holder(record, steps)[steps[-1]] = value
        return record

    def build(self, from_dict: Callable[[], T]) -> T:
        self._plausibility.compare_quantities()
        self.findings.raise_faults()
        try:
            return from_dict()
        except InputError as error:
            raise InputError(self.origins.locate(error.faults)) from None

    def _pick(self, tables: Sequence[Table]) -> dict[Table, Entry]:
        main = tables[0]
        named: dict[Table, Entry] = {}
        strangers = []
        for entry in self._entries:
            table = table_called(entry.name)
            if table is None:
                strangers.append(entry)
            elif (first := named.setdefault(table, entry)) is not entry and table in tables:
                self.findings.fault(entry.label, f"{first.label} is the table {table.name} too; keep only one")
        if CAMPAIGNS not in named:  # then these are somebody's own sheets, such as campaigns under the name "batches"
            strangers += [named.pop(table) for table in HANDOVER_TABLES if table in named]
        if main not in named and not main.upright:
            fitting = [entry for entry in strangers if has_header(entry.load(), main)]
            if len(fitting) == 1 or len(strangers) == len(self._entries) == 1:
                named[main] = (fitting or strangers)[0]
                strangers.remove(named[main])
        for entry in strangers:
            hint = guess(entry.name, (table.name for table in tables if table not in named))
            self.findings.doubt("", f"{entry.label} is no known table and is ignored{hint}")
        if SALES_ORDERS in tables and ORDERS in named and CAMPAIGNS not in named:
            message = f'is ignored, since orders are what a plan buys; name it "{SALES_ORDERS.name}" if it holds those'
            self.findings.doubt("", f"{named[ORDERS].label} {message}")
        if main not in named:
            other = next((f"; this looks like {title}" for table, title in _TITLES.items() if table in named), "")
            raise InputError(f"cannot be read as {_TITLES[main]}: there is no table {quote(main.name)}{other}")
        return {table: named[table] for table in tables if table in named}


def holder(record: dict[str, Any], steps: Sequence[str]) -> dict[str, Any]:
    """The object that the last of the keys belongs in, made if need be."""
    for step in steps[:-1]:
        record = record.setdefault(step, {})
    return record
