"""The answer to "can we ship this much by that date?"."""

from dataclasses import asdict, dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from apiplan._model.deficit import Cause
from apiplan._model.difference import Difference
from apiplan._model.evaluation import Evaluation
from apiplan._model.gateway import formats
from apiplan._model.instance import Instance
from apiplan._model.plan import Plan
from apiplan._model.records import plain
from apiplan._model.sales import SalesOrder

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True, repr=False)
class Promise:
    """When one more sales order can be shipped, with a plan that does so and serves everyone else as before."""

    sales_order: SalesOrder
    """What was asked for. Its `latest` is `earliest`, so that later plans keep the promise."""
    on_time: bool
    earliest: float | None
    """When `plan` ships all of it, which is never before it is due. None if no plan ships it within the horizon."""
    quantity_by_due: float
    """The most of it that could be shipped when it is due instead."""
    extra_cost: float | None
    """By how much `plan` is dearer than the given one. That includes the value of the goods."""
    causes: tuple[Cause, ...]
    """What stands in the way: at least one unless it is on time."""
    instance: Instance
    """With the sales order. Without an `earliest`, this and the plan are the given ones."""
    plan: Plan
    evaluation: Evaluation
    difference: Difference
    partial: "Promise | None" = None
    """The promise of `quantity_by_due` alone, where that is some of the order but not all."""

    @property
    def feasible(self) -> bool:
        """Whether `plan` breaks no rule. It breaks only those that the given plan did."""
        return self.evaluation.feasible

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `apiplan promise --json` prints. The instance and the plan have files of their own."""
        return {
            "on_time": self.on_time,
            "earliest": self.earliest,
            "quantity_by_due": self.quantity_by_due,
            "extra_cost": self.extra_cost,
            "causes": [asdict(cause) for cause in self.causes],
            "sales_order": plain(self.sales_order),
            **self.evaluation.to_dict(),
            "difference": self.difference.to_dict(),
            "partial": self.partial and self.partial.to_dict(),
        }

    def write(self, path: str | PathLike[str]) -> None:
        """Save the answer as JSON, or as one table in a workbook, a CSV file or a folder."""
        formats.write_promise(path, self)

    def to_frames(self) -> dict[str, "DataFrame"]:
        """The table that `write` would give, as a data frame under the name "promise". This needs pandas."""
        return formats.promise_frames(self)

    def __repr__(self) -> str:
        answer = ", ".join(f"{name}={getattr(self, name)}" for name in ("earliest", "quantity_by_due", "extra_cost"))
        return f"<Promise: {'' if self.on_time else 'not '}on time, {answer}>"
