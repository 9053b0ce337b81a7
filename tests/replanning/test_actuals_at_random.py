"""Chains of replans with random actuals, on small plants that mix all rules."""

import random
from collections import Counter
from dataclasses import replace

import pytest

import apiplan
from apiplan import (
    BatchReported,
    Disruption,
    Instance,
    Plan,
    Rule,
    SalesOrderShipped,
    StockCounted,
    StockWrittenOff,
)
from apiplan._model.identity import with_ids
from benchmarks.plants import shift_plant
from tests.replanning.reporting import batch_reports, batches_of, losses, mishaps, revised, stock_reports
from tests.support.random_cases import planted_plan, random_instance
from tests.support.twin import judge

#: What may be left in the future: needs that cannot be met in time, and stock that has no room.
FORCED = {Rule.BACKLOG, Rule.SHIPMENT, Rule.STORAGE}


def replans(seed):
    """Each with all the reports so far."""
    rng = random.Random(f"actuals {seed}")
    instance, plan = shift_plant(seed) if seed % 3 else (random_instance(10 * seed), planted_plan(10 * seed))
    plan, since, told = replace(plan, campaigns=with_ids(plan.campaigns)), 0.0, []
    for step in range(3):
        now, share = round((step + rng.uniform(0.3, 1)) * 0.28 * instance.horizon.end, 1), rng.choice([0.2, 0.6, 1])
        jitter, omitted = rng.choice([0.1, 0.3, 1.5]), rng.choice([0, 0.5])
        events = batch_reports(instance, plan, since, now, rng, share, jitter, 0.15, omitted)
        events += stock_reports(instance, plan, since, now, rng, share) + losses(instance, plan, since, now, rng)
        events += mishaps(instance, plan, since, now, rng, events)
        if not step and rng.random() < 0.3:
            instance = revised(instance, rng)
        disruption = Disruption(now, events, frozen_until=now + rng.choice([0, 5, 15]))
        result = apiplan.replan(instance, plan, disruption, work_limit=300, threads=1)
        told += events
        yield instance, disruption, result, told
        instance, plan, since = (
            Instance.from_dict(result.instance.to_dict()),
            Plan.from_dict(result.plan.to_dict()),
            now,
        )


def check_past_is_feasible(result, now):
    violations = result.evaluation.violations
    assert judge(result.instance, result.plan).broken == {violation.rule.value for violation in violations}
    assert [v for v in violations if v.rule not in FORCED or (v.time < now and v.rule is not Rule.STORAGE)] == []


def check_reports_stand(result, told):
    """A batch is taken out only if it cannot be finished: within the horizon, or in its outage or its later stage."""
    batches = batches_of(result.instance, result.plan)
    shipments = {row.sales_order: row.time for row in result.plan.shipments}
    stopped = {row.campaign.partition("~")[0] for row in result.assumptions if "not to have run" in row.message}
    for event in [event for event in told if isinstance(event, BatchReported)]:
        if f"{event.campaign}/{event.batch}" not in batches:
            assert event.campaign in stopped
            assert event.end is None or any(product.zero_wait for product in result.instance.products)
            told.remove(event)
    shipped = {event.sales_order: event.time for event in told if isinstance(event, SalesOrderShipped)}
    assert shipped.items() <= shipments.items()


def booked(instance):
    """By product: the sum of the adjustments, but for those of batches."""
    return {
        p.id: sum(row.quantity for row in p.adjustments if not row.reason.startswith("batch"))
        for p in instance.products
    }


def check_material_is_conserved(instance, disruption, result, told):
    """Stock comes and goes only by reports and by what the assumptions name. No demand vanishes."""
    batches, counted = batches_of(result.instance, result.plan), {e.lot for e in told if isinstance(e, StockCounted)}
    rejected = {f"{e.campaign}/{e.batch}" for e in told if isinstance(e, BatchReported) and e.rejected}
    gave = {f"{e.campaign}/{e.batch}": e.quantity for e in told if isinstance(e, BatchReported) and e.quantity}
    rows = {
        (p.id, round(row.time, 5), row.reason.split(" gave ")[0].removesuffix(" rejected")): row.quantity
        for p in result.instance.products
        for row in p.adjustments
    }
    products = {product.id: product for product in result.instance.products}
    for name in (rejected | gave.keys()) & batches.keys() - counted:
        _, process, number, _, end = batches[name]
        if process.outputs and not (main := products[process.outputs[0].product]).zero_wait:
            made = process.outputs[0].quantity + rows[main.id, round(end + main.qc_time, 5), f"batch {name}"]
            is_fed = any(products[flow.product].zero_wait for flow in process.inputs)
            may_be_lost = is_fed and any(other.endswith(f"/{number}") for other in rejected)
            assert round(made - (0 if name in rejected else gave[name]), 8) == 0 or (may_be_lost and abs(made) < 1e-8)
    lost = Counter({e.product: e.quantity for e in disruption.events if isinstance(e, StockWrittenOff)})
    excused = {row.product for row in result.assumptions if "taken to have been in stock" in row.message}
    excused |= {event.product for event in disruption.events if isinstance(event, StockCounted)}
    before, after = booked(instance), booked(result.instance)
    for old, new in zip(instance.products, result.instance.products, strict=True):
        assert old.id in excused or after[old.id] - before[old.id] == pytest.approx(-lost[old.id], abs=1e-6)
        assert sum(row.quantity for row in new.demand) == pytest.approx(sum(row.quantity for row in old.demand))


def check_nothing_is_left_to_do(disruption, result):
    again = apiplan.replan(result.instance, result.plan, replace(disruption, events=[]), work_limit=0, threads=1)
    assert again.assumptions == ()
    assert again.instance == result.instance
    assert {c for c in result.plan.campaigns if c.start < disruption.now} <= set(again.plan.campaigns)


@pytest.mark.parametrize("seed", range(24))
def test_any_actuals_leave_a_past_that_can_be_run_and_built_on(seed):
    for instance, disruption, result, told in replans(seed):
        check_past_is_feasible(result, disruption.now)
        check_reports_stand(result, told)
        check_material_is_conserved(instance, disruption, result, told)
        check_nothing_is_left_to_do(disruption, result)
