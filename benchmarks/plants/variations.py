"""Variations of an instance: the same problem in other units of measure, and a similar problem."""

from collections.abc import Iterable
from dataclasses import replace
from random import Random

from apiplan import Instance, PeriodQuantity, Plan, Process, Product, Shutdown
from apiplan._model.rules import real_plant_rules


def rescaled(instance: Instance, money: float = 1, time: float = 1, quantity: float = 1) -> Instance:
    """The same problem with every sum of money, time and quantity multiplied by its factor.

    `money=100` gives cents, `time=1 / 24` days for hours and `quantity=1000` grams for kilograms. A plan that
    `rescaled_plan` carries over costs `money` times as much.
    """
    if not all(factor > 0 for factor in (money, time, quantity)):
        raise ValueError("the factors for money, time and quantity must be positive")
    if rules := real_plant_rules(instance):
        raise ValueError(f"an instance with {' or '.join(rules)} cannot be rescaled")
    length, ends = instance.horizon.period_length * time, [end * time for end in instance.horizon.period_ends]
    return replace(
        instance,
        horizon=replace(instance.horizon, period_length=length, period_ends=ends),
        shutdowns=[replace(stop, start=stop.start * time, end=stop.end * time) for stop in instance.shutdowns],
        products=[_product(product, money / quantity, time, quantity) for product in instance.products],
        processes=[_process(process, money, time, quantity) for process in instance.processes],
        changeovers=[replace(row, time=row.time * time, cost=row.cost * money) for row in instance.changeovers],
    )


def rescaled_plan(plan: Plan, time: float = 1, quantity: float = 1) -> Plan:
    """The same plan for the instance that `rescaled` gives with these factors."""
    return Plan(
        [replace(campaign, start=campaign.start * time) for campaign in plan.campaigns],
        [replace(order, quantity=order.quantity * quantity) for order in plan.orders],
    )


def varied(instance: Instance, seed: int) -> Instance:
    """The same plant with other demand, more outages and another interest rate. It may have no feasible plan.

    Each product's demand is 85 to 110 % of what it was. It does not rise where stock and fixed deliveries decide what
    can be served: in the first third of the horizon, and for a product that cannot be made from what can be ordered.
    After that third come the outages, one for every three units, each of 0.3 to 1 % of the horizon. Where the horizon
    has no `periods_per_year`, there is still no interest.
    """
    rng, horizon = Random(f"varied {seed}"), instance.horizon
    obtainable = _obtainable(instance)
    products = []
    for product in instance.products:
        factor = rng.uniform(0.85, 1.1 if product.id in obtainable else 1)
        early = min(factor, 1)
        demand = [
            (r.period, r.quantity * (factor if 3 * r.period > horizon.periods else early)) for r in product.demand
        ]
        products.append(replace(product, demand=demand))
    outages = []
    for unit in rng.sample(instance.units, (len(instance.units) + 2) // 3):
        start = horizon.end * rng.uniform(1 / 3, 0.95)
        outages.append(Shutdown(start, start + horizon.end * rng.uniform(0.003, 0.01), [unit.id]))
    return replace(
        instance,
        name=f"{instance.name}-varied-{seed}",
        interest_rate=round(rng.uniform(0.03, 0.16), 4) if horizon.periods_per_year else 0,
        shutdowns=[*instance.shutdowns, *outages],
        products=products,
    )


def _obtainable(instance: Instance) -> set[str]:
    """The products that can be ordered, or made from such products."""
    raws = {product.id: product.purchase for product in instance.products if product.purchase}
    periods = instance.horizon.periods
    known = {name for name, terms in raws.items() if terms.max_quantity != 0 and terms.lead_periods < periods}
    while True:
        supplied = [process for process in instance.processes if all(flow.product in known for flow in process.inputs)]
        made = {flow.product for process in supplied for flow in process.outputs}
        if made <= known:
            return known
        known |= made


def _rows(rows: Iterable[PeriodQuantity], quantity: float) -> list[tuple[int, float]]:
    return [(row.period, row.quantity * quantity) for row in rows]


def _product(product: Product, price: float, time: float, quantity: float) -> Product:
    backlog, safety, terms = product.backlog, product.safety_stock, product.purchase
    if backlog:
        backlog = replace(backlog, cost=backlog.cost * price, penalty=backlog.penalty * price)
    if safety:
        tiers = [replace(tier, cost=tier.cost * price, penalty=tier.penalty * price) for tier in safety.tiers]
        safety = replace(safety, levels=_rows(safety.levels, quantity), tiers=tiers)
    if terms:
        terms = replace(
            terms,
            price=terms.price * price,
            min_quantity=terms.min_quantity * quantity,
            max_quantity=None if terms.max_quantity is None else terms.max_quantity * quantity,
            fixed_deliveries=_rows(terms.fixed_deliveries, quantity),
        )
    return replace(
        product,
        initial_stock=product.initial_stock * quantity,
        qc_time=product.qc_time * time,
        stock_value=None if product.stock_value is None else product.stock_value * price,
        holding_cost=product.holding_cost * price,
        demand=_rows(product.demand, quantity),
        adjustments=[(row.time * time, row.quantity * quantity) for row in product.adjustments],
        max_stock=None if product.max_stock is None else product.max_stock * quantity,
        shelf_life=None if product.shelf_life is None else product.shelf_life * time,
        backlog=backlog,
        safety_stock=safety,
        purchase=terms,
    )


def _process(process: Process, money: float, time: float, quantity: float) -> Process:
    return replace(
        process,
        setup_time=process.setup_time * time,
        batch_time=process.batch_time * time,
        cleaning_time=process.cleaning_time * time,
        setup_cost=process.setup_cost * money,
        batch_cost=process.batch_cost * money,
        cleaning_cost=process.cleaning_cost * money,
        setup_penalty=process.setup_penalty * money,
        batch_penalty=process.batch_penalty * money,
        cleaning_penalty=process.cleaning_penalty * money,
        valid_from=process.valid_from * time,
        valid_until=None if process.valid_until is None else process.valid_until * time,
        inputs=[(flow.product, flow.quantity * quantity) for flow in process.inputs],
        outputs=[(flow.product, flow.quantity * quantity) for flow in process.outputs],
    )
