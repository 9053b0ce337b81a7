"""Campaign planning for plants that make active pharmaceutical ingredients.

The names in `__all__` are the whole public interface. Modules that begin with an underscore are private.
"""

from apiplan._core.evaluation import evaluate
from apiplan._examples import example, example_names
from apiplan._model import (
    Adjustment,
    Backlog,
    Campaign,
    Costs,
    Cover,
    Evaluation,
    Fault,
    Flow,
    Horizon,
    InputError,
    InputWarning,
    Instance,
    Order,
    PeriodQuantity,
    Plan,
    Process,
    Product,
    Purchase,
    Rule,
    SafetyStock,
    Shutdown,
    Tier,
    Unit,
    Violation,
)
from apiplan._model.exact_report import ExactReport
from apiplan._model.inspection import Inspection, Shortfall, UnitLoad
from apiplan._model.result import Outcome, Result, StopReason
from apiplan._search.analysis import inspect, lower_bound
from apiplan._search.api import improve, improve_iter, solve, solve_iter
from apiplan._search.export import export_model
from apiplan._search.log import enable_logging

__all__ = [
    "Adjustment",
    "Backlog",
    "Campaign",
    "Costs",
    "Cover",
    "Evaluation",
    "ExactReport",
    "Fault",
    "Flow",
    "Horizon",
    "InputError",
    "InputWarning",
    "Inspection",
    "Instance",
    "Order",
    "Outcome",
    "PeriodQuantity",
    "Plan",
    "Process",
    "Product",
    "Purchase",
    "Result",
    "Rule",
    "SafetyStock",
    "Shortfall",
    "Shutdown",
    "StopReason",
    "Tier",
    "Unit",
    "UnitLoad",
    "Violation",
    "enable_logging",
    "evaluate",
    "example",
    "example_names",
    "export_model",
    "improve",
    "improve_iter",
    "inspect",
    "lower_bound",
    "solve",
    "solve_iter",
]
