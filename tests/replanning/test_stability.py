from dataclasses import replace

import pytest

import apiplan
from apiplan import Campaign, CampaignChange, DemandChanged, Disruption, InputError, Order, OrderChange, Plan, UnitDown
from apiplan._studies.replanning.api import replanning
from benchmarks import catalog
from tests.replanning.plant import BRIEF, FIRST, INSTANCE, PLAN, PROCESS, SECOND, by_id, replanned

EARLY = replace(SECOND, start=100)
EARLY_PLAN = Plan([FIRST, EARLY], [Order("ore", 4, 2), Order("ore", 10, 3)])


def test_the_price_decides_whether_a_gain_is_worth_its_changes():
    dear, free = (replanned(30, plan=EARLY_PLAN, change_price=price) for price in (100, 0))
    assert (dear.plan, dear.change_cost) == (EARLY_PLAN, 0)
    assert by_id(free)["second"].start > 130
    assert free.cost < dear.cost


def test_the_price_of_changes_is_no_part_of_the_cost():
    result = replanned(30, DemandChanged("A", 18, 5), change_price=7)
    assert result.cost == apiplan.evaluate(result.instance, result.plan).total_cost
    assert result.change_cost == 7 * (result.difference.changes - len(result.difference.orders)) > 0
    assert result.difference == apiplan.diff(INSTANCE, PLAN, result.plan, after_instance=result.instance)


def test_an_order_that_is_not_placed_follows_its_campaign_for_free():
    result = replanned(30, UnitDown("U", 80, 150), change_price=50)
    assert by_id(result)["second"].start >= 150
    assert result.plan.orders[0] == PLAN.orders[0]
    assert min(order.period for order in result.plan.orders[1:]) > 14
    assert sum(order.quantity for order in result.plan.orders[1:]) == 3
    assert result.change_cost == 50


def test_an_industrial_plan_changes_little():
    instance, dearer = apiplan.example("ti-2a"), []
    outage = Disruption(4_000, [UnitDown("U4", 4_000, 4_300)], frozen_until=4_300)
    for seed in range(3):
        plan = apiplan.solve(instance, work_limit=100_000, threads=1, seed=seed).plan
        quiet = apiplan.replan(instance, plan, Disruption(4_000, frozen_until=4_300), work_limit=20_000, threads=1)
        assert quiet.difference.changes - len(quiet.difference.orders) < 0.1 * len(plan.campaigns)
        steady, free = (
            apiplan.replan(instance, plan, outage, work_limit=40_000, threads=1, change_price=p) for p in (None, 0)
        )
        assert (steady.feasible, free.feasible) == (True, True)
        assert steady.difference.changes < free.difference.changes / 2
        dearer.append(steady.cost / free.cost)
    assert sorted(dearer)[1] < 1.003


def test_without_time_there_is_still_a_plan_that_can_be_run():
    result = replanned(52, UnitDown("U", 52, 160), work_limit=0)
    assert {violation.rule for violation in result.evaluation.violations} == {apiplan.Rule.BACKLOG}


def test_ids_last_through_improve_and_new_campaigns_get_new_ones():
    instance = replace(INSTANCE, processes=[replace(PROCESS, max_batches=4)])
    assert set(by_id(apiplan.improve(instance, EARLY_PLAN, **BRIEF))) == {"first", "second"}
    assert set(by_id(apiplan.solve(instance, **BRIEF))) == {"make A#1", "make A#2"}
    twins = replace(EARLY_PLAN, campaigns=[FIRST, replace(EARLY, id="first")])
    assert set(by_id(apiplan.improve(instance, twins, **BRIEF))) == {"first", "make A#1"}


@pytest.mark.parametrize(("pin_start", "pin_batches"), [(True, True), (True, False), (False, True)])
def test_improve_keeps_what_is_pinned_and_mends_the_rest(pin_start, pin_batches):
    pinned = replace(EARLY, batches=6, pin_start=pin_start, pin_batches=pin_batches)
    result = apiplan.improve(INSTANCE, Plan([pinned]), **BRIEF)
    second = by_id(result)["second"]
    assert result.feasible
    assert (second.start == 100, second.batches == 6) == (pin_start, pin_batches)


@pytest.mark.parametrize(
    ("campaigns", "events", "words"),
    [
        (
            [replace(EARLY, id="x", pin_start=True), replace(SECOND, start=110, pin_start=True)],
            [],
            'pinned campaign "x"',
        ),
        ([replace(SECOND, start=60, pin_start=True)], [], 'frozen campaign "first"'),
        ([replace(SECOND, pin_start=True)], [UnitDown("U", 150, 160)], "runs into a shutdown"),
        ([replace(SECOND, batches=1, pin_batches=True)], [], "number of batches"),
    ],
)
def test_pins_that_cannot_be_kept_are_named(campaigns, events, words):
    with pytest.raises(InputError, match=f'"second": is pinned, but .*{words}'):
        replanned(30, *events, plan=Plan([FIRST, *campaigns], PLAN.orders))


def test_a_method_that_cannot_keep_pins_refuses_them():
    with pytest.raises(InputError, match="keeps pins"):
        apiplan.improve(INSTANCE, Plan([replace(FIRST, pin_start=True)]), method="dissertation")


@pytest.mark.parametrize("price", [-1, float("nan"), "5", True])
def test_a_bad_price_is_refused(price):
    with pytest.raises(ValueError, match="change_price"):
        replanned(0, change_price=price)


def test_plans_without_ids_are_compared_by_nearness():
    before = Plan([Campaign("make A", 20, 4), Campaign("make A", 140, 3)], PLAN.orders)
    moved, added = Campaign("make A", 135, 2), Campaign("make A", 80, 2)
    difference = apiplan.diff(INSTANCE, before, Plan([moved, added, before.campaigns[0]], [Order("ore", 4, 6)]))
    assert (difference.added, difference.removed) == ((added,), ())
    assert difference.changed == (CampaignChange(before.campaigns[1], moved),)
    assert difference.orders == (OrderChange("ore", 4, 2, 6), OrderChange("ore", 14, 3, 0))
    assert difference.costs.setup_cleaning == 100


def test_the_rest_of_a_campaign_that_is_cut_short_is_planned_at_a_size_that_its_process_allows():
    run = replanning(INSTANCE, PLAN, Disruption(58, [UnitDown("U", 58, 70)]), BRIEF | {"change_price": 1e6})
    assert [job[2] for job in sorted(run._given)] == [2, 3]  # the search begins with these
    assert [campaign.batches for campaign in run.finish(None).plan.campaigns] == [3, 2, 2]


def test_a_lost_batch_does_not_delay_the_rest_of_a_full_plant():
    instance, plan = catalog.load("cmo-overloaded"), catalog.witness("cmo-overloaded")
    now, used = 2_000, {flow.product for process in instance.processes for flow in process.inputs}
    lost = [row for row in apiplan.handover(instance, plan).batches if row.end < now and row.product in used][-1]
    disruption = Disruption(now, [apiplan.BatchesRejected(lost.campaign, 1)], frozen_until=now + 168)
    result = apiplan.replan(instance, plan, disruption, work_limit=2_000, threads=1)
    assert result.feasible
    assert 0 < result.difference.changes - len(result.difference.orders) <= 0.15 * len(plan.campaigns)
