"""Each rule of a real plant moves the bound, the loads and the shortfalls by what can be worked out on paper."""

import math
from dataclasses import replace

import pytest

import apiplan
from apiplan import Backlog, Calendar, Horizon, InputError, Instance, Lot, Need, Product, Resource, SalesOrder, Unit
from apiplan._cli.main import main
from apiplan._model import rules
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.inspection.loads import find_loads
from apiplan._solve.milp.inspection.shortfalls import proven_shortfalls
from apiplan._solve.milp.rules import PROOFS
from tests.support.bench import maker

POOL = {"units": [], "unit_pools": [["U", "V"]]}
MORNINGS = {"calendars": [Calendar("mornings", cycle=10, open=[(0, 5)])], "units": [Unit("U", calendar="mornings")]}


def plant(process=None, product=None, **more):
    """Four periods of 10, in each of which one unit can make one A. Twelve are due at the end, or cost 100 each."""
    wanted = Product("A", **{"stock_value": 0, "demand": {4: 12}, "backlog": Backlog(lost_cost=100)} | (product or {}))
    fields = {"horizon": Horizon(4, 10), "units": ["U", "V"], "products": [wanted]}
    return Instance(**fields | {"processes": [maker("A", **process or {})]} | more)


def selling(*orders, **more):
    return plant(product={"demand": {}}, sales_orders=orders, **more)


#: The plant, and how many of the twelve it can make.
OUTPUTS = {
    "one unit": (plant(), 4),
    "unequal periods": (plant(horizon=Horizon(4, 10, period_ends=[10, 20, 30, 60])), 6),
    "a calendar": (plant(**MORNINGS), 2),
    "overlapping batches": (plant({"cycle_time": 5}), 7),
    "a long cycle": (plant({"cycle_time": 15, "min_batches": 3}), 3),
    "a pool": (plant(POOL), 8),
    "a pool with one unit on a calendar": (plant(POOL, **MORNINGS | {"units": [*MORNINGS["units"], "V"]}), 6),
    "two units of a pool at once": (plant(POOL | {"unit_pools": [["U", "V"]] * 2}), 4),
    "a crew that shrinks": (plant(POOL | {"needs": {"crew": 2}}, resources=[Resource("crew", 4, changes={10: 2})]), 5),
    "a resource that acts as a unit": (plant(POOL | {"needs": {"crew": 2}}, resources={"crew": 3}), 4),
    "a lot in QC": (plant(product={"initial_lots": [Lot("L", 3, released=35)]}), 7),
}


@pytest.mark.parametrize("case", OUTPUTS)
def test_the_bound_counts_what_cannot_be_made_as_lost(solver, case):
    instance, made = OUTPUTS[case]
    assert find_bound(Plant(instance), solver, nodes=20) == pytest.approx(100 * (12 - made), abs=0.1)
    assert proven_shortfalls(Plant(instance), solver) == ()


@pytest.mark.parametrize("case", OUTPUTS)
def test_firm_demand_has_a_shortfall_only_above_what_can_be_made(solver, case):
    instance, made = OUTPUTS[case]
    for demand in (made, made + 1):
        firm = replace(instance, products=[replace(instance.products[0], demand={4: demand}, backlog=None)])
        assert bool(proven_shortfalls(Plant(firm), solver)) == (demand > made)


@pytest.mark.parametrize(("lost_cost", "least"), [(None, 20), (500, 20), (12, 12)])
def test_an_order_is_late_or_lost_whichever_is_cheaper(solver, lost_cost, least):
    """It can be shipped at 35, and the bound sees lateness until 30."""
    order = SalesOrder("SO", "A", 3, 10, late_cost=10, lost_cost=lost_cost)
    instance = selling(order, processes=[maker("A", setup_time=5)])
    assert least - 0.1 < find_bound(Plant(instance), solver, nodes=20) <= min(25, lost_cost or 25)


def test_the_first_bound_gives_up_what_costs_more_than_it_brings(solver):
    orders = [SalesOrder("cheap", "A", 1, 20, lost_cost=30), SalesOrder("firm", "A", 1, 20)]
    instance, reported = plant({"batch_cost": 150}, {"stock_value": 150}, sales_orders=orders), []
    find_bound(Plant(instance), solver, nodes=1, report=reported.append)
    assert reported[0] == pytest.approx(12 * 100 + 30 + 150)


