"""An explanation names no obstacle that is not there, however long or tangled the chain is."""

from dataclasses import replace

import pytest

import apiplan
from apiplan import Backlog, Campaign, CauseKind, Outcome, Plan, Product, Shutdown
from apiplan._solve.explanation.explanation import explain_evaluated
from tests.support.bench import maker, paper_plant
from tests.support.chains import chain, hard_case, hidden_way


def causes(instance):
    """Of the deficits of the empty plan."""
    return [[(cause.kind, cause.unit) for cause in deficit.causes] for deficit in apiplan.explain(instance, Plan())]


ROOM = [(CauseKind.COST, None)]


@pytest.mark.parametrize("name", ["long_chain", "long_zero_wait_chain"])
def test_a_long_chain_with_room_has_no_obstacle(name):
    assert causes(hard_case(name)) == [ROOM]


@pytest.mark.parametrize("zero_wait", [False, True])
def test_an_obstacle_at_the_far_end_of_a_long_chain_is_found(zero_wait):
    instance = chain(1_500, zero_wait, shutdowns=[Shutdown(0, 14_000, ["u0.0"])])
    assert causes(instance) == [[(CauseKind.UNIT, "u0.0")]]


def test_combinations_that_the_search_does_not_see_are_not_taken_for_impossible():
    instance, plan = hidden_way()
    assert apiplan.evaluate(instance, plan).feasible
    assert causes(instance)[0][-1:] == ROOM
    result = apiplan.solve(instance, work_limit=500, threads=1, bound=True)
    assert result.outcome is not Outcome.INFEASIBLE
    for deficit in result.deficits:
        assert deficit.causes[-1].kind is CauseKind.COST
        assert not any(cause.proven for cause in deficit.causes)


def test_an_obstacle_to_every_combination_is_found():
    instance = replace(hidden_way()[0], shutdowns=[Shutdown(0, 90, ["u2.0", "u2.1"])])
    assert set(causes(instance)[0]) == {(CauseKind.UNIT, "u2.0"), (CauseKind.UNIT, "u2.1")}


def test_each_product_of_a_recycle_loop_can_be_made():
    products = [Product("A", stock_value=2, demand={9: 1}), Product("B", stock_value=1, demand={9: 1})]
    processes = [maker("A"), maker("B", inputs={"A": 1}), maker("A", id="recover", inputs={"B": 1})]
    assert causes(paper_plant(products, processes)) == [ROOM, ROOM]


def test_no_cause_is_given_once_the_trials_run_out(monkeypatch):
    monkeypatch.setattr("apiplan._solve.explanation.probe.MAX_TRIALS", 100)
    assert causes(hard_case("long_chain")) == [[]]


@pytest.mark.parametrize(("due", "blamed"), [(2, set()), (7, {"late"})])
def test_a_frozen_campaign_is_blamed_only_for_what_it_can_hold_up(due, blamed):
    products = [Product("A", demand={due: 1}, backlog=Backlog(9)), Product("B")]
    instance, plan = paper_plant(products, [maker("A"), maker("B")]), Plan([Campaign("make B", 40, 3, id="late")])
    (deficit,) = explain_evaluated(instance, plan, apiplan.evaluate(instance, plan), frozen_until=50)
    proven = [cause for cause in deficit.causes if cause.proven]
    assert [cause.kind for cause in proven] == [CauseKind.FROZEN]
    assert set(proven[0].campaigns) == blamed
