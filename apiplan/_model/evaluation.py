"""The verdict on a plan: what it costs and which rules it breaks."""

from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Rule(StrEnum):
    """The rules that a feasible plan keeps."""

    BATCHES = "batches"
    HORIZON = "horizon"
    OVERLAP = "overlap"
    SHUTDOWN = "shutdown"
    MATERIAL = "material"
    BACKLOG = "backlog"
    ZERO_WAIT = "zero_wait"
    ORDER = "order"
    VALIDITY = "validity"
    CHANGEOVER = "changeover"
    STORAGE = "storage"
    UNITS = "units"
    RESOURCE = "resource"
    SHIPMENT = "shipment"
    LOST_DEMAND = "lost_demand"


@dataclass(frozen=True)
class Violation:
    """One breach of a rule. `campaigns` are indexes into the plan's campaigns; what does not apply is None."""

    rule: Rule
    message: str
    campaigns: tuple[int, ...] = ()
    unit: str | None = None
    product: str | None = None
    time: float | None = None
    amount: float | None = None
    resource: str | None = None
    sales_order: str | None = None

    def __post_init__(self) -> None:
        vars(self).update(
            rule=Rule(self.rule),
            campaigns=tuple(map(int, self.campaigns)),
            time=None if self.time is None else float(self.time),
            amount=None if self.amount is None else float(self.amount),
        )

    def to_dict(self) -> dict[str, Any]:
        """JSON data, without the details that do not apply."""
        data = vars(self) | {"rule": self.rule.value, "campaigns": list(self.campaigns) or None}
        return {key: value for key, value in data.items() if value is not None}


@dataclass(frozen=True)
class Costs:
    """A plan's cost, part by part."""

    production: float = 0.0
    setup_cleaning: float = 0.0
    raw_material: float = 0.0
    stock_change: float = 0.0
    backlog: float = 0.0
    safety_stock: float = 0.0
    capital: float = 0.0
    holding: float = 0.0
    changeover: float = 0.0
    lateness: float = 0.0
    lost_sales: float = 0.0

    def __post_init__(self) -> None:
        vars(self).update({part: float(cost) + 0.0 for part, cost in vars(self).items()})  # -0.0 + 0.0 is 0.0

    @property
    def total(self) -> float:
        return float(sum(vars(self).values()))


@dataclass(frozen=True, kw_only=True, eq=False)
class Evaluation:
    """A plan's costs and violations, and its stock and load by period as read-only arrays."""

    costs: Costs
    violations: tuple[Violation, ...]
    stock: NDArray[np.float64] = field(repr=False)
    """Products x periods: the net stock at each period's end, negative for a backlog."""
    expired: NDArray[np.float64] = field(repr=False)
    """Products x periods: what is written off in each period at the end of its shelf life."""
    load: NDArray[np.float64] = field(repr=False)
    """Units x periods: the share of each period in which campaigns occupy the unit."""
    product_ids: tuple[str, ...] = field(repr=False)
    """The rows of `stock` and `expired`, in the instance's order."""
    unit_ids: tuple[str, ...] = field(repr=False)
    """The rows of `load`, in the instance's order."""

    def __post_init__(self) -> None:
        values = vars(self)
        for name in ("violations", "product_ids", "unit_ids"):
            values[name] = tuple(values[name])
        for name in ("stock", "expired", "load"):
            values[name] = np.array(values[name], dtype=np.float64)
            values[name].flags.writeable = False

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def total_cost(self) -> float:
        return self.costs.total

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `apiplan evaluate --json` prints."""
        return {
            "feasible": self.feasible,
            "total_cost": self.total_cost,
            "costs": asdict(self.costs),
            "violations": [violation.to_dict() for violation in self.violations],
        }

    def _key(self) -> tuple[object, ...]:
        return self.costs, self.violations, self.product_ids, self.unit_ids

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Evaluation):
            return NotImplemented
        return (
            self._key() == other._key()
            and np.array_equal(self.stock, other.stock)
            and np.array_equal(self.expired, other.expired)
            and np.array_equal(self.load, other.load)
        )

    def __hash__(self) -> int:
        return hash(self._key())

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays come out of a pickle writeable.
        vars(self).update(state)
        self.__post_init__()
