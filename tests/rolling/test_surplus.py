import pytest

import apiplan
from apiplan import Disruption, Product
from tests.support.bench import maker, paper_plan, paper_plant


@pytest.mark.parametrize(("later", "left"), [(0, [3]), (2, [1]), (3, [])])
def test_frozen_surplus_is_reported_unless_the_added_periods_need_it(later, left):
    instance = paper_plant([Product("A", stock_value=5, demand={8: 3})], [maker("A", batch_cost=6)])
    plan, to = paper_plan(("A", 20, 3)), instance.horizon.period_length
    forecast = {"A": {8: 0, instance.horizon.periods + 1: later}}
    frozen = Disruption(to, frozen_until=3 * to)
    result = apiplan.roll(instance, plan, to, disruption=frozen, forecast=forecast, work_limit=500, threads=1)
    assert [(row.quantity, row.value) for row in result.surplus] == [(each, 5 * each) for each in left]
