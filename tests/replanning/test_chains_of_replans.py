"""A dozen replans, each from the last one's output, on random plants."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

import apiplan
from apiplan import Disruption, InputError, Instance, Plan, Rule
from apiplan._model.identity import is_pinned
from apiplan._solve.search import annealing
from benchmarks.replanning.disruptions import KINDS, Mishaps, NoFitError
from tests.support.random_cases import planted_plan, random_instance
from tests.support.twin import judge

REPLANS = 12


def events_for(instance, plan, now, rng):
    mishaps = Mishaps(instance, plan, now, 2 * instance.horizon.period_length, rng)
    events = []
    for make in rng.choice([[], *KINDS.values()]):
        with suppress(NoFitError):
            events.append(make(mishaps))
    return events


def with_a_pin(plan, rng):
    campaigns = list(plan.campaigns)
    if campaigns and rng.random() < 0.4:
        index, pins = rng.randrange(len(campaigns)), rng.choice([(True, True), (True, False), (False, True)])
        campaigns[index] = replace(campaigns[index], pin_start=pins[0], pin_batches=pins[1])
    return replace(plan, campaigns=campaigns)


def without_pins(plan):
    return replace(plan, campaigns=[replace(c, pin_start=False, pin_batches=False) for c in plan.campaigns])


def check_past(instance, plan, disruption, result):
    opening, length = disruption.frozen_until, instance.horizon.period_length
    before, after = ({c for c in each.campaigns if c.start < opening} for each in (plan, result.plan))
    kinds = {type(event) for event in disruption.events}
    if kinds <= {apiplan.DemandChanged}:
        assert after == before
    if apiplan.CampaignDelayed not in kinds:
        assert {(c.id, c.start) for c in after} <= {(c.id, c.start) for c in before}
    processes = {process.id: process for process in instance.processes}
    for campaign in before - after:  # only a zero-wait partner that has not ended can cut one that has
        process = processes[campaign.process]
        ended = campaign.start + process.setup_time + campaign.batches * process.batch_time + process.cleaning_time
        assert ended > disruption.now or any(p.zero_wait for p in instance.products)

    leads = {product.id: product.purchase.lead_periods for product in instance.products if product.purchase}
    hit = {(e.product, e.period) for e in disruption.events if isinstance(e, apiplan.DeliveryChanged)}
    placed = [
        {o for o in each.orders if (o.period - leads[o.product]) * length <= disruption.now}
        for each in (plan, result.plan)
    ]
    assert placed[1] == {order for order in placed[0] if (order.product, order.period) not in hit}


def check_pins(plan, disruption, result):
    new = {campaign.id: campaign for campaign in result.plan.campaigns}
    assert len(new) == len(result.plan.campaigns)
    for old in plan.campaigns:
        margin = 100 if disruption.events and is_partner(old, result) else 0
        if is_pinned(old) and old.start >= disruption.frozen_until + margin:
            kept = new[old.id]
            assert (kept.process, kept.pin_start, kept.pin_batches) == (old.process, old.pin_start, old.pin_batches)
            assert kept.start == old.start or not old.pin_start
            assert kept.batches == old.batches or not old.pin_batches


def is_partner(campaign, result):
    """An event may hit it through a frozen zero-wait partner."""
    process = next(process for process in result.instance.processes if process.id == campaign.process)
    unstorable = {product.id for product in result.instance.products if product.zero_wait}
    return any(flow.product in unstorable for flow in process.inputs + process.outputs)


def replans(instance, plan, seed, work):
    rng = random.Random(seed)
    plan = apiplan.improve(instance, plan, work_limit=work, threads=1).plan
    for step in range(REPLANS):
        now = round((step + rng.random()) * 0.8 * instance.horizon.end / REPLANS, 1)
        frozen_until = now + rng.choice([0, 0.5, 1]) * instance.horizon.period_length
        disruption = Disruption(now, events_for(instance, plan, now, rng), frozen_until=frozen_until)
        options = {"work_limit": work, "threads": 1, "change_price": rng.choice([None, None, 0]), "seed": step}
        plan = with_a_pin(plan, rng)
        try:
            result = apiplan.replan(instance, plan, disruption, **options)
        except InputError as error:
            if not all("pinned" in fault.message for fault in error.faults):
                raise
            result = None
        if result is None or any(v.rule not in (Rule.BACKLOG, Rule.STORAGE) for v in result.evaluation.violations):
            assert any(map(is_pinned, plan.campaigns))
            plan = without_pins(plan)
            result = apiplan.replan(instance, plan, disruption, **options)
        yield instance, plan, disruption, result
        instance, plan = Instance.from_dict(result.instance.to_dict()), Plan.from_dict(result.plan.to_dict())


@pytest.mark.parametrize("seed", [seed for seed in range(24) if seed % 10 != 9])
def test_the_past_placed_orders_and_pins_never_move(seed, monkeypatch):
    monkeypatch.setattr(annealing, "CHECKING", True)
    for instance, plan, disruption, result in replans(random_instance(seed), planted_plan(seed), seed, 1_000):
        assert judge(result.instance, result.plan).broken == (set() if result.feasible else {"backlog"})
        check_past(instance, plan, disruption, result)
        check_pins(plan, disruption, result)


def test_the_same_holds_on_an_industrial_plant(monkeypatch):
    monkeypatch.setattr(annealing, "CHECKING", True)
    for instance, plan, disruption, result in replans(apiplan.example("ti-2b"), Plan(), 0, 3_000):
        assert {violation.rule for violation in result.evaluation.violations} <= {Rule.BACKLOG}
        check_past(instance, plan, disruption, result)
        check_pins(plan, disruption, result)
