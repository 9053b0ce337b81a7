"""A first repair may still hold surplus. Where stock is worth more than it costs, the result is dearer than that."""

from dataclasses import replace

import pytest

import apiplan
from apiplan import DemandChanged, Disruption, Product, UnitDown
from apiplan._formats.wire.results import result_message
from apiplan._model.surplus import Surplus
from apiplan_client._replanning import Replanning
from tests.support.bench import maker, paper_plan, paper_plant

PLANT = paper_plant([Product("A", stock_value=5, demand={8: 3})], [maker("A", batch_cost=4)])
GIVEN = PLANT, paper_plan(("A", 20, 3)), Disruption(10, [UnitDown("U", 10, 30), DemandChanged("A", 8, 1)])
OPTIONS = {"work_limit": 500, "threads": 1, "change_price": 1000}
RESULT = apiplan.replan(*GIVEN, **OPTIONS)
LEAN, _WHOLE = replace(RESULT, stopped_by=None), paper_plan(("A", 30, 3))
FIRST_REPAIR = replace(
    LEAN, plan=_WHOLE, evaluation=apiplan.evaluate(RESULT.instance, _WHOLE), surplus=(Surplus("A", 2, 10),)
)
#: Another result, whose change has a higher price.
DEARER = replace(RESULT, plan=paper_plan(("A", 50, 1)), change_price=2000)


@pytest.mark.parametrize(
    "calls",
    [
        [[FIRST_REPAIR, RESULT]],
        [[FIRST_REPAIR], [FIRST_REPAIR, RESULT]],
        [[FIRST_REPAIR, LEAN], [FIRST_REPAIR]],
        [[FIRST_REPAIR, LEAN], [FIRST_REPAIR], [DEARER]],
    ],
    ids=["one call", "lost after it", "lost twice", "worse at last"],
)
def test_the_client_gives_the_result_and_not_a_cheaper_first_repair(calls):
    assert FIRST_REPAIR.cost < RESULT.cost
    search = Replanning(*GIVEN, OPTIONS)
    for results in calls:
        search.next_call()
        for result in results:
            search.take(result_message(result, True))
    assert search.final_result(None).plan == RESULT.plan
