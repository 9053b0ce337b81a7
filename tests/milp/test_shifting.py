import sys

import pytest

import apiplan
from apiplan import Backlog, Product, Purchase, Shutdown
from apiplan._solve.budget import Budget
from apiplan._solve.dissertation import dissertation
from apiplan._solve.jobs import plan_of
from apiplan._solve.milp import solver as solver_module
from apiplan._solve.milp.shifting import passes
from apiplan._solve.milp.shifting.layout import Layout
from apiplan._solve.milp.shifting.model import ShiftingModel
from apiplan._solve.milp.shifting.windows import Windows
from tests.support.bench import Bench, maker, paper_plan, paper_plant
from tests.support.random_cases import planted_plan, random_instance


def product(name, holding_cost=1, **fields):
    return Product(name, stock_value=0, holding_cost=holding_cost, **fields)


def shifted(bench, solver):
    """The plan after a pass, in which every proposal must be feasible and cheaper."""
    shifter = passes.Shifter(bench.plant, solver, Budget(), bench.schedule.snapshot(), bench.schedule.orders())
    plan, cost = bench.plan, bench.cost
    for proposal in shifter.proposals():
        plan = plan_of(bench.plant, *proposal)
        evaluation = apiplan.evaluate(bench.instance, plan)
        assert evaluation.violations == (), bench.instance.name
        assert evaluation.total_cost < cost + 1e-5, bench.instance.name
        cost = evaluation.total_cost
        shifter.keep(proposal)
    return plan


def test_a_chain_moves_across_a_shutdown_to_just_before_its_demand(solver):
    products = [product("I", qc_time=5), product("A", 2, demand={10: 2})]
    instance = paper_plant(products, [maker("I"), maker("A", inputs={"I": 1})], shutdowns=[Shutdown(start=70, end=78)])
    plan = shifted(Bench(instance, paper_plan(("I", 0, 2), ("A", 30, 2))), solver)
    assert plan.campaigns == paper_plan(("I", 50, 2), ("A", 80, 2)).campaigns


def test_a_cheap_product_is_late_so_that_a_dear_one_before_it_waits_less(solver):
    products = [product("A", 9, demand={9: 1}), product("B", demand={5: 1}, backlog=Backlog(max_periods=2, penalty=3))]
    plan = shifted(
        Bench(paper_plant(products, [maker("A"), maker("B")]), paper_plan(("A", 30, 1), ("B", 40, 1))), solver
    )
    assert plan.campaigns == paper_plan(("A", 50, 1), ("B", 60, 1)).campaigns


def test_two_users_of_a_product_may_change_their_order(solver):
    """A draws before B, but is dear to hold and needed last."""
    products = [product("I", 0, initial_stock=1), product("A", 9, demand={10: 1}), product("B", demand={3: 1})]
    processes = [maker("I"), maker("A", units=["V"], inputs={"I": 1})]
    instance = paper_plant(products, [*processes, maker("B", units=["W"], inputs={"I": 1})])
    plan = shifted(Bench(instance, paper_plan(("A", 0, 1), ("I", 5, 1), ("B", 20, 1))), solver)
    assert {c.process: c.start for c in plan.campaigns if c.process != "make I"} == pytest.approx(
        {"make A": 90, "make B": 20}
    )


def test_orders_follow_the_campaign_within_their_limits(solver):
    raw = Product("raw", holding_cost=1, purchase=Purchase(price=0, min_quantity=3, max_quantity=5))
    instance = paper_plant([raw, product("A", 9, demand={8: 1})], [maker("A", inputs={"raw": 7})])
    plan = shifted(Bench(instance, paper_plan(("A", 30, 1))), solver)
    assert [(order.period, order.quantity) for order in plan.orders] == [(6, 3), (7, 4)]


def test_windows_follow_from_the_sequence_the_lead_time_and_the_demand():
    products = [Product("raw", purchase=Purchase(price=1, lead_periods=1)), product("A"), product("B", demand={8: 1})]
    bench = Bench(
        paper_plant(products, [maker("A", inputs={"raw": 1}), maker("B")]), paper_plan(("A", 30, 2), ("B", 60, 1))
    )
    windows = Windows(Layout(bench.plant, bench.schedule.snapshot()), range(2), reach=100)
    assert (windows.low[:2], windows.high[:2]) == ([20, 40], [50, 70])


def random_benches():
    plans = {seed: planted_plan(seed) for seed in range(80)}
    return [Bench(random_instance(seed), plan) for seed, plan in plans.items() if plan and plan.campaigns]


def test_the_objective_changes_as_the_evaluated_cost_does(solver):
    gains = 0
    for bench in random_benches():
        jobs = bench.schedule.snapshot()
        model = ShiftingModel(Layout(bench.plant, jobs), bench.schedule.orders(), range(len(jobs)), 1e9, bool)
        solution = solver.solve(model.program, options={"mip_feasibility_tolerance": 1e-9})
        evaluation = apiplan.evaluate(bench.instance, plan_of(bench.plant, *model.read(solution)))
        gain = bench.cost - evaluation.total_cost
        assert evaluation.feasible, bench.instance.name
        assert gain == pytest.approx(model.cost_now - solution.objective, abs=1e-3), bench.instance.name
        gains += gain > 1e-3
    assert gains >= 40


def test_slices_keep_a_plan_feasible(solver, monkeypatch):
    monkeypatch.setattr(passes, "SLICE", 2)
    monkeypatch.setattr(passes, "OVERLAP", 1)
    assert sum(shifted(bench, solver) != bench.plan for bench in random_benches()[:40]) >= 20


def test_a_seed_repeats_with_the_milp_and_a_dead_solver_costs_only_its_stage(monkeypatch, caplog):
    def solve():
        return apiplan.solve(apiplan.example("starter"), method="dissertation", work_limit=20_000, threads=2)

    monkeypatch.setattr(dissertation, "MILP_AFTER", 0)
    with caplog.at_level("INFO", "apiplan"):
        assert solve().plan == solve().plan
        assert '"crashed": false' in caplog.text
        monkeypatch.setattr(solver_module, "_COMMAND", (sys.executable, "-c", "raise SystemExit(9)"))
        assert solve().feasible
        assert '"crashed": true' in caplog.text
        assert caplog.text.count("left out") == caplog.text.count("left out: the solver failed") == 1
