"""What every answer must be true to, checked by the twin of the evaluator and none of the product's own checks."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import apiplan
from apiplan._model.horizon import periods_of
from tests.support.twin import judge


def ask(instance, plan, product, quantity, due, *, work_limit=12_000, **options):
    answer = apiplan.promise(instance, plan, product, quantity, due, work_limit=work_limit, **options)
    now = options.get("now", 0)
    assert answer.on_time == (answer.earliest == pytest.approx(due)) == (answer.quantity_by_due == quantity)
    assert answer.on_time != bool(answer.causes)
    assert (answer.partial is not None) == (0 < answer.quantity_by_due < quantity)
    if answer.earliest is None:
        assert (answer.instance, answer.plan, answer.extra_cost) == (instance, plan, None)
    for each, shipped, time in ((answer, quantity, answer.earliest), (answer.partial, answer.quantity_by_due, due)):
        if each is not None and time is not None:
            order = each.sales_order
            assert (order.product, order.quantity, order.due) == (product, shipped, due)
            assert each.instance == replace(instance, sales_orders=[*instance.sales_orders, order])
            assert Counter(each.plan.shipments) == Counter([*plan.shipments, apiplan.Shipment(order.id, time)])
            assert time >= max(due, now)
            check_service(instance, plan, each)
            check_past(instance, plan, each.plan, now, max(now, options.get("frozen_until", 0)))
    return answer


def check_service(instance, plan, answer):
    before, after = judge(instance, plan), judge(answer.instance, answer.plan)
    assert after.feasible == answer.feasible >= before.feasible
    assert answer.plan.lost_demand == plan.lost_demand
    old, new = apiplan.evaluate(instance, plan), apiplan.evaluate(answer.instance, answer.plan)
    assert {violation.rule for violation in new.violations} <= {violation.rule for violation in old.violations}
    assert (np.minimum(new.stock, 0) >= np.minimum(old.stock, 0) - 1e-5).all()
    assert answer.extra_cost == pytest.approx(new.total_cost - old.total_cost)


def check_past(instance, old, new, now, opening):
    def frozen(plan):
        return sorted((c.process, c.start, c.batches, c.chosen_units) for c in plan.campaigns if c.start < opening)

    def placed(plan):
        leads = {product.id: product.purchase.lead_periods for product in instance.products if product.purchase}
        end_of = periods_of(instance.horizon).end_of
        return {row for row in plan.orders if row.quantity and now and end_of(row.period - leads[row.product]) <= now}

    assert (frozen(new), placed(new)) == (frozen(old), placed(old))
    heirs = {campaign.id: campaign for campaign in new.campaigns}
    for campaign in old.campaigns:
        assert not campaign.pin_start or heirs[campaign.id].start == campaign.start
        assert not campaign.pin_batches or heirs[campaign.id].batches == campaign.batches
