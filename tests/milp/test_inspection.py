from dataclasses import astuple
from itertools import combinations

import pytest

import apiplan
from apiplan import Backlog, Process, Product, Purchase, SafetyStock, Shutdown, Tier
from apiplan._plant.plant import Plant
from apiplan._solve.milp.inspection.loads import find_loads
from apiplan._solve.milp.inspection.shortfalls import proven_shortfalls
from apiplan._solve.milp.inspection.virtual_units import virtual_units
from tests.support.bench import maker, paper_plant
from tests.support.random_cases import planted_plan, random_instance

#: The processes on each of 17 units, from table 6.25a of Weber (2009).
WEBER = [
    [1, 2, 3, 4, 5, 6, 7], [1, 2, 3, 4], [1, 2, 3, 7, 8, 9], [1, 7, 9, 10], [2], [10], [2, 3, 4, 5, 6, 7, 11],
    [1, 12], [1, 12], [12], [4, 12], [5], [6], [12], [5, 6], [4], [1, 3, 7, 8, 9, 10, 11],
]  # fmt: skip


def product(name, **fields):
    return Product(name, **{"stock_value": 0} | fields)


def plant_with(units, **more):
    processes = [
        Process(str(name), batch_time=1, units=[f"U{n}" for n, names in enumerate(units) if name in names])
        for name in sorted({name for names in units for name in names})
    ]
    return paper_plant([product("A")], processes, **more)


def pairs(units):
    return {frozenset(map(str, pair)) for names in units for pair in combinations(names, 2)}


def test_the_dissertations_17_units_become_4(solver):
    found = virtual_units(plant_with(WEBER), solver)
    assert len(found) == 4
    assert pairs(found) == pairs(WEBER)
    assert sum(map(len, found)) == 21


def test_a_shutdown_of_one_unit_keeps_it_apart(solver):
    triangle = ["ab", "bc", "ac"]
    assert virtual_units(plant_with(triangle, shutdowns=[Shutdown(0, 5)]), solver) == (("a", "b", "c"),)
    found = virtual_units(plant_with(triangle, shutdowns=[Shutdown(0, 5, ["U0"])]), solver)
    assert found == (("a", "b"), ("a", "b", "c"))


def test_the_six_loads(solver):
    """5 batches at least and 9 for full service, in campaigns of 2 to 4 that each take 3 more."""
    safety = SafetyStock(levels={1: 2}, tiers=[Tier(1, penalty=1)])
    products = [product("A", demand={5: 5, 10: 2}, backlog=Backlog(1), safety_stock=safety)]
    process = maker("A", batch_time=2, setup_time=1, cleaning_time=2, min_batches=2, max_batches=4)
    (load,) = find_loads(Plant(paper_plant(products, [process], shutdowns=[Shutdown(90, 120)])), solver).units
    assert astuple(load) == ("U", 90, 10 + 2 * 3, 10 + 2 * 3, 18 + 3 * 3, 18 + 4 * 3, 20 + 3 * 3, 20 + 5 * 3)


def test_a_unit_with_an_alternative_may_stay_idle(solver):
    products = [product("I", initial_stock=1), product("A", demand={10: 4})]
    processes = [
        maker("I", units=["V"]),
        maker("A", inputs={"I": 1}),
        maker("A", id="other", units=["W"], inputs={"I": 1}),
    ]
    loads = find_loads(Plant(paper_plant(products, processes)), solver).units
    assert [(load.unit, load.least, load.most) for load in loads] == [("V", 30, 30), ("U", 0, 40), ("W", 0, 40)]


@pytest.mark.parametrize("seed", range(0, 24, 3))
def test_loads_are_in_order_and_below_a_planted_plans(solver, seed):
    instance, plan = random_instance(seed), planted_plan(seed)
    loads, processes = (
        find_loads(Plant(instance), solver).units,
        {process.id: process for process in instance.processes},
    )
    assert len(loads) == len(instance.units)
    for load in loads:
        assert load.least <= load.least_in_short_campaigns <= load.full_service_in_short_campaigns
        assert load.least <= load.full_service <= load.most <= load.most_in_short_campaigns
        if plan is not None:
            held = [
                (processes[c.process], c.batches) for c in plan.campaigns if load.unit in processes[c.process].units
            ]
            assert load.least <= sum(p.setup_time + n * p.batch_time + p.cleaning_time for p, n in held) + 1e-5


