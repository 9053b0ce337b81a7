from dataclasses import replace

import pytest

import apiplan
from apiplan import Product, Rule
from tests.support.bench import maker, paper_plan, paper_plant


def plant(units=("U",), **validity):
    product = Product("A", demand={10: 2}, holding_cost=1, stock_value=0)
    return paper_plant([product], [maker("A", units=units, cleaning_time=5, setup_cost=50, **validity)])


@pytest.mark.parametrize("units", [["U"], []])
@pytest.mark.parametrize(("start", "outside"), [(20, None), (35, None), (18, 2), (36, 1)])
def test_a_campaign_lies_wholly_within_the_approved_time(start, outside, units):
    violations = apiplan.evaluate(plant(units, valid_from=20, valid_until=60), paper_plan(("A", start, 2))).violations
    assert [(v.rule, v.amount) for v in violations] == ([(Rule.VALIDITY, outside)] if outside else [])


@pytest.mark.parametrize("method", ["anneal", "dissertation", "exact"])
def test_every_method_builds_stock_before_a_recipe_runs_out(method):
    instance = plant(valid_from=20, valid_until=60)
    result = apiplan.solve(instance, method=method, work_limit=2_000, threads=1, bound=True)
    assert [replace(campaign, id="") for campaign in result.plan.campaigns] == list(paper_plan(("A", 35, 2)).campaigns)
    assert apiplan.lower_bound(instance, time_limit=20) <= result.cost + 1e-6


def test_a_recipe_that_is_never_approved_is_the_proven_cause():
    result = apiplan.solve(plant(valid_until=0), work_limit=500, threads=1)
    assert (result.outcome, result.deficits[0].causes[0].kind) == (
        apiplan.Outcome.INFEASIBLE,
        apiplan.CauseKind.VALIDITY,
    )
