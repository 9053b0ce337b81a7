"""Seeded random plants that mix changeovers, validity, storage limits and shelf life with the basic rules."""

from collections import Counter

import pytest

import apiplan
from apiplan import Rule
from apiplan._solve.search import annealing
from tests.core.test_evaluator_twin import assert_agreement
from tests.replanning.test_chains_of_replans import check_past, check_pins, replans
from tests.support.random_cases import damaged, planted_plan, random_instance
from tests.support.rules import ruled_case, with_any_rules
from tests.support.twin import judge

pytestmark = pytest.mark.filterwarnings("ignore:.*no process has the family")


def seeds(count):
    return [seed for seed in range(count) if seed % 10 != 9]


@pytest.fixture(autouse=True)
def checking(monkeypatch):
    monkeypatch.setattr(annealing, "CHECKING", True)


def test_the_evaluator_agrees_with_its_twin():
    seen = Counter()
    for seed in seeds(100):
        instance, plan = ruled_case(seed)
        cases = [(instance, plan), (with_any_rules(random_instance(seed), seed), planted_plan(seed))]
        for case in [*cases, *((instance, damaged(instance, plan, 6 * seed + copy)) for copy in range(6))]:
            if any(order.quantity < 0 for order in case[1].orders):  # such a lot has no age
                continue
            evaluation = assert_agreement(*case)
            seen.update({violation.rule for violation in evaluation.violations})
            seen["expiry"] += evaluation.feasible and evaluation.expired.any()
            seen["cost"] += evaluation.feasible and evaluation.costs.changeover > 0
    assert min(seen[key] for key in (Rule.CHANGEOVER, Rule.STORAGE, Rule.VALIDITY, "expiry", "cost")) >= 20


def test_the_search_does_as_well_as_the_planted_plan():
    for seed in seeds(50):
        instance, planted = ruled_case(seed)
        result = apiplan.solve(instance, work_limit=30_000, threads=1)
        assert result.feasible == judge(instance, result.plan).feasible, seed
        assert result.feasible, seed
        assert result.cost <= judge(instance, planted).total + 1e-6, seed


@pytest.mark.parametrize("method", ["anneal", "dissertation"])
def test_whatever_the_rules_a_plan_can_be_run(method):
    for seed in range(40):
        instance = with_any_rules(random_instance(seed), seed)
        unavoidable = judge(instance, apiplan.Plan()).broken & {"storage"}
        result = apiplan.solve(instance, work_limit=4_000, threads=1, method=method)
        assert judge(instance, result.plan).broken <= {"backlog", *unavoidable}, seed


def test_the_bound_stays_below_good_plans():
    for seed in seeds(12):
        instance, planted = ruled_case(seed)
        best = apiplan.improve(instance, planted, work_limit=10_000, threads=1)
        assert apiplan.lower_bound(instance, time_limit=1) <= best.cost, seed


@pytest.mark.parametrize("seed", [*seeds(14), 34, 66, 102])
def test_a_chain_of_replans_keeps_the_past_and_the_rules(seed):
    for instance, plan, disruption, result in replans(*ruled_case(seed), seed, 300):
        assert judge(result.instance, result.plan).broken == {v.rule for v in result.evaluation.violations}
        assert {v.rule for v in result.evaluation.violations} <= {Rule.BACKLOG, Rule.STORAGE}
        check_past(instance, plan, disruption, result)
        check_pins(plan, disruption, result)
