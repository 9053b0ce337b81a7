from dataclasses import replace
from itertools import combinations

import apiplan
from apiplan import Changeover, Product, Shutdown
from apiplan._plant.plant import Plant
from apiplan._solve.dissertation.preprocessing import Preprocessing
from tests.support.bench import maker, paper_plant
from tests.support.random_cases import random_instance


def triangle(**more):
    """Each two of the three processes share a unit, so only one can run at a time."""
    products = [Product(name, stock_value=0, holding_cost=1, demand={10: 1}) for name in "ABC"]
    units = combinations("UVW", 2)
    return paper_plant(products, [maker(name, units=next(units), family=name) for name in "ABC"], **more)


def shrunk(instance):
    return Preprocessing(Plant(instance), None, bool).plant().instance


def test_the_search_has_one_unit_for_three_and_its_plan_belongs_to_the_real_ones():
    instance = triangle(shutdowns=[Shutdown(90, 100)])
    assert len(shrunk(instance).units) == 1
    result = apiplan.solve(instance, method="dissertation", work_limit=500, threads=2)
    assert result.instance is instance
    assert (result.feasible, sorted(campaign.start for campaign in result.plan.campaigns)) == (True, [60, 70, 80])


def test_units_with_changeovers_stay():
    instance = triangle(changeovers=[Changeover("A", "B", units=["U"], time=5)])
    assert shrunk(instance) is instance


def conflicts(instance):
    units = [set(process.units) for process in instance.processes]
    closed = [
        {(row.start, row.end) for row in instance.shutdowns if own and (not row.units or own & set(row.units))}
        for own in units
    ]
    return [bool(first & second) for first, second in combinations(units, 2)], closed


def test_virtual_units_keep_the_conflicts_and_shutdowns_of_each_process():
    smaller = 0
    for seed in range(100):
        instance = replace(random_instance(seed), changeovers=())
        virtual = shrunk(instance)
        assert conflicts(virtual) == conflicts(instance), seed
        smaller += len(virtual.units) < len(instance.units)
    assert smaller >= 20


def test_the_bound_lies_between_the_value_of_the_demand_and_a_plans_cost():
    plant = Plant(apiplan.example("starter"))
    cost = apiplan.solve(plant.instance, work_limit=2_000, threads=1).cost
    assert plant.tables.value_of_demand < Preprocessing(plant, None, bool).bound() <= cost
