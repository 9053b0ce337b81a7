from dataclasses import replace

import pytest

from apiplan import Campaign, Disruption, InputError, Plan, Process, Product, UnitDown, evaluate, improve, replan, solve
from apiplan._model.limits import MAX_PRODUCTS, MAX_UNITS
from apiplan._plant.cache import plant_holding
from apiplan._plant.plant import Plant
from apiplan._solve.jobs import jobs_of, plan_of
from tests.support.bench import paper_plant
from tests.support.chains import chain, hard_case, hidden_way
from tests.support.random_cases import planted_plan, random_instance


def recipes(*processes):
    """Takes (id, unit, inputs, outputs), with one letter a product. All products but A are zero-wait."""
    products = [Product("A", stock_value=0)] + [Product(name, zero_wait=True) for name in "xyz"]
    built = [
        Process(name, units=[unit], batch_time=10, inputs=dict.fromkeys(used, 1), outputs=dict.fromkeys(made, 1))
        for name, unit, used, made in processes
    ]
    plant = Plant(paper_plant(products, built))
    return [
        ({built[stage.process].id: stage.offset for stage in recipe.stages}, recipe.pattern.max_batches)
        for recipe in plant.recipe_list
    ]


def test_each_alternative_partner_gives_a_recipe():
    assert recipes(("p", "U", "", "x"), ("q", "V", "", "x"), ("end", "W", "x", "A")) == [
        ({"p": 0, "end": 10}, 9),
        ({"q": 0, "end": 10}, 9),
    ]


def test_two_stages_may_be_linked_by_two_products():
    assert recipes(("p", "U", "", "xy"), ("end", "V", "xy", "A")) == [({"p": 0, "end": 10}, 9)]


def test_a_chain_with_two_ends_is_one_recipe():
    assert recipes(("p", "U", "", "xy"), ("a", "V", "x", "A"), ("b", "W", "y", "A")) == [
        ({"p": 0, "a": 10, "b": 10}, 9)
    ]


def test_stages_on_one_unit_limit_the_batches():
    assert recipes(("p", "U", "", "x"), ("q", "V", "x", "y"), ("end", "U", "y", "A")) == [
        ({"p": 0, "q": 10, "end": 20}, 2)
    ]


def test_a_process_without_its_partner_has_no_recipe():
    assert recipes(("p", "U", "", "x"), ("end", "V", "y", "A")) == []


def test_a_feasible_plan_survives_the_way_through_jobs():
    for seed in range(100):
        if (plan := planted_plan(seed)) is not None:
            plant = Plant(random_instance(seed))
            again = plan_of(plant, jobs_of(plant, plan), [])
            assert sorted((c.process, round(c.start, 5), c.batches) for c in again.campaigns) == sorted(
                (c.process, round(c.start, 5), c.batches) for c in plan.campaigns
            ), seed


def through_jobs(plant, plan):
    def listed(plan):
        return sorted((campaign.process, campaign.start, campaign.batches) for campaign in plan.campaigns)

    return listed(plan_of(plant, jobs_of(plant, plan), [])) == listed(plan)


def test_a_long_chain_is_planned():
    assert solve(hard_case("long_zero_wait_chain"), work_limit=500, threads=1).evaluation.feasible


@pytest.mark.parametrize("method", ["anneal", "dissertation"])
def test_a_chain_over_all_the_units_that_a_plant_may_have_is_planned(method):
    assert solve(chain(MAX_UNITS, zero_wait=True), work_limit=200, threads=1, method=method).evaluation.feasible


def test_the_longest_chain_is_one_recipe():
    (recipe,) = Plant(chain(MAX_PRODUCTS - 1, zero_wait=True, units=False)).recipe_list
    assert sorted(stage.offset for stage in recipe.stages) == list(range(MAX_PRODUCTS - 1))


def test_alternatives_that_lead_nowhere_do_not_hide_the_one_that_works():
    instance = chain(30, zero_wait=True, ways=2)
    products = [Product("p0", zero_wait=True), *instance.products[1:]]  # nothing makes it
    direct = Process("direct", batch_time=1, outputs={"p29": 1})
    plant = Plant(replace(instance, products=products, processes=[*instance.processes, direct]))
    assert [len(recipe.stages) for recipe in plant.recipe_list] == [2, 2]


def test_chains_beyond_the_limit_are_refused_by_name_and_still_evaluated(monkeypatch):
    monkeypatch.setattr("apiplan._plant.recipes.MAX_CHAIN_STAGES", 9)
    instance = chain(10, zero_wait=True)
    with pytest.raises(InputError, match="zero-wait chains hold more than the limit of 9 stages"):
        solve(instance, work_limit=10, threads=1)
    assert evaluate(instance, Plan([Campaign(f"m{n}.0", n, 2) for n in range(10)])).feasible


def test_a_given_plan_brings_its_own_combination():
    instance, plan = hidden_way()
    assert not through_jobs(Plant(instance), plan)
    assert through_jobs(plant_holding(instance, [plan]), plan)


def test_improve_and_replan_go_on_from_a_combination_that_is_not_listed():
    instance, plan = hidden_way()
    wasteful = Plan([*plan.campaigns, *(replace(campaign, start=campaign.start + 20) for campaign in plan.campaigns)])
    better = improve(instance, wasteful, work_limit=2_000, threads=1)
    assert better.evaluation.feasible
    assert better.evaluation.total_cost == pytest.approx(evaluate(instance, plan).total_cost)
    down = Disruption(5, events=[UnitDown("u3.1", 30, 40)])
    assert replan(instance, plan, down, work_limit=2_000, threads=1).evaluation.feasible


def test_a_given_chain_may_hold_one_process_twice():
    products = [Product("A", stock_value=0), Product("x", zero_wait=True), Product("y", zero_wait=True)]
    processes = [
        Process("p", batch_time=10, outputs={"x": 1}),
        Process("q", batch_time=10, inputs={"x": 1}, outputs={"y": 1}),
        Process("end", batch_time=10, inputs={"x": 1, "y": 1}, outputs={"A": 1}),
    ]
    instance = paper_plant(products, processes)
    plan = Plan([Campaign("p", 0, 1), Campaign("p", 10, 1), Campaign("q", 10, 1), Campaign("end", 20, 1)])
    assert evaluate(instance, plan).feasible
    assert through_jobs(plant_holding(instance, [plan]), plan)


def test_chains_that_run_side_by_side_keep_their_own_campaigns():
    plan = Plan([Campaign(f"m{n}.{way}", n, 1) for n in range(3) for way in range(2)])
    assert through_jobs(Plant(chain(3, zero_wait=True, ways=2)), plan)
