"""The planning problem: a plant, its products and a horizon."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, Self

from apiplan._model import limits
from apiplan._model.calendars import Calendar
from apiplan._model.changeovers import unknown_families
from apiplan._model.converted import Converted
from apiplan._model.dates import Dates
from apiplan._model.document import document_values, with_version
from apiplan._model.faults import InputWarning, Steps
from apiplan._model.gateway import formats
from apiplan._model.horizon import Horizon, dates_of, read_horizon
from apiplan._model.notation import DateOrder, DecimalMark, Notation
from apiplan._model.process import Changeover, Process
from apiplan._model.product import Product
from apiplan._model.records import EMPTY, Many, Nested, Record, Rows, build, keys, plain, record
from apiplan._model.report import Report
from apiplan._model.resources import Resource
from apiplan._model.sales import SalesOrder
from apiplan._model.scalars import ID, Amount, Id, OptionalId, Text, Time
from apiplan._model.validation import validate

if TYPE_CHECKING:
    from pandas import DataFrame


class _HorizonFirst(Nested):
    """The horizon is read before the other fields, and gives their dates a meaning."""

    def read(self, value: Any, path: Steps, report: Report) -> Record | None:
        if not isinstance(value, Mapping | Horizon):
            report.skips_dates = True
            return super().read(value, path, report)
        given = keys(Horizon).match(value, path, report) if isinstance(value, Mapping) else vars(value)
        return read_horizon(given, path, report)


@record
class Unit(Record):
    """A piece of equipment that runs one campaign at a time. Without a `calendar` it works around the clock.

    `last_family` is what ended on it at time 0, for the first changeover.
    """

    id: Id
    _: KW_ONLY
    calendar: OptionalId = ""
    last_family: OptionalId = ""


@record
class Shutdown(Record):
    """A time in which `units` cannot be used. With no units named, the whole plant stands still."""

    start: Time
    end: Time
    units: Annotated[Many[str], Rows(ID, limits.MAX_UNITS)] = EMPTY


@record
class Instance(Record):
    """A planning problem. Building one checks it, and raises an InputError that lists every fault."""

    horizon: Annotated[Horizon, _HorizonFirst(Horizon)]
    _: KW_ONLY
    name: Text = ""
    description: Text = ""
    interest_rate: Amount = 0.0
    units: Annotated[
        Converted[Iterable[Unit | str], tuple[Unit, ...]], Rows(Nested(Unit, short=("id",)), limits.MAX_UNITS)
    ] = EMPTY
    shutdowns: Annotated[Many[Shutdown], Rows(Nested(Shutdown), limits.MAX_SHUTDOWNS)] = EMPTY
    products: Annotated[Many[Product], Rows(Nested(Product), limits.MAX_PRODUCTS)] = EMPTY
    processes: Annotated[Many[Process], Rows(Nested(Process), limits.MAX_PROCESSES)] = EMPTY
    changeovers: Annotated[Many[Changeover], Rows(Nested(Changeover))] = EMPTY
    calendars: Annotated[Many[Calendar], Rows(Nested(Calendar), limits.MAX_CALENDARS)] = EMPTY
    resources: Annotated[
        Converted[Iterable[Resource | tuple[str, float]] | Mapping[str, float], tuple[Resource, ...]],
        Rows(Nested(Resource, short=("id", "capacity")), limits.MAX_RESOURCES),
    ] = EMPTY
    sales_orders: Annotated[Many[SalesOrder], Rows(Nested(SalesOrder), limits.MAX_SALES_ORDERS)] = EMPTY

    def __post_init__(self) -> None:
        report = Report(shorthand=True)
        vars(self).update(vars(build(type(self), vars(self), (), report)))
        validate(self, report)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The instance that the parsed JSON of an instance file describes."""
        report = Report()
        instance = build(cls, document_values(cls, "instance", data, report), (), report)
        validate(instance, report)
        for doubt in unknown_families(instance):
            warnings.warn(doubt, InputWarning, stacklevel=2)
        return instance

    def to_dict(self) -> dict[str, Any]:
        """The JSON data of an instance file. Fields that hold their default are left out."""
        data = plain(self)
        heading = {key: data.pop(key) for key in ("name", "description") if key in data}
        data.setdefault("products", [])
        return with_version(heading | data)

    @classmethod
    def read(
        cls, path: str | PathLike[str], *, decimal: DecimalMark | None = None, date_order: DateOrder | None = None
    ) -> Self:
        """Read JSON, a workbook or a folder of CSV files. Whatever is wrong, the error is an InputError.

        `decimal` and `date_order` settle cells that can be read in two ways, such as 1,234 and 03/04/2027.
        """
        return formats.read_instance(cls.from_dict, path, Notation(decimal, date_order))

    def write(self, path: str | PathLike[str]) -> None:
        """Write JSON, an .xlsx workbook or, without an extension, a folder. A file is replaced in one step."""
        formats.write_instance(path, self)

    @classmethod
    def from_frames(
        cls,
        frames: Mapping[str, "DataFrame"],
        *,
        decimal: DecimalMark | None = None,
        date_order: DateOrder | None = None,
    ) -> Self:
        """As `read`, from data frames by the name of their table."""
        return formats.instance_from_frames(cls.from_dict, frames, Notation(decimal, date_order))

    def to_frames(self) -> dict[str, "DataFrame"]:
        """The tables that `write` would give, as data frames by name. This needs pandas."""
        return formats.instance_frames(self)


def dates_for(instance: Instance | None) -> Dates | None:
    """For the dates of a document that may be read with its instance or without."""
    return dates_of(instance.horizon) if instance else None
