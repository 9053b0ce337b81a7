import random
import subprocess
import sys
from pathlib import Path

import mip
import pytest

from apiplan._model import Horizon, Instance, Process, Product, Purchase, manufacturing_costs, routes, stock_values
from tests.model.samples import error_of


def plant(*recipes, **values):
    """Recipes are (inputs, outputs, batch cost). The one raw material, "raw", costs 2."""
    names = sorted({name for inputs, outputs, _ in recipes for name in (*inputs, *outputs)} - {"raw"})
    return Instance(
        Horizon(1, 1),
        products=[Product("raw", purchase=Purchase(2)), *(Product(s, stock_value=values.get(s)) for s in names)],
        processes=[
            Process(f"p{index}", batch_time=1, inputs=inputs, outputs=outputs, batch_cost=cost, setup_cost=99)
            for index, (inputs, outputs, cost) in enumerate(recipes)
        ],
    )


def assert_values(instance, **expected):
    assert stock_values(instance) == pytest.approx({"raw": 0, **expected})


def test_a_chain_takes_its_cheapest_process_and_ignores_given_values_upstream():
    instance = plant(({"raw": 10}, {"a": 5}, 10), ({"raw": 10}, {"a": 4}, 0), ({"a": 4}, {"b": 2}, 6), a=100)
    assert_values(instance, a=100, b=13)
    assert manufacturing_costs(instance) == pytest.approx({"raw": 2, "a": 5, "b": 13})


def test_an_input_that_nothing_makes_counts_at_its_given_value():
    assert_values(plant(({"old": 2, "free": 1}, {"a": 1}, 1), old=3), old=3, free=0, a=7)


def test_a_catalyst_that_comes_back_costs_nothing():
    assert_values(plant(({"raw": 1, "cat": 5}, {"a": 1, "cat": 5}, 1)), a=3, cat=0)


@pytest.mark.parametrize("given", [{}, {"a": 1}])
def test_an_open_by_product_needs_a_value(given):
    (fault,) = error_of(plant, ({"raw": 10}, {"a": 4, "w": 2}, 0), ({"a": 1}, {"b": 1}, 1), **given).faults
    assert str(fault).startswith('products[3] "w": stock_value is required')


def test_a_by_products_value_is_a_credit_that_stops_at_zero():
    recipe = ({"raw": 10}, {"a": 4, "w": 2}, 0)
    assert_values(plant(recipe, w=4), a=3, w=4)
    assert_values(plant(recipe, w=40), a=0, w=40)
    assert manufacturing_costs(plant(recipe, w=4)) == pytest.approx({"raw": 2, "a": 3, "w": None})


def test_a_by_product_with_its_own_process_needs_no_value():
    assert_values(plant(({"raw": 10}, {"a": 4, "w": 2}, 0), ({"raw": 1}, {"w": 1}, 0)), a=4, w=2)


def test_a_reworked_by_product_lowers_the_cost():
    # 20 + 1 buys 4 + 3 of a. The by-product is worth the a it gives, less the rework.
    assert_values(plant(({"raw": 10}, {"a": 4, "w": 2}, 0), ({"w": 2}, {"a": 3}, 1)), a=3, w=4)


def test_a_recycle_loop_pays_only_for_its_losses_and_is_silent(capfd):
    instance = plant(
        ({"raw": 1, "fresh": 10}, {"a": 1, "spent": 10}, 0),
        ({"spent": 10}, {"fresh": 8}, 4),
        ({"raw": 1}, {"fresh": 1}, 0),
    )
    assert_values(instance, a=2 + 4 + 2 * 2, fresh=2, spent=(8 * 2 - 4) / 10)
    assert capfd.readouterr() == ("", "")


def test_a_loop_that_nothing_replenishes_draws_on_stock():
    recipes = ({"raw": 1, "fresh": 10}, {"a": 1, "spent": 10}, 0), ({"spent": 10}, {"fresh": 8}, 4)
    assert '"spent": stock_value is required' in str(error_of(plant, *recipes))
    assert_values(plant(*recipes, spent=2), a=2 + 5 + 2.5 * 2, fresh=3, spent=2)


