"""The exact model and the dissertation's method refuse the rules that they do not know, and only those."""

from dataclasses import replace
from pathlib import Path

import pytest

from apiplan import Calendar, Horizon, InputError, Instance, Process, Product, Unit, export_model, solve

CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize(
    ("case", "rules"),
    [
        ("months", "unequal periods"),
        ("weekend", "calendars"),
        ("unbroken", "calendars"),
        ("overlapping", "cycle times"),
        ("train", "cycle times"),
        ("pool", "unit pools"),
        ("crew", "resources"),
        ("sales-orders", "sales orders"),
        ("lost-demand", "lost demand"),
        ("opening", "last families or initial lots"),
        ("packs", "pack sizes"),
    ],
)
def test_each_rule_is_refused_by_name(tmp_path, case, rules):
    instance = Instance.read(CASES / f"{case}.json")
    for method, subject in [("exact", "the exact model"), ("dissertation", "the dissertation's method")]:
        with pytest.raises(InputError, match=f"{subject} cannot plan with .*{rules}; use the default method"):
            solve(instance, method=method, work_limit=1, threads=1)
    with pytest.raises(InputError, match=f"the exact model cannot plan with .*{rules};"):
        export_model(instance, tmp_path / "model.lp")


def test_keys_that_change_nothing_are_taken(tmp_path):
    make = Process("make", units=["R"], batch_time=4, setup_cost=7, outputs={"A": 1})
    plain = Instance(Horizon(2, 10), units=["R"], products=[Product("A", demand={2: 2})], processes=[make])
    restated = replace(
        plain,
        horizon=Horizon(2, 10, period_ends=[10, 20]),
        calendars=[Calendar("unused", closed=[(0, 20)])],
        units=[Unit("R", last_family="make")],
        resources={"idle": 0},
        processes=[replace(make, cycle_time=4, unbroken=True)],
    )
    for name, instance in [("plain", plain), ("restated", restated)]:
        export_model(instance, tmp_path / f"{name}.lp", max_campaigns=1)
    assert (tmp_path / "restated.lp").read_text() == (tmp_path / "plain.lp").read_text()
    assert solve(restated, method="dissertation", work_limit=200, threads=1).cost == 7
