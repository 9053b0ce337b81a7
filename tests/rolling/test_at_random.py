"""Rolls of small random plants that mix all rules."""

import json
import random
from dataclasses import replace

import pytest

import apiplan
from apiplan import Disruption, Rule
from tests.replanning.test_real_plant_at_random import events_for
from tests.rolling.plants import BRIEF, NO_SEARCH, batch_ends, check_conserved, end_of, plant
from tests.support.twin import judge

#: The first of these need the exact forms of lots and of backlog.
SEEDS = [2, 282, *range(3, 19)]


def without_forecast(instance):
    """Nothing comes into the horizon from beyond it."""
    end, count = instance.horizon.end, instance.horizon.periods
    products = [
        replace(
            product,
            demand=[row for row in product.demand if row.period <= count],
            adjustments=[row for row in product.adjustments if row.time <= end],
        )
        for product in instance.products
    ]
    return replace(instance, products=products)


def check_unchanged(instance, plan, period, result):
    now = end_of(instance, period)
    check_conserved(instance, plan, period, result)
    # Only a backlog that the old plan leaves at its end may fall overdue in the added periods.
    assert all(found.rule is Rule.BACKLOG for found in result.evaluation.violations)
    assert all(found.time > instance.horizon.end - now for found in result.evaluation.violations)
    before, after = batch_ends(instance, plan, now), batch_ends(result.instance, result.plan, 0)
    assert all(before[batch] == pytest.approx(end) for batch, end in after.items() if "/" not in batch[0])
    unstorable = {product.id for product in instance.products if product.zero_wait}
    alone = {p.id for p in instance.processes if unstorable.isdisjoint(f.product for f in p.inputs + p.outputs)}
    future = {
        replace(c, start=round(c.start - now, 6)) for c in plan.campaigns if c.start >= now and c.process in alone
    }
    assert future <= {replace(c, start=round(c.start, 6)) for c in result.plan.campaigns}


@pytest.mark.parametrize("seed", SEEDS)
def test_without_news_the_future_and_the_stock_stay_at_every_end_of_a_period(seed):
    instance, plan = plant(seed)
    instance = without_forecast(instance)
    for period in range(1, instance.horizon.periods + 1):
        check_unchanged(instance, plan, period, apiplan.roll(instance, plan, end_of(instance, period), **NO_SEARCH))


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_roll_after_roll_conserves_the_stock_and_leaves_nothing_derived_behind(seed):
    first, plan = plant(seed)
    instance = first = without_forecast(first)
    for _ in range(first.horizon.periods):
        result = apiplan.roll(instance, plan, end_of(instance, 1), **NO_SEARCH)
        check_conserved(instance, plan, 1, result)
        instance, plan = result.instance, result.plan
    assert not plan.campaigns
    assert "~" not in json.dumps(instance.to_dict())
    assert set(instance.changeovers) == set(first.changeovers)
    assert len(instance.shutdowns) <= len(first.shutdowns)
    assert all(len(new.open) <= len(old.open) + 1 for new, old in zip(instance.calendars, first.calendars, strict=True))


@pytest.mark.parametrize("seed", range(1, 11, 2))
def test_rolls_with_events_and_forecasts_give_plans_that_can_be_run(seed):
    (instance, plan), rng = plant(seed), random.Random(seed)
    for _ in range(2):
        to = end_of(instance, 1)
        now = to + rng.choice([0, -3, 2])
        disruption = Disruption(now, events_for(instance, plan, now, rng), frozen_until=now + 5)
        forecast = (
            {instance.sales_orders[0].product: {instance.horizon.periods + 1: 3}} if instance.sales_orders else {}
        )
        result = apiplan.roll(instance, plan, to, disruption=disruption, forecast=forecast, **BRIEF)
        broken = {found.rule.value for found in result.evaluation.violations}
        assert broken <= {"backlog", "shipment", "storage"}
        assert judge(result.instance, result.plan).broken == broken
        instance, plan = result.instance, result.plan
