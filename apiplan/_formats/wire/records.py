"""Instances, plans, disruptions, forecasts and studies. A message is read through the same checks as a file."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from google.protobuf.message import Message
from google.protobuf.unknown_fields import UnknownFieldSet

from apiplan._model import Campaign, Fault, InputError, Instance, LostDemand, Order, Plan, Shipment
from apiplan._model.events import Disruption
from apiplan._model.faults import Steps, check_type
from apiplan._model.forecast import Forecast
from apiplan._model.limits import FORMAT_VERSION
from apiplan._model.records import R, Record, Rows, kinds
from apiplan._model.report import Report
from apiplan._model.study import Study
from apiplan.v1 import events_pb2, instance_pb2, plan_pb2, scenarios_pb2

_PLAN_ROWS: dict[str, type[Record]] = {
    "campaigns": Campaign,
    "orders": Order,
    "shipments": Shipment,
    "lost_demand": LostDemand,
}


def instance_message(instance: Instance) -> instance_pb2.Instance:
    check_type(instance, Instance)
    return instance_pb2.Instance(**instance.to_dict())


def plan_message(plan: Plan) -> plan_pb2.Plan:
    check_type(plan, Plan)
    is_new = plan.shipments or plan.lost_demand or any(c.chosen_units or c.earlier_batches for c in plan.campaigns)
    rows: dict[str, Any] = {key: map(vars, getattr(plan, key)) for key in _PLAN_ROWS}
    return plan_pb2.Plan(format_version=2 if is_new else 1, **rows)


def disruption_message(disruption: Disruption) -> events_pb2.Disruption:
    return events_pb2.Disruption(**disruption.to_dict())


def forecast_message(forecast: Forecast) -> events_pb2.Forecast:
    return events_pb2.Forecast(**forecast.to_dict())


def study_message(study: Study) -> scenarios_pb2.Study:
    return scenarios_pb2.Study(**study.to_dict())


def read_instance(message: instance_pb2.Instance) -> Instance:
    return _read_strictly(message, Instance.from_dict)


def read_disruption(message: events_pb2.Disruption) -> Disruption:
    return _read_strictly(message, Disruption.from_dict)


def read_forecast(message: events_pb2.Forecast, instance: Instance | None) -> Forecast:
    return _read_strictly(message, lambda data: Forecast.from_dict(data, instance=instance))


def read_study(message: scenarios_pb2.Study) -> Study:
    return _read_strictly(message, Study.from_dict)


def _read_strictly(message: Message, from_dict: Callable[[dict[str, Any]], R]) -> R:
    faults = unknown_fields(message)
    try:
        record = from_dict(data_of(message))
    except InputError as error:
        raise InputError([*faults, *error.faults]) from None
    if faults:
        raise InputError(faults)
    return record


def read_plan(message: plan_pb2.Plan) -> Plan:
    """Evaluations wait for this, so only a plan with faults takes the slower way, which names their places."""
    report = Report()
    rows: dict[str, Any] = {key: _read_rows(cls, getattr(message, key), report) for key, cls in _PLAN_ROWS.items()}
    if report.found or not 0 <= message.format_version <= FORMAT_VERSION:
        return Plan.from_dict(data_of(message))
    return Plan(**rows)


def _read_rows(cls: type[R], messages: Sequence[Message], report: Report) -> list[R]:
    """Records whose fields hold no records. Each distinct value of a field is checked once."""
    fields, rows = kinds(cls), [object.__new__(cls) for _ in range(len(messages))]
    columns = zip(*map(attrgetter(*fields), messages), strict=True)
    for (name, kind), given in zip(fields.items(), columns, strict=bool(rows)):
        column = [tuple(values) if values else () for values in given] if isinstance(kind, Rows) else given
        stored = {value: kind.read(value, (name,), report) for value in set(column)}
        for row, value in zip(rows, column, strict=True):
            row.__dict__[name] = stored[value]
    return rows


def data_of(message: Message) -> dict[str, Any]:
    """The fields that are set, as in parsed JSON. The message must hold no map."""
    data = {}
    for field, value in message.ListFields():
        if field.message_type is None:
            data[field.name] = list(value) if field.is_repeated else value
        else:
            data[field.name] = [data_of(item) for item in value] if field.is_repeated else data_of(value)
    return data


def values_of(message: Message, **readers: Callable[[Any], Any]) -> dict[str, Any]:
    """All fields, with None for an unset one and a tuple for a list. `readers` convert the values of their fields."""
    values: dict[str, Any] = {}
    for field in message.DESCRIPTOR.fields:
        value, read = getattr(message, field.name), readers.get(field.name, lambda value: value)
        if field.is_repeated:
            values[field.name] = tuple(map(read, value))
        else:
            values[field.name] = None if field.has_presence and not message.HasField(field.name) else read(value)
    return values


def unknown_fields(message: Message) -> list[Fault]:
    """A field from a later release may be a rule, and a plan that ignored it could not be run."""
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    if known.ByteSize() == message.ByteSize():
        return []
    first: dict[tuple[str, int], Steps] = {}
    for path, owner, number in _unknown_fields(message, ()):
        first.setdefault((owner, number), path)
    return [
        Fault(path, "", f"field number {number} of {owner} is unknown to this server; upgrade it")
        for (owner, number), path in first.items()
    ]


def _unknown_fields(message: Message, path: Steps) -> Iterator[tuple[Steps, str, int]]:
    unknowns: Any = UnknownFieldSet(message)
    for unknown in unknowns:
        yield path, message.DESCRIPTOR.name, unknown.field_number
    for field, value in message.ListFields():
        if field.message_type is None or field.message_type.GetOptions().map_entry:
            continue
        if field.is_repeated:
            for index, item in enumerate(value):
                yield from _unknown_fields(item, (*path, field.name, index))
        else:
            yield from _unknown_fields(value, (*path, field.name))