FIVE = SalesOrder("SO", "A", 5, 10, latest=20)
#: The plant, and the name, time, amount and wording of its one shortfall.
SHORT = {
    "a calendar": (selling(FIVE, **MORNINGS), "U", 20, 40, 'end of period 2 (time 20): unit "U" lacks at least 40'),
    "inside a period": (selling(replace(FIVE, latest=25)), "U", 25, 25, 'by time 25: unit "U" lacks at least 25'),
    "a pool": (selling(FIVE, processes=[maker("A", **POOL)]), "U + V", 20, 10, 'pool "U + V" lacks at least 10'),
    "a crew": (
        selling(
            replace(FIVE, quantity=4),
            processes=[maker("A", **POOL, needs=[Need("crew", 2, "batches")])],
            resources={"crew": 3},
        ),
        *("crew", 20, 20, 'resource "crew" lacks at least 20'),
    ),
    "a resource that acts as a unit": (
        selling(replace(FIVE, quantity=3), processes=[maker("A", **POOL, needs={"line": 1})], resources={"line": 1}),
        *("line", 20, 10, 'resource "line" lacks at least 10'),
    ),
}


@pytest.mark.parametrize("case", SHORT)
def test_a_firm_order_that_cannot_be_shipped_is_a_shortfall(solver, case):
    instance, name, time, amount, wording = SHORT[case]
    (found,) = proven_shortfalls(Plant(instance), solver)
    assert (found.unit, found.time, found.amount) == (name, time, pytest.approx(amount, abs=1e-3))
    assert wording in found.message
    assert find_bound(Plant(instance), solver, nodes=20) == math.inf


def test_loads_are_set_against_working_time(solver):
    """One batch is firm and three more are wanted. The set-up takes one of the crew, and a batch two."""
    needs = [Need("crew", 1), Need("crew", 1, "batches")]
    instance = plant(
        POOL | {"setup_time": 2, "needs": needs},
        {"demand": {4: 2}},
        calendars=MORNINGS["calendars"],
        units=[Unit(name, calendar="mornings") for name in "UV"],
        resources=[Resource("crew", 4, changes={20: 2})],
        sales_orders=[SalesOrder("firm", "A", 1, 40), SalesOrder("optional", "A", 1, 40, lost_cost=1)],
    )
    loads = find_loads(Plant(instance), solver)
    figures = [
        (x.unit, x.available, x.least, x.full_service, x.most) for x in loads.units + loads.pools + loads.resources
    ]
    assert figures == [("U", 20, 0, 0, 42), ("V", 20, 0, 0, 42), ("U + V", 40, 12, 42, 42), ("crew", 60, 22, 82, 82)]


def test_pools_that_share_units_are_also_counted_together(solver):
    processes = [maker("A", **POOL), maker("A", id="other", units=[], unit_pools=[["V", "W"]])]
    instance = plant(units=["U", "V", "W"], processes=processes, product={"demand": {4: 16}})
    tightest = find_loads(Plant(instance), solver).pools[0]
    assert (tightest.unit, tightest.full_service) == ("U + V + W", 160)
    assert find_bound(Plant(instance), solver, nodes=20) == pytest.approx(400, abs=0.1)


def test_the_proofs_list_every_rule():
    assert set(rules._USES) <= {*PROOFS.modelled, *PROOFS.relaxed}


def test_nothing_is_proven_under_a_rule_that_is_not_listed(monkeypatch):
    monkeypatch.setitem(rules._USES, "a new rule", lambda _: [True])
    hopeless = selling(FIVE)
    for analyse in (apiplan.lower_bound, apiplan.inspect):
        with pytest.raises(InputError, match="nothing can be proven about an instance with a new rule"):
            analyse(hopeless)
    result = apiplan.solve(hopeless, work_limit=200, threads=1, bound=True)
    assert (result.shortfalls, result.lower_bound) == ((), None)


def test_the_command_shows_pools_and_resources(tmp_path, capsys):
    plant(POOL | {"needs": {"crew": 1}}, resources={"crew": 3}).write(path := tmp_path / "plant.json")
    assert main(["inspect", str(path)]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["U", "+", "V", "80", "0", "(0)", "150", "(150)", "150", "(150)"] in rows
    assert ["crew", "120", "0", "(0)", "100", "(100)", "100", "(100)"] in rows
    assert not any("virtual" in row for row in rows)
