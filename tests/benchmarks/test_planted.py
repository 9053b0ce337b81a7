from dataclasses import replace
from functools import cache

import pytest

from apiplan import evaluate
from benchmarks import catalog
from benchmarks.plants import planted_plant
from benchmarks.plants.tightening import STEP
from tests.benchmarks.test_plants import features
from tests.support import twin

planted = cache(planted_plant)
SEEDS = range(20)


def test_a_seed_gives_one_plant():
    assert planted_plant(3) == planted(3)
    assert catalog.load("planted-3") == planted(3)[0] != planted(4)[0]


def test_the_plant_is_small_and_its_plan_is_feasible():
    for instance, plan in map(planted, SEEDS):
        assert 3 <= len(instance.processes) <= 10
        assert evaluate(instance, plan).feasible
        assert twin.judge(instance, plan).feasible


def test_every_feature_occurs():
    found = set().union(*(features(planted(seed)[0]) for seed in SEEDS))
    assert found >= {"alternatives", "only a by-product", "zero wait", "qc", "order limits", "fixed deliveries"}
    assert found >= {"receipt", "write-off", "backlog", "covers", "two units", "loop"}


@pytest.mark.parametrize("part", ["backlog", "safety_stock", "changeover", "holding", "capital"])
def test_some_planted_plan_pays_for(part):
    assert any(getattr(evaluate(*planted(seed)).costs, part) > 0 for seed in SEEDS)


def shifted(row, field, by):
    value = getattr(row, field)
    return replace(row, **{field: value + by}) if value and value + by > 0 else row


def terms(field, by):
    return lambda row: replace(row, purchase=shifted(row.purchase, field, by)) if row.purchase else row


@pytest.mark.parametrize(
    ("rule", "table", "stricter"),
    [
        ("shutdown", "shutdowns", lambda row: shifted(row, "end", STEP)),
        ("changeover", "changeovers", lambda row: shifted(row, "time", STEP)),
        ("validity", "processes", lambda row: shifted(row, "valid_from", STEP)),
        ("validity", "processes", lambda row: shifted(row, "valid_until", -STEP)),
        ("storage", "products", lambda row: shifted(row, "max_stock", -STEP)),
        ("material", "products", lambda row: shifted(row, "qc_time", STEP)),
        (
            "material",
            "products",
            lambda r: shifted(r, "shelf_life", -STEP) if (r.shelf_life or 0) > r.qc_time + 1 else r,
        ),
        ("order", "products", terms("lead_periods", 1)),
        ("order", "products", lambda row: terms("max_quantity", -STEP)(terms("min_quantity", -STEP)(row))),
        ("order", "products", lambda row: terms("min_quantity", STEP)(terms("max_quantity", STEP)(row))),
        ("backlog", "products", lambda row: replace(row, backlog=None)),
    ],
)
def test_a_slightly_stricter_rule_breaks_some_planted_plan(rule, table, stricter):
    def broken(instance, plan):
        instance = replace(instance, **{table: [stricter(row) for row in getattr(instance, table)]})
        return {violation.rule for violation in evaluate(instance, plan).violations}

    assert any(rule in broken(*planted(seed)) for seed in SEEDS)
