"""Instances, plans and evaluations: frozen data that checks itself."""

from apiplan._model.calendars import Calendar, Span
from apiplan._model.evaluation import Costs, Evaluation, Rule, Violation
from apiplan._model.faults import Fault, InputError, InputWarning
from apiplan._model.horizon import Horizon
from apiplan._model.instance import Instance, Shutdown, Unit
from apiplan._model.plan import Campaign, Order, Plan, check_plan
from apiplan._model.process import Changeover, Flow, Process, UnitPool
from apiplan._model.product import Adjustment, Backlog, Cover, Lot, PeriodQuantity, Product, Purchase, SafetyStock, Tier
from apiplan._model.resources import Capacity, Need, Resource
from apiplan._model.sales import LostDemand, SalesOrder, Shipment
from apiplan._model.valuation import manufacturing_costs, stock_values

__all__ = [
    "Adjustment",
    "Backlog",
    "Calendar",
    "Campaign",
    "Capacity",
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
    "LostDemand",
    "Lot",
    "Need",
    "Order",
    "PeriodQuantity",
    "Plan",
    "Process",
    "Product",
    "Purchase",
    "Resource",
    "Rule",
    "SafetyStock",
    "SalesOrder",
    "Shipment",
    "Shutdown",
    "Span",
    "Tier",
    "Unit",
    "UnitPool",
    "Violation",
    "check_plan",
    "manufacturing_costs",
    "stock_values",
]
