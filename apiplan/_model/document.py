"""The top level of a file: its format version, and whether it is the kind of file that was asked for."""

from collections.abc import Iterable, Mapping
from typing import Any

from apiplan._model.faults import Fault, InputError
from apiplan._model.keys import Keys
from apiplan._model.limits import FORMAT_VERSION, MAX_INT32
from apiplan._model.records import Record, kinds
from apiplan._model.report import Report
from apiplan._model.scalars import Number, describe

_MARKS = {
    "instance": ("horizon", "products", "processes"),
    "plan": ("campaigns", "orders", "shipments", "lost_demand"),
    "events": ("events",),
    "scenarios": ("scenarios",),
    "forecast": ("demand",),
}
_TITLES = {
    "instance": "an instance",
    "plan": "a plan",
    "events": "an events file",
    "scenarios": "a scenarios file",
    "forecast": "a forecast",
}
#: The keys that format 2 has added. Any other new key lies under one of them.
_KEYS_OF_FORMAT_2 = frozenset(
    {
        *("period_ends", "calendars", "calendar", "last_family", "resources", "sales_orders"),
        *("initial_lots", "multiple", "lost_cost", "cycle_time", "unbroken", "unit_pools", "needs"),
        *("chosen_units", "earlier_batches", "shipments", "lost_demand", "sales_order", "resource"),
        *("batch_reported", "delivery_received", "lot", "reason"),
    }
)
#: Format 2 has given these events a "time", a key that format 1 has elsewhere.
_TIMED_IN_FORMAT_2 = ("stock_counted", "stock_written_off")


def with_version(data: dict[str, Any]) -> dict[str, Any]:
    """The data of a file, in the oldest format that holds it. So an earlier release opens all that it can plan."""
    return {"format_version": 2 if _has_new_key([data]) else 1, **data}


def _has_new_key(values: Iterable[object]) -> bool:
    return any(
        not _KEYS_OF_FORMAT_2.isdisjoint(value)
        or any("time" in value.get(key, ()) for key in _TIMED_IN_FORMAT_2)
        or _has_new_key(value.values())
        if isinstance(value, dict)
        else _has_new_key(value)
        for value in values
        if isinstance(value, dict | list)
    )


def document_values(cls: type[Record], kind: str, data: object, report: Report) -> dict[str, Any]:
    """The top-level values of an "instance", a "plan", "events", "scenarios" or a "forecast", by field name.

    Input of another kind or a newer format is refused outright, since its other faults would only mislead.
    """
    if not isinstance(data, Mapping):
        raise InputError(f"{_TITLES[kind]} must be a JSON object, not {describe(data)}")
    values = Keys(cls, ["format_version", *kinds(cls)]).match(data, (), report)
    version = Number(most=MAX_INT32, whole=True).read(values.pop("format_version", None), ("format_version",), report)
    if version is not None and version > FORMAT_VERSION:
        message = f"format_version {version} is newer than {FORMAT_VERSION}, the newest known here; upgrade apiplan"
        raise InputError([Fault(("format_version",), "", message)])
    if "batch_materials" in data and "campaigns" not in data:  # its orders would pass for a plan
        raise InputError(f"this is a hand-over, not {_TITLES[kind]}")
    resembles = [name for name, marks in _MARKS.items() if any(mark in data for mark in marks)]
    if resembles and kind not in resembles:
        raise InputError(f"this is {_TITLES[resembles[0]]}, not {_TITLES[kind]}")
    return values
