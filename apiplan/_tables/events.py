"""A disruption from one table, and as one: a row for the time now, and a row for each event."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from typing import Any, TypeVar

from apiplan._model.events import EVENTS, Disruption
from apiplan._model.faults import quote
from apiplan._model.instance import Instance
from apiplan._model.nearest import Names
from apiplan._tables.cells_out import cells_of
from apiplan._tables.clock import Clock
from apiplan._tables.columns import folded
from apiplan._tables.reader import Reader
from apiplan._tables.schema import EVENT_LIST, MOMENTS
from apiplan._tables.sheets import Page, Row

T = TypeVar("T", bound=Disruption)

#: For each kind of row, its columns and whether each is required.
_USES = {moment: {"start": True} for moment in MOMENTS} | {
    kind: {field.name: field.default is MISSING for field in fields(cls)}  # type: ignore[arg-type]
    for kind, cls in EVENTS.items()
}
_KINDS = {folded(kind): kind for kind in _USES}


def read_events(reader: Reader, from_dict: Callable[..., T], instance: Instance | None) -> T:
    rows = reader.load((EVENT_LIST,))[EVENT_LIST]
    reader.refer_to(instance)
    data: dict[str, Any] = {"events": []}
    for row in rows:
        record = reader.record(EVENT_LIST, row)
        kind = _kind(reader, row, record.pop("event", None))
        if kind in data:
            reader.findings.fault(row["event"].place, f"{kind} is given twice")
        elif kind in MOMENTS:
            data[kind] = record.get("start")
            reader.origins.note((kind,), EVENT_LIST, row)
        elif kind:
            for path in (("events", len(data["events"])), ("events", len(data["events"]), kind)):
                reader.origins.note(path, EVENT_LIST, row)
            data["events"].append({kind: record})
    if "now" not in data:
        reader.findings.fault("", 'a row must have the event "now", with the present time as its start')
    return reader.build(lambda: from_dict(data, instance=instance))


def _kind(reader: Reader, row: Row, word: str | None) -> str | None:
    """The kind of the row, whose cells are checked against it."""
    if word is None:
        return None
    kind, cell = _KINDS.get(folded(word)), row["event"]
    if kind is None:
        reader.findings.fault(cell.place, f"unknown event {quote(word)}; {Names(_USES).hint(word)}")
        return None
    uses = _USES[kind]
    for name in list(EVENT_LIST.by_name)[1:]:
        is_filled = name in row and row[name].value is not None
        if is_filled and name not in uses:
            reader.findings.fault(row[name].place, f"{kind} takes no {name}, only {', '.join(uses)}")
        elif not is_filled and uses.get(name):
            reader.findings.fault(
                row[name].place if name in row else cell.sheet.place(cell.row), f"{kind} needs {name}"
            )
    return kind


def event_pages(disruption: Disruption, instance: Instance | None) -> list[Page]:
    data, clock = disruption.to_dict(), Clock(instance.horizon if instance else None)
    rows = [{"event": moment, "start": data[moment]} for moment in MOMENTS if moment == "now" or data[moment]]
    rows += [{"event": kind, **values} for event in data["events"] for kind, values in event.items()]
    return [Page.of(EVENT_LIST, [cells_of(EVENT_LIST, row, clock) for row in rows])]
