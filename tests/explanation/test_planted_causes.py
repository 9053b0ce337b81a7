"""A line of three stages with room everywhere, but for one planted obstacle."""

import random
from dataclasses import replace

import pytest

import apiplan
from apiplan import (
    Backlog,
    Campaign,
    CauseKind,
    DeficitKind,
    DemandChanged,
    Disruption,
    Outcome,
    Plan,
    Product,
    Purchase,
    Rule,
    SafetyStock,
    Shutdown,
    Tier,
    UnitDown,
)
from tests.support.bench import maker, paper_plant

BRIEF = {"work_limit": 6_000, "threads": 1}
STAGES = ["X", "Y", "Z"]


def line(rng, slow=None, scarce=None, backlog=None):
    """Each stage has a unit and a raw material of its own. 20 of Z are due in period 15 of 30."""
    products, processes = [], []
    for before, stage in zip([None, *STAGES], STAGES, strict=False):
        terms = Purchase(1, lead_periods=rng.randint(0, 2))
        if stage == scarce:
            terms = rng.choice([replace(terms, lead_periods=20), replace(terms, max_quantity=1)])
        products += [Product(f"raw {stage}", purchase=terms, initial_stock=rng.randint(0, 3)), Product(stage)]
        inputs = {f"raw {stage}": 1} | ({before: 1} if before else {})
        batch_time = rng.uniform(9, 14) if stage == slow else rng.uniform(0.5, 1.5)
        processes.append(maker(stage, units=[f"unit {stage}"], batch_time=batch_time, setup_time=1, inputs=inputs))
    products[-1] = Product("Z", demand={15: 20}, backlog=backlog)
    return paper_plant([*products, Product("other")], [*processes, maker("other", units=["unit Z"])], 30)


def first_deficit(deficits):
    return next(deficit for deficit in deficits if (deficit.product, deficit.first_period) == ("Z", 15))


def first_cause(result):
    assert {violation.rule for violation in result.evaluation.violations} <= {Rule.BACKLOG}
    cause = first_deficit(result.deficits).causes[0]
    return cause.kind, cause.unit or cause.product or cause.campaigns


@pytest.mark.parametrize("backlog", [None, Backlog(15, penalty=1_000)], ids=["overdue", "backlog"])
@pytest.mark.parametrize("seed", range(6))
def test_a_full_unit_and_a_scarce_material_are_ranked_first(seed, backlog):
    rng, stage = random.Random(seed), STAGES[seed % 3]
    for planted, expected in (
        ("slow", (CauseKind.UNIT, f"unit {stage}")),
        ("scarce", (CauseKind.MATERIAL, f"raw {stage}")),
    ):
        instance = line(rng, backlog=backlog, **{planted: stage})
        result = apiplan.solve(instance, **BRIEF)
        assert first_cause(result) == expected
        assert first_deficit(result.deficits).kind is (DeficitKind.BACKLOG if backlog else DeficitKind.OVERDUE)
        assert first_deficit(result.deficits).causes[0].proven == (backlog is None)
        likely = first_deficit(apiplan.explain(instance, result.plan)).causes[0]
        assert (likely.kind, likely.unit or likely.product, likely.proven) == (*expected, False)


def test_a_late_surplus_of_an_intermediate_does_not_hide_the_scarce_material():
    raw = Product("raw", purchase=Purchase(1, lead_periods=20))
    processes = [
        maker("Y", units=["unit Y"], batch_time=1, inputs={"raw": 1}),
        maker("Z", units=["unit Z"], batch_time=1, inputs={"Y": 1}),
    ]
    instance = paper_plant([raw, Product("Y"), Product("Z", demand={15: 2})], processes, 30)
    plan = Plan([Campaign("make Y", 210, 40), Campaign("make Z", 212, 2)], [apiplan.Order("raw", 21, 40)])
    cause = first_deficit(apiplan.explain(instance, plan)).causes[0]
    assert (cause.kind, cause.product) == (CauseKind.MATERIAL, "raw")


@pytest.mark.parametrize("seed", range(3))
def test_an_outage_is_ranked_first(seed):
    instance, unit = line(random.Random(seed)), f"unit {STAGES[seed]}"
    plan = apiplan.solve(replace(instance, shutdowns=[Shutdown(0, 60)]), **BRIEF).plan
    result = apiplan.replan(instance, plan, Disruption(20, [UnitDown(unit, 20, 160)], frozen_until=30), **BRIEF)
    assert first_cause(result) == (CauseKind.UNIT, unit)
    assert result.outcome is Outcome.INFEASIBLE


@pytest.mark.parametrize(("batches", "backlog"), [(15, None), (13, None), (13, Backlog(15, penalty=1_000))])
def test_a_frozen_campaign_in_the_way_is_named(batches, backlog):
    instance = line(random.Random(0), backlog=backlog)
    quiet = replace(instance, products=[replace(product, demand=[]) for product in instance.products])
    plan = Plan([Campaign("make other", 10, batches, id="long")])
    result = apiplan.replan(quiet, plan, Disruption(20, [DemandChanged("Z", 15, 20)]), **BRIEF)
    assert first_cause(result) == (CauseKind.FROZEN, ("long",))
    assert result.deficits[0].causes[0].proven == (backlog is None)


@pytest.mark.parametrize(("end", "proven"), [(1236, set()), (1404, {"reactor-2", "dryer"})])
def test_an_outage_goes_before_the_units_and_materials_that_it_leaves_waiting(end, proven):
    instance = apiplan.example("starter")
    rows = [("synthesis", 732, 13), ("finish-coarse", 832, 7), ("finish-fine", 1088, 15)]
    plan = apiplan.improve(
        instance, Plan([Campaign(*row, pin_start=True, pin_batches=True) for row in rows]), **BRIEF
    ).plan
    plan = replace(plan, campaigns=[replace(c, pin_start=False, pin_batches=False) for c in plan.campaigns])
    outage = Disruption(900, [UnitDown("reactor-1", 900, end)], frozen_until=1068)
    causes = apiplan.replan(instance, plan, outage, **BRIEF).deficits[0].causes
    assert causes[0].unit == "reactor-1"
    assert {cause.unit for cause in causes if cause.proven} == proven


def test_safety_stock_that_does_not_pay_is_put_down_to_cost():
    rule = SafetyStock(levels={5: 2}, tiers=[Tier(1, penalty=0.01)])
    instance = paper_plant([Product("A", safety_stock=rule, stock_value=0)], [maker("A", setup_cost=100)])
    with pytest.warns(apiplan.InputWarning, match="no demand"):
        (deficit,) = apiplan.solve(instance, **BRIEF).deficits
    assert (deficit.kind, deficit.quantity, deficit.first_period, deficit.last_period) == (
        DeficitKind.SAFETY_STOCK,
        2,
        5,
        10,
    )
    assert [(cause.kind, cause.proven) for cause in deficit.causes] == [(CauseKind.COST, False)]


def test_a_recipe_that_takes_too_long_is_a_proven_cause():
    result = apiplan.solve(paper_plant([Product("A", demand={1: 1}, qc_time=15)], [maker("A")]), **BRIEF)
    (deficit,) = result.deficits
    assert (deficit.last_period, deficit.causes[0].kind, deficit.causes[0].proven) == (2, CauseKind.RECIPE, True)
