"""Instances, plans and evaluations: frozen data that checks itself."""

from apiplan._model.evaluation import Costs, Evaluation, Rule, Violation
from apiplan._model.faults import Fault, InputError, InputWarning
from apiplan._model.horizon import Horizon
from apiplan._model.instance import Instance, Shutdown, Unit
from apiplan._model.plan import Campaign, Order, Plan, check_plan
from apiplan._model.process import Changeover, Flow, Process
from apiplan._model.product import Adjustment, Backlog, Cover, PeriodQuantity, Product, Purchase, SafetyStock, Tier
from apiplan._model.valuation import manufacturing_costs, stock_values

__all__ = [
    "Adjustment",
    "Backlog",
    "Campaign",
    "Changeover",
    "Costs",
    "Cover",
    "Evaluation",
    "Fault",
    "Flow",
    "Horizon",
    "InputError",
    "InputWarning",
    "Instance",
    "Order",
    "PeriodQuantity",
    "Plan",
    "Process",
    "Product",
    "Purchase",
    "Rule",
    "SafetyStock",
    "Shutdown",
    "Tier",
    "Unit",
    "Violation",
    "check_plan",
    "manufacturing_costs",
    "stock_values",
]
