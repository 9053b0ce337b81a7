"""What an ERP or MES is told about a plan. Each row has the fields of its table's columns."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import datetime
from enum import StrEnum
from functools import cache
from typing import Any

from apiplan._model.evaluation import Violation
from apiplan._model.explanation import FulfilmentStatus
from apiplan._model.horizon import Horizon, dates_of

#: The fields of the rows that hold a point in time.
_TIMES = frozenset({"start", "end", "time", "released", "expires", "order_by", "arrival", "due", "promised", "shipped"})


@dataclass(frozen=True, kw_only=True, slots=True)
class BatchLine:
    """One batch of a campaign."""

    batch: str
    """The campaign's id, a slash and the batch's number in the campaign."""
    campaign: str
    process: str
    units: tuple[str, ...]
    """Those of the process, and then those that the campaign has chosen from its pools."""
    start: float
    end: float
    released: float | None
    """When the main product has passed QC. This and the next two are None for a process without outputs."""
    product: str | None
    quantity: float | None


@dataclass(frozen=True, kw_only=True, slots=True)
class MaterialLine:
    """One input or output of one batch."""

    batch: str
    direction: str
    """It is "input" or "output"."""
    product: str
    quantity: float
    time: float
    """An input is taken as the batch starts, and an output is there as it ends."""
    released: float | None = None
    """When an output has passed QC."""
    expires: float | None = None
    """When the shelf life of an output ends, if it has one."""


@dataclass(frozen=True, kw_only=True, slots=True)
class PurchaseLine:
    """An order of the plan, or a fixed delivery."""

    product: str
    period: int
    quantity: float
    order_by: float | None
    """The last time at which the order can be placed. None for a fixed delivery, and for what cannot be bought."""
    arrival: float
    value: float | None
    """The quantity times the price. None for what cannot be bought."""


@dataclass(frozen=True, kw_only=True, slots=True)
class SalesLine:
    """A sales order, and what the plan does with it."""

    sales_order: str
    customer: str
    product: str
    quantity: float
    due: float
    promised: float | None
    """The time of its shipment, if it has one for which there is stock."""
    status: FulfilmentStatus
    shipped: float | None
    """The time of its shipment, with or without stock."""
    lateness: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Handover:
    """A plan as rows for an ERP or MES. Its times are numbers, which `horizon.date_of` turns into dates."""

    horizon: Horizon
    violations: tuple[Violation, ...]
    """The rules that the plan breaks. A plan with any cannot be carried out as it stands."""
    batches: tuple[BatchLine, ...]
    """In the order of the plan's campaigns."""
    batch_materials: tuple[MaterialLine, ...]
    """In the order of the batches, each with its inputs first."""
    orders: tuple[PurchaseLine, ...]
    """What the plan buys, in its order."""
    fixed_orders: tuple[PurchaseLine, ...]
    """The instance's fixed deliveries inside the horizon. They have been ordered already."""
    fulfilments: tuple[SalesLine, ...]
    """One for each sales order, in the instance's order."""

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `apiplan handover --json` prints. With a start date, its times are ISO dates."""
        shown = _shown_times(self.horizon)

        def plain(name: str, value: Any) -> Any:
            if value is not None and name in _TIMES:
                return shown(value)
            return list(value) if isinstance(value, tuple) else value.value if isinstance(value, StrEnum) else value

        return {
            "feasible": self.feasible,
            "time_unit": self.horizon.time_unit,
            "violations": [
                {name: plain(name, value) for name, value in row.to_dict().items()} for row in self.violations
            ],
            **{
                table: [{name: plain(name, getattr(row, name)) for name in row.__slots__} for row in rows]
                for table, rows in self._tables().items()
            },
        }

    def _tables(self) -> dict[str, tuple[Any, ...]]:
        return {each.name: getattr(self, each.name) for each in fields(self)[2:]}

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(rows):,} {table}" for table, rows in self._tables().items())
        return f"<Handover: {'feasible' if self.feasible else 'infeasible'}, {sizes}>"


def _shown_times(horizon: Horizon) -> Callable[[float], str | float]:
    """Dates are rounded as in tables and reports, and have the start date's offset from UTC if that has one."""
    dates = dates_of(horizon)

    @cache
    def shown(time: float) -> str | float:
        with suppress(OverflowError):
            if dates:
                return datetime.fromisoformat(dates.time_text(time)).replace(tzinfo=dates.start.tzinfo).isoformat()
        return time

    return shown
