"""Seeded instances that the exact model solves in moments, and what it must show on them."""

import math
from dataclasses import replace

import apiplan
from apiplan._plant.cache import plant_of
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.exact import campaign_limits, solve_exactly
from apiplan._solve.milp.solver import Status
from tests.support.random_cases import planted_plan, random_instance


def tiny_instance(seed):
    """`random_instance(seed)`, with campaigns no larger than its planted plan needs, or than 3 batches."""
    instance, plan = random_instance(seed), planted_plan(seed)

    def capped(process):
        sizes = [campaign.batches for campaign in plan.campaigns if campaign.process == process.id] if plan else []
        return replace(process, max_batches=process.max_batches or max([3, process.min_batches, *sizes]))

    return replace(instance, processes=[capped(process) for process in instance.processes])


def features(instance):
    products, processes = instance.products, instance.processes
    made = {flow.product for process in processes for flow in process.outputs}
    used = {flow.product for process in processes for flow in process.inputs}
    terms = [product.purchase for product in products if product.purchase]
    rules = [product.safety_stock for product in products if product.safety_stock]
    moved = [row.quantity for product in products for row in product.adjustments]

    def partners(name):
        return sum(flow.product == name for process in processes for flow in (*process.inputs, *process.outputs))

    return {
        "interest": instance.interest_rate > 0,
        "shutdown": bool(instance.shutdowns),
        "several units": any(len(process.units) > 1 for process in processes),
        "no unit": any(not process.units for process in processes),
        "min_batches": any(process.min_batches > 1 for process in processes),
        "by-product": any(len(process.outputs) > 1 for process in processes),
        "recycling": any({f.product for f in p.inputs} & {f.product for f in p.outputs} for p in processes),
        "qc": any(product.qc_time for product in products),
        "holding": any(product.holding_cost for product in products),
        "zero-wait": any(product.zero_wait for product in products),
        "choice of zero-wait partners": any(product.zero_wait and partners(product.id) > 2 for product in products),
        "backlog": any(product.backlog for product in products),
        "sold intermediate": any(product.demand and product.id in made & used for product in products),
        "sold raw material": any(product.demand and product.purchase for product in products),
        "receipt": any(quantity > 0 for quantity in moved),
        "write-off": any(quantity < 0 for quantity in moved),
        "lead time": any(term.lead_periods for term in terms),
        "smallest order": any(term.min_quantity for term in terms),
        "largest order": any(term.max_quantity for term in terms),
        "fixed delivery": any(term.fixed_deliveries for term in terms),
        "safety-stock levels": any(rule.levels for rule in rules),
        "safety-stock covers": any(rule.covers for rule in rules),
        "safety-stock tiers": any(len(rule.tiers) > 1 for rule in rules),
        "rare safety-stock checks": bool(rules) and instance.horizon.safety_stock_check_every > 1,
    }


def heuristic(instance):
    return apiplan.solve(instance, work_limit=2000, threads=1)


def exact(instance, solver, max_campaigns=None, start=None, nodes=None, found=None, bounded=None):
    plant = plant_of(instance)
    limits = campaign_limits(plant, max_campaigns, start)
    found, bounded = found or (lambda plan: None), bounded or (lambda bound: None)
    return solve_exactly(plant, solver, limits, start=start, nodes=nodes, found=found, bounded=bounded)


def no_more(cost, other):
    """But for rounding, and for what the model's margin on times can cost."""
    return cost <= other or math.isclose(cost, other, rel_tol=1e-5, abs_tol=1e-3)


def faults(instance, result, run, solver):
    """What is wrong with a run that began with the heuristic's result. It need not have come to a proof."""
    checks = {"the model's bound is above the heuristic": not result.feasible or no_more(run.bound, result.cost)}
    if run.plan is not None:
        bound = find_bound(plant_of(instance), solver, nodes=20)
        evaluation = apiplan.evaluate(instance, run.plan)
        checks |= {
            "the lower bound is above the plan": no_more(bound, evaluation.total_cost),
            "the plan is infeasible": evaluation.feasible,
            "the plan costs more than the objective": no_more(evaluation.total_cost, run.objective),
        }
    if run.status is Status.OPTIMAL:
        checks |= {
            "the optimum is not its plan's cost": math.isclose(run.objective, evaluation.total_cost, abs_tol=1e-5),
            "the optimum is above the model's bound": no_more(run.objective, run.bound),
        }
    if run.solved and result.feasible:
        checks["the optimum is above the heuristic"] = no_more(run.objective, result.cost)
    return [fault for fault, holds in checks.items() if not holds]