BOUGHT = Product("R", initial_stock=1, purchase=Purchase(1, lead_periods=2, max_quantity=1))
#: The products, the processes, and the unit, product, time and amount of the one shortfall.
SHORT = {
    "a unit that two products share": (
        [product("A", demand={4: 3}), product("B", demand={4: 2, 10: 1})],
        [maker("A"), maker("B", setup_time=2)],
        ("U", None, 40, 12),
    ),
    "backlog puts the day off": (
        [product("A", demand={1: 5}, backlog=Backlog(2))],
        [maker("A")],
        ("U", None, 30, 20),
    ),
    "whole batches and campaigns": (
        [product("A", demand={10: 8.5})],
        [maker("A", max_batches=8, cleaning_time=6)],
        ("U", None, 100, 2),
    ),
    "a raw material before and after its lead time": (
        [BOUGHT, product("A", demand={5: 4})],
        [maker("A", inputs={"R": 2})],
        (None, "R", 50, 5),
    ),
    "a chain that is too long": (
        [product("I", qc_time=15), product("A", demand={3: 2})],
        [maker("I"), maker("A", units=["V"], inputs={"I": 1})],
        (None, "A", 30, 2),
    ),
    "a product that nothing makes": ([product("A", initial_stock=1, demand={6: 4})], [], (None, "A", 60, 3)),
    "a write-off": ([product("A", adjustments={25: -2})], [], (None, "A", 30, 2)),
    "a process without units": ([product("A", demand={2: 5})], [maker("A", units=[])], (None, "A", 20, 3)),
}


@pytest.mark.parametrize("case", SHORT)
def test_shortfalls_on_paper(solver, case):
    products, processes, (unit, name, time, amount) = SHORT[case]
    (found,) = proven_shortfalls(Plant(paper_plant(products, processes)), solver)
    assert (found.unit, found.product, found.time) == (unit, name, time)
    assert amount - 0.001 < found.amount <= amount
    assert f'"{unit or name}"' in found.message
    assert f"at least {amount} of" in found.message


def test_of_two_alternative_units_one_is_named(solver):
    instance = paper_plant([product("A", demand={2: 5})], [maker("A"), maker("A", id="other", units=["V"])])
    (found,) = proven_shortfalls(Plant(instance), solver)
    assert (found.unit in ("U", "V"), found.time, found.amount) == (True, 20, pytest.approx(10, abs=1e-3))


def test_only_overloaded_random_instances_have_shortfalls(solver):
    short = [seed for seed in range(100) if proven_shortfalls(Plant(random_instance(seed)), solver)]
    assert short == list(range(9, 100, 10))


def test_an_inspection_with_no_time_says_what_is_missing():
    found = apiplan.inspect(apiplan.example("ti-2b"), time_limit=0)
    assert found.size == {"units": 12, "products": 122, "processes": 115, "periods": 72}
    assert len(found.manufacturing_costs) == 122
    assert (found.virtual_units, found.loads, found.shortfalls) == ((), (), ())
    assert found.unfinished == ("virtual_units", "loads", "shortfalls")


def test_an_inspection_without_a_working_solver_says_what_is_missing(missing_solver):
    with pytest.warns(RuntimeWarning, match="so the inspection may be incomplete"):
        assert apiplan.inspect(apiplan.example("starter")).unfinished == ("loads", "shortfalls")
    octahedron = [pair for pair in combinations(range(6), 2) if sum(pair) != 5]  # each conflict is in two cliques
    with pytest.warns(RuntimeWarning, match="so the inspection may be incomplete"):
        assert "virtual_units" in apiplan.inspect(plant_with(octahedron)).unfinished


def test_ctrl_c_keeps_what_an_inspection_has_found(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("apiplan._solve.analysis.find_loads", interrupt)
    found = apiplan.inspect(paper_plant([product("A", demand={6: 4})], []))
    assert (len(found.shortfalls), found.unfinished) == (1, ("virtual_units", "loads"))
