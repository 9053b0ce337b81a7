"""An instance from tables, and as tables."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.cells_out import cells_of
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.instance import calendars, changeovers, periods
from apiplan._formats.tables.instance.assembly import Assembly, Data
from apiplan._formats.tables.instance.groups import UnitGroups
from apiplan._formats.tables.instance.priorities import Priorities
from apiplan._formats.tables.instance.trains import expand_trains
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema.columns import Column, Table
from apiplan._model.instance import Instance

T = TypeVar("T", bound=Instance)


def read_instance(reader: Reader, from_dict: Callable[..., T]) -> T:
    """A shorthand is expanded before the tables that refer to its result are read."""
    assembly = Assembly(reader, reader.load(schema.INSTANCE_TABLES))
    groups, priorities = UnitGroups(assembly), Priorities(assembly)
    periods.expand_periods(assembly)
    priorities.define()
    for table in schema.INSTANCE_LISTS:
        assembly.add(table)
        match table:
            case schema.OPEN_SPANS:
                calendars.expand_weeks(assembly)
                calendars.expand_holidays(assembly)
            case schema.UNITS:
                calendars.doubt_units_without_holidays(assembly)
                groups.define()
            case schema.PROCESSES:
                expand_trains(assembly)
                changeovers.define_families(assembly)
    changeovers.add_matrices(assembly)
    groups.expand()
    priorities.expand()
    return reader.build(lambda: from_dict(assembly.data))


def instance_pages(instance: Instance) -> list[Page]:
    data, clock = instance.to_dict(), Clock(instance.horizon)
    periods.shorten_periods(data, instance.horizon)
    calendars.shorten_calendars(data, instance.horizon)
    settings = cells_of(schema.SETTINGS, _values(schema.SETTINGS, data), clock)
    pages = [settings_page(settings)]
    for table in schema.INSTANCE_TABLES[1:]:
        rows = [] if table in schema.SHORTHANDS else [cells_of(table, values, clock) for values in _rows(table, data)]
        if rows or not (table.sparse or table in schema.SHORTHANDS):
            pages.append(Page.of(table, rows))
    return pages


def settings_page(cells: Data) -> Page:
    rows = [{"setting": c.name, "value": cells.get(c.name), "meaning": c.help} for c in schema.SETTINGS.columns]
    return Page.of(schema.UPRIGHT, rows)


def _rows(table: Table, data: Data) -> Iterator[Data]:
    first = table.columns[0]
    for owner in data.get(first.refers, ()) if table.owned else [data]:
        found = _at(owner, table.steps)
        for record in [] if found is None else [found] if table.single else found:
            yield _values(table, record) | ({first.name: owner["id"]} if table.owned else {})


def _values(table: Table, record: Data) -> Data:
    return {column.name: _value(column, record) for column in table.columns[table.owned :]}


def _value(column: Column, record: Data) -> Any:
    """An optional record with nothing in it shows as zeros, since empty cells would stand for no record."""
    is_bare = column.steps[1:] and record.get(column.steps[0]) == {}
    return 0 if is_bare and not column.sparse else _at(record, column.steps)


def _at(node: Any, steps: Sequence[str]) -> Any:
    for step in steps:
        node = None if node is None else node.get(step)
    return node
