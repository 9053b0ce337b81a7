"""A first repair may still hold surplus. Where stock is worth more than it costs, the result is dearer than that."""

from dataclasses import replace

import apiplan
from apiplan import DemandChanged, Disruption, Product, UnitDown
from apiplan._formats.wire.results import result_message
from apiplan_client._replanning import Replanning
from tests.support.bench import maker, paper_plan, paper_plant

PLANT = paper_plant([Product("A", stock_value=5, demand={8: 3})], [maker("A", batch_cost=4)])
GIVEN = PLANT, paper_plan(("A", 20, 3)), Disruption(10, [UnitDown("U", 10, 30), DemandChanged("A", 8, 1)])
OPTIONS = {"work_limit": 500, "threads": 1, "change_price": 1000}


def test_the_client_gives_the_result_and_not_a_cheaper_first_repair():
    last, surplus = apiplan.replan(*GIVEN, **OPTIONS), paper_plan(("A", 30, 3))
    first = replace(last, plan=surplus, evaluation=apiplan.evaluate(last.instance, surplus), stopped_by=None)
    assert first.cost < last.cost
    search = Replanning(*GIVEN, OPTIONS)
    search.next_call()
    for result in (first, last):
        search.take(result_message(result, True))
    assert search.final_result(None).plan == last.plan
