"""A disruption from one table, and as one: a row for the time now, and a row for each event."""

from collections.abc import Callable
from typing import Any, TypeVar

from apiplan._formats.tables.cells.cells_out import cells_of
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page, Row
from apiplan._formats.tables.kinded import RowKinds
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema.event_schema import EVENT_LIST, MOMENTS
from apiplan._model.events import EVENTS, Disruption
from apiplan._model.instance import Instance
from apiplan._model.records import kinds

T = TypeVar("T", bound=Disruption)

_KINDS = RowKinds(EVENT_LIST, "event", EVENTS)
_HAVE_A_TIME = {key for key, cls in EVENTS.items() if "time" in kinds(cls)}


def read_events(reader: Reader, from_dict: Callable[..., T], instance: Instance | None) -> T:
    rows = reader.load((EVENT_LIST,), instance)[EVENT_LIST]
    data: dict[str, Any] = {"events": []}
    for given in rows:
        record = reader.record(EVENT_LIST, given)
        row = _with_own_time(given, record)
        kind = _KINDS.of(reader, row, record.pop("event", None))
        if kind in MOMENTS:
            _KINDS.take_moment(reader, row, kind, record, data)
        elif kind:
            for path in (("events", len(data["events"])), ("events", len(data["events"]), kind)):
                reader.origins.note(path, EVENT_LIST, row)
            data["events"].append({kind: record})
    if "now" not in data:
        reader.findings.fault("", 'a row must have the event "now", with the present time as its start')
    return reader.build(lambda: from_dict(data, instance=instance))


def _with_own_time(row: Row, record: dict[str, Any]) -> Row:
    """No event has both a start and a time, so one column may serve for both. The record is changed too."""
    other, own = ("start", "time") if record.get("event") in _HAVE_A_TIME else ("time", "start")
    if other not in record or own in record:
        return row
    record[own] = record.pop(other)
    return {name: cell for name, cell in row.items() if name != other} | {own: row[other]}


def event_page(disruption: Disruption, instance: Instance | None) -> Page:
    data, clock = disruption.to_dict(), Clock(instance.horizon if instance else None)
    rows = [{"event": moment, "start": data[moment]} for moment in MOMENTS if moment == "now" or data[moment]]
    rows += [{"event": kind, **values} for event in data["events"] for kind, values in event.items()]
    return Page.of(EVENT_LIST, [cells_of(EVENT_LIST, row, clock) for row in rows])
