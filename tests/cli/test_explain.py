import json

import pytest

from tests.explanation.plant import OVERLOADED, PLAN

COMMANDS = ["explain over.json plan.json", "solve over.json --work-limit 2000 --threads 1"]


@pytest.fixture(autouse=True)
def overloaded(files):
    OVERLOADED.write("over.json")
    PLAN.write("plan.json")


@pytest.mark.parametrize("command", COMMANDS)
def test_orders_and_unserved_demand_are_listed_with_reasons(run, command):
    out = run(command).out
    assert '"B": 3 given up in period 2\n    proven: pauses of the calendar "days"' in out
    assert '"C": 4 never served, and up to 4 short in periods 9 to 10' in out
    assert "give the product's backlog a lost_cost" in out
    assert "Sales orders: 1 given up, 1 late, 1 due after the horizon, 1 on time." in out
    assert '"tardy" (1 of "A" for "Acme", due at 25): late by 15\n    proven: too little of the resource "crew"' in out


@pytest.mark.parametrize("command", COMMANDS)
def test_json_has_the_status_of_each_order(run, command):
    data = json.loads(run(command, "--json").out)
    assert [row["status"] for row in data["fulfilments"]] == ["on_time", "late", "given_up", "not_due"]
    assert data["fulfilments"][1]["causes"][0]["resource"] == "crew"
    assert [(row["kind"], row["unserved"]) for row in data["deficits"]] == [("given_up", 3), ("backlog", 4)]
