"""Puts the rows of an instance's tables together into the data of a JSON file."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.ids import KnownIds
from apiplan._formats.tables.cells.measures import time_unit
from apiplan._formats.tables.cells.sheets import Cell, Row
from apiplan._formats.tables.reader import Reader, holder
from apiplan._formats.tables.schema.columns import Table
from apiplan._model.faults import Steps, quote
from apiplan._model.nearest import Names

Data = dict[str, Any]

#: The step of a train that a row means if it names none.
_USUAL_STEP = {schema.INPUTS: 0, schema.OUTPUTS: -1}


class Placed(NamedTuple):
    """A record in the data, and the row that it came from."""

    path: Steps
    row: Row
    record: Data


class Assembly:
    def __init__(self, reader: Reader, found: Mapping[Table, list[Row]]) -> None:
        self.reader, self._found = reader, found
        self.settings, *surplus = found[schema.SETTINGS] or [{}]
        for row in surplus:
            self.fault(next(iter(row.values())), "only one row of settings can follow the header")
        if "time_unit" in self.settings:  # period_length may be given in another unit
            reader.values.clock.unit = time_unit(str(self.settings["time_unit"].value))
        self.data: Data = {"horizon": {}} | reader.record(schema.SETTINGS, self.settings)
        reader.origins.note((), schema.SETTINGS, self.settings)
        self.placed: dict[Table, list[Placed]] = {table: [] for table in schema.INSTANCE_LISTS}
        #: The steps of each train, in order.
        self.trains: dict[str, dict[str, Placed]] = {}
        self._owners: dict[str, dict[str, Placed]] = {}
        self._flows: dict[tuple[Table, Steps, str], tuple[Row, Data]] = {}
        self._names: dict[str, Names] = {}

    def fault(self, cell: Cell, message: str) -> None:
        self.reader.findings.fault(cell.place, message)

    def read(self, table: Table) -> list[tuple[Row, Data]]:
        return [(row, self.reader.record(table, row)) for row in self._found.get(table, ())]

    def add(self, table: Table) -> None:
        for row in self._found.get(table, ()):
            owner = self._owner(table, row) if table.owned else None
            record = self.reader.record(table, row)
            is_gap = table.across and row["period"].row != row["quantity"].row and record.get("quantity") == 0
            if table.owned:
                record.pop("step", None)
            if (owner or not table.owned) and not is_gap and not self._adds_to_earlier(table, row, record, owner):
                self.attach(table, row, record, owner)
        if table.defines_ids:
            self.index(table)

    def _adds_to_earlier(self, table: Table, row: Row, record: Data, owner: Placed | None) -> bool:
        """A bill of materials has a line for each time that a material is added."""
        if table not in _USUAL_STEP or owner is None or "product" not in record or record.get("quantity", 0) <= 0:
            return False
        first, earlier = self._flows.setdefault((table, owner.path, record["product"]), (row, record))
        if first is not row:
            earlier["quantity"] += record["quantity"]
            message = f"{quote(record['product'])} is also in row {first['product'].row}; the quantities add up"
            self.reader.findings.doubt_cell(row["product"], message, "repeated")
        return first is not row

    def attach(self, table: Table, row: Row, record: Data, owner: Placed | None = None) -> Placed:
        parent, key = holder(owner.record if owner else self.data, table.steps), table.steps[-1]
        path = (*(owner.path if owner else ()), *table.steps)
        if table.single:
            parent[key] = record
        else:
            parent.setdefault(key, []).append(record)
            path = (*path, len(parent[key]) - 1)
        self.reader.origins.note(path, table, row)
        self.placed[table].append(Placed(path, row, record))
        return self.placed[table][-1]

    def index(self, table: Table) -> None:
        """Lets other rows refer to those of the table."""
        owners = {each.record["id"]: each for each in reversed(self.placed[table]) if "id" in each.record}
        self._owners[table.name] = owners
        self.define(table.name, [*owners, *(self.trains if table is schema.PROCESSES else ())])

    def define(self, kind: str, names: Iterable[str]) -> None:
        names = list(names)
        self._names[kind], self.reader.values.known[kind] = Names(names), KnownIds(names)

    def knows(self, kind: str, name: str, cell: Cell, word: str) -> bool:
        """An unknown name is a fault of the cell."""
        if name not in self._names[kind]:
            self.fault(cell, f"unknown {word} {quote(name)}; {self._names[kind].hint(name)}")
        return name in self._names[kind]

    def _owner(self, table: Table, row: Row) -> Placed | None:
        column = table.columns[0]
        cell, kind = row[column.name], column.refers
        name = self.reader.values.read(cell, column)
        if name is None or not self.knows(kind, name, cell, column.name):
            return None
        step = self.reader.values.read(row["step"], table.by_name["step"]) if "step" in row else None
        if kind == "processes" and (step or name in self.trains):
            return self._step(table, row, name, step)
        owner = self._owners[kind][name]
        if table is schema.DELIVERIES and "purchase" not in owner.record:
            self.fault(cell, f"{quote(name)} is delivered, but has no row in purchases")
        elif table.single and table.field in owner.record:
            self.fault(cell, f"{quote(name)} already has a row in this table")
        return owner

    def _step(self, table: Table, row: Row, process: str, step: str | None) -> Placed | None:
        steps = self.trains.get(process, {})
        if step is None and table in _USUAL_STEP:
            return list(steps.values())[_USUAL_STEP[table]]
        if step not in steps:
            lack = "is a train, so the row needs a step" if step is None else f"has no step {quote(step)}"
            known = f"its steps are {', '.join(map(quote, steps))}" if steps else "it is no train"
            self.fault(row.get("step", row["process"]), f"{quote(process)} {lack}; {known}")
        return steps.get(step or "")
