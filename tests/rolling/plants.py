"""Small random plants with feasible plans, and what every roll of them must keep."""

import random
from dataclasses import replace

import numpy as np

import apiplan
from apiplan import Backlog, Changeover, Flow, Need, PeriodQuantity, Product
from apiplan._check.timing import Timetable
from apiplan._model.horizon import periods_of
from apiplan._model.identity import with_ids
from apiplan._model.valuation import stock_values
from benchmarks.plants import shift_plant
from tests.support.rules import ruled_case
from tests.support.twin import judge

NO_SEARCH = {"time_limit": 0, "threads": 1}
BRIEF = {"work_limit": 1_000, "threads": 1}


def plant(seed):
    """Odd seeds have shifts, crews, pools and sales orders. All get as many tight limits as their plans can keep."""
    instance, plan = shift_plant(seed // 2) if seed % 2 else ruled_case(seed // 2 + seed // 18)
    rng = random.Random(f"rolling {seed}")
    for _ in range(14):
        stricter = replace(instance, **rng.choice(_RULES)(instance, rng))
        instance = stricter if apiplan.evaluate(stricter, plan).feasible else instance
    return instance, replace(plan, campaigns=with_ids(plan.campaigns))


def _with_product(change):
    def rule(instance, rng):
        chosen = rng.choice([product for product in instance.products if not product.zero_wait])
        return {"products": [change(p, instance, rng) if p is chosen else p for p in instance.products]}

    return rule


@_with_product
def _shelf_life(product, instance, rng):
    if product.shelf_life is not None or product.initial_lots:
        return product
    return replace(product, shelf_life=product.qc_time + rng.choice([2, 5, 12, instance.horizon.period_length]))


@_with_product
def _storage(product, _instance, rng):
    return replace(product, max_stock=rng.choice([0, 3, 5, 10, 20]))


@_with_product
def _early_demand(product, _instance, rng):
    rule = replace(product.backlog or Backlog(cost=1), max_periods=rng.randint(1, 3))
    demand = [PeriodQuantity(max(1, row.period - rng.randint(0, 2)), row.quantity) for row in product.demand]
    return replace(product, backlog=rule, demand=demand)


@_with_product
def _adjustment(product, instance, rng):
    row = rng.randint(0, int(instance.horizon.end)), rng.choice([-1, 2, 5])
    return replace(product, adjustments=[*product.adjustments, row])


def _own_changeover(instance, rng):
    family = (process := rng.choice(instance.processes)).family or process.id
    others = [row for row in instance.changeovers if not row.from_family == row.to_family == family]
    return {"changeovers": [*others, Changeover(family, family, time=rng.choice([0, 1, 5]), cost=7)]}


def _side_flows(instance, rng):
    """One more input and one more output, also in the later stages of zero-wait chains."""
    chosen, name = rng.choice(instance.processes), f"side{len(instance.products)}"
    flows = {"inputs": [*chosen.inputs, Flow(f"{name} in", 1)], "outputs": [*chosen.outputs, Flow(f"{name} out", 1)]}
    needs = [*chosen.needs, *(Need(row.id, 1, rng.choice(["setup", "campaign"])) for row in instance.resources[:1])]
    added = [Product(f"{name} in", initial_stock=60), Product(f"{name} out", stock_value=0, qc_time=rng.choice([0, 2]))]
    processes = [
        replace(process, needs=needs, **flows) if process is chosen else process for process in instance.processes
    ]
    return {"products": [*instance.products, *added], "processes": processes}


_RULES = (_shelf_life, _shelf_life, _storage, _early_demand, _early_demand, _adjustment, _own_changeover, _side_flows)


def end_of(instance, period):
    return periods_of(instance.horizon).end_of(period)


def check_conserved(instance, plan, period, result):
    """The stock by period and its value stay, and both judges agree on the new plan."""
    old, new, left = apiplan.evaluate(instance, plan), result.evaluation, instance.horizon.periods - period
    stocks, values = dict(zip(new.product_ids, new.stock, strict=True)), stock_values(result.instance)
    for product, stock in zip(instance.products, old.stock, strict=True):
        if not product.zero_wait:
            np.testing.assert_allclose(stocks[product.id][:left], stock[period:], atol=1e-5, err_msg=product.id)
            assert product.purchase or abs(values[product.id] - stock_values(instance)[product.id]) < 1e-6
    assert judge(result.instance, result.plan).broken == {found.rule.value for found in new.violations}


def batch_ends(instance, plan, after):
    """By campaign and number: when the batches end that start at or after a time, counted from then."""
    times = Timetable(instance, plan)
    return {
        (campaign.id, campaign.earlier_batches + index + 1): times.batch_end[first + index] - after
        for campaign, first in zip(plan.campaigns, times.first_batch, strict=True)
        for index in range(campaign.batches)
        if times.batch_start[first + index] >= after - 1e-6
    }
