"""New demand, for rolling a plan forward."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, InitVar
from datetime import date
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeAlias

from apiplan._model.converted import Converted
from apiplan._model.document import document_values, with_version
from apiplan._model.events import DemandChanged
from apiplan._model.faults import Steps, quote
from apiplan._model.gateway import formats
from apiplan._model.instance import Instance, dates_for
from apiplan._model.nearest import Names
from apiplan._model.notation import DateOrder, DecimalMark, Notation
from apiplan._model.records import EMPTY, Nested, Record, Rows, build, plain, record
from apiplan._model.report import Report
from apiplan._model.scalars import describe

if TYPE_CHECKING:
    from pandas import DataFrame

Demands: TypeAlias = (
    Iterable[DemandChanged | tuple[str, int | date | str, float]]
    | Mapping[str, Mapping[int, float] | Mapping[date, float] | Mapping[str, float]]
)


class _ByProduct(Rows):
    """Python callers may give the rows as `{product: {period: quantity}}`."""

    def read(self, value: Any, path: Steps, report: Report) -> tuple[Any, ...]:
        if report.shorthand and isinstance(value, Mapping):
            tables, value = value, []
            for product, table in tables.items():
                if hasattr(table, "items"):
                    value += [(product, *row) for row in table.items()]
                else:
                    report.add(path, f"of {describe(product)} must be {{period: quantity}}, not {describe(table)}")
        return super().read(value, path, report)


@record
class Forecast(Record):
    """New totals of demand, as rows or as `{product: {period: quantity}}`. Rows of one product and period add up.

    Demand that it does not name stays, and 0 cancels. Periods may lie past the horizon. They may be given as dates,
    together with the `instance` whose horizon they refer to.
    """

    demand: Annotated[
        Converted[Demands, tuple[DemandChanged, ...]],
        _ByProduct(Nested(DemandChanged, short=("product", "period", "quantity"))),
    ] = EMPTY
    _: KW_ONLY
    instance: InitVar[Instance | None] = None

    def __post_init__(self, instance: Instance | None) -> None:
        report = Report(shorthand=True, dates=dates_for(instance))
        vars(self).update(vars(build(type(self), vars(self), (), report)))
        _check_products(self, instance, report)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, instance: Instance | None = None) -> Self:
        """The forecast that the parsed JSON of a forecast file describes. Dates in it need the `instance`."""
        report = Report(dates=dates_for(instance))
        forecast = build(cls, document_values(cls, "forecast", data, report), (), report)
        _check_products(forecast, instance, report)
        return forecast

    def to_dict(self) -> dict[str, Any]:
        """The JSON data of a forecast file."""
        return with_version({"demand": plain(self.demand)})

    @classmethod
    def read(
        cls,
        path: str | PathLike[str],
        *,
        instance: Instance | None = None,
        decimal: DecimalMark | None = None,
        date_order: DateOrder | None = None,
    ) -> Self:
        """As `Instance.read`, and also from one CSV file. A table is laid out like an instance's table of demand."""
        return formats.read_forecast(cls.from_dict, path, instance, Notation(decimal, date_order))

    @classmethod
    def from_frames(
        cls,
        frames: Mapping[str, "DataFrame"],
        *,
        instance: Instance | None = None,
        decimal: DecimalMark | None = None,
        date_order: DateOrder | None = None,
    ) -> Self:
        """As `read`, from data frames by the name of their table."""
        return formats.forecast_from_frames(cls.from_dict, frames, instance, Notation(decimal, date_order))


def check_forecast(instance: Instance, forecast: Forecast) -> None:
    """Raise an InputError if the forecast names a product that cannot have demand."""
    _check_products(forecast, instance, Report())


def _check_products(forecast: Forecast, instance: Instance | None, report: Report) -> None:
    """Raises the faults already in the report too."""
    if instance:
        known = Names(product.id for product in instance.products)
        unstorable = {product.id for product in instance.products if product.zero_wait}
        for index, row in enumerate(forecast.demand):
            report.refer(("demand", index, "product"), row.product, known, "product")
            if row.product in unstorable:
                complaint = f"{quote(row.product)} is a zero-wait product, which is never in stock"
                report.add(("demand", index, "product"), complaint)
    report.raise_faults(forecast)
