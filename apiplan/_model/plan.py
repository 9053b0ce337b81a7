"""A plan: campaigns to run, raw materials to order, and what is shipped and given up."""

import warnings
from collections.abc import Mapping
from dataclasses import KW_ONLY
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, Self

from apiplan._model import limits
from apiplan._model.document import document_values, with_version
from apiplan._model.evaluation import Evaluation
from apiplan._model.faults import InputWarning, quote
from apiplan._model.gateway import formats
from apiplan._model.instance import Instance, dates_for
from apiplan._model.nearest import Names
from apiplan._model.notation import DateOrder, DecimalMark, Notation
from apiplan._model.records import EMPTY, Many, Nested, Record, Rows, build, plain, record
from apiplan._model.report import Report
from apiplan._model.sales import LostDemand, Shipment
from apiplan._model.scalars import ID, Flag, Id, Number, OptionalId, Signed

if TYPE_CHECKING:
    from pandas import DataFrame


@record
class Campaign(Record):
    """Set-up from `start`, then `batches` batches of a process, then cleaning.

    `chosen_units` names one unit from each pool of the process, in their order.
    Its `id` lasts through `improve` and `replan`. These also keep a campaign that has a pin, with what is pinned.
    `earlier_batches` were done before time 0. They only count towards the numbers of the others.
    """

    process: Id
    start: Annotated[float, Number(least=-limits.MAX_NUMBER, dated="time")]
    batches: Annotated[int, Number(-limits.MAX_BATCHES, limits.MAX_BATCHES, whole=True)]
    _: KW_ONLY
    id: OptionalId = ""
    pin_start: Flag = False
    pin_batches: Flag = False
    chosen_units: Annotated[Many[str], Rows(ID, limits.MAX_PROCESS_UNITS)] = EMPTY
    earlier_batches: Annotated[int, Number(most=limits.MAX_INT32, whole=True)] = 0


@record
class Order(Record):
    """A purchase of raw material that arrives at the end of `period`."""

    product: Id
    period: Annotated[int, Number(-limits.MAX_INT32 - 1, limits.MAX_INT32, whole=True, dated="period")]
    quantity: Signed


@record
class Plan(Record):
    """What is made, bought and sold. Building one checks that its values are well-formed, not that it is feasible."""

    campaigns: Annotated[Many[Campaign], Rows(Nested(Campaign), limits.MAX_CAMPAIGNS)] = EMPTY
    orders: Annotated[Many[Order], Rows(Nested(Order))] = EMPTY
    shipments: Annotated[Many[Shipment], Rows(Nested(Shipment))] = EMPTY
    lost_demand: Annotated[Many[LostDemand], Rows(Nested(LostDemand))] = EMPTY

    def __post_init__(self) -> None:
        report = Report(shorthand=True)
        vars(self).update(vars(build(type(self), vars(self), (), report)))
        self._validate(report)

    def _validate(self, report: Report) -> None:
        batches = sum(abs(campaign.batches) for campaign in self.campaigns)
        if batches > limits.MAX_BATCHES:
            report.add(("campaigns",), f"hold {batches:,} batches, more than the limit of {limits.MAX_BATCHES:,}")
        report.raise_faults(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, instance: Instance | None = None) -> Self:
        """The plan that the parsed JSON of a plan file describes. Dates in it need the `instance`.

        Unknown keys are ignored, with an InputWarning where that seems to lose part of the plan.
        """
        report = Report(ignore_unknown=True, dates=dates_for(instance))
        values = document_values(cls, "plan", data, report)
        plan = build(cls, values, (), report)
        doubts = [doubt for doubt in report.doubts.values() if doubt]
        strangers = [str(key) for key in data if key not in ("format_version", "formatVersion", "evaluation")]
        if strangers and not values and not doubts:
            doubts.append(f'the plan is empty: it has no "campaigns" or "orders", and {quote(strangers[0])} is ignored')
        for doubt in doubts:
            warnings.warn(doubt, InputWarning, stacklevel=2)
        plan._validate(report)
        return plan

    def to_dict(self) -> dict[str, Any]:
        """The JSON data of a plan file."""
        return with_version({"campaigns": [], "orders": [], **plain(self)})

    @classmethod
    def read(
        cls,
        path: str | PathLike[str],
        *,
        instance: Instance | None = None,
        decimal: DecimalMark | None = None,
        date_order: DateOrder | None = None,
    ) -> Self:
        """As `Instance.read`, and also from one CSV file of campaigns. Dates need the `instance`."""
        return formats.read_plan(cls.from_dict, path, instance, Notation(decimal, date_order))

    def write(
        self, path: str | PathLike[str], evaluation: Evaluation | None = None, *, instance: Instance | None = None
    ) -> None:
        """As `Instance.write`. The `evaluation` is added for people to read, and the `instance` gives tables dates."""
        formats.write_plan(path, self, evaluation, instance)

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
        return formats.plan_from_frames(cls.from_dict, frames, instance, Notation(decimal, date_order))

    def to_frames(
        self, evaluation: Evaluation | None = None, *, instance: Instance | None = None
    ) -> dict[str, "DataFrame"]:
        """The tables that `write` would give, as data frames by name. This needs pandas."""
        return formats.plan_frames(self, evaluation, instance)


def check_plan(instance: Instance, plan: Plan) -> None:
    """Raise an InputError if the plan names a process, unit, product or sales order that the instance does not have."""
    report = Report()
    processes, units, products, sales_orders = (
        Names(row.id for row in rows)
        for rows in (instance.processes, instance.units, instance.products, instance.sales_orders)
    )
    for index, campaign in enumerate(plan.campaigns):
        report.refer(("campaigns", index, "process"), campaign.process, processes, "process")
        for position, unit in enumerate(campaign.chosen_units):
            report.refer(("campaigns", index, "chosen_units", position), unit, units, "unit")
    for key in ("orders", "lost_demand"):
        for index, row in enumerate(getattr(plan, key)):
            report.refer((key, index, "product"), row.product, products, "product")
    for index, shipment in enumerate(plan.shipments):
        report.refer(("shipments", index, "sales_order"), shipment.sales_order, sales_orders, "sales order")
    report.raise_faults(plan)
