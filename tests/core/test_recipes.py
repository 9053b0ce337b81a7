from apiplan import Process, Product
from apiplan._plant.plant import Plant
from apiplan._solve.jobs import jobs_of, plan_of
from tests.support.bench import paper_plant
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
