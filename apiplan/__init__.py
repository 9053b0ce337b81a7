"""Campaign planning for plants that make active pharmaceutical ingredients.

The names in `__all__` are the whole public interface. Modules that begin with an underscore are private.
"""

from apiplan import _start  # noqa: F401  (it must come first)
from apiplan._check.evaluation import evaluate
from apiplan._examples import example, example_names
from apiplan._formats.export import export_model
from apiplan._formats.report.api import write_report
from apiplan._model import (
    Adjustment,
    Backlog,
    Calendar,
    Campaign,
    Capacity,
    Changeover,
    Costs,
    Cover,
    Evaluation,
    Fault,
    Flow,
    Horizon,
    InputError,
    InputWarning,
    Instance,
    LostDemand,
    Lot,
    Need,
    Order,
    PeriodQuantity,
    Plan,
    Process,
    Product,
    Purchase,
    Resource,
    Rule,
    SafetyStock,
    SalesOrder,
    Shipment,
    Shutdown,
    Span,
    Tier,
    Unit,
    UnitPool,
    Violation,
)
from apiplan._model.actuals import BatchReported, DeliveryReceived, SalesOrderShipped
from apiplan._model.assumption import Assumption
from apiplan._model.changes import (
    CapacityAdded,
    DemandScaled,
    PricesScaled,
    ProcessAdded,
    ProcessRemoved,
    ShiftAdded,
    ShutdownAdded,
    ShutdownRemoved,
    TimesScaled,
    UnitAdded,
    UnitRemoved,
)
from apiplan._model.comparison import Comparison, ScenarioResult
from apiplan._model.deficit import Cause, CauseKind, Deficit, DeficitKind
from apiplan._model.difference import CampaignChange, Difference, OrderChange, ShipmentChange
from apiplan._model.events import (
    BatchesRejected,
    CalendarClosed,
    CampaignDelayed,
    CapacityChanged,
    DeliveryChanged,
    DemandChanged,
    Disruption,
    SalesOrderAdded,
    SalesOrderCancelled,
    SalesOrderChanged,
    StockCounted,
    StockWrittenOff,
    UnitDown,
)
from apiplan._model.exact_report import ExactReport
from apiplan._model.explanation import Explanation, Fulfilment, FulfilmentStatus
from apiplan._model.forecast import Forecast
from apiplan._model.handover import BatchLine, Handover, MaterialLine, PurchaseLine, SalesLine
from apiplan._model.inspection import Inspection, Shortfall, UnitLoad
from apiplan._model.promise import Promise
from apiplan._model.result import Outcome, ReplanResult, Result, StopReason
from apiplan._model.study import Scenario, Study
from apiplan._model.surplus import Surplus
from apiplan._model.trace import Link, Trace, TraceKind
from apiplan._pickles import register_old_modules as _register_old_modules
from apiplan._solve.analysis import inspect, lower_bound
from apiplan._solve.api import solve, solve_iter
from apiplan._solve.cluster.error import ClusterError
from apiplan._solve.explanation.explanation import explain
from apiplan._solve.log import enable_logging
from apiplan._studies.handover import handover
from apiplan._studies.promising.api import promise
from apiplan._studies.replanning.api import improve, improve_iter, replan, replan_iter
from apiplan._studies.replanning.comparison import diff
from apiplan._studies.rolling.api import roll
from apiplan._studies.scenarios.api import solve_scenarios
from apiplan._studies.tracing.api import trace
from apiplan._version import __version__

_register_old_modules()

__all__ = [
    "Adjustment",
    "Assumption",
    "Backlog",
    "BatchLine",
    "BatchReported",
    "BatchesRejected",
    "Calendar",
    "CalendarClosed",
    "Campaign",
    "CampaignChange",
    "CampaignDelayed",
    "Capacity",
    "CapacityAdded",
    "CapacityChanged",
    "Cause",
    "CauseKind",
    "Changeover",
    "ClusterError",
    "Comparison",
    "Costs",
    "Cover",
    "Deficit",
    "DeficitKind",
    "DeliveryChanged",
    "DeliveryReceived",
    "DemandChanged",
    "DemandScaled",
    "Difference",
    "Disruption",
    "Evaluation",
    "ExactReport",
    "Explanation",
    "Fault",
    "Flow",
    "Forecast",
    "Fulfilment",
    "FulfilmentStatus",
    "Handover",
    "Horizon",
    "InputError",
    "InputWarning",
    "Inspection",
    "Instance",
    "Link",
    "LostDemand",
    "Lot",
    "MaterialLine",
    "Need",
    "Order",
    "OrderChange",
    "Outcome",
    "PeriodQuantity",
    "Plan",
    "PricesScaled",
    "Process",
    "ProcessAdded",
    "ProcessRemoved",
    "Product",
    "Promise",
    "Purchase",
    "PurchaseLine",
    "ReplanResult",
    "Resource",
    "Result",
    "Rule",
    "SafetyStock",
    "SalesLine",
    "SalesOrder",
    "SalesOrderAdded",
    "SalesOrderCancelled",
    "SalesOrderChanged",
    "SalesOrderShipped",
    "Scenario",
    "ScenarioResult",
    "ShiftAdded",
    "Shipment",
    "ShipmentChange",
    "Shortfall",
    "Shutdown",
    "ShutdownAdded",
    "ShutdownRemoved",
    "Span",
    "StockCounted",
    "StockWrittenOff",
    "StopReason",
    "Study",
    "Surplus",
    "Tier",
    "TimesScaled",
    "Trace",
    "TraceKind",
    "Unit",
    "UnitAdded",
    "UnitDown",
    "UnitLoad",
    "UnitPool",
    "UnitRemoved",
    "Violation",
    "__version__",
    "diff",
    "enable_logging",
    "evaluate",
    "example",
    "example_names",
    "explain",
    "export_model",
    "handover",
    "improve",
    "improve_iter",
    "inspect",
    "lower_bound",
    "promise",
    "replan",
    "replan_iter",
    "roll",
    "solve",
    "solve_iter",
    "solve_scenarios",
    "trace",
    "write_report",
]
