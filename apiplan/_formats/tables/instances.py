"""An instance from tables, and as tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar
from unicodedata import normalize

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells_out import cells_of
from apiplan._formats.tables.clock import Clock
from apiplan._formats.tables.columns import Table
from apiplan._formats.tables.ids import KnownIds
from apiplan._formats.tables.reader import Reader, holder
from apiplan._formats.tables.sheets import Page, Row
from apiplan._model.faults import Steps, quote
from apiplan._model.horizon import Horizon
from apiplan._model.instance import Instance
from apiplan._model.nearest import Names
from apiplan._model.records import build
from apiplan._model.report import Report

Data = dict[str, Any]
T = TypeVar("T", bound=Instance)


def read_instance(reader: Reader, from_dict: Callable[..., T]) -> T:
    found = reader.load(schema.INSTANCE_TABLES)
    assembly = _Assembly(reader, found[schema.SETTINGS])
    for table in schema.INSTANCE_LISTS:
        assembly.add(table, found.get(table, []))
    assembly.add_matrices({table: found.get(table, []) for table in schema.MATRICES})
    return reader.build(lambda: from_dict(assembly.data))


class _Assembly:
    """Puts rows together into the data of a JSON file."""

    def __init__(self, reader: Reader, settings: list[Row]) -> None:
        self._reader = reader
        row = settings[0] if settings else {}
        for surplus in settings[1:]:
            reader.findings.fault(next(iter(surplus.values())).place, "only one row of settings can follow the header")
        self.data: Data = {"horizon": {}} | reader.record(schema.SETTINGS, row)
        reader.origins.note((), schema.SETTINGS, row)
        reader.values.clock = Clock(build(Horizon, self.data["horizon"], (), Report()))
        self._indexes: dict[str, dict[str, int]] = {}
        self._names: dict[str, Names] = {}

    def add(self, table: Table, rows: list[Row]) -> None:
        for row in rows:
            owner = self._owner(table, row) if table.owned else (self.data, ())
            record = self._reader.record(table, row)
            is_gap = table.across and row["period"].row != row["quantity"].row and record.get("quantity") == 0
            if owner and not is_gap:
                self._attach(*owner, table, row, record)
        if table.columns[0].field == "id":
            self._define(table.name)
        if table is schema.PROCESSES:
            self._define_families(rows)

    def add_matrices(self, matrices: Mapping[Table, list[Row]]) -> None:
        """A time and a cost for the same families and units are one changeover."""
        merged: dict[object, tuple[Row, Data]] = {}
        for table, rows in matrices.items():
            name = table.columns[-1].name
            for row in rows:
                record = self._reader.record(table, row)
                key = record.get("from_family"), record.get("to_family"), frozenset(record.get("units", ()))
                cells, values = merged.setdefault(key, ({}, {}))
                if name in cells and None not in key:
                    self._reader.findings.fault(row[name].place, f"this {name} is also given in {cells[name].place}")
                cells.update(row)
                values.update(record)
        for cells, values in merged.values():
            if values.get("time") or values.get("cost"):
                self._attach(self.data, (), schema.CHANGEOVERS, cells, values)

    def _define(self, name: str) -> None:
        records = self.data.get(name, [])
        self._indexes[name] = {record["id"]: at for at, record in reversed(list(enumerate(records))) if "id" in record}
        self._names[name] = Names(self._indexes[name])
        self._reader.values.known[name] = KnownIds(self._indexes[name])

    def _define_families(self, rows: list[Row]) -> None:
        """No table lists the families, so a slip in one would make a new family that no changeover applies to."""
        records = self.data.get("processes", [])
        self._reader.values.known["families"] = KnownIds(r.get("family") or r.get("id", "") for r in records)
        spellings: dict[str, str] = {}
        for row, record in zip(rows, records, strict=True):
            name = record.get("family", "")
            key = normalize("NFKC", name).casefold().rstrip(".")
            if name and (first := spellings.setdefault(key, name)) != name:
                self._reader.findings.doubt(row["family"].place, f"{quote(name)} is another family than {quote(first)}")

    def _owner(self, table: Table, row: Row) -> tuple[Data, Steps] | None:
        column = table.columns[0]
        cell, kind = row[column.name], column.refers
        name = self._reader.values.read(cell, column)
        if name is None:
            return None
        if name not in self._names[kind]:
            hint = self._names[kind].hint(name)
            self._reader.findings.fault(cell.place, f"unknown {column.name} {quote(name)}; {hint}")
            return None
        index = self._indexes[kind][name]
        owner = self.data[kind][index]
        if table is schema.DELIVERIES and "purchase" not in owner:
            self._reader.findings.fault(cell.place, f"{quote(name)} is delivered, but has no row in purchases")
        elif table.single and table.field in owner:
            self._reader.findings.fault(cell.place, f"{quote(name)} already has a row in this table")
        return owner, (kind, index)

    def _attach(self, owner: Data, path: Steps, table: Table, row: Row, record: Data) -> None:
        parent, key = holder(owner, table.steps), table.steps[-1]
        path = (*path, *table.steps)
        if table.single:
            parent[key] = record
        else:
            parent.setdefault(key, []).append(record)
            path = (*path, len(parent[key]) - 1)
        self._reader.origins.note(path, table, row)


def instance_pages(instance: Instance) -> list[Page]:
    data, clock = instance.to_dict(), Clock(instance.horizon)
    settings = cells_of(schema.SETTINGS, _values(schema.SETTINGS, data), clock)
    upright = [{"setting": c.name, "value": settings.get(c.name), "meaning": c.help} for c in schema.SETTINGS.columns]
    pages = [Page.of(schema.UPRIGHT, upright)]
    for table in schema.INSTANCE_LISTS:
        pages.append(Page.of(table, [cells_of(table, values, clock) for values in _rows(table, data)]))
    return pages


def _rows(table: Table, data: Data) -> Iterator[Data]:
    first = table.columns[0]
    for owner in data.get(first.refers, ()) if table.owned else [data]:
        found = _at(owner, table.steps)
        for record in [] if found is None else [found] if table.single else found:
            yield _values(table, record) | ({first.name: owner["id"]} if table.owned else {})


def _values(table: Table, record: Data) -> Data:
    """An optional record with nothing in it shows as zeros, since empty cells would stand for no record."""
    return {
        column.name: 0 if column.steps[1:] and record.get(column.steps[0]) == {} else _at(record, column.steps)
        for column in table.columns[table.owned :]
    }


def _at(node: Any, steps: Sequence[str]) -> Any:
    for step in steps:
        node = None if node is None else node.get(step)
    return node
