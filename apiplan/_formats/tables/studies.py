"""A study from one table: a row for each change, and the rows of one name make a scenario."""

from collections.abc import Callable
from typing import Any, TypeVar

from apiplan._formats.tables.cells.sheets import Cell
from apiplan._formats.tables.kinded import RowKinds
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema.event_schema import MOMENTS, SCENARIO_LIST, TABLE_CHANGES
from apiplan._model.instance import Instance
from apiplan._model.study import Study

T = TypeVar("T", bound=Study)

_KINDS = RowKinds(SCENARIO_LIST, "change", TABLE_CHANGES)


def read_study(reader: Reader, from_dict: Callable[..., T], instance: Instance | None) -> T:
    rows = reader.load((SCENARIO_LIST,), instance)[SCENARIO_LIST]
    data: dict[str, Any] = {"scenarios": []}
    places: dict[str, int] = {}
    names: list[tuple[str, Cell]] = []
    for row in rows:
        record = reader.record(SCENARIO_LIST, row)
        name, kind = record.pop("scenario", None), _KINDS.of(reader, row, record.pop("change", None))
        if kind in MOMENTS:
            if name:
                reader.findings.fault(row["scenario"].place, f"{kind} holds for all scenarios; leave this cell empty")
            _KINDS.take_moment(reader, row, kind, record, data)
        elif kind and not name:
            cell = row.get("scenario", row["change"])
            reader.findings.fault(cell.place, f"{kind} needs the name of its scenario")
        elif kind:
            if name not in places:
                names.append((name, row["scenario"]))
                places[name] = len(data["scenarios"])
                reader.origins.note(("scenarios", places[name]), SCENARIO_LIST, row)
                data["scenarios"].append({"name": name, "changes": []})
            changes = data["scenarios"][places[name]]["changes"]
            reader.origins.note(("scenarios", places[name], "changes", len(changes), kind), SCENARIO_LIST, row)
            changes.append({kind: record})
    reader.findings.doubt_alike("scenario", names)
    return reader.build(lambda: from_dict(data, instance=instance))
