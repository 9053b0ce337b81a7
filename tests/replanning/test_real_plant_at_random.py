"""Replans and pins on small random plants that mix all rules, each with a plan that is known to be feasible."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

import apiplan
from apiplan import CalendarClosed, CapacityChanged, Disruption, Plan, Rule, SalesOrderAdded, UnitDown
from apiplan._check.timing import Timetable
from apiplan._model.horizon import periods_of
from apiplan._model.identity import with_ids
from apiplan._studies.replanning.situation import situation_of
from benchmarks.plants import shift_plant
from benchmarks.replanning.disruptions import KINDS, REAL_PLANT_KINDS, Mishaps, NoFitError
from tests.support.twin import judge

BRIEF = {"work_limit": 1_000, "threads": 1}
SEEDS = range(20)
#: What an event may force on a plan that can still be run.
FORCED = {Rule.BACKLOG, Rule.SHIPMENT, Rule.STORAGE}


def case(seed):
    instance, plan = shift_plant(seed)
    return instance, replace(plan, campaigns=with_ids(plan.campaigns)), random.Random(seed)


def moment(instance, rng, earliest=0.0, latest=0.7):
    now = round(rng.uniform(earliest, latest) * instance.horizon.end, rng.choice([0, 1]))
    return now, now + rng.choice([0, 0, 5, 15])


def events_for(instance, plan, now, rng):
    mishaps, events = Mishaps(instance, plan, now, instance.horizon.period_length, rng), []
    for make in rng.choice([*KINDS.values(), *REAL_PLANT_KINDS.values(), *REAL_PLANT_KINDS.values()]):
        with suppress(NoFitError):
            events.append(make(mishaps))
    return events


def batches_by(instance, plan, now):
    """Those that have ended, outside of trains: an event at one stage takes back the batches that are in the others."""
    timetable, unstorable = Timetable(instance, plan), {p.id for p in instance.products if p.zero_wait}
    return sorted(
        (process.outputs[0].product, campaign.chosen_units, round(end, 5))
        for campaign, number, first in zip(plan.campaigns, timetable.process, timetable.first_batch, strict=True)
        for process in [instance.processes[number]]
        for end in timetable.batch_end[first : first + campaign.batches].tolist()
        if end <= now and process.outputs[0].product not in unstorable
    )


def check_past(instance, plan, disruption, result):
    now, new = disruption.now, result.plan
    assert batches_by(result.instance, new, now) == batches_by(instance, plan, now)
    assert {row for row in new.shipments if row.time < now} == {row for row in plan.shipments if row.time < now}
    lost = {(row.product, row.period): row.quantity for row in new.lost_demand}
    for row in plan.lost_demand:
        if periods_of(instance.horizon).end_of(row.period) < now:
            assert lost[row.product, row.period] >= row.quantity
    old = {campaign.id for campaign in plan.campaigns if campaign.start < disruption.frozen_until}
    assert all(c.id in old or "~" in c.process for c in new.campaigns if c.start < disruption.frozen_until)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_chain_of_replans_keeps_the_past_and_can_be_run(seed):
    instance, plan, rng = case(seed)
    for step in range(3):
        now, frozen_until = moment(instance, rng, step * 0.25, (step + 1) * 0.25)
        disruption = Disruption(now, events_for(instance, plan, now, rng), frozen_until=frozen_until)
        result = apiplan.replan(instance, plan, disruption, change_price=rng.choice([None, 0]), **BRIEF)
        assert {violation.rule for violation in result.evaluation.violations} <= FORCED
        assert judge(result.instance, result.plan).broken == {v.rule.value for v in result.evaluation.violations}
        check_past(instance, plan, disruption, result)
        instance, plan = result.instance, result.plan


@pytest.mark.parametrize("seed", SEEDS)
def test_without_events_nothing_changes(seed):
    instance, plan, rng = case(seed)
    now, frozen_until = moment(instance, rng)
    result = apiplan.replan(instance, plan, Disruption(now, frozen_until=frozen_until), change_price=1e6, **BRIEF)
    assert result.instance == instance
    assert [set(rows) for rows in vars(result.plan).values()] == [set(rows) for rows in vars(plan).values()]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_future_is_found_again_under_events_that_the_known_plan_survives(seed):
    instance, plan, rng = case(seed)
    now, frozen_until = moment(instance, rng, latest=0.5)
    sold, events = instance.products[-1].id, []
    for event in (
        SalesOrderAdded("extra", sold, 2, now + 10, lost_cost=50),
        UnitDown(rng.choice(instance.units).id, frozen_until + 10, frozen_until + 20),
        CapacityChanged("crew", rng.randint(1, 3), now + 5, now + 25),
        *(CalendarClosed(calendar.id, now + 20, now + 23) for calendar in instance.calendars),
    ):
        updated = apiplan.replan(instance, Plan(), Disruption(0, [*events, event]), work_limit=0, threads=1).instance
        events += [event] * apiplan.evaluate(updated, plan).feasible
    past = Plan(
        past_campaigns(instance, plan, frozen_until),
        [order for order in plan.orders if periods_of(instance.horizon).end_of(order.period) <= now],
        [shipment for shipment in plan.shipments if shipment.time < now],
        plan.lost_demand,
    )
    disruption = Disruption(now, events, frozen_until=frozen_until)
    result = apiplan.replan(instance, past, disruption, change_price=0, work_limit=4_000, threads=1)
    assert result.evaluation.violations == ()
    assert set(past.campaigns) <= set(result.plan.campaigns)


def past_campaigns(instance, plan, opening):
    """The frozen ones, with their partners and suppliers."""
    return situation_of(instance, plan, Disruption(opening)).kept if opening else []


@pytest.mark.parametrize("seed", SEEDS)
def test_improve_keeps_a_pinned_campaign_on_its_units(seed):
    instance, plan, rng = case(seed)
    campaigns = list(plan.campaigns)
    index = rng.randrange(len(campaigns))
    campaigns[index] = replace(campaigns[index], pin_start=True, pin_batches=True)
    result = apiplan.improve(instance, replace(plan, campaigns=campaigns), **BRIEF)
    assert result.feasible
    assert campaigns[index] in result.plan.campaigns
    assert result.cost <= apiplan.evaluate(instance, plan).total_cost + 1e-6


@pytest.mark.parametrize("pinned", [0, 0.4])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_evaluation_of_an_improved_plan_is_that_of_the_plan_returned(seed, pinned):
    """Campaigns inherit their ids and pins after the plan has been judged, which must not restore their old units."""
    instance, plan, rng = case(seed)
    campaigns = [replace(c, pin_start=rng.random() < pinned, pin_batches=rng.random() < pinned) for c in plan.campaigns]
    result = apiplan.improve(instance, replace(plan, campaigns=campaigns), **BRIEF)
    fresh = apiplan.evaluate(instance, result.plan)
    assert result.evaluation.to_dict() == fresh.to_dict()
    assert result.evaluation.load.tolist() == fresh.load.tolist()