def test_a_deep_chain_with_waste_at_each_step_needs_no_solver(monkeypatch):
    monkeypatch.delattr(routes, "cheapest_mix")
    steps = [({f"s{k - 1}" if k else "raw": 1}, {f"s{k}": 1, "waste": 1}, 1) for k in range(3000)]
    assert stock_values(plant(*steps, waste=0.25))["s2999"] == pytest.approx(2 + 3000 * 0.75)


def test_a_cost_that_explodes_is_refused():
    steps = [({f"s{k - 1}" if k else "raw": 1e15}, {f"s{k}": 1e-9}, 0) for k in range(20)]
    faults = error_of(plant, *steps).faults
    assert len(faults) == 20
    assert all("above 1e+15" in fault.message for fault in faults)


def test_a_huge_loop_is_refused_before_any_solving_unless_values_are_given(monkeypatch):
    monkeypatch.delattr(routes, "cheapest_mix")
    ring = [({f"s{k}": 1}, {f"s{(k + 1) % 1000}": 1}, 1) for k in range(1000)]
    assert "give a stock_value" in str(error_of(plant, *ring))
    given = plant(*ring, **{f"s{k}": 1 for k in range(1000)})
    assert "too many recycle loops" in str(error_of(manufacturing_costs, given))


def test_values_are_derived_once(monkeypatch):
    instance = plant(({"raw": 10}, {"a": 4, "w": 2}, 0), ({"w": 2}, {"a": 3}, 1))
    monkeypatch.delattr(routes, "cheapest_mix")
    stock_values(instance).clear()
    assert stock_values(instance)["a"] == manufacturing_costs(instance)["a"] == pytest.approx(3)


def whole_program(recipes, product):
    """The least outlay for one unit by one LP over the whole plant, or None if that leaves something over."""
    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    model.threads = 1
    counts = [model.add_var(obj=cost + 2 * inputs.get("raw", 0)) for inputs, _, cost in recipes]
    gains = {s: [out.get(s, 0) - inp.get(s, 0) for inp, out, _ in recipes] for _, made, _ in recipes for s in made}
    for name, row in gains.items():
        net = mip.xsum(gain * count for gain, count in zip(row, counts, strict=True) if gain)
        model.add_constr(net == 1 if name == product else net >= 0)
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    made = sum(gain * count.x for row in gains.values() for gain, count in zip(row, counts, strict=True))
    return model.objective_value if made < 1 + 1e-9 else None


@pytest.mark.parametrize("seed", range(25))
def test_costs_match_one_program_over_the_whole_plant(seed):
    rng = random.Random(seed)
    names = [f"s{k}" for k in range(7)]

    def recipe(inputs, outputs):
        return {s: rng.uniform(2, 4) for s in inputs}, {s: rng.uniform(1, 4) for s in outputs}, rng.uniform(1, 9)

    recipes = [recipe([rng.choice(["raw", *names[:k]])], [name]) for k, name in enumerate(names)]
    for _ in range(rng.randint(1, 5)):
        source, *outputs = rng.sample(names, rng.randint(2, 3))
        recipes.append(recipe(["raw", source][: rng.randint(1, 2)], outputs))
    costs = manufacturing_costs(plant(*recipes, **dict.fromkeys(names, 1)))
    expected = {name: cost for name in names if (cost := whole_program(recipes, name)) is not None}
    assert {name: costs[name] for name in expected} == pytest.approx(expected)


HOST = """
import mip, sys
from tests.model.test_valuation import plant

def own():
    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose, model.threads = 0, 2
    model.add_constr(model.add_var(obj=1) >= 1)
    assert model.optimize().name == "OPTIMAL"

def ours():
    plant(({"raw": 1, "b": 1}, {"a": 2}, 1), ({"a": 1}, {"b": 2}, 1))

for step in sys.argv[1:]:
    globals()[step]()
"""


@pytest.mark.parametrize("steps", [("own", "ours"), ("ours", "own")])
def test_the_hosts_solver_keeps_its_threads(steps):
    assert subprocess.run([sys.executable, "-c", HOST, *steps], cwd=Path(__file__).parents[2]).returncode == 0
