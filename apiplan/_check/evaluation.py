"""Evaluates a plan, and puts each finding of the compiled evaluator into words."""

from collections import defaultdict

from apiplan._check.evaluator import Breach, Verdict
from apiplan._model import Costs, Evaluation, Instance, Plan, Rule, Violation, check_plan
from apiplan._model.faults import quote
from apiplan._model.horizon import length_text, periods_text, time_text
from apiplan._plant.cache import plant_of
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Movement


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Check a plan against every rule, and add up its costs.

    A plan that breaks rules gets an evaluation that lists them. `InputError` is raised only for a plan that
    names a process or a product which the instance does not have.
    """
    if not isinstance(plan, Plan):
        raise TypeError(f"plan must be a Plan, not {type(plan).__name__}")
    return evaluate_on(plant_of(instance), plan)


def _verdict(plant: Plant, plan: Plan) -> Verdict:
    check_plan(plant.instance, plan)
    tables = plant.tables
    return Verdict(
        plant,
        [(tables.process_index[c.process], c.start, c.batches) for c in plan.campaigns],
        sorted((tables.product_index[o.product], o.period, o.quantity) for o in plan.orders if o.quantity),
    )


def expiries(instance: Instance, plan: Plan) -> dict[str, list[Movement]]:
    """By product: what is written off at the end of its shelf life, as negative movements."""
    found: dict[str, list[Movement]] = defaultdict(list)
    if any(product.shelf_life is not None for product in instance.products):
        for product, time, quantity in _verdict(plant_of(instance), plan).expiries:
            found[instance.products[product].id].append((time, -quantity))
    return found


def evaluate_on(plant: Plant, plan: Plan) -> Evaluation:
    instance, tables, verdict = plant.instance, plant.tables, _verdict(plant, plan)
    words = _Words(instance, plan)
    violations = sorted((words.violation(**found) for found in verdict.findings), key=lambda v: v.time or 0.0)
    return Evaluation(
        costs=Costs(**{part: cost + tables.fixed_costs.get(part, 0.0) for part, cost in verdict.costs.items()}),
        violations=tuple(violations),
        stock=verdict.stock,
        expired=verdict.expired,
        load=verdict.load,
        product_ids=tuple(tables.product_index),
        unit_ids=tuple(tables.unit_index),
    )


class _Words:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance = instance
        self._campaigns = plan.campaigns

    def violation(self, breach: Breach, subject: int, first: int, second: int, time: float, amount: float) -> Violation:
        rule, template = _TEMPLATES[breach]
        campaigns: tuple[int, ...] = ()
        unit = product = None
        if rule not in (Rule.BACKLOG, Rule.ORDER, Rule.STORAGE):
            campaigns = (first, second) if rule in (Rule.OVERLAP, Rule.CHANGEOVER) else (first,)
        if rule in (Rule.OVERLAP, Rule.CHANGEOVER, Rule.SHUTDOWN):
            unit = self._instance.units[subject].id if subject < len(self._instance.units) else None
        elif subject >= 0:
            product = self._instance.products[subject].id
        horizon = self._instance.horizon
        message = template.format(
            *map(self._campaign, campaigns),
            batches=self._campaigns[first].batches if campaigns else None,
            on_unit="" if unit is None else f" on unit {quote(unit)}",
            product=quote(product or ""),
            period=periods_text(horizon, first),
            periods=periods_text(horizon, first, second),
            limit="above the largest" if second else "below the smallest",
            time=time_text(horizon, time),
            length=length_text(horizon, amount),
            amount=f"{amount:,.8g}",
        )
        return Violation(rule, message, campaigns=campaigns, unit=unit, product=product, time=time, amount=amount)

    def _campaign(self, index: int) -> str:
        campaign = self._campaigns[index]
        return f"campaigns[{index}] ({quote(campaign.process)} at {time_text(self._instance.horizon, campaign.start)})"


_TEMPLATES = {
    Breach.BATCH_COUNT: (Rule.BATCHES, "{0} has {batches} batches, {amount} outside what its process allows"),
    Breach.STARTS_EARLY: (Rule.HORIZON, "{0} starts {length} before time 0"),
    Breach.ENDS_LATE: (Rule.HORIZON, "{0} is cleaned and released at {time}, {length} after the horizon ends"),
    Breach.NOT_APPROVED: (Rule.VALIDITY, "{0} lies {length} outside the time in which its process is approved"),
    Breach.OVERLAP: (Rule.OVERLAP, "{0} and {1} overlap{on_unit} for {length} from {time}"),
    Breach.SHUTDOWN: (Rule.SHUTDOWN, "{0} runs into a shutdown{on_unit} for {length} from {time}"),
    Breach.MATERIAL: (Rule.MATERIAL, "{0} lacks {amount} of {product} at {time}"),
    Breach.BACKLOG: (Rule.BACKLOG, "{product} is short by up to {amount} more than may be late, in {periods}"),
    Breach.NO_USER: (Rule.ZERO_WAIT, "no campaign with as many batches takes {product} from {0} at {time}"),
    Breach.NO_MAKER: (Rule.ZERO_WAIT, "no campaign with as many batches hands {product} to {0} at {time}"),
    Breach.NOT_FOR_SALE: (Rule.ORDER, "{product} is ordered for {period}, but cannot be bought"),
    Breach.ORDER_PERIOD: (Rule.ORDER, "{product} is ordered for {period}, inside its lead time or past the end"),
    Breach.ORDER_TWICE: (Rule.ORDER, "{product} is ordered more than once for {period}"),
    Breach.ORDER_SIZE: (Rule.ORDER, "the order of {product} for {period} is {amount} {limit} allowed"),
    Breach.CHANGEOVER: (Rule.CHANGEOVER, "{0} and {1} leave {length} too little for the changeover{on_unit}"),
    Breach.STORAGE: (Rule.STORAGE, "{product} is over its storage limit by up to {amount}, first around {time}"),
}
